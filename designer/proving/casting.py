"""Works out, from a suspect, which few routes, points and sections a search needs."""

from designer.interlocking.compiler.wiring import CLEAR, FLEET, KEY, REQUEST
from designer.proving.invariants.certificate import Suspect
from designer.proving.model_checker.circuit import TRUE
from designer.proving.properties.claims import Claims
from designer.proving.scan_model import State
from designer.proving.scenarios.hunt import Cast


class Casting:
    """Each of them is asleep while its bits are as they were at the `start`."""

    def __init__(self, claims: Claims, start: State) -> None:
        self.claims, self.start, bit = claims, start, claims.bit
        self.bits: dict[tuple[str, str], list[str]] = {}
        for section in claims.design.sections.all:
            self.bits["sections", section.name] = [bit(section.name, CLEAR)]
        for name, points in claims.layout.points.items():
            inputs = [each for each, (owner, function) in claims.field.items() if owner == name and function[:1] == "_"]
            self.bits["points", name] = [
                *inputs,
                *(bit(owner, KEY) for owner in (name, *(e.name for e in points.ends))),
            ]
        for route in claims.tables.routes:
            own = (bit(route.name, function) for function in (REQUEST, FLEET, "UR", "ALSR", "ESR", "FSR"))
            holding = (bit(f"{route.name}_{section}", "_USR") for section in route.way.sections)
            self.bits["routes", route.name] = [*own, *holding, *claims.of_route.get(route.name, ())]
        self._points = {
            bit(owner, function): end.points
            for end in claims.layout.ends.values()
            for owner in (end.points, end.name, *end.machines)
            for function in ("NKR", "RKR", "NWR", "RWR", "NLR", "RLR", "_REL")
        }

    def cast(self, suspect: Suspect) -> Cast:
        """As few are woken as will still let the suspect fail."""
        sat, asleep = suspect.sat, {}
        for actor, names in self.bits.items():
            asleep[switch := sat.fresh()] = actor
            for state in suspect.states:
                for name in filter(state.__contains__, names):
                    sat.add([-switch, sat.at(state[name] ^ (self.start[name] != TRUE))])
        awake: dict[int, tuple[str, str]] = {}
        while not sat.solve([*suspect.terms, *asleep]) and (core := sat.core() & asleep.keys()):
            awake[min(core)] = asleep.pop(min(core))
        for switch in sorted(awake, reverse=True):
            if sat.solve([*suspect.terms, *asleep, switch]):
                asleep[switch] = awake.pop(switch)
        for switch in (*asleep, *awake):
            sat.add([-switch])
        named = (self._points[name] for name in self.claims.reads(suspect.about)[:8] if name in self._points)
        routes, points, sections = (frozenset(n for own, n in awake.values() if own == kind) for kind in Cast._fields)
        return Cast(routes, points.union(named), sections).with_their_ways(self.claims)
