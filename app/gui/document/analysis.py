"""Findings and the plan, kept up to date in the background."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from app.gui.document.open_project import Document
from app.gui.qt.background import Worker
from designer.geometry.curves import Points
from designer.model.project import Project
from designer.railway.design import Design
from designer.rules.checking.checker import Checker
from designer.rules.checking.finding import Finding
from designer.rules.checking.report import Report
from drawings.plans.composing.outline import Outline
from drawings.plans.composing.straightening import Straightening
from drawings.plans.live_plan import NOTHING, Drawn, Planner

_NO_FINDINGS = Report((), ())


@dataclass(frozen=True, eq=False)
class Analysis:
    """What the canvas shows. `outline` and `drawn` are straightened if `straightening` is set."""

    design: Design
    outline: Outline
    drawn: Drawn = NOTHING
    strip_errors: Points = field(default_factory=lambda: NOTHING.errors)
    """Where the errors are on the outline's strip."""

    @property
    def straightening(self) -> Straightening | None:
        return self.outline.straightening

    def shown(self, points: Points) -> Points:
        return self.straightening.forward(points) if self.straightening else points


def _blank() -> Analysis:
    return Analysis(Design(Project()), Outline())


class _Drawer:
    """Remembers the last plan, for one thread at a time."""

    def __init__(self) -> None:
        self._planner, self._outline, self._outline_of = Planner(), Outline(), object()

    def outline(self, design: Design, stretch: float, along: str) -> Analysis:
        if (sources := (design.project.tracks, stretch, along)) != self._outline_of:
            self._outline, self._outline_of = Outline(*sources), sources
        return Analysis(design, self._outline)

    def plan(self, design: Design, report: Report, stretch: float, along: str) -> Analysis:
        outline = self.outline(design, stretch, along).outline
        if outline.straightening != self._planner.straightening:
            self._planner = Planner(outline.straightening)
        drawn = self._planner.draw(design, report)
        if outline.straightening:
            return Analysis(
                design, outline, drawn, np.asarray(drawn.errors.real + 1j * drawn.errors.imag / stretch, complex)
            )
        return Analysis(design, outline, drawn, outline.strip.forward(drawn.errors) if outline.strip else drawn.errors)


class Analyst(QObject):
    """`design` and `report` come first, with `checked`. `latest` follows them, with `ready`.

    Until a project's first plan is drawn, `latest` has only the outline of its tracks.
    """

    started = Signal()
    checked = Signal()
    ready = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.stretch, self.along = 0.0, ""
        self.latest = _blank()
        self.design, self.report = self.latest.design, _NO_FINDINGS
        self._checker, self._drawer = Checker(), _Drawer()
        self._checking, self._drawing = Worker(self), Worker(self)
        self._checking.done.connect(self._accept_findings)
        self._drawing.done.connect(self._accept_plan)
        self._forgotten = 0
        """The last generation of drawing that was of another project."""
        document.opened.connect(self._forget)
        document.changed.connect(self.refresh)
        document.previewed.connect(self.refresh)

    @property
    def checking(self) -> bool:
        return self._checking.busy

    @property
    def surveying(self) -> bool:
        """Whether the tracks have changed, so that asking where anything lies might have to wait for their network."""
        return self.checking and self.design.project.tracks != self.document.project.tracks

    @property
    def busy(self) -> bool:
        return self._checking.busy or self._drawing.busy

    def straighten(self, stretch: float, along: str = "") -> None:
        self.stretch, self.along = stretch, along
        self.refresh()

    def refresh(self) -> None:
        project, checker = self.document.draft or self.document.project, self._checker
        if project.tracks and not self.latest.design.project.tracks:
            self._drawing.submit(partial(self._drawer.outline, Design(project), self.stretch, self.along))
        self._checking.submit(lambda: checker.check(project))
        self.started.emit()

    def _forget(self) -> None:
        self._checking.cancel()
        self._drawing.cancel()
        self._drawer = _Drawer()  # It may be stopped half way.
        self.latest, self._forgotten = _blank(), self._drawing.generation
        self.design, self.report = self.latest.design, _NO_FINDINGS
        self.checked.emit()
        self.ready.emit()

    def _accept_findings(self, generation: int, result: tuple[Design, Report] | Exception) -> None:
        # During a drag even a stale result is worth showing, or nothing would follow the pointer.
        if generation != self._checking.generation and self.document.draft is None:
            return
        if isinstance(result, Exception):
            self._fail(result)
            return
        self.design, self.report = result
        self.checked.emit()
        self._drawing.submit(partial(self._drawer.plan, *result, self.stretch, self.along))

    def _accept_plan(self, generation: int, result: Analysis | Exception) -> None:
        if generation <= self._forgotten:
            return
        if isinstance(result, Exception):
            self._fail(result)
            return
        self.latest = result
        self.ready.emit()

    def _fail(self, error: Exception) -> None:
        message = f"Nothing was checked, because of a fault in Lineside: {error!r}. Undo the last change."
        self._drawer = _Drawer()  # It may have stopped half way.
        self.latest, self._forgotten = _blank(), self._drawing.generation
        failure = Finding("not-checked", message, rule="fault", clause="Lineside")
        self.design, self.report = self.latest.design, Report((failure,), ())
        self.checked.emit()
        self.ready.emit()
