"""Choosing a plan, its paper and its file."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QPushButton, QWidget

from app.gui.document.open_project import Document
from app.gui.qt.background import with_progress
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.prompts import PROJECTS, choose_file
from app.gui.qt.settings import settings
from designer.errors import InputError
from designer.railway.design import Design
from designer.storage.files import write_atomically
from designer.storage.project_file import load
from drawings.issued_plans import PLANS, SUFFIXES, Issue, rendered_plan
from drawings.plans.sheets.issued_sheets import PAPERS
from drawings.plans.sheets.strips import SCALES


def export_plan(parent: QWidget, document: Document) -> None:
    dialog = FormDialog(parent, "Export a plan", "A plan on titled sheets.", "Export…")
    kind, form, paper, scale = (dialog.add(name, QComboBox()) for name in ("Plan", "Format", "Paper", "Scale"))
    for name, title in PLANS.items():
        kind.addItem(title, name)
    for suffix in SUFFIXES:
        form.addItem(suffix[1:].upper(), suffix)
    paper.addItems(list(PAPERS))
    paper.setCurrentText("A3")
    scale.addItem("To suit the layout", None)
    for ratio in (200, *SCALES):
        scale.addItem(f"1:{ratio}", ratio)
    job, date, draft = dialog.text("Job"), dialog.text("Date"), dialog.add("Draft", QCheckBox())
    date.setPlaceholderText("That of the current revision")
    against = _file_field(dialog, "Earlier revision", PROJECTS, "")
    template = _file_field(dialog, "Office template", "DXF drawings (*.dxf)", str(settings().value("template", "")))

    def enable() -> None:
        scale.setEnabled(kind.currentData() in ("scale", "stage"))
        against.setEnabled(kind.currentData() == "stage")

    def export() -> None:
        chosen, suffix, design = kind.currentData(), form.currentData(), document.design
        if chosen == "stage" and not against.text():
            raise InputError("a stage plan needs an earlier revision to compare with")
        earlier = Design(load(Path(against.text()))) if chosen == "stage" else None
        office = Path(template.text()) if template.text() else None
        issue = Issue(job.text(), date.text(), draft.isChecked(), paper.currentText(), scale.currentData(), earlier)
        path = choose_file(dialog, "Export a plan", f"{form.currentText()} (*{suffix})", f"{chosen}-plan{suffix}")
        if path is None:
            raise InputError("no file was chosen")
        if office and path.resolve() == office.resolve():
            raise InputError("this is the template itself; choose another name for the plan", path)
        content = with_progress(dialog, "Drawing the plan", lambda: rendered_plan(design, chosen, path, issue, office))
        if content is not None:
            write_atomically(path, content)
            settings().setValue("template", template.text())

    kind.currentIndexChanged.connect(enable)
    enable()
    dialog.ask(export)


def _file_field(dialog: FormDialog, name: str, kinds: str, value: str) -> QLineEdit:
    field, browse = dialog.text(name, value), QPushButton(f"Choose {name.lower()}…")
    browse.setAutoDefault(False)
    browse.clicked.connect(lambda: field.setText(str(choose_file(dialog, name, kinds) or field.text())))
    dialog.form.addRow("", browse)
    return field
