"""Work off the window's thread. Projects are immutable, so it needs no locks."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget
from shiboken6 import isValid

from app.gui.qt.threads import in_thread
from app.gui.qt.widgets import label

_Result = TypeVar("_Result")
_PATIENCE = 300


class Worker(QObject):
    """Runs one job at a time. A job that is still waiting gives way to a later one. A job must not use Qt."""

    done = Signal(int, object)
    """The job's generation, and its result or the exception that it raised."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.generation = 0
        self._running = False
        self._waiting: Callable[[], object] | None = None

    @property
    def busy(self) -> bool:
        return self._running

    def submit(self, job: Callable[[], object]) -> None:
        self.generation += 1
        self._waiting = job
        self._start()

    def _start(self) -> None:
        if self._waiting and not self._running:
            job, self._waiting, self._running = self._waiting, None, True
            in_thread(job, partial(self._deliver, self.generation))

    def _deliver(self, generation: int, result: object) -> None:
        if isValid(self):  # Its window may have closed.
            self._running = False
            self._start()
            self.done.emit(generation, result)


def with_progress(parent: QWidget, title: str, job: Callable[[], _Result]) -> _Result | None:
    """The job's result, or None if it was cancelled. A job must change nothing, since a cancelled one is only
    abandoned."""
    outcome: list[Any] = []
    loop, dialog = QEventLoop(), QProgressDialog(parent)
    dialog.setLabel(label(title, wrap=False))
    dialog.setWindowTitle("Lineside")
    dialog.setRange(0, 0)
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.canceled.connect(loop.quit)
    worker = Worker(dialog)

    def finish(_: int, result: object) -> None:
        outcome.append(result)
        loop.quit()

    worker.done.connect(finish)
    worker.submit(job)
    # Quick work should not flash a dialog, and until there is one no input is taken.
    patience = QTimer(dialog, singleShot=True)
    patience.timeout.connect(loop.quit)
    patience.start(_PATIENCE)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if not outcome:
        dialog.show()
        loop.exec()
    worker.done.disconnect(finish)
    dialog.hide()
    dialog.deleteLater()
    if outcome and isinstance(outcome[0], Exception):
        raise outcome[0]
    return outcome[0] if outcome else None
