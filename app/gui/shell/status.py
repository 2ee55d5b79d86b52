"""The status bar: what was just done or refused, where the pointer is, and how the findings stand."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QSizePolicy, QStatusBar, QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.qt.prompts import ask
from app.gui.qt.widgets import label

_NOTICE_TIME = 12_000


class StatusBar(QStatusBar):
    def __init__(self, canvas: Canvas, summary: QWidget) -> None:
        super().__init__()
        self.canvas, self.document = canvas, canvas.document
        self.notice, self.read_out = label(wrap=False), label(wrap=False)
        self.notice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.notice.setStyleSheet("font-weight: bold")
        self.read_out.setContentsMargins(0, 0, 20, 0)
        self._notice_timer = QTimer(self, singleShot=True, interval=_NOTICE_TIME)
        self._notice_timer.timeout.connect(self.notice.clear)
        self.addWidget(self.notice, 1)
        self.addPermanentWidget(self.read_out)
        self.addPermanentWidget(summary)
        self.document.refused.connect(self._refuse)
        self.document.reported.connect(self._say)
        self.document.changed.connect(self.notice.clear)
        self.document.opened.connect(self.read_out.clear)
        canvas.aimed.connect(self._read_out)

    def _say(self, text: str) -> None:
        self.notice.setText(text)
        self._notice_timer.start()

    def _refuse(self, text: str) -> None:
        """What will not fit the status bar is too important to cut short."""
        self._say(text.splitlines()[0])
        if "\n" in text or self.notice.fontMetrics().horizontalAdvance(text) > self.notice.width():
            QTimer.singleShot(0, self, lambda: ask(self.window(), text, "OK"))

    def _read_out(self) -> None:
        if aim := self.canvas.aim:
            where = f"{self.document.design.where(aim.position)}    " if aim.position else ""
            self.read_out.setText(f"{where}E {aim.point.real:.2f}  N {aim.point.imag:.2f}")
