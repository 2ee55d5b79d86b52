"""Choosing photos, and a small picture of one."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImageReader, QPixmap
from PySide6.QtWidgets import QWidget

from app.gui.qt.prompts import choose_file


def choose_photo(parent: QWidget) -> Path | None:
    return choose_file(parent, "Add photo", "Photos (*.jpg *.jpeg *.png *.heic *.tif *.tiff);;All files (*)")


def thumbnail(path: Path, height: int) -> QPixmap:
    """Empty if it cannot be read."""
    reader = QImageReader(str(path))
    reader.setAutoTransform(True)
    reader.setScaledSize(reader.size().scaled(2 * height, height, Qt.AspectRatioMode.KeepAspectRatio))
    return QPixmap.fromImage(reader.read())
