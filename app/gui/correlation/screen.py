"""Sizing a large dialog for a small laptop."""

from PySide6.QtWidgets import QWidget

_TITLE_BAR = 40


def fill_screen(dialog: QWidget, width: int, height: int) -> None:
    """As large as that, where the screen has room."""
    room = dialog.screen().availableGeometry()
    dialog.resize(min(width, room.width()), min(height, room.height() - _TITLE_BAR))
