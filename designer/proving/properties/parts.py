"""The part of the logic and the notes that some claims depend on."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace

from designer.interlocking.compiler.wiring import RELEASE
from designer.interlocking.logic.equations import All, Expression, Logic, Not, all_, any_, bits, not_
from designer.proving.properties.claims import WAS, Claim, Claims, ran_out, running


def reduced(expression: Expression, constants: Mapping[str, bool]) -> Expression:
    """With those names put to their values. It is a bool if they decide it."""
    if isinstance(expression, str):
        return constants.get(expression, expression)
    if isinstance(expression, bool):
        return expression
    if isinstance(expression, Not):
        return not_(reduced(expression.term, constants))
    neutral, terms = isinstance(expression, All), []
    for term in expression.terms:
        if (value := reduced(term, constants)) is (not neutral):
            return value
        if value is not neutral:
            terms.append(value)
    return (all_ if neutral else any_)(*terms) if terms else neutral


def constants_without(claims: Claims, free: Iterable[str], start: Callable[[str], bool]) -> dict[str, bool]:
    """The names that keep their first values for as long as only the `free` inputs change."""
    equations = claims.logic.equations | claims.notes
    known = {name: start(name) for name in (*claims.field, *equations)}
    known |= {WAS + name: value for name, value in known.items()}
    known |= dict.fromkeys((*claims.clocks, *map(ran_out, claims.timers), *map(running, claims.timers)), False)
    stirred: set[str] = set()

    def release(name: str) -> None:
        for each in (name, WAS + name, ran_out(name), running(name)):
            known.pop(each, None)
        stirred.update(claims.readers.get(name, ()))

    for name in free:
        release(name)
    for name in (name for name in claims.timers if start(running(name))):
        release(name)
    while stirred:
        for name in equations:
            if name in stirred:
                stirred.remove(name)
                if name in known and reduced(equations[name], known) is not known[name]:
                    release(name)
    return known


def part_of(claims: Claims, wanted: Sequence[Claim], constants: Mapping[str, bool], also: Iterable[str] = ()) -> Claims:
    """It has the claims that the constants do not rule out, the bits of `also`, and all that those depend on. Points
    that it reads come with their motors and releases, so that they can be made to move."""
    part = copy(claims)
    cut = (replace(each, hazards=[h for h in (reduced(h, constants) for h in each.hazards) if h]) for each in wanted)
    part.all = {claim.name: claim for claim in cut if claim.hazards}
    drivers = _drivers(claims)
    equations, kept = claims.logic.equations | claims.notes, dict[str, Expression]()
    waiting = [
        *also,
        *(name for claim in part.all.values() for hazard in claim.hazards for name in claims.reads(hazard)),
    ]
    for name in waiting:
        if name not in kept and name not in constants:
            kept[name] = reduced(equations.get(name, False), constants) if constants else equations.get(name, False)
            waiting += [
                *(claims.reads(kept[name]) if constants else claims.sources.get(name, ())),
                *drivers.get(name, ()),
            ]
    part.field = {bit: owner for bit, owner in claims.field.items() if bit in kept}
    part.notes = {name: kept[name] for name in claims.notes if name in kept}
    part.timers = {name: timer for name, timer in claims.timers.items() if name in kept}
    own = {name: kept[name] for name in claims.logic.equations if name in kept}
    part.logic = Logic(list(part.field), [bit for bit in claims.logic.outputs if bit in own], part.timers, own)
    part.related = [([n for n in notes if n in kept], [b for b in bits if b in kept]) for notes, bits in claims.related]
    part.trains = [(note, section) for note, section in claims.trains if note in kept]
    part.forget()
    return part


def _drivers(claims: Claims) -> dict[str, list[str]]:
    """By each input of points, all that goes with it."""
    found: dict[str, list[str]] = {}
    for end in claims.layout.ends.values():
        inputs = [claims.key_in(end), *(claims.bit(machine, f"{lie}KR") for machine in end.machines for lie in "NR")]
        found |= {bit: [*inputs, *bits(claims.motor(end)), claims.bit(end.points, RELEASE)] for bit in inputs}
    return found
