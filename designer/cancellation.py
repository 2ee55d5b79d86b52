"""Stopping work that is no longer wanted. Every long loop calls `stop_if_cancelled`, or goes through `cancellable`."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from threading import Event
from typing import TypeVar

_Value = TypeVar("_Value")
_cancel: ContextVar[Event | None] = ContextVar("cancel", default=None)


class Cancelled(BaseException):
    """Not an Exception, so that a reader which forgives damage cannot swallow it."""


def until(cancel: Event, work: Callable[[], _Value]) -> _Value:
    """Does the work, which raises Cancelled soon after another thread sets `cancel`."""
    token = _cancel.set(cancel)
    try:
        stop_if_cancelled()
        return work()
    finally:
        _cancel.reset(token)


def stop_if_cancelled() -> None:
    if (cancel := _cancel.get()) is not None and cancel.is_set():
        raise Cancelled


def cancellable(values: Iterable[_Value]) -> Iterable[_Value]:
    """The same values. It costs nothing where no one can cancel, as on the command line."""
    cancel = _cancel.get()
    return values if cancel is None else _watched(values, cancel)


def _watched(values: Iterable[_Value], cancel: Event) -> Iterator[_Value]:
    for value in values:
        if cancel.is_set():
            raise Cancelled
        yield value
