"""Place it for me: a proposal to look at before it is accepted."""

import numpy as np
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from app.gui.canvas.preview import Preview
from app.gui.document.open_project import Document
from app.gui.qt.background import Worker
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.prompts import sentence
from app.gui.qt.theme import Theme
from app.gui.qt.widgets import NumberEdit, choice
from designer.editing.placement import Proposal, propose, with_location
from designer.errors import InputError
from designer.model.catalogue import FIELDS
from designer.model.equipment import Item
from designer.model.project import Project
from designer.railway.design import Design
from drawings.plans.composing.plan import Plan
from drawings.plans.composing.straightening import Straightening
from drawings.plans.scale_plan import scale_plan

_Result = tuple[Project, Proposal, Plan]
_STRETCH = 40.0


class PlacementDialog(FormDialog):
    def __init__(self, parent: QWidget, theme: Theme, document: Document) -> None:
        introduction = "What is already there is kept. The preview is straightened, and stretched across."
        super().__init__(parent, "Place it for me", introduction, "Accept")
        self.design = document.design
        self.accepted_project: Project | None = None
        selected = [self.design.items[name] for name in sorted(document.selection.items)]
        self._position = next((item.position for item in selected if item.track), None)
        declared = [item.id for item in self.design.all("location")]
        current = next((self.design.location_id(item) for item in selected), "")
        self.location = self.add(
            "Location", choice(declared or ["New location"], current, "Type a new name to add one")
        )
        self.location.setEditable(True)
        self.kind = self.add("Kind", choice(FIELDS["kind"].choices, "loop"))
        self.system = self.add("System", choice(FIELDS["system"].choices))
        self.braking = self.add("Braking distance, m", NumberEdit("braking distance", low=1, high=10_000))
        self.preview, self.listing = Preview(theme), QPlainTextEdit(readOnly=True)
        self.insert(self.preview)
        self.insert(self.listing)
        self.resize(940, 600)
        self._worker = Worker(self, superseding=True)
        self._worker.done.connect(self._show)
        self.location.currentTextChanged.connect(self._recall)
        for changed in (self.kind.activated, self.system.activated, self.braking.textEdited):
            changed.connect(self._propose)
        self._recall()

    def _recall(self) -> None:
        row = self.design.items.get(self.location.currentText())
        if row and row.type == "location":
            self.kind.setCurrentText(row.location_kind)
            self.system.setCurrentText(row.system)
            self.braking.setText(row.cell(Item.braking_distance.key))
        self._propose()

    def _propose(self) -> None:
        name, project, position = " ".join(self.location.currentText().split()), self.design.project, self._position
        facts = {
            "kind": self.kind.currentText(),
            "system": self.system.currentText(),
            "braking_distance": self.braking.text(),
        }

        def work() -> _Result:
            design = Design(with_location(project, name, position, **facts))
            proposal = propose(design, name)
            result = design.project.with_items(proposal.items)
            longest = max(result.tracks, key=lambda track: track.length)
            return result, proposal, Straightening(longest, _STRETCH).of(scale_plan(Design(result)))

        self.ok.setEnabled(False)
        self._worker.submit(work)

    def _show(self, generation: int, result: _Result | Exception) -> None:
        if generation != self._worker.generation:
            return
        if isinstance(result, InputError):
            self.listing.setPlainText(sentence(result))
            self.preview.show_plan(Plan())
            return
        if isinstance(result, Exception):
            raise result
        self.accepted_project, proposal, plan = result
        names = {item.id for item in proposal.items}
        lines = [
            f"{item.id}: {item.kind.title} at {self.design.where(item.position)}"
            + (f", read by {item.direction.title()} trains" if item.direction else "")
            for item in proposal.items
        ]
        self.listing.setPlainText(
            "\n".join([*proposal.problems, *proposal.notes, f"Items to add: {len(lines)}.", *lines])
        )
        self.preview.show_plan(
            plan, np.array([marker.at for marker in plan.markers if marker.item in names]) if len(names) > 1 else None
        )
        self.ok.setEnabled(True)


def place_for_me(parent: QWidget, theme: Theme, document: Document) -> None:
    dialog, before = PlacementDialog(parent, theme, document), document.project
    if dialog.ask(lambda: None) and (project := dialog.accepted_project):
        document.edit("Place it for me", lambda: project)
        document.select_new(before)
