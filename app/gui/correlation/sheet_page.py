"""Marking up the correlation copy: one sheet, the tools, and what is left to tick."""

from collections.abc import Callable
from functools import partial
from textwrap import shorten

from PySide6.QtGui import QKeySequence, QShowEvent
from PySide6.QtWidgets import QButtonGroup, QComboBox, QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from app.gui.correlation.mark_dialogs import ask_count, ask_note, ask_strike, ask_withdrawal
from app.gui.correlation.nominating import nominate
from app.gui.correlation.sheet_list import SheetList
from app.gui.correlation.sheet_view import SheetView
from app.gui.qt.background import Worker
from app.gui.qt.prompts import ask, choose_file, reporting, sentence
from app.gui.qt.widgets import button, label, named
from designer.correlation.job import Job
from designer.correlation.sheets.marking import Marking
from designer.correlation.sheets.sheet import Sheet, tally
from designer.correlation.sheets.wiring import Box, Target, Wiring
from designer.errors import InputError
from drawings.circuits.pages import OpenPage, open_page

_TOOLS = {
    "Tick": "Tap a wire, terminal or label that is as drawn. Drag to move the sheet, and pinch or scroll to zoom.",
    "Count": "Tap a terminal, and give its wire count.",
    "Strike out": "Tap what is not on site as drawn.",
    "Note or photo": "Tap where it belongs.",
    "Tick area": "Drag over a part that you have checked whole.",
    "Not wiring": "Tap or drag over what needs no tick, such as a table or a title.",
    "Withdraw": "Tap a wrong mark.",
}
_DRAWINGS = "Drawings (*.pdf *.dxf *.png *.jpg *.jpeg *.tif *.tiff *.bmp);;All files (*)"


class SheetPage(QWidget):
    def __init__(self, dialog: QDialog, job: Job, worker: Callable[[], str], print_copy: Callable[[], object]) -> None:
        super().__init__()
        self.job, self._worker, self.keys, self.tool = job, worker, list[str](), "Tick"
        self.found: Wiring | None = None
        """On the sheet that is open."""
        self._opener = Worker(dialog, superseding=True)
        self._opener.done.connect(self._opened)
        self.picker = named(QComboBox(), "Sheet")
        self.picker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.picker.activated.connect(self._open)
        self.back = button("Previous", lambda: self._open(self.picker.currentIndex() - 1), "Page Up")
        self.skip = button("Next", lambda: self._open(self.picker.currentIndex() + 1), "Page Down")
        self.back.setShortcut(QKeySequence("PgUp"))
        self.skip.setShortcut(QKeySequence("PgDown"))
        self.add = button("Add sheets…", partial(self._do, self._add), "Nominate a master record")
        self.print = button("Print…", partial(self._do, print_copy), "The correlation copy")
        self.declare = button("Sheet is done", partial(self._do, self._declare))
        self.view, self.list = SheetView(dialog), SheetList()
        self.view.tapped.connect(lambda *tap: self._do(partial(self._tap, *tap)))
        self.view.enclosed.connect(lambda area: self._do(partial(self._enclose, area)))
        self.list.chosen.connect(self.view.look_at)
        self.state, self.hint, self.fault = (named(label(), name) for name in ("state", "hint", "fault"))
        self.tools = {name: QPushButton(name) for name in _TOOLS}

        column, top, middle, rack, group = (
            QVBoxLayout(self),
            QHBoxLayout(),
            QHBoxLayout(),
            QVBoxLayout(),
            QButtonGroup(self),
        )
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.back, self.picker, self.skip, self.add, self.print):
            top.addWidget(widget, int(widget is self.picker))
        for number, (name, tool) in enumerate(self.tools.items(), 1):
            tool.setCheckable(True)
            tool.setShortcut(QKeySequence(f"Alt+{number}"))
            tool.setToolTip(f"Alt+{number}")
            tool.clicked.connect(partial(self._take_up, name))
            group.addButton(tool)
            rack.addWidget(tool)
        rack.addStretch()
        rack.addWidget(self.declare)
        middle.addLayout(rack)
        middle.addWidget(self.view, 1)
        middle.addWidget(self.list)
        column.addLayout(top)
        column.addLayout(middle, 1)
        column.addWidget(foot := QWidget())
        # Of a fixed height, so that the sheet never moves under a finger as the words change.
        foot.setFixedHeight(66)
        lines = QVBoxLayout(foot)
        lines.setContentsMargins(0, 0, 0, 0)
        lines.setSpacing(2)
        for line in (self.state, self.hint, self.fault):
            lines.addWidget(line)
        lines.addStretch()
        self.tools["Tick"].click()

    def showEvent(self, event: QShowEvent) -> None:
        if not self.keys:
            self._list_sheets()
            required = self.job.book.required()
            self._open(
                next((self.keys.index(sheet.key) for sheet in required if sheet.fault or self._uncounted(sheet)), 0)
            )
        else:
            self._refresh()  # Counts may have been made on the Checks page meanwhile.

    @property
    def sheet(self) -> Sheet:
        return self.job.book.sheet(self.keys[self.picker.currentIndex()])

    def _list_sheets(self) -> None:
        sheets = self.job.book.nominated()
        self.keys = [sheet.key for sheet in sheets]
        self.picker.clear()
        self.picker.addItems([self._line(number, sheet) for number, sheet in enumerate(sheets)])

    def _line(self, number: int, sheet: Sheet) -> str:
        state = "done" if not sheet.fault else "in conflict" if sheet.conflicts else "begun" if sheet.marks else "to do"
        if state == "done" and (uncounted := self._uncounted(sheet)):
            state = f"{len(uncounted)} to count"
        return f"{number + 1} of {len(self.keys)}, {state}: {sheet.title}"

    def _uncounted(self, sheet: Sheet) -> list[Target]:
        count = self.job.wire_count
        return count.on(sheet).left if count.required and sheet.master.marked else []

    def _open(self, number: int) -> None:
        self.found = None
        self._say()
        if self.isAncestorOf(self.window().focusWidget()):
            self.view.setFocus()  # Or else a button that is disabled would hand it to the list of sheets.
        self.picker.setCurrentIndex(number)
        self.back.setEnabled(number > 0)
        self.skip.setEnabled(number < len(self.keys) - 1)
        self._refresh()
        if not self.keys:
            absent = ", ".join(self.job.book.absent())
            lacking = f"\nThese records are nominated, but are not in the job: {absent}." * bool(absent)
            self.view.show_message(f"No sheet is in the job. Choose Add sheets for a PDF, a DXF or a scan.{lacking}")
            return
        book, sheet = self.job.book, self.sheet
        self.view.show_message(f"Opening {sheet.title}…")
        self._opener.submit(lambda: open_page(book, sheet))

    def _opened(self, _: int, result: OpenPage | Exception) -> None:
        if isinstance(result, InputError):
            self.view.show_message(f"This sheet cannot be shown. {sentence(result)}")
        elif isinstance(result, Exception):
            raise result
        else:
            self.found = result.wiring
            self.view.show_page(result)
            self._refresh()

    def _refresh(self) -> None:
        for each in (*self.tools.values(), self.declare):
            each.setEnabled(self.found is not None)
        if self.found is None:
            self.state.clear()
            self.list.clear()
            return
        sheet, wiring = self.sheet, self.sheet.wiring or self.found
        left = [each for each in wiring.targets if each.id not in sheet.spots]
        state = sheet.state if sheet.wiring or not left else f"not ticked: {tally(left)}"
        if sheet.fault and not sheet.obstacle and wiring.targets:
            state += ". All that Lineside found is marked: look for what it missed"
        if not sheet.fault and (uncounted := self._uncounted(sheet)):
            state += f". Terminals still to count: {len(uncounted)}"
        by_hand = "Tick by place or area, then say when the sheet is done."
        doubt = f" {wiring.doubt} {by_hand}" * bool(wiring.doubt and sheet.fault)
        self.state.setText(f"{state[0].upper()}{state[1:]}.{doubt}")
        self.declare.setText("Sheet is done" if sheet.fault else "Reopen sheet")
        self.picker.setItemText(self.picker.currentIndex(), self._line(self.picker.currentIndex(), sheet))
        self.view.show_marks(sheet, wiring)
        self.list.show_sheet(sheet, left, [each for each in self._uncounted(sheet) if each.id in sheet.spots])

    def _take_up(self, tool: str) -> None:
        self.tool, self.view.enclosing = tool, tool in ("Tick area", "Not wiring")
        self._say()

    def _say(self, fault: str = "") -> None:
        self.hint.setText(_TOOLS[self.tool])
        self.fault.setText(fault)
        self.hint.setVisible(not fault)
        self.fault.setVisible(bool(fault))

    def _do(self, act: Callable[[], object]) -> None:
        """Then says what was marked, since a finger hides what it taps."""
        self._say()
        before = set(self.sheet.history if self.found else ())
        with reporting(self._say):
            act()
        self._refresh()
        if self.found and (changed := [mark for mark in self.sheet.history if mark not in before]):
            self.hint.setText(shorten("Withdrawn: " * bool(changed[0].withdrawn) + changed[0].words, 140))

    def _marking(self) -> Marking:
        assert self.found
        return Marking(self.job.book, self.sheet.key, self.found, self._worker())

    def _tap(self, place: complex, reach: float) -> None:
        marking = self._marking()
        spot = marking.wiring.nearest(place, reach) or place
        if self.tool == "Withdraw":
            if not (marks := marking.marks_at(place, reach)):
                raise InputError("there is no mark there")
            if [(mark.kind, mark.by, mark.area) for mark in marks] == [("tick", marking.by, None)]:
                marking.withdraw(marks[0])
            else:
                ask_withdrawal(self, marking, marks)
        elif self.tool == "Tick":
            marking.tick(spot)
        elif self.tool == "Not wiring":
            marking.skip(spot)
        elif self.tool == "Tick area":
            raise InputError("drag from one corner of the area to the other")
        else:
            {"Count": ask_count, "Strike out": ask_strike, "Note or photo": ask_note}[self.tool](self, marking, spot)

    def _enclose(self, area: Box) -> None:
        self._marking().tick_area(area, wiring=self.tool == "Tick area")

    def _declare(self) -> None:
        marking = self._marking()
        if not self.sheet.fault:
            marking.reopen()
        elif self.sheet.obstacle:
            raise InputError(f"the sheet is not done: {self.sheet.obstacle}")
        else:
            question = (
                f"Have you checked every wire and terminal on {self.sheet.title}, with its wire count where the level "
                f"requires that? Lineside may not have found them all. {marking.wiring.doubt}"
            )
            if ask(self, question.strip(), "Not yet", "It is done", "Cancel") == "It is done":
                marking.declare_done()

    def _add(self) -> None:
        path = choose_file(self, "Nominate a master record", _DRAWINGS)
        if path and (subject := nominate(self, self.job, path)):
            own = [
                number
                for number, s in enumerate(self.job.book.nominated())
                if s.master.digest == self.job.basis(subject)
            ]
            self._list_sheets()
            self._open(own[0] if own else 0)
