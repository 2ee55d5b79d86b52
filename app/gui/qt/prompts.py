"""Questions, messages and file names."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from app.gui.qt.settings import settings
from designer.errors import InputError

SCHEDULES = "Schedules (*.csv *.xlsx *.tsv *.txt);;All files (*)"
PROJECTS = "Lineside projects (*.lineside)"


JOBS = "Lineside projects and packed jobs (*.lineside *.lineside-job)"


def sentence(error: InputError) -> str:
    text = str(error) if error.file or error.place else error.cause[:1].upper() + error.cause[1:]
    return text if text.endswith((".", "?")) or "\n" in text else f"{text}."


def ask(parent: QWidget | None, text: str, *answers: str) -> str:
    """The answer chosen. The first is the default, and the last is what closing the box means."""
    icon = QMessageBox.Icon.Question if len(answers) > 1 else QMessageBox.Icon.Warning
    box = QMessageBox(icon, "Lineside", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    chosen = [answer for answer, button in zip(answers, buttons, strict=True) if button is box.clickedButton()]
    box.deleteLater()
    return chosen[0] if chosen else answers[-1]


def tell(parent: QWidget, text: str) -> None:
    ask(parent, text, "OK")


@contextmanager
def reporting(to: QWidget | Callable[[str], object]) -> Iterator[None]:
    """Bad input ends the block, or the function that this decorates. It is told over a widget, or passed on."""
    try:
        yield
    except InputError as error:
        (partial(tell, to) if isinstance(to, QWidget) else to)(sentence(error))


def run_dialog(dialog: QDialog) -> None:
    dialog.exec()
    dialog.deleteLater()


def choose_file(
    parent: QWidget, title: str, kinds: str, save_as: str | None = None, exact: bool = False
) -> Path | None:
    """A file to read, or with `save_as`, a suggested name, one to write.

    A name with no ending is given that of `save_as`. With `exact`, so is one with any other, such as "Stage 1.2".
    """
    folder = str(settings().value("folder", ""))
    # Qt's own functions let go of Python's lock. A dialog that is built while holding it can deadlock with a Qt thread.
    if save_as is None:
        name, _ = QFileDialog.getOpenFileName(parent, title, folder, kinds)
    else:
        name, _ = QFileDialog.getSaveFileName(parent, title, str(Path(folder, save_as)), kinds)
    path = Path(name) if name else None
    ending = Path(save_as or "").suffix
    if path and ending and (path.suffix.lower() != ending if exact else not path.suffix):
        path = path.with_name(path.name + ending)
        if (
            path.exists()
            and ask(parent, f"{path.name} already exists.", "Keep it", "Replace it", "Cancel") != "Replace it"
        ):
            return None
    if path:
        settings().setValue("folder", str(path.parent))
    return path
