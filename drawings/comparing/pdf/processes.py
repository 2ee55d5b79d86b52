"""The child processes that read users' PDFs for a comparison, under the limits of `readers/pdf_file.py`."""

import atexit
import os
import pickle
import time
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, Self

from designer.cancellation import stop_if_cancelled
from drawings.comparing.pdf.answers import IDLE_SECONDS, Refusal
from drawings.readers import pdf_file, underlay

MOST_CHILDREN = 4
_WORTH_ANOTHER = 0.7
"""Seconds of work, after which more children are worth their start."""

Request = tuple[str, tuple[Any, ...]]
"""The name of a method of `Tasks`, and its arguments."""


def child_limit() -> int:
    return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, MOST_CHILDREN)


class _Child:
    def __init__(self) -> None:
        limits = pdf_file.MOST_MEMORY, underlay.LONGEST_SIDE, underlay.MOST_PIXELS
        self.process = pdf_file.start("-m", "drawings.comparing.pdf.tasks", *limits)
        self.since = time.monotonic()

    def ask(self, request: Request) -> Any:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            return pickle.load(self.process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.process.kill()
            self.process.wait()
            return Refusal(f"it is damaged, or takes more than {pdf_file.MOST_MEMORY / 1e9:g} GB of memory to read")

    def end(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:
            pass


_spare: list[_Child] = []
"""At most one, with no file open."""


@atexit.register
def end_spare() -> None:
    with suppress(IndexError):
        while True:
            _spare.pop().end()


class Readers:
    """Children start as they are needed. One that fails or takes too long is ended, and its answer is a Refusal."""

    def __init__(self) -> None:
        self._most, self._idle, self._worked = child_limit(), list[_Child](), 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._idle and (kept := self._idle.pop()).ask(("close", ())) is None:
            kept.since = time.monotonic()
            end_spare()
            _spare.append(kept)
        while self._idle:
            self._idle.pop().end()

    def _child(self) -> _Child:
        if self._idle:
            return self._idle.pop()
        with suppress(IndexError):
            if (spare := _spare.pop()).process.poll() is None and time.monotonic() - spare.since < IDLE_SECONDS:
                return spare
            spare.end()
        return _Child()

    def answers(self, requests: Iterable[Request]) -> list[Any]:
        listed = list(requests)
        found: list[Any] = [None] * len(listed)
        self.run(enumerate(listed), found.__setitem__)
        return found

    def run(self, requests: Iterable[tuple[Any, Request]], answered: Callable[[Any, Any], None]) -> None:
        """Each request comes with a key, which is given back with its answer. The next is taken only when a child is
        free, so it may depend on the answers so far."""
        waiting, busy = iter(requests), dict[Future[Any], tuple[Any, _Child]]()
        with ThreadPoolExecutor(self._most) as threads:
            try:
                while True:
                    stop_if_cancelled()
                    room = self._most if self._worked > _WORTH_ANOTHER else 1
                    while len(busy) < room and (asked := next(waiting, None)):
                        try:
                            child = self._child()
                        except pdf_file.RefusedError as error:
                            answered(asked[0], Refusal(str(error)))
                            continue
                        child.since = time.monotonic()
                        busy[threads.submit(child.ask, asked[1])] = asked[0], child
                    if not busy:
                        return
                    wait(busy, 0.05, FIRST_COMPLETED)
                    for future, (key, child) in list(busy.items()):
                        if future.done() or time.monotonic() - child.since > pdf_file.MOST_SECONDS:
                            answer = self._collected(future, child)
                            del busy[future]
                            answered(key, answer)
            finally:
                for future, (_, child) in busy.items():
                    child.process.kill()
                    wait([future])
                    child.end()

    def _collected(self, future: Future[Any], child: _Child) -> Any:
        if late := not future.done():
            child.process.kill()
        answer = future.result()
        if late or child.process.poll() is not None:
            child.end()
        else:
            self._idle.append(child)
            self._worked += min(time.monotonic() - child.since, _WORTH_ANOTHER / 4)
        return Refusal(f"it takes more than {pdf_file.MOST_SECONDS} seconds to read") if late else answer
