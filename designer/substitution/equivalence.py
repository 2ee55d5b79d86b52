"""Whether two logics give the same outputs for every history of inputs."""

from collections.abc import Callable
from contextlib import suppress
from typing import Literal, NamedTuple

from designer.errors import InputError
from designer.interlocking.logic.equations import Logic
from designer.proving.model_checker.circuit import inverse
from designer.proving.model_checker.engine import check
from designer.proving.model_checker.solver import Limit, Stopped, Unrolling
from designer.substitution.histories import Pair, Parting, outputs_of, replay, tidied, wander
from designer.substitution.matching import joined
from designer.substitution.timed import Timed

_SCANS = (3, 6, 12, 24, 48)
_HUNT_SCANS, _HUNT_STEPS = 4, 6
_SHORTENING = 15.0
"""Seconds spent on finding the shortest history, once any is known."""


class Comparison(NamedTuple):
    """`parting` has been replayed on the evaluator. If `shortest`, no history with fewer steps tells them apart."""

    result: Literal["equivalent", "different", "unknown"]
    reason: str
    parting: Parting | None = None
    shortest: bool = False


def _scan_for_scan(pair: Pair, limit: Limit) -> bool:
    both = joined(pair, 1, limit)
    differing, sat = both.differing(), Unrolling(both.circuit, limit, from_start=False)
    return both.settle_together() and not sat.solve([sat.at(differing)])


def _once_settled(pair: Pair, limit: Limit) -> bool:
    for scans in _SCANS:
        both = joined(pair, scans, limit)
        unsettled = both.unsettled()
        verdict = check(both.circuit, both.circuit.any(both.differing(), unsettled), limit.left, limit.cancelled)
        if verdict.result != "violated" or not both.circuit.run(verdict.trace, [unsettled])[-1][0]:
            return verdict.result == "proved"
    return False


def _hunt(pair: Pair, limit: Limit) -> Parting | None:
    """Looks for a difference among histories that settle quickly, and passes over any length that is slow to decide."""
    timed = Timed(pair, _HUNT_SCANS)
    timed.circuit.constraints.append(inverse(timed.unsettled))
    sat, share = Unrolling(timed.circuit, limit, from_start=True), limit.left / 5
    for step in range(_HUNT_STEPS):
        sat.limit = limit
        with suppress(Stopped):
            differing = sat.at(timed.differing, step)
            sat.limit = Limit(min(share, limit.left), limit.cancelled)
            if sat.solve([differing]):
                return replay(pair, timed.history(sat.trace(step + 1)))
    return None


def _parted(pair: Pair, parting: Parting, shortest: bool) -> Comparison:
    parting = tidied(pair, parting)
    if parting.fault:
        return Comparison("unknown", parting.fault, parting)
    which = "No shorter history tells them apart." if shortest else "A shorter history may also tell them apart."
    return Comparison("different", f"They differ in {', '.join(parting.outputs)}. {which}", parting, shortest)


def _exactly(pair: Pair, limit: Limit, known: Parting | None) -> Comparison:
    reason = f"The logic can need more than {_SCANS[-1]} scans to settle."
    for scans in _SCANS:
        timed = Timed(pair, scans)
        verdict = check(timed.circuit, timed.bad, limit.left, limit.cancelled)
        if verdict.result == "proved" and not known:
            return Comparison("equivalent", "Proved with every timer counted to the millisecond.")
        if verdict.result != "violated":
            when = "before it was cancelled" if limit.cancelled() else "in the time allowed"
            reason = f"Neither a proof nor a difference was found {when}."
            break
        if parting := replay(pair, timed.history(verdict.trace)):
            if parting.fault and known and known.outputs:
                break
            return _parted(pair, parting, shortest=True)
    return _parted(pair, known, shortest=False) if known else Comparison("unknown", reason)


def compare_logic(
    old: Logic,
    new: Logic,
    seconds: float = 60.0,
    cancelled: Callable[[], bool] = lambda: False,
    progress: Callable[[str], object] = lambda _: None,
) -> Comparison:
    """Inputs and outputs are matched by name. Two quick proofs are tried before the exact search."""
    pair, limit = (old, new), Limit(seconds, cancelled)
    if not outputs_of(pair):
        raise InputError("neither logic has an OUTPUT list, so there is nothing to compare")
    progress("Trying random histories")
    known = wander(pair)
    if not known:
        progress("Proving that they agree after every scan")
        with suppress(Stopped):
            if _scan_for_scan(pair, Limit(limit.left / 3, cancelled)):
                return Comparison("equivalent", "Proved by induction: the outputs agree after every scan.")
        progress("Looking for a short history that tells them apart")
        known = _hunt(pair, Limit(limit.left / 2, cancelled))
    if not known:
        progress("Proving that they agree once settled")
        with suppress(Stopped):
            if _once_settled(pair, Limit(limit.left / 2, cancelled)):
                return Comparison("equivalent", "Proved by induction: the outputs agree whenever the logic settles.")
    progress("Looking for the shortest history" if known else "Searching with every timer counted")
    return _exactly(pair, Limit(min(limit.left, _SHORTENING), cancelled) if known else limit, known)
