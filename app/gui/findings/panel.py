"""The findings, with the chosen one's clause and its ways out."""

from collections.abc import Hashable
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QCheckBox,
    QHBoxLayout,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from app.gui.canvas.canvas import Canvas
from app.gui.findings.accepting import NOT_A_CURE, accept, accept_all
from app.gui.findings.finding_list import FindingsModel, FindingsView, result_words
from app.gui.findings.waivers import waive
from app.gui.qt.background import Worker
from app.gui.qt.context_menus import Groups, offer_on_rows, offers
from app.gui.qt.widgets import button, label, named, tip
from designer.editing.confirming import confirmed
from designer.editing.cures import cured, remedy_title
from designer.editing.decisions import unwaived
from designer.model.catalogue import FIELDS
from designer.model.project import Project
from designer.rules.checking.finding import Fact, Finding
from designer.rules.checking.registry import RULES
from designer.rules.checking.waivers import waivable


class FindingsPanel(QWidget):
    fact_wanted = Signal(object)
    """The `Fact` whose field should be opened."""
    refreshed = Signal()

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas, self.analyst, self.document = canvas, canvas.analyst, canvas.document
        self.model = FindingsModel(canvas)
        self.current: Finding | None = None
        self._cure: Project | None = None
        self._known_errors: set[Hashable] = set()
        self._refreshing = False
        self._worker = Worker(self, superseding=True)
        self._worker.done.connect(self._take_trial)
        self._reveal = QTimer(self, singleShot=True)
        self._reveal.timeout.connect(self._reveal_description)

        self.view = FindingsView(self.model)
        self.view.selectionModel().selectionChanged.connect(self._chosen)
        self.view.clicked.connect(self._chosen)
        self.view.activated.connect(self._open_field)
        offer_on_rows(self.view, self._offers)
        self.summary, self.detail = label(wrap=False), named(QPlainTextEdit(readOnly=True), "The chosen finding")
        self.detail.setFixedHeight(5 * self.fontMetrics().lineSpacing() + 10)
        self.passes = QCheckBox("Show passes")
        self.passes.toggled.connect(self._refresh)
        self.fix, self.give = button("", self._accept), button("", self._open_field, "Open that field in Properties")
        self.waive = button("Waive…", self._waive, "Confirm an assumption, or give or withdraw a waiver")
        self.accept_all = button(
            "Accept all", lambda: accept_all(self, self.document), "Every obvious answer that brings no new error"
        )
        self._lay_out()
        self.analyst.started.connect(self._await)
        self.analyst.checked.connect(self._refresh)
        self._refresh()

    def _lay_out(self) -> None:
        self._about = QWidget()
        about, ways_out, for_all, column = QVBoxLayout(self._about), QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for each in (self.fix, self.give, self.waive):
            each.setMinimumWidth(60)  # Long words must not widen the panel.
            ways_out.addWidget(each)
        ways_out.addStretch()
        about.setContentsMargins(0, 0, 0, 0)
        about.addWidget(self.detail)
        about.addLayout(ways_out)
        for_all.addWidget(self.passes, 1, Qt.AlignmentFlag.AlignLeft)
        for_all.addWidget(self.accept_all)
        column.setContentsMargins(2, 0, 2, 2)
        column.addLayout(for_all)
        column.addWidget(self.view, 1)
        column.addWidget(self._about)
        for layout in (about, column):
            layout.setSpacing(2)

    def choose(self, finding: Finding) -> None:
        """One that was picked on the plan, which therefore stays where it is."""
        if (row := self.model.row_of(finding)) is not None:
            self._refreshing = True
            self.view.selectRow(row)
            self._refreshing = False
            self._describe(self.model.findings[row], go=False)
            self._scroll_to(row)
            self._try_remedy()

    def _await(self) -> None:
        self.summary.setText("Checking…")
        self._cure = None
        self._worker.cancel()
        self.fix.setEnabled(False)
        self.waive.setEnabled(False)

    def _refresh(self) -> None:
        report, last = self.analyst.report, self.current
        self._refreshing, scrolled = True, self.view.verticalScrollBar().value()
        self.view.selectionModel().clear()
        self.model.show(report.findings + (report.passed if self.passes.isChecked() else ()))
        row = self.model.row_of(last) if last else None
        if row is not None:
            self.view.selectRow(row)
        self.view.verticalScrollBar().setValue(scrolled)
        self._refreshing = False
        self.summary.setText("Checking…" if self.analyst.checking else report.summary)
        self.accept_all.setEnabled(any(each.remedy for each in report.findings))
        self._describe(None if row is None else self.model.findings[row], go=False)
        self._show_new_error()
        self.refreshed.emit()

    def _show_new_error(self) -> None:
        errors = [(each.rule, each.items, each.subject) for each in self.model.errors]
        known, self._known_errors = self._known_errors, set(errors)
        if new := self._known_errors - known:
            self._scroll_to(next(row for row, error in enumerate(errors) if error in new))

    def _scroll_to(self, row: int) -> None:
        if layout := self.layout():
            layout.activate()  # The list is shorter while a finding is described.
        self.view.scrollTo(self.model.index(row, 0), QAbstractItemView.ScrollHint.EnsureVisible)

    def _chosen(self) -> None:
        rows = self.view.selectionModel().selectedRows()
        if rows and not self._refreshing:
            finding = self.model.findings[rows[0].row()]
            self._describe(finding, go=True)
            self.document.select(finding.items[:1])
            self._scroll_to(rows[0].row())
            self._try_remedy()

    def _describe(self, finding: Finding | None, go: bool) -> None:
        self.current, self._cure = finding, None
        self.canvas.show_finding(finding, go)
        if finding and go and self._is_under_pointer():
            self._reveal.start(QApplication.doubleClickInterval())
        elif not (finding and self._reveal.isActive()):
            self._about.setVisible(finding is not None)
        self._worker.cancel()
        if finding is None:
            return
        summary = RULES[finding.rule].summary if finding.rule in RULES else ""
        self.detail.setPlainText(f"{result_words(finding)}: {finding.message}\n{finding.clause}: {summary}")
        assumed, waived = finding.assumption is not None, bool(self._waiver_key())
        self.waive.setText("Confirm" if assumed else "Withdraw waiver" if waived else "Waive…")
        self.waive.setEnabled(self.analyst.whole and (assumed or waived or waivable(finding)))
        fact, remedy = self._fact(), finding.remedy
        self.give.setVisible(fact is not None and remedy is None)
        if fact:
            self.give.setText(f"{FIELDS[fact.column].title if fact.column in FIELDS else fact.column.capitalize()}…")
        settled = not self.analyst.checking and self.document.draft is None
        self.fix.setVisible(remedy is not None)
        self.fix.setEnabled(remedy is not None and settled)
        if remedy:
            self.fix.setText(remedy_title(remedy).replace("&", "&&"))
            self.fix.setToolTip(tip(f"Accept this answer: {remedy_title(remedy)}"))

    def _is_under_pointer(self) -> bool:
        """Whether the description, if it opened now, would take the second click of a double click."""
        pressed = self.view.pressed_at
        return (
            self._about.isHidden()
            and pressed > self.view.height() - self._about.sizeHint().height() - self.view.rowHeight(0)
        )

    def _reveal_description(self) -> None:
        self._about.setVisible(self.current is not None)
        if rows := self.view.selectionModel().selectedRows():
            self._scroll_to(rows[0].row())

    def _try_remedy(self) -> None:
        """So that its button is ready, or says why not. That is a whole check, so no edit starts one."""
        finding, design, report = self.current, self.analyst.design, self.analyst.report
        if finding and finding.remedy and self.fix.isEnabled():
            self._worker.submit(lambda: (finding, design, cured(design, report, finding)))

    def _take_trial(self, _: int, result: Any) -> None:
        if isinstance(result, Exception):
            raise result
        finding, design, project = result
        if finding is self.current and design.project is self.document.project:
            self._cure = project
            if project is None:
                self.fix.setEnabled(False)
                if self._fact():
                    self.fix.hide()
                    self.give.show()
                self.detail.setPlainText(f"{NOT_A_CURE}\n{self.detail.toPlainText()}")

    def _offers(self) -> Groups:
        return [offers(self.fix, self.give, self.waive), offers(self.accept_all)]

    def _fact(self) -> Fact | None:
        fact = self.current.asks if self.current else None
        return fact if fact and fact.item in self.document.items else None

    def _open_field(self) -> None:
        if fact := self._fact():
            self.fact_wanted.emit(fact)

    def _waiver_key(self) -> str:
        finding = self.current
        if finding is None:
            return ""
        return finding.subject if finding.rule == "waiver" else finding.key if finding.waiver else ""

    def _waive(self) -> None:
        if key := self._waiver_key():
            self.document.edit("Withdraw waiver", lambda: unwaived(self.document.project, key))
        elif self.current and (assumption := self.current.assumption):
            self.document.edit("Confirm assumption", lambda: confirmed(self.document.project, assumption))
        elif self.current:
            waive(self, self.document, self.current)

    def _accept(self) -> None:
        if self.current:
            accept(self, self.analyst, self.current, self._cure)
