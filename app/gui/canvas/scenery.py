"""Everything that one picture of the plan shows, and the marks that it comes to. This runs in the background."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import is_

from app.gui.canvas.painting import ACCENT, TurnedText
from app.gui.canvas.underlays import Placed
from app.gui.canvas.viewport import Viewport
from app.gui.document.open_project import Selection
from app.gui.qt.theme import Theme
from drawings.plans.composing.compose import Composition, clipped, compose
from drawings.plans.composing.excerpt import firsts, pieces
from drawings.plans.composing.extents import extents
from drawings.plans.composing.fonts import CAP_HEIGHT
from drawings.plans.composing.marks import Circle, Mark, Path, box
from drawings.plans.composing.plan import Plan

_MOST_LABELS = 150
_RING = 1.5
"""The radius of the ring that stands for a selected item whose symbol is not drawn."""


@dataclass(frozen=True, eq=False)
class Scenery:
    """`stress` is shown whatever the scale or the hidden layers, and has yet to be straightened."""

    port: Viewport
    underlay: Placed | None
    hidden: frozenset[str]
    stress: tuple[Plan, ...]
    selection: Selection
    theme: Theme

    def composes_as(self, other: "Scenery") -> bool:
        alike = (self.port, self.hidden, len(self.stress)) == (other.port, other.hidden, len(other.stress))
        return alike and all(map(is_, self.stress, other.stress))

    def looks_like(self, other: "Scenery") -> bool:
        alike = self.underlay is other.underlay and (self.selection, self.theme) == (other.selection, other.theme)
        return alike and self.composes_as(other)

    def composition(self) -> Composition:
        """Without the symbols of errors, which the canvas draws in every frame."""
        view, analysis, stress = self.port.view, self.port.analysis, Plan.joined(self.stress)
        hidden = self.hidden - {"error"}
        plan = Plan.joined(part.excerpt(view, hidden) for part in analysis.drawn.parts)
        if analysis.drawn.parts:
            plan += extents(analysis.near or analysis.design, view, analysis.straightening, hidden)
        stress = analysis.straightening.of(stress) if analysis.straightening else stress
        return compose(plan, view, hidden, _MOST_LABELS, stress, unstamped=("error",))

    def marks(self, composition: Composition) -> list[Mark]:
        view, analysis = self.port.view, self.port.analysis
        marks = list(self._underlay_marks())
        if not analysis.drawn.parts:
            return [*marks, *(Path("rail", ends) for ends in analysis.outline.segments(view))]
        selected = *self._selected_tracks(), *self._selected_items(composition), *self._selected_notes(composition)
        return [*marks, *composition.marks, *selected]

    def _underlay_marks(self) -> Iterator[Mark]:
        view = self.port.view
        if self.underlay and self.underlay.linework:
            yield from compose(self.underlay.plan.excerpt(view), view).marks
            for each in (writing for linework in self.underlay.linework for writing in linework.writings(view)):
                size = each.height / CAP_HEIGHT * view.scale
                yield TurnedText("underlay", view.paper(each.at), each.text, size, run=each.run * view.scale)

    def _selected_notes(self, composition: Composition) -> Iterator[Mark]:
        for note in composition.notes:
            if note.annotation.name in self.selection.notes:
                for line in note.lines:
                    yield from (Path(ACCENT, part) for part in clipped(line.points, self.port.view.size, False))
                if note.frame is not None:
                    yield box(ACCENT, complex(*note.frame[:2]), complex(*note.frame[2:]))

    def _selected_tracks(self) -> Iterator[Mark]:
        view, lines = self.port.view, self.port.analysis.outline.lines
        for name in self.selection.tracks.intersection(lines):
            for piece in pieces(lines[name], view):
                yield from (Path(ACCENT, part) for part in clipped(view.paper(piece.points), view.size, False))

    def _selected_items(self, composition: Composition) -> Iterator[Mark]:
        view, names = self.port.view, self.selection.items
        boxes = {marker.item: corners for marker, corners in composition.symbols if marker.item in names}
        for corners in boxes.values():
            yield box(ACCENT, complex(*corners[:2]) - 0.7 - 0.7j, complex(*corners[2:]) + 0.7 + 0.7j)
        if others := names.difference(boxes):
            places = self.port.analysis.drawn.places(others)
            paper = view.paper(places[view.shows(places, _RING)])
            yield from (Circle(ACCENT, at, _RING) for at in paper[firsts(paper, _RING)].tolist())
