"""All that was checked about what is selected."""

from PySide6.QtWidgets import QPlainTextEdit

from app.gui.document.analysis import Analyst
from app.gui.findings.finding_list import WORDS
from app.gui.qt.background import Worker
from app.gui.qt.widgets import named
from designer.rules.checking.accounts import Account, account

_MOST_LISTED = 300
_NOTHING_SELECTED = "Select anything to see all that was checked about it."


class ChecksPanel(QPlainTextEdit):
    def __init__(self, analyst: Analyst) -> None:
        super().__init__(_NOTHING_SELECTED, readOnly=True)
        named(self, "Checks of the selection")
        self.analyst = analyst
        self._in_front = False
        self._worker = Worker(self, superseding=True, patient=True)
        self._worker.done.connect(self._show)
        analyst.document.selected.connect(self._refresh)
        analyst.ready.connect(self._refresh)

    def set_in_front(self, in_front: bool) -> None:
        self._in_front = in_front
        self._refresh()

    def _refresh(self) -> None:
        document, design, report = self.analyst.document, self.analyst.design, self.analyst.report
        selection = document.selection
        if selection and self._in_front and not self.analyst.busy and design.project is document.project:
            self._worker.submit(lambda: account(design, report, selection.items, selection.tracks))
        else:
            self._worker.cancel()
            self.setPlainText("Checking…" if selection else _NOTHING_SELECTED)

    def _show(self, generation: int, result: Account | Exception) -> None:
        if generation != self._worker.generation:
            return
        if isinstance(result, Exception):
            raise result
        lines = [f"{WORDS[each.severity]}: {each.message} ({each.clause})" for each in result.findings[:_MOST_LISTED]]
        if len(result.findings) > _MOST_LISTED:
            lines.append(
                f"And {len(result.findings) - _MOST_LISTED} more, none of them worse. The check report has all."
            )
        lines += [f"– {each.rule} does not apply: {each.reason}" for each in result.exempt[:_MOST_LISTED]]
        self.setPlainText("\n".join(lines) or "No rule has anything to measure here, so nothing about it was checked.")
