"""Findings and the plan, kept up to date in the background."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from app.gui.document.open_project import Document
from app.gui.qt.background import Worker
from app.gui.qt.threads import make_way
from designer.cancellation import stop_if_cancelled
from designer.editing.first_look import LARGE, Look, edited_place, first_look
from designer.editing.neighbourhood import Circle
from designer.geometry.curves import Points
from designer.model.project import Project
from designer.railway.design import Design
from designer.rules.checking.checker import Checker
from designer.rules.checking.finding import Finding
from designer.rules.checking.report import Report, check
from drawings.plans.composing.outline import Outline
from drawings.plans.composing.straightening import Straightening
from drawings.plans.live_plan import NOTHING, Drawn, live_plan, patched, with_flags

_NO_FINDINGS = Report((), ())
_ANSWER_TIME = 0.2
_PAINT_TIME = 0.015
_outline = lru_cache(maxsize=1)(Outline)


@dataclass(frozen=True, eq=False)
class Analysis:
    """What the canvas shows. `outline` and `drawn` are straightened if `straightening` is set.

    After a first look, `near` is the design round the edit, since that of the whole is not yet worked out.
    """

    design: Design
    outline: Outline
    drawn: Drawn = NOTHING
    near: Design | None = None

    @property
    def straightening(self) -> Straightening | None:
        return self.outline.straightening

    def shown(self, points: Points) -> Points:
        return self.straightening.forward(points) if self.straightening else points

    @cached_property
    def strip_errors(self) -> Points:
        """Where the errors are on the outline's strip."""
        errors, strip = self.drawn.errors, self.outline.strip
        if self.straightening:
            return np.asarray(errors.real + 1j * errors.imag / self.straightening.stretch, complex)
        return strip.forward(errors) if strip else errors


def _blank() -> Analysis:
    return Analysis(Design(Project()), Outline())


def _outlined(design: Design, stretch: float, along: str) -> Analysis:
    return Analysis(design, _outline(design.project.tracks, stretch, along))


def _planned(design: Design, report: Report, stretch: float, along: str) -> Analysis:
    outline = _outline(design.project.tracks, stretch, along)
    return Analysis(design, outline, live_plan(design, report, outline.straightening))


def _patched(shown: Analysis, design: Design, look: Look, circle: Circle) -> Analysis:
    local = live_plan(look.design, look.local, shown.straightening)
    stop_if_cancelled()
    drawn = patched(shown.drawn, design, look.near, local, circle, shown.straightening)
    stop_if_cancelled()
    return Analysis(design, shown.outline, with_flags(drawn, design, look.report, shown.straightening), look.design)


def _checked_afresh(project: Project) -> tuple[Design, Report]:
    design = Design(project)
    return design, check(design)


class Analyst(QObject):
    """`design` and `report` come first, with `checked`. `latest` follows them, with `ready`.

    Until a project's first plan is drawn, `latest` has only the outline of its tracks. In a large project an edit gets
    a first look, during which the report is not `whole`. The whole check follows once nothing is being dragged.
    """

    started = Signal()
    checked = Signal()
    ready = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.stretch, self.along = 0.0, ""
        self.latest = _blank()
        self.design, self.report, self.whole = self.latest.design, _NO_FINDINGS, True
        self._checker = Checker()
        self._circle: Circle | None = None
        self._looking, self._checking, self._drawing = Worker(self), Worker(self), Worker(self, patient=True)
        self._looking.done.connect(self._accept_look)
        self._checking.done.connect(self._accept_findings)
        self._drawing.done.connect(self._accept_plan)
        self._sent = Project()
        """The last project that was sent to be checked whole."""
        self._forgotten = 0
        """The last generation of drawing that was of another project."""
        document.opened.connect(self._forget)
        document.changed.connect(self.refresh)
        document.previewed.connect(self.refresh)

    @property
    def _wanted(self) -> Project:
        return self.document.draft or self.document.project

    @property
    def checking(self) -> bool:
        return self._checking.busy or self._looking.busy or not self.whole

    @property
    def surveying(self) -> bool:
        """Whether the tracks have changed, so that asking where anything lies might have to wait for their network."""
        return self.checking and self.design.project.tracks != self.document.project.tracks

    @property
    def busy(self) -> bool:
        return self.checking or self._drawing.busy

    def straighten(self, stretch: float, along: str = "") -> None:
        self.stretch, self.along = stretch, along
        self._check_whole()
        self.started.emit()

    def expect_edit(self) -> None:
        """A drag has been dropped somewhere new, so the work on its earlier steps is of no more use."""
        if len(self.document.project.items) >= LARGE:
            self._looking.cancel()
            make_way(_ANSWER_TIME)

    def refresh(self) -> None:
        project, shown, known = self._wanted, self.design.project, self.report
        if not self.whole and project is shown and not self._looking.busy:
            self._carry_on()
        elif self.latest.drawn.parts and (circle := edited_place(shown, project, self._circle)):
            self._circle = circle
            self._checking.hold(True)
            if self.document.draft is None:
                make_way(_ANSWER_TIME)
            self._looking.submit(lambda: (project, circle, first_look(shown, known, project, circle)))
        else:
            self._looking.cancel()
            self._check_whole()
        self.started.emit()

    def _carry_on(self) -> None:
        if self.document.draft is None and not self._looking.busy:
            if self._checking.busy and self._sent is self.document.project:
                self._checking.hold(False)
            else:
                self._check_whole()

    def _check_whole(self) -> None:
        project = self._wanted
        if project.tracks and not self.latest.design.project.tracks:
            self._drawing.submit(partial(_outlined, Design(project), self.stretch, self.along))
        # The checker repays the cost of noting what each rule reads only if the tracks then stay as they are.
        afresh = len(project.items) >= LARGE and project.tracks != self._sent.tracks
        if afresh:
            self._checking.cancel()
        self._sent = project
        self._checking.hold(False)
        self._checking.submit(partial(_checked_afresh if afresh else self._checker.check, project))

    def _forget(self) -> None:
        self._sent = Project()
        for worker in (self._looking, self._checking, self._drawing):
            worker.cancel()
        self._show_only(_NO_FINDINGS)

    def _accept_look(self, _: int, result: tuple[Project, Circle, Look] | Exception) -> None:
        if isinstance(result, Exception):
            self._check_whole()  # Which will meet the same fault, if it is not only in the cut ends, and report it.
            return
        project, circle, look = result
        self.design, self.report, self.whole = Design(project), look.report, False
        self.checked.emit()
        make_way(_PAINT_TIME)
        self._drawing.submit(partial(_patched, self.latest, self.design, look, circle))

    def _accept_findings(self, generation: int, result: tuple[Design, Report] | Exception) -> None:
        is_stale = generation != self._checking.generation
        # During a drag even a stale result is worth showing, or nothing would follow the pointer.
        if is_stale and self.document.draft is None:
            return
        if isinstance(result, Exception):
            self._fail(result)
        elif result[0].project is self._wanted or (self.whole and not self._looking.busy):
            (self.design, self.report), self.whole = result, True
            self.checked.emit()
            self._drawing.submit(partial(_planned, *result, self.stretch, self.along))

    def _accept_plan(self, generation: int, result: Analysis | Exception) -> None:
        if generation <= self._forgotten:
            return
        if isinstance(result, Exception):
            self._fail(result)
            return
        self.latest = result
        self.ready.emit()
        if result.near and not self.whole and self.design.project is self._wanted:
            self._carry_on()

    def _fail(self, error: Exception) -> None:
        message = f"Nothing was checked, because of a fault in Lineside: {error!r}. Undo the last change."
        self._show_only(Report((Finding("not-checked", message, rule="fault", clause="Lineside"),), ()))

    def _show_only(self, report: Report) -> None:
        self.latest, self._forgotten = _blank(), self._drawing.generation
        self.design, self.report, self.whole = self.latest.design, report, True
        self.checked.emit()
        self.ready.emit()
