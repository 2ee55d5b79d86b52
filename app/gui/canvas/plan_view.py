"""What the plan on screen shows, and from where. This is all that tools and layers need to know of the canvas."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QFrame, QGraphicsScene, QGraphicsView

from app.gui.canvas.painting import PIXELS
from app.gui.canvas.plan_images import PlanImages
from app.gui.canvas.scenery import Scenery
from app.gui.canvas.underlays import Underlays
from app.gui.canvas.viewport import GRAB, Aim, Viewport, as_complex
from app.gui.document.analysis import Analysis, Analyst
from app.gui.qt.theme import LIGHT, Theme
from designer.geometry.curves import Points
from designer.rules.checking.finding import Finding
from drawings.plans.composing.compose import Composition
from drawings.plans.composing.finding_marks import FLAGS, finding_layer, finding_plan
from drawings.plans.composing.plan import Plan
from drawings.plans.composing.view import View, framing

_SCALES = (2e-5, 400.0)
_NO_FINDING = Plan()
_NOTE_REACH, _FLAG_REACH = 0.9, 1.5
"""Millimetres of paper."""


class PlanView(QGraphicsView):
    """The scene is the size of the screen. Grid coordinates have too many digits for Qt's scroll bars."""

    moved = Signal()
    aimed = Signal()
    finished = Signal()
    """The current tool has nothing more to do."""
    typed = Signal(str)
    menu_asked = Signal(object)
    """A right click at this pixel, while the tool had nothing begun."""
    finding_picked = Signal(object)
    """A click on the flag of this finding."""
    plan_changed = Signal()
    pointer_changed = Signal()

    def __init__(self, analyst: Analyst) -> None:
        super().__init__()
        self.analyst, self.document = analyst, analyst.document
        self.underlays = Underlays(self.document)
        self.analysis: Analysis = analyst.latest
        self.view = View(0, 0.25, 100 + 100j)
        self.theme: Theme = LIGHT
        self.hidden: set[str] = set()
        self.aim: Aim | None = None
        self.fit_next = False
        self.overlays: dict[str, Plan] = {}
        self.images = PlanImages(self, lambda: self.scenery, self.underlays)
        self._finding = _NO_FINDING
        self._fitted: View | None = None
        """The view that last showed it all. While that is the view, a panel that opens crops nothing."""

        self.setScene(QGraphicsScene(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMouseTracking(True)
        self.setAcceptDrops(False)
        self.setAccessibleName("Plan")
        analyst.ready.connect(self._take_analysis)
        self.underlays.changed.connect(self._take_analysis)
        self.document.selected.connect(self.redraw)
        self.images.changed.connect(self.plan_changed)

    @property
    def port(self) -> Viewport:
        return Viewport(self.view, self.analysis)

    @property
    def shows_underlays(self) -> bool:
        return not self.analysis.straightening and "underlay" not in self.hidden

    @property
    def scenery(self) -> Scenery:
        underlay = self.underlays.placed if self.shows_underlays else None
        stress = (*self.overlays.values(), self._finding)
        return Scenery(self.port, underlay, frozenset(self.hidden), stress, self.document.selection, self.theme)

    @property
    def composition(self) -> Composition:
        return self.images.composition()

    @property
    def banner(self) -> str:
        if straightening := self.analysis.straightening:
            hidden = " Underlays are hidden." if self.document.project.underlays else ""
            return (
                f"STRAIGHTENED along {straightening.track.name}, and stretched ×{straightening.stretch:g} across. "
                f"Not true shape: do not judge clearance by eye.{hidden}"
            )
        if self.document.project.tracks and self.analyst.busy and not self.analysis.drawn.parts:
            return "Checking, and drawing the plan…"
        if not self.document.project.tracks and not self.document.project.underlays:
            return "Choose Track (T) to draw, or Draw > Template for a whole location."
        return ""

    def aim_at(self, pixel: complex, modifiers: Qt.KeyboardModifier, reach: float = GRAB, snapping: bool = True) -> Aim:
        """The design's own snaps come first, then an underlay's ends and vertices, then track, then its lines.

        Beside a track, an end or vertex gives the place on the track that is square to it.
        """
        design = self.document.design
        aim = self.port.aim(design, pixel, modifiers, reach, snapping)
        if aim.snap or not (snapping and self.shows_underlays) or modifiers & Qt.KeyboardModifier.AltModifier:
            return aim
        if not (snap := self.underlays.snap(aim.free, GRAB * self.port.metres_a_pixel)):
            return aim
        if aim.position is None:
            return replace(aim, point=snap.point, underlay=snap)
        if snap.kind == "line":
            return aim
        position = aim.position._replace(distance=design.index.centrelines[aim.position.track].foot(snap.point)[0])
        return replace(aim, point=design.index.point(position), position=position, underlay=snap)

    def item_at(self, pixel: complex) -> str | None:
        """The item whose symbol is nearest, or else whose label is under the pointer."""
        at, seen = self.port.paper_of_pixel(pixel), self.composition
        hits = [
            (abs(complex(*(box[:2] + box[2:]) / 2) - at), marker.item)
            for marker, box in seen.symbols
            if marker.item and box[0] - 1 <= at.real <= box[2] + 1 and box[1] - 1 <= at.imag <= box[3] + 1
        ]
        hits += [
            (1e3, placed.label.item)
            for placed in seen.labels
            if placed.low.real <= at.real <= placed.high.real and placed.low.imag <= at.imag <= placed.high.imag
        ]
        return next((name for _, name in sorted(hits) if name in self.document.items), None)

    def note_at(self, pixel: complex) -> str | None:
        """The note whose text or line is under the pointer."""
        at, known = self.port.paper_of_pixel(pixel), {note.id for note in self.document.project.notes}
        gaps = [(note.gap(at), note.annotation.name) for note in self.composition.notes] if known else []
        return next((name for gap, name in sorted(gaps) if gap <= _NOTE_REACH and name in known), None)

    def select_at(self, pixel: complex) -> None:
        """Selects the item, note or track there, unless it is among what is selected. Empty space selects nothing."""
        document, selection = self.document, self.document.selection
        if name := self.item_at(pixel):
            if name not in selection.items:
                document.select([name])
        elif name := self.note_at(pixel):
            if name not in selection.notes:
                document.select(notes=[name])
        elif position := self.port.aim(document.design, pixel, Qt.KeyboardModifier.AltModifier).position:
            if position.track not in selection.tracks:
                document.select(tracks=[position.track])
        else:
            document.select()

    def findings_at(self, pixel: complex) -> list[Finding]:
        """Those whose flags are under the pointer, errors first."""
        drawn, at, found = self.analysis.drawn, self.port.paper_of_pixel(pixel), []
        paper = self.view.paper(drawn.finding_points)
        for layer, head in FLAGS.items():
            if layer == "error" or layer not in self.hidden:
                near = (drawn.findings[n] for n in np.flatnonzero(np.abs(paper + head - at) <= _FLAG_REACH).tolist())
                found += [finding for finding in near if finding_layer(finding) == layer]
        return found

    def show_over(self, name: str, plan: Plan | None) -> None:
        """Shows something on top of the plan until it is replaced, or taken away with None."""
        if plan is not None:
            self.overlays[name] = plan
        elif self.overlays.pop(name, None) is None:
            return
        self.redraw()

    def redraw(self) -> None:
        self.plan_changed.emit()
        self.images.refresh()

    def redraw_pointer(self) -> None:
        self.pointer_changed.emit()

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.setBackgroundBrush(QColor(theme.paper))
        self.redraw()

    def _take_analysis(self) -> None:
        before, self.analysis = self.port, self.analyst.latest
        ways = [
            each and (each.track.name, each.stretch)
            for each in (before.analysis.straightening, self.analysis.straightening)
        ]
        if ways[0] != ways[1]:
            self._keep_in_sight(before)
        elif self.analysis.outline is not before.analysis.outline and self.document.draft is None:
            # An edit may have swung all the track out of sight.
            had, has = (len(each.outline.segments(self.view)) for each in (before.analysis, self.analysis))
            self.fit_next = self.fit_next or bool(had and not has and self.analysis.outline.lines)
        if self.fit_next and self._current and not self.underlays.busy:
            self.fit_next = False
            self.fit()
        self.redraw()

    def _keep_in_sight(self, before: Viewport) -> None:
        """After straightening, or leaving it. The middle of the old view may be far from any track, inside a curve."""
        view, outline = before.view, before.analysis.outline
        if not len(outline.points):
            self.centre_on(before.grid(as_complex(QRectF(self.rect()).center())))
        elif view.shows(outline.points).all() or not len(ends := outline.segments(view)):
            self.fit()
        else:
            starts, runs = ends[:, 0], ends[:, 1] - ends[:, 0]
            shares = ((view.size / 2 - starts) * runs.conj()).real / np.maximum(np.abs(runs) ** 2, 1e-12)
            feet = starts + runs * shares.clip(0, 1)
            nearest = feet[[np.abs(feet - view.size / 2).argmin()]]
            self.centre_on(before.grid(complex(before.pixels_of_paper(nearest)[0])))

    @property
    def _current(self) -> bool:
        """Whether it shows the project's own tracks, straightened as was last asked."""
        tracks, straightening = self.document.project.tracks, self.analysis.straightening
        stretch = straightening.stretch if straightening else 0.0
        return self.analysis.design.project.tracks == tracks and (stretch == self.analyst.stretch or not tracks)

    def look(self, view: View) -> None:
        self.view = replace(view, scale=min(max(view.scale, _SCALES[0]), _SCALES[1]))
        self.redraw()
        self.moved.emit()

    def centre_on(self, point: complex) -> None:
        self.look(replace(self.view, centre=complex(self.analysis.shown(np.array([point]))[0])))

    def fit(self) -> None:
        points = self.analysis.outline.points
        if not self.analysis.straightening:
            notes = (each.points for each in self.analysis.drawn.notes)
            points = np.concatenate([points, self.underlays.outline, *notes])
        self.look(framing(points, self.view.size, margin=12, closest=4.0 if len(points) else 0.25))
        self._fitted = self.view

    def frame(self, points: Points) -> None:
        """Close enough to read the place."""
        self.look(framing(self.analysis.shown(points), self.view.size, margin=25, closest=4.0 / self.port.stretch**0.5))

    def show_finding(self, finding: Finding | None, go: bool = True) -> None:
        """It is one of the analyst's latest findings."""
        design = self.analyst.design
        self._finding = finding_plan(design, finding) if finding and self.analyst.whole else _NO_FINDING
        if finding and finding.place and go:
            places = filter(None, (finding.place, finding.datum))
            self.frame(np.array([design.index.point(place) for place in places]))
        self.redraw()

    def zoom(self, factor: float, pixel: complex | None = None) -> None:
        fixed = self.view.centre if pixel is None else self.view.grid(self.port.paper_of_pixel(pixel))
        scale = min(max(self.view.scale * factor, _SCALES[0]), _SCALES[1])
        self.look(replace(self.view, scale=scale, centre=fixed + (self.view.centre - fixed) * self.view.scale / scale))

    def pan(self, pixels: complex) -> None:
        self.look(replace(self.view, centre=self.view.centre - pixels.conjugate() * self.port.metres_a_pixel))

    def resizeEvent(self, event: QResizeEvent) -> None:
        bounds = QRectF(self.viewport().rect())
        self.setSceneRect(bounds)
        fitted = self.view == self._fitted
        self.look(replace(self.view, size=complex(bounds.width(), bounds.height()) / PIXELS))
        if fitted and not self.view.shows(self.analysis.outline.points).all():
            self.fit()
        self._fitted = self.view if fitted else None

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()):
            self.pan(turn.x())
        else:
            self.zoom(1.3 ** (turn.y() / 120), as_complex(event.position()))
