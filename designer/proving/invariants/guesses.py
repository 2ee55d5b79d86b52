"""Guesses at invariants: relations between a few bits that many random histories never break. None is trusted."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product

from designer.proving.invariants.histories import Histories, State
from designer.proving.properties.claims import Claims

_SIMPLE = 4


class _Neighbours:
    """Which bits are worth comparing. `memory` is those that hold themselves, and timers."""

    def __init__(self, claims: Claims) -> None:
        self.claims, logic = claims, claims.logic
        self.reads = {name: set(claims.reads(each)) for name, each in (logic.equations | claims.notes).items()}
        self.memory = {name for name, reads in self.reads.items() if name in reads or name in claims.timers}
        self.readers: dict[str, list[str]] = defaultdict(list)
        for name in self.memory - claims.notes.keys():
            for bit in self.reads[name]:
                self.readers[bit].append(name)

    def _sources(self, name: str) -> set[str]:
        """What it depends on, as far back as the logic's memory."""
        found, waiting, notes = {name}, [name], self.claims.notes
        for each in waiting:
            new = self.reads.get(each, set()) - found
            if each in notes:
                new -= self.claims.timers.keys() if len(self.reads[each] & self.memory) > 2 * _SIMPLE else set()
            found |= new
            waiting += [bit for bit in new if bit not in self.memory or bit in notes]
        return found

    def _followers(self, bits: set[str]) -> set[str]:
        """With the memory that reads them, and the simple chains that follow from that."""
        found, waiting = set(bits), list(bits)
        for each in waiting:
            simple = (
                b for b in self.readers[each] if each not in self.memory or len(self.reads[b] & self.memory) <= _SIMPLE
            )
            new = set(simple) - found
            found |= new
            waiting += new
        return found

    def groups(self) -> Iterator[tuple[str, ...]]:
        claims, equations, outputs = self.claims, self.claims.logic.equations, set(self.claims.logic.outputs)
        guided = {note for notes, _ in claims.related for note in notes}
        for name in sorted(self.memory - guided):
            found = self._sources(name)
            if name in claims.notes:
                found |= self._followers(found & equations.keys())
            yield from ((name, other) for other in sorted(found & self.memory | found & self.reads[name] & outputs))
        for notes, bits in claims.related:
            near = {*bits, *(reader for bit in bits for reader in self.readers[bit])} & self.memory
            yield from product(notes, [*notes, *sorted(near)])
            yield from combinations(sorted(near), 2)
            for note in notes:
                # An output may be off although what it is made from says that it is owed.
                for output in sorted(self.reads[note] & outputs & self.reads.keys()):
                    if len(own := sorted(self.reads[output] & equations.keys())) <= _SIMPLE:
                        yield from ((note, *pair) for pair in combinations(own, 2))


def guesses(histories: Histories) -> list[tuple[State, ...]]:
    """Each is some states that were never seen together."""
    claims = histories.claims
    groups = [*((name,) for name in (*claims.logic.equations, *claims.notes)), *_Neighbours(claims).groups()]
    found: dict[tuple[State, ...], None] = {}
    for names in dict.fromkeys(tuple(sorted(set(group))) for group in groups):
        for states in product(*(((name, True), (name, False)) for name in names)):
            implied = len(states) > 2 and any(pair in found for pair in combinations(states, 2))
            if not implied and not histories.seen(states):
                found[states] = None
    return list(found)
