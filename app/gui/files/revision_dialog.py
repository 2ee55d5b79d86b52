"""What a revised alignment would move, shown before it is taken in."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QWidget

from app.gui.qt.background import with_progress
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.prompts import reporting
from app.gui.qt.widgets import named
from designer.editing.drawn.change import Edit
from designer.errors import InputError
from designer.model.project import Project

_INTRODUCTION = (
    "The equipment is kept. Points go to their toes, and all else stays where it stands, since it may be built."
)


def review_revision(parent: QWidget, revise: Callable[[bool], Edit]) -> Project | None:
    """`revise` is told whether equipment is to go with its turnouts."""
    made = with_progress(parent, "Comparing the alignments", lambda: revise(False))
    if made is None:
        return None
    dialog = FormDialog(parent, "Revised alignment", _INTRODUCTION, "Take it in")
    following = dialog.add("Move equipment with its turnouts", QCheckBox())
    report = named(QPlainTextEdit("\n".join(made.notes), readOnly=True), "What moved")

    @reporting(dialog.fault.setText)
    def work_again(carrying: bool) -> None:
        nonlocal made
        made = None
        report.clear()
        dialog.fault.clear()
        made = with_progress(dialog, "Comparing the alignments", lambda: revise(carrying))
        report.setPlainText("\n".join(made.notes) if made else "")

    def require_result() -> None:
        if made is None:
            raise InputError("there is nothing to take in. Change the tick to try again")

    following.toggled.connect(work_again)
    dialog.insert(report)
    dialog.resize(680, 440)
    return made.project if dialog.ask(require_result) and made else None
