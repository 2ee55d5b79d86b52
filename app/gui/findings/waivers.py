"""Waiving a finding, and overriding a limit."""

from PySide6.QtWidgets import QWidget

from app.gui.document.open_project import Document
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.widgets import NumberEdit, choice, label
from designer.editing.decisions import overridden, waived
from designer.model.limits import LIMITS
from designer.model.numbers import plain
from designer.model.project import Project
from designer.rules.checking.finding import Finding


def waive(parent: QWidget, document: Document, finding: Finding) -> None:
    dialog = FormDialog(
        parent, "Waive", f"{finding.message}\n\nIt stays in every report. The waiver lapses if it gets worse.", "Waive"
    )
    reference, reason = dialog.text("Reference"), dialog.text("Reason")

    def change() -> Project:
        return waived(document.project, finding, reference.text(), reason.text())

    if dialog.ask(change):
        document.edit("Waive finding", change)


def override_limit(parent: QWidget, document: Document) -> None:
    dialog = FormDialog(
        parent, "Override a limit", "Every report shows an override. Leave the value blank to remove one."
    )
    overrides, names = {override.limit: override for override in document.project.overrides}, list(LIMITS)
    which = dialog.add(
        "Limit", choice(f"{LIMITS[name].title}{' (overridden)' * (name in overrides)}" for name in names)
    )
    standard = dialog.add("Standard", label())
    value, reason = dialog.add("This project", NumberEdit("value")), dialog.text("Reason")

    def recall() -> None:
        limit, override = LIMITS[names[which.currentIndex()]], overrides.get(names[which.currentIndex()])
        standard.setText(f"{plain(limit.value)} {limit.unit} ({limit.clause or 'assumed by Lineside'})")
        value.setText(plain(override.value) if override else "")
        reason.setText(override.reason if override else "")

    def change() -> Project:
        return overridden(document.project, names[which.currentIndex()], value.optional(), reason.text())

    which.currentIndexChanged.connect(recall)
    recall()
    if dialog.ask(change):
        document.edit("Override limit", change)
