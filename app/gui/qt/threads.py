"""Python threads beside Qt.

Qt destroys an object while holding one of a shared pool of locks, and calls into Python as it does so. On another
thread, that deadlocks with a window that holds Python's lock and is connecting a signal, as a file dialog does hundreds
of times. So only the window's thread collects garbage, and only it lets go of a job and of what the job refers to.
"""

import gc
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import cache

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from designer.cancellation import Cancelled

_COLLECT_EVERY = 50
"""Milliseconds."""
_YOUNG = 20_000
"""New objects that are worth a collection."""
_TURN = 0.0002
"""Seconds that the window waits for Python's lock. It does so several times a frame, and the default is 5 ms."""
_urgent_until = 0.0


def make_way(seconds: float) -> None:
    """Python runs one thread at a time, so patient workers and the collector wait while an edit is answered."""
    global _urgent_until
    _urgent_until = time.monotonic() + seconds


def is_urgent() -> bool:
    return time.monotonic() < _urgent_until


class _Task:
    """All that a thread holds. It is emptied when it is delivered."""

    def __init__(self, job: Callable[[], object], deliver: Callable[[object], None]) -> None:
        self.calls = [(job, deliver)]
        self.results: list[object] = []

    def run(self) -> None:
        try:
            self.results.append(self.calls[0][0]())
        except (Exception, Cancelled) as error:
            self.results.append(error)


class _Threads(QObject):
    _finished = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._done: deque[_Task] = deque()
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._memory = sys.getallocatedblocks()
        sys.setswitchinterval(_TURN)
        gc.set_threshold(0)  # Unlike gc.disable, this holds when other code calls gc.enable.
        timer = QTimer(self, interval=_COLLECT_EVERY)
        timer.timeout.connect(self._collect)
        timer.start()

    def start(self, task: _Task) -> None:
        threading.Thread(target=self._run, args=(task,), daemon=True).start()

    def _run(self, task: _Task) -> None:
        task.run()
        self._done.append(task)
        with suppress(RuntimeError):  # The program is closing.
            self._finished.emit()

    def _deliver(self) -> None:
        task = self._done.popleft()
        _, deliver = task.calls.pop()
        deliver(task.results.pop())

    def _collect(self) -> None:
        """A full collection stops the window for a moment, so it waits until memory has grown by half."""
        if gc.get_count()[0] > _YOUNG and not is_urgent():
            gc.collect(1)
            if sys.getallocatedblocks() > 1.5 * self._memory:
                gc.collect()
                self._memory = sys.getallocatedblocks()


_threads = cache(_Threads)


def in_thread(job: Callable[[], object], deliver: Callable[[object], None]) -> None:
    """`deliver` is called on the window's thread, with the job's result or the exception that it raised."""
    _threads().start(_Task(job, deliver))
