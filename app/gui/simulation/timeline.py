"""Chosen bits against time."""

from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from app.gui.qt.widgets import button, choice
from app.gui.simulation.run import Run

_ROW, _NAMES, _AXIS = 22, 130, 18
_SPANS = {"Last minute": 60.0, "Last 5 minutes": 300.0, "Whole run": 0.0}


class _Traces(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.run: Run | None = None
        self.bits: list[str] = []
        self.span = 60.0

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.run is None:
            return
        now = self.run.simulation.seconds
        span = self.span or max(now, 10.0)
        start, width = max(now - span, 0.0), self.width() - _NAMES - 30
        with QPainter(self) as painter:
            for step in range(7):
                x = _NAMES + width * step / 6
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(
                    QRectF(x - 30, 0, 60, _AXIS), Qt.AlignmentFlag.AlignCenter, f"{start + span * step / 6:.0f} s"
                )
            painter.setPen(QPen(self.palette().text().color(), 1.5))
            for row, bit in enumerate(self.bits):
                top, changes = _AXIS + _ROW * row, self.run.history.get(bit, [(0.0, False)])
                name = painter.fontMetrics().elidedText(bit, Qt.TextElideMode.ElideMiddle, _NAMES - 30)
                painter.drawText(
                    QRectF(4, top, _NAMES, _ROW), Qt.AlignmentFlag.AlignVCenter, f"{name} = {changes[-1][1]:d}"
                )
                corners = [
                    QPointF(_NAMES + width * (max(time, start) - start) / span, top + (4 if value else _ROW - 4))
                    for (first, value), (last, _) in pairwise([*changes, (now, False)])
                    if last >= start
                    for time in (first, last)
                ]
                painter.drawPolyline(corners)


class TimelinePanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.traces, self.picker, self.span = _Traces(), QComboBox(editable=True), choice(_SPANS)
        self.picker.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.picker.setToolTip("Choose or type a bit to add it, or to take it off again")
        self.picker.setFixedWidth(170)
        self.picker.textActivated.connect(self._toggle)
        self.span.currentTextChanged.connect(self._respan)
        scroll, side, row = QScrollArea(widgetResizable=True), QVBoxLayout(), QHBoxLayout(self)
        scroll.setWidget(self.traces)
        for widget in (self.picker, self.span, button("Clear", lambda: self.show_bits([]))):
            side.addWidget(widget)
        side.addStretch()
        row.setContentsMargins(2, 2, 2, 2)
        row.addLayout(side)
        row.addWidget(scroll, 1)
        self.setEnabled(False)

    def follow(self, run: Run) -> None:
        self.traces.run = run
        self.picker.clear()
        self.picker.addItems(sorted(run.history))
        self.picker.setCurrentIndex(-1)
        self.picker.setPlaceholderText("Add a bit")
        kept = [bit for bit in self.traces.bits if bit in run.history]
        self.show_bits(kept or run.simulation.bits.logic.outputs[:2])
        self.setEnabled(True)
        run.changed.connect(self.traces.update)

    def forget(self) -> None:
        self.traces.run = None
        self.picker.clear()
        self.show_bits([])
        self.setEnabled(False)

    def show_bits(self, bits: list[str]) -> None:
        self.traces.bits = bits
        self.traces.setMinimumHeight(_AXIS + _ROW * len(bits))
        self.traces.update()

    def _toggle(self, bit: str) -> None:
        bits = self.traces.bits
        self.show_bits([each for each in bits if each != bit] if bit in bits else [*bits, bit])

    def _respan(self, name: str) -> None:
        self.traces.span = _SPANS[name]
        self.traces.update()
