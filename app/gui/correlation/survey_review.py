"""A survey against the design: settling which item is which, and accepting differences."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPlainTextEdit, QTreeWidgetItem, QWidget

from app.gui.document.open_project import Document
from app.gui.qt.background import with_progress
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.widgets import choice, listing, named, tip
from designer.correlation.as_surveyed import discrepancies, site_report
from designer.correlation.survey import Match, Observation, accepted, matches, sighted
from designer.model.grid import DATUMS, ZONES, grid_of
from designer.railway.design import Design
from drawings.readers.tables.survey import NoGridError, read_survey

_NEW = "None of these"


def choose_grid(parent: QWidget, document: Document) -> bool:
    grid = document.project.grid
    dialog = FormDialog(parent, "Map grid", "The grid that the project is drawn on. Choosing it moves nothing.")
    datum = dialog.add("Datum", choice(DATUMS, grid.datum if grid else ""))
    zone = dialog.add("MGA zone", choice(("", *map(str, ZONES)), str(grid.zone) if grid else ""))

    def store() -> None:
        chosen = grid_of(datum.currentText(), int(zone.currentText() or 0))
        document.edit("Set map grid", lambda: replace(document.project, grid=chosen))

    return dialog.ask(store)


def _settled(parent: QWidget, design: Design, survey: list[Observation]) -> list[Match] | None:
    found = matches(design, survey)
    if doubtful := [match for match in found if match.candidates]:
        dialog = FormDialog(
            parent,
            "Which is which?",
            "Each of these surveyed items could be matched in more than one way, or has no type.",
        )
        places = {seen.item.id: sighted(design, seen) for seen in survey}
        boxes = {match.id: dialog.add(places[match.id], choice((_NEW, *match.candidates))) for match in doubtful}

        def answer() -> None:
            told = {name: box.currentText() if box.currentIndex() else "" for name, box in boxes.items()}
            found[:] = matches(design, survey, told)

        return found if dialog.ask(answer) else None
    return found


def review_survey(parent: QWidget, document: Document, path: Path) -> None:
    notes: list[str] = []
    try:
        survey = read_survey(path, document.design, notes)
    except NoGridError:
        if not choose_grid(parent, document):
            return
        survey = read_survey(path, document.design, notes)
    design = Design(document.project)
    if (found := _settled(parent, design, survey)) is None:
        return
    if (report := with_progress(parent, "Checking the site as surveyed", lambda: site_report(design, found))) is None:
        return
    agreeing = sum(match.status == "agrees" for match in found)
    words = f"{agreeing} of {len(found)} items agree with {path.name}. Tick those that the design should take."
    dialog = FormDialog(parent, "Survey", words, "Accept ticked")
    recording = dialog.add(
        "Add the differences to the job record", choice(("yes", "no"), "yes" if document.path else "no")
    )
    tree, listed = listing("Items", "Item", "Status", "On site"), sorted(found, key=lambda m: m.status == "agrees")
    lines = [QTreeWidgetItem(tree, [match.id, match.status, match.words]) for match in listed]
    for line, match in zip(lines, listed, strict=True):
        line.setToolTip(2, tip(match.words))
        if match.status != "agrees" or match.distance:
            line.setCheckState(0, Qt.CheckState.Unchecked)
    said = [f"As surveyed: {report.summary}.", *(f"{f.severity}: {f.message} ({f.clause})" for f in report.findings)]
    findings = named(QPlainTextEdit("", readOnly=True), "Findings")
    findings.setPlainText("\n".join([*said, *notes]))
    dialog.insert(tree)
    dialog.insert(findings)
    dialog.resize(900, 600)

    def accept() -> None:
        ticked = [m for m, line in zip(listed, lines, strict=True) if line.checkState(0) == Qt.CheckState.Checked]
        project = accepted(design.project, ticked)
        if recording.currentText() == "yes":
            document.raise_discrepancies(discrepancies(design, found, report, ticked))
        document.edit("Accept survey", lambda: project)

    dialog.ask(accept)
