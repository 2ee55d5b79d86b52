"""Slips such as a data designer might make: a term dropped, a timer shortened, or one bit put for another."""

import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from designer.interlocking.compiler.wiring import Wiring
from designer.interlocking.logic.equations import All, Any, Expression, Logic, Not, Timer, bits, notation, replaced

_VITAL = ("NWAR", "RWAR", "RLR", "NWKR", "RWKR", "HR")
_TWINS = {"N": "R", "R": "N"}


class Mutant(NamedTuple):
    """`about` is the bit whose equation or timer was changed, and then the bits that it lost."""

    title: str
    logic: Logic
    about: tuple[str, ...]


def _without_each(expression: Expression) -> Iterator[tuple[Expression, Expression]]:
    """Each term, and the expression without it."""
    if isinstance(expression, Not):
        yield from ((term, Not(rest)) for term, rest in _without_each(expression.term))
    elif isinstance(expression, All | Any):
        for number, term in enumerate(terms := expression.terms):
            yield term, type(expression)(terms[:number] + terms[number + 1 :])
            for inner, rest in _without_each(term):
                yield inner, type(expression)((*terms[:number], rest, *terms[number + 1 :]))


def dropped_terms(logic: Logic, name: str) -> Iterator[Mutant]:
    for term, rest in _without_each(logic.equations[name]):
        changed = replace(logic, equations=logic.equations | {name: rest})
        yield Mutant(f"{name} without {notation(term)}", changed, (name, *bits(term)))


class Slips:
    """An equation's length does not make it likelier. Those that lock points or clear signals are, since most of the
    others are covered twice."""

    def __init__(self, wiring: Wiring) -> None:
        self.logic, self.names = wiring.logic, wiring.names
        known = {*self.logic.inputs, *self.logic.equations}
        self._parts = {bit: key for key, bit in wiring.names.items() if bit in known}
        vital = [name for name in self.logic.equations if self._parts[name][1] in _VITAL]
        self._equations = [*self.logic.equations, *vital * 7]

    def mutant(self, chance: random.Random) -> Mutant:
        kinds: list[Callable[[random.Random], Mutant | None]] = [self._dropped, self._shortened, self._swapped]
        while (found := chance.choices(kinds, (6, 1, 3))[0](chance)) is None:
            pass
        return found

    def _dropped(self, chance: random.Random) -> Mutant | None:
        name = chance.choice(self._equations)
        if not (terms := list(_without_each(self.logic.equations[name]))):
            return None
        term, rest = chance.choice(terms)
        changed = replace(self.logic, equations=self.logic.equations | {name: rest})
        return Mutant(f"{name} without {notation(term)}", changed, (name, *bits(term)))

    def _shortened(self, chance: random.Random) -> Mutant | None:
        if not self.logic.timers:
            return None
        name, share = chance.choice(list(self.logic.timers)), chance.choice([0.01, 0.05, 0.2, 0.5])
        timer = Timer(*(round(seconds * share, 1) for seconds in self.logic.timers[name]))
        changed = replace(self.logic, timers=self.logic.timers | {name: timer})
        return Mutant(f"{name} takes {max(timer):g} s", changed, (name,))

    def _swapped(self, chance: random.Random) -> Mutant | None:
        """For the same function of a neighbour in the list, or for the other lie."""
        name = chance.choice(self._equations)
        if not (read := list(bits(self.logic.equations[name]))):
            return None
        owner, function = self._parts[old := chance.choice(read)]
        alike = [bit for bit, (_, own) in self._parts.items() if own == function]
        place = alike.index(old)
        others = [*alike[max(place - 2, 0) : place], *alike[place + 1 : place + 3]]
        twin = self.names.get((owner, _TWINS.get(function[:1], "?") + function[1:]))
        if not (others := others + [twin] * 2 if twin and twin in self._parts else others):
            return None
        equation = replaced(self.logic.equations[name], {old: (new := chance.choice(others))})
        changed = replace(self.logic, equations=self.logic.equations | {name: equation})
        return Mutant(f"{name} with {new} for {old}", changed, (name, old))
