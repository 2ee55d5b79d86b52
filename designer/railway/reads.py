"""Recording what a piece of work reads, so that an edit redoes only the work that it could change.

A read is a key, with the stretch of track that it covers if it covers only one. Whatever hands out items notes a key
that any change to them would mark. Anything that hands them out wholesale notes `EVERYTHING`, which every edit marks.
So work may be redone for nothing, but is never wrongly kept. The one way to break that is a cache of your own, which
hides its reads from the second caller: use `derived`.
"""

import math
from bisect import insort
from collections.abc import Callable, Hashable
from contextvars import ContextVar
from functools import wraps
from typing import Any, NamedTuple, Protocol, TypeVar, TypeVarTuple

EVERYTHING = "everything"
Reads = dict[Hashable, tuple[float, float]]
_WHOLE = (-math.inf, math.inf)
_reads: ContextVar[Reads | None] = ContextVar("reads", default=None)

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


def note(key: Hashable) -> None:
    if (reads := _reads.get()) is not None:
        reads[key] = _WHOLE


def note_stretch(key: Hashable, low: float, high: float) -> None:
    if (reads := _reads.get()) is not None:
        first, last = reads.get(key) or (low, high)
        reads[key] = (first if first < low else low, last if last > high else high)


def recording() -> bool:
    return _reads.get() is not None


def recorded(work: Callable[[*Arguments], T], *arguments: *Arguments) -> tuple[T, Reads]:
    reads: Reads = {}
    token = _reads.set(reads)
    try:
        return work(*arguments), reads
    finally:
        _reads.reset(token)


class Changes(dict[Hashable, list[float]]):
    """The keys that an edit marks, each with the distances along a track at which it does so, in order."""

    def mark(self, key: Hashable, distance: float = 0.0) -> None:
        insort(self.setdefault(key, []), distance)

    def touch(self, reads: Reads) -> bool:
        return any(reads[key][0] <= at <= reads[key][1] for key in reads.keys() & self.keys() for at in self[key])


class Kept(NamedTuple):
    value: Any
    reads: Reads


class Keeper(Protocol):
    kept: dict[Callable[[Any], Any], Kept]
    """By function. Each comes after those that it read."""
    shared: dict[tuple[Any, ...], Any]


Owner = TypeVar("Owner", bound=Keeper)


def _kept(owner: Owner, work: Callable[[Owner], T]) -> T:
    if (entry := owner.kept.get(work)) is None:
        entry = owner.kept[work] = Kept(*recorded(work, owner))
    value: T = entry.value
    return value


def derived(work: Callable[[Owner], T]) -> Callable[[Owner], T]:
    """Done once for a design, and carried over any edit that it does not read.

    The result must be a plain value that compares with `==`, and must not hold the design.
    """

    @wraps(work)
    def result(owner: Owner) -> T:
        note(work)
        entry = owner.kept.get(work)
        return entry.value if entry else _kept(owner, work)

    return result


def shared(work: Callable[[Owner, *Arguments], T]) -> Callable[[Owner, *Arguments], T]:
    """For a result that several rules ask for. It is reused only while no reads are being recorded."""

    @wraps(work)
    def result(owner: Owner, *arguments: *Arguments) -> T:
        if _reads.get() is not None:
            return work(owner, *arguments)
        if (key := (work, *arguments)) not in owner.shared:
            owner.shared[key] = work(owner, *arguments)
        value: T = owner.shared[key]
        return value

    return result


def carry_over(old: Keeper, new: Keeper, changes: Changes) -> None:
    """Keep what the changes do not touch, redo the rest, and mark whatever comes out different."""
    for key, entry in list(old.kept.items()):
        if not changes.touch(entry.reads):
            new.kept.setdefault(key, entry)
        elif _ordered(_kept(new, key)) != _ordered(entry.value):
            changes.mark(key)


def _ordered(value: object) -> object:
    return list(value.items()) if isinstance(value, dict) else value
