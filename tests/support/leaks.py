"""Finding the threads and timers that a test of the window leaves running."""

import threading
import time
import weakref

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from app.gui.qt.threads import _threads


class Leaks:
    def __init__(self, monkeypatch):
        _threads()  # Its timer collects garbage for the whole process, and is meant to outlive every window.
        self._before, self._timers, start = set(threading.enumerate()), weakref.WeakSet(), QTimer.start

        def started(timer, *interval):
            self._timers.add(timer)
            start(timer, *interval)

        monkeypatch.setattr(QTimer, "start", started)

    def _threads(self):
        return [thread for thread in threading.enumerate() if thread not in self._before]

    def left(self, patience=5.0):
        """Work that was cancelled is given `patience` seconds to notice."""
        deadline = time.monotonic() + patience
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        while self._threads() and time.monotonic() < deadline:
            time.sleep(0.002)
        QApplication.processEvents()
        running = [timer for timer in self._timers if isValid(timer) and timer.isActive()]
        return [
            *(f"the thread {thread.name}" for thread in self._threads()),
            *(f"a timer of {timer.interval()} ms in {type(timer.parent()).__name__}" for timer in running),
        ]
