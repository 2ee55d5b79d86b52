"""How Lineside's own logic keeps each abstract train safe, as lemmas. Logic that was edited from it keeps most of them.

None is trusted. Each is proved before it is used, and one that fails points to where the logic may be wrong.
"""

from collections.abc import Iterator
from itertools import product

from designer.interlocking.logic.equations import All, Expression, all_, any_, bits, not_
from designer.interlocking.tables.routes import Route
from designer.proving.properties.claims import WAS, ran_out, was
from designer.proving.properties.every_claim import EveryClaim
from designer.proving.properties.trains import Move
from designer.proving.scan_model import Lemma


def proposals(every: EveryClaim) -> list[Lemma]:
    """Those that speak only of bits that the logic has."""
    claims = every.claims
    known = {*claims.field, *claims.logic.equations, *claims.notes, *map(ran_out, claims.timers)}
    lemmas = (*map(Lemma, *zip(*claims.wiring.expected.items(), strict=True)),) if claims.wiring.expected else ()
    lemmas += tuple(_Proposer(every).lemmas())
    return [each for each in dict.fromkeys(lemmas) if all(bit.removeprefix(WAS) in known for bit in bits(each.fact))]


def _implies(condition: Expression, consequence: Expression, late: bool = False) -> Iterator[Lemma]:
    for term in consequence.terms if isinstance(consequence, All) else (consequence,):
        if (fact := any_(not_(condition), term)) is not True:
            yield Lemma(fact, late)


class _Proposer:
    def __init__(self, every: EveryClaim) -> None:
        self.every, self.claims, self.bit = every, every.claims, every.claims.bit

    def lemmas(self) -> Iterator[Lemma]:
        every, claims, bit = self.every, self.claims, self.bit
        for move in every.trains.moves:
            for route in move.authority.routes[:1]:
                yield from self._of_trains(move, route)
                yield from self._of_setting(move, route)
            if not move.authority.routes:
                yield from _implies(any_(move.warned, move.on_its_way[-1], every.locking.still_set[move]), False)
        for clock in claims.clocks.values():
            for too_soon in clock.timers.values():
                yield Lemma(not_(was(too_soon)))
        for route, (asked, fleeted) in every.locking.asked.items():
            if not claims.tables.is_automatic(route):
                yield from _implies(bit(route.name, "UR"), asked, late=True)
                yield from _implies(all_(bit(route.name, "UR"), bit(route.name, "FLR")), fleeted)
        for (end, lie), sent in every.trains.sent.items():
            yield from _implies(sent, bit(end.points, f"{lie}LR"))
            yield from _implies(cut_off := bit(end.name, "WTJR"), ran_out(cut_off))
        yield from (Lemma(not_(hazard)) for hazard in every.locking.bad_swings)
        for end, lie in product(claims.layout.ends.values(), "NR"):
            for each in (bit(end.points, f"{lie}LR"), bit(end.name, f"{lie}WR")) if claims.motor(end) else ():
                yield from _implies(all_(each, not_(was(each))), claims.clear(end.section))
        for crossing, (up, down, pushed) in every.indicators.crossings.items():
            yield from _implies(up, not_(bit(crossing, "USR")))
            yield from _implies(down, not_(bit(crossing, "DSR")))
            yield from _implies(pushed, bit(crossing, "PBSR"))
        for name, note in every.signals.lately_normal.items():
            yield from _implies(bit(name, "NWKR"), note)

    def _of_trains(self, move: Move, route: Route) -> Iterator[Lemma]:
        """Wherever a train may be, the route holds that place."""
        bit, each, name = self.bit, move.authority, route.name
        yield from _implies(each.given, bit(name, "UR"))
        yield from _implies(bit(name, "CJR"), move.standing or True)
        yield from _implies(bit(name, "ESR"), move.entered)
        yield from _implies(bit(name, "FSR"), move.onward)
        yield from _implies(move.coming, all_(not_(bit(name, "ALSR")), not_(bit(name, "ALSJR"))))
        for section, inside in zip(each.sections, move.inside, strict=True):
            timer = bit(name if section == each.sections[-1] else f"{name}_{section}", "UJR")
            yield from _implies(inside, all_(not_(bit(f"{name}_{section}", "_USR")), not_(timer)))
        creeping = self.every.trains.creeping.get(move, False)
        yield from _implies(creeping, all_(bit(name, "CRSR"), not_(bit(name, "CRJR"))))

    def _of_setting(self, move: Move, route: Route) -> Iterator[Lemma]:
        bit, points = self.bit, self.claims.layout.points
        used = dict.fromkeys([*route.lies, *(name for way in route.overlaps for name in way.lies)])
        released = (bit(name, "RQSR") for name in used if points[name].row.emergency)
        holds = all_(bit(route.name, "UR"), not_(bit(route.name, "TSR")), *map(not_, released))
        yield from _implies(self.every.locking.still_set[move], holds)
