"""Guesses at invariants, such as "route 3 is never set while points 101 are free".

Induction can prove a property only with the help of such facts. A guess is a combination of values, of up to three
bits, that thousands of random histories never showed. None is trusted: the model checker proves each before it uses it,
so a poor guess costs time and can never give a wrong result.

There are too many combinations to try them all, so most of this file chooses bits that are likely to be related.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product

from designer.proving.invariants.histories import Histories, State
from designer.proving.properties.claims import Claims

_FEW = 4
"""An equation that reads no more bits than this is simple enough to follow."""
_Group = tuple[str, ...]


def guesses(histories: Histories) -> list[tuple[State, ...]]:
    """Each is some states that were never seen together."""
    claims = histories.claims
    singles = [(name,) for name in (*claims.logic.equations, *claims.notes)]
    groups = dict.fromkeys(tuple(sorted(set(group))) for group in (*singles, *_Relatives(claims).groups()))
    found: dict[tuple[State, ...], None] = {}
    for names in groups:
        for values in product((True, False), repeat=len(names)):
            states = tuple(zip(names, values, strict=True))
            follows_from_a_pair = len(states) > 2 and any(pair in found for pair in combinations(states, 2))
            if not follows_from_a_pair and not histories.seen(states):
                found[states] = None
    return list(found)


class _Relatives:
    """Which bits are worth comparing. A note is a bit that a property keeps, to remember what the logic did."""

    def __init__(self, claims: Claims) -> None:
        self.claims, self.equations, self.notes = claims, claims.logic.equations, claims.notes
        self.outputs = set(claims.logic.outputs)
        self.reads = {name: set(claims.reads(each)) for name, each in (self.equations | self.notes).items()}
        self.memory = {name for name, reads in self.reads.items() if name in reads or name in claims.timers}
        """The timers, and the bits and notes that hold themselves. Every other bit follows from these and the field."""
        self.readers: dict[str, list[str]] = defaultdict(list)
        """By bit, the logic's own memory that reads it."""
        for name in self.memory - self.notes.keys():
            for bit in self.reads[name]:
                self.readers[bit].append(name)

    def groups(self) -> Iterator[_Group]:
        guided = {note for notes, _ in self.claims.related for note in notes}
        for name in sorted(self.memory - guided):
            yield from self._with_its_sources(name)
        for notes, bits in self.claims.related:
            yield from self._as_a_property_suggests(notes, bits)

    def _with_its_sources(self, name: str) -> Iterator[_Group]:
        """Paired with the memory that it depends on, and with each output that it reads directly."""
        sources = self._sources(name)
        if name in self.notes:
            sources |= self._followers(sources & self.equations.keys())
        remembered = sources & self.memory
        outputs_read = sources & self.reads[name] & self.outputs
        return ((name, other) for other in sorted(remembered | outputs_read))

    def _as_a_property_suggests(self, notes: list[str], bits: list[str]) -> Iterator[_Group]:
        """A property has named the bits of the logic that its notes are likely to follow."""
        readers = (reader for bit in bits for reader in self.readers[bit])
        near = sorted({*bits, *readers} & self.memory)
        yield from product(notes, [*notes, *near])
        yield from combinations(near, 2)
        for note in notes:
            yield from self._with_the_terms_of_its_outputs(note)

    def _with_the_terms_of_its_outputs(self, note: str) -> Iterator[_Group]:
        """The note with each two terms of an output that it reads.

        Take an output made as `A * B`, and a note that is off whenever the output is on. The output is not memory, so
        the fact must be put in its terms: the note is never on while A and B both are. That takes three bits.
        """
        for output in sorted(self.reads[note] & self.outputs & self.reads.keys()):
            terms = sorted(self.reads[output] & self.equations.keys())
            if len(terms) <= _FEW:
                yield from ((note, *pair) for pair in combinations(terms, 2))

    def _sources(self, name: str) -> set[str]:
        """What it depends on, as far back as the logic's memory."""
        found, waiting = {name}, [name]
        for each in waiting:
            new = self.reads.get(each, set()) - found
            # A note that watches a great many timers says little about any one of them.
            if each in self.notes and self._memory_read(each) > 2 * _FEW:
                new -= self.claims.timers.keys()
            found |= new
            waiting += [bit for bit in new if bit not in self.memory or bit in self.notes]
        return found

    def _followers(self, bits: set[str]) -> set[str]:
        """With the memory that reads them, and the simple chains that follow from that."""
        found, waiting = set(bits), list(bits)
        for each in waiting:
            readers = self.readers[each]
            if each in self.memory:
                readers = [reader for reader in readers if self._memory_read(reader) <= _FEW]
            new = set(readers) - found
            found |= new
            waiting += new
        return found

    def _memory_read(self, name: str) -> int:
        return len(self.reads[name] & self.memory)
