"""Choosing a plan, its paper and its file, beside a preview of its sheets."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLineEdit, QPushButton, QWidget

from app.gui.document.open_project import Document
from app.gui.printing.pdf_preview import PdfPreview
from app.gui.qt.background import Worker, with_progress
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.prompts import PROJECTS, choose_file, sentence
from app.gui.qt.settings import settings
from designer.errors import InputError
from designer.model.project import Project
from designer.railway.design import Design
from designer.storage.files import write_atomically
from designer.storage.project_file import load
from drawings.issued_plans import PLANS, SUFFIXES, Issue, rendered_plan
from drawings.plans.sheets.issued_sheets import PAPERS
from drawings.plans.sheets.strips import SCALES

_PAUSE = 300
"""Milliseconds after the last key before the preview is drawn again."""


class PlanDialog(FormDialog):
    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent, "Issue a plan", "A plan on titled sheets.", "Export…")
        self.project = project
        self.kind, self.format, self.paper, self.scale = (
            self.add(name, QComboBox()) for name in ("Plan", "Format", "Paper", "Scale")
        )
        for name, title in PLANS.items():
            self.kind.addItem(title, name)
        for suffix in SUFFIXES:
            self.format.addItem(suffix[1:].upper(), suffix)
        self.paper.addItems(list(PAPERS))
        self.paper.setCurrentText("A3")
        self.scale.addItem("To suit the layout", None)
        for ratio in (200, *SCALES):
            self.scale.addItem(f"1:{ratio}", ratio)
        self.job, self.date, self.draft = self.text("Job"), self.text("Date"), self.add("Draft", QCheckBox())
        self.date.setPlaceholderText("That of the current revision")
        self.against = self._file_field("Earlier revision", PROJECTS, "")
        self.template = self._file_field(
            "Office template", "DXF drawings (*.dxf)", str(settings().value("template", ""))
        )

        self.preview, row, place = PdfPreview(), QHBoxLayout(), self.column.indexOf(self.form)
        self.column.takeAt(place)
        row.addLayout(self.form)
        row.addWidget(self.preview, 1)
        self.column.insertLayout(place, row, 1)
        self.resize(1150, 620)

        self._worker = Worker(self, superseding=True)
        self._worker.done.connect(self._show_preview)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(self._draw_preview)
        self.finished.connect(self._pause.stop)
        for box in (self.kind, self.paper, self.scale):
            box.currentIndexChanged.connect(self._changed)
        for field in (self.job, self.date, self.against, self.template):
            field.textChanged.connect(self._changed)
        self.draft.toggled.connect(self._changed)
        self._changed()

    def _file_field(self, name: str, kinds: str, value: str) -> QLineEdit:
        field, browse = self.text(name, value), QPushButton(f"Choose {name.lower()}…")
        browse.setAutoDefault(False)
        browse.clicked.connect(lambda: field.setText(str(choose_file(self, name, kinds) or field.text())))
        self.form.addRow("", browse)
        return field

    def _changed(self) -> None:
        self.scale.setEnabled(self.kind.currentData() in ("scale", "stage"))
        self.against.setEnabled(self.kind.currentData() == "stage")
        self._worker.cancel()
        self.preview.show_message("Drawing the plan…")
        self._pause.start()

    def _drawing(self) -> Callable[[Path], bytes]:
        """What makes the file of a given name, as the fields now are. It may be run in the background."""
        project, kind, against = self.project, self.kind.currentData(), self.against.text()
        if kind == "stage" and not against:
            raise InputError("a stage plan needs an earlier revision to compare with")
        office = Path(self.template.text()) if self.template.text() else None
        issue = Issue(
            self.job.text(),
            self.date.text(),
            self.draft.isChecked(),
            self.paper.currentText(),
            self.scale.currentData(),
        )

        def draw(path: Path) -> bytes:
            earlier = Design(load(Path(against))) if kind == "stage" else None
            return rendered_plan(Design(project), kind, path, replace(issue, earlier=earlier), office)

        return draw

    def _draw_preview(self) -> None:
        try:
            draw = self._drawing()
        except InputError as error:
            self.preview.show_message(sentence(error))
        else:
            self._worker.submit(lambda: draw(Path("preview.pdf")))

    def _show_preview(self, _: int, result: bytes | Exception) -> None:
        if isinstance(result, InputError):
            self.preview.show_message(sentence(result))
        elif isinstance(result, Exception):
            raise result
        else:
            self.preview.show_pdf(result)

    def export(self) -> None:
        draw, suffix, template = self._drawing(), self.format.currentData(), self.template.text()
        kinds = f"{self.format.currentText()} (*{suffix})"
        path = choose_file(self, "Export a plan", kinds, f"{self.kind.currentData()}-plan{suffix}")
        if path is None:
            raise InputError("no file was chosen")
        if template and path.resolve() == Path(template).resolve():
            raise InputError("this is the template itself; choose another name for the plan", path)
        content = with_progress(self, "Drawing the plan", lambda: draw(path))
        if content is not None:
            write_atomically(path, content)
            settings().setValue("template", template)


def export_plan(parent: QWidget, document: Document) -> None:
    dialog = PlanDialog(parent, document.project)
    dialog.ask(dialog.export)
