"""Which turnout after a change is which turnout before it."""

from collections.abc import Callable

from designer.geometry.network import Turnout
from designer.model.track import Course, Position
from designer.railway.design import Design

_SAME_TURNOUT = 400.0


def _legs(turnout: Turnout) -> frozenset[tuple[str, int]]:
    return frozenset((leg.track, leg.direction) for leg in turnout.legs)


def paired(before: Design, after: Design, where: Callable[[Position], Position]) -> dict[Turnout, Turnout]:
    """It has legs on the same tracks, running the same ways, and one of them starts nearest to where it should."""
    alike: dict[frozenset[tuple[str, int]], list[Turnout]] = {}
    for turnout in after.network.turnouts:
        alike.setdefault(_legs(turnout), []).append(turnout)
    offers = []
    for old in before.network.turnouts:
        expected = [(leg, where(leg.position).distance) for leg in old.legs] if _legs(old) in alike else []
        for new in alike.get(_legs(old), []):
            offers.append((min(abs(twin_leg(leg, new).distance - at) for leg, at in expected), old, new))
    found, taken = dict[Turnout, Turnout](), set[Turnout]()
    for gap, old, new in sorted(offers, key=lambda offer: offer[0]):
        if gap < _SAME_TURNOUT and old not in found and new not in taken:
            found[old] = new
            taken.add(new)
    return found


def twin_leg(leg: Course, turnout: Turnout) -> Course:
    return next(each for each in turnout.legs if (each.track, each.direction) == (leg.track, leg.direction))
