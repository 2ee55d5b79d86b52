"""Equations that every set of points has, with the function names of ESD-05-21 §3.1."""

from designer.interlocking.compiler.wiring import KEY, Wiring
from designer.interlocking.logic.equations import Expression, Timer, all_, any_, not_
from designer.interlocking.tables.layout import PointEnd, Points
from designer.interlocking.tables.settings import period

LIES = {"N": "normal", "R": "reverse"}
OTHER = {"N": "R", "R": "N"}
_CUT_OFF = 3
"""A motor is cut off after this many throw times."""


def key_in(wiring: Wiring, points: Points, end: PointEnd) -> str:
    """Hand points have one key for the set. Power points have one at each end."""
    owner = points.name if points.working == "hand" else end.name
    return wiring.input(owner, KEY, f"the key of {owner} is out")


def keys_in(wiring: Wiring, points: Points) -> Expression:
    return all_(*(key_in(wiring, points, end) for end in points.ends))


def made(wiring: Wiring, end: PointEnd, lie: str) -> Expression:
    """Every machine at the end that has detection is detected in that lie. With none, it is secured normal."""
    contacts = {n: wiring.input(n, f"{lie}KR", f"{n} is not detected {LIES[lie]}") for n in end.machines}
    return all_(*(contacts[name] for name in end.proved), bool(end.proved) or lie == "N")


def called(wiring: Wiring, points: Points, lie: str) -> str:
    """The input that asks for a lie."""
    return wiring.input(points.name, f"_CALL{lie}")


def detected(wiring: Wiring, points: Points, lie: str, end: PointEnd | None = None) -> str:
    """With split detection, `end` alone is proved normal, with no bob delay. Otherwise the whole set is proved."""
    if points.split and end and lie == "N":
        return wiring.bit(end.name, "NKPR")
    return wiring.bit(points.name, f"{lie}WKR")


def locked(wiring: Wiring, points: Points, lie: str, end: PointEnd | None = None) -> str:
    return wiring.bit(end.name if points.split and end and lie == "N" else points.name, f"{lie}LKPR")


def control(wiring: Wiring, points: Points, to_normal: Expression, to_reverse: Expression) -> None:
    """NLR and RLR: the lie that the interlocking wants."""
    reverse = wiring.bit(points.name, "RLR")
    wiring.assign(
        points.name, "RLR", any_(all_(reverse, not_(to_normal)), to_reverse), f"{points.name} is not set reverse"
    )
    wiring.assign(points.name, "NLR", not_(reverse), f"{points.name} is not set normal")


def drive(wiring: Wiring, points: Points, throw_time: float) -> None:
    """A motor starts only with its section clear, and then finishes its throw (ESS-06-02 §9.3.1)."""
    for end in points.ends:
        motors = [wiring.bit(end.name, f"{lie}WR") for lie in LIES]
        timed_out = wiring.bit(end.name, "WTJR")
        isolating = wiring.assign(
            end.name, "IR", all_(key_in(wiring, points, end), any_(wiring.clear(end.section), *motors))
        )
        for lie in LIES:
            arrived = any_(made(wiring, end, lie), timed_out)
            owed = any_(
                wiring.bit(points.name, f"{OTHER[lie]}LR"), all_(wiring.bit(end.name, f"{lie}WSR"), not_(arrived))
            )
            wiring.assign(end.name, f"{lie}WSR", owed)
        for lie in LIES:
            running = all_(wiring.bit(points.name, f"{lie}LR"), wiring.bit(end.name, f"{lie}WSR"), isolating)
            wiring.output(end.name, f"{lie}WR", running, at_1=f"{end.name} is moving")
        wiring.timer(end.name, "WTJR", any_(*motors), Timer(_CUT_OFF * throw_time))


def detection(wiring: Wiring, points: Points) -> None:
    for lie in LIES:
        ends = []
        for end in points.ends:
            proved = made(wiring, end, lie)
            if points.working != "hand":
                wanted, moving = wiring.bit(points.name, f"{lie}LR"), wiring.bit(end.name, f"{lie}WR")
                proved = all_(proved, wanted, not_(moving), key_in(wiring, points, end))
            elif lie == "N" or points.row.both_ways_lock:
                proved = all_(proved, key_in(wiring, points, end))
            if points.split and lie == "N":
                proved = wiring.assign(end.name, "NKPR", proved)
                wiring.timer(end.name, "NWKR", proved, Timer(clear=period("bob")), f"{end.name} is not detected normal")
            elif points.split:
                proved = wiring.assign(end.name, "RWKR", proved)
            ends.append(proved)
        wiring.assign(points.name, f"{lie}WKR", all_(*ends))


def indications(wiring: Wiring, points: Points, free: Expression) -> None:
    """For the controller: each end separately with split detection, and otherwise the set as one (ESD-05-21 §3.3)."""
    for end in points.ends if points.split else (None,):
        owner = end.name if end else points.name
        reverse = wiring.bit(owner, "RWKR")
        wiring.display("detection", owner, "transit", normal=detected(wiring, points, "N", end), reverse=reverse)
        wiring.display("locking", owner, "locked", free=free)
