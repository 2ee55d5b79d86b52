"""The logic one scan to a step, as real equipment runs it.

While the logic is at rest its inputs may change and its timers may run out. Otherwise it is only scanned again. The
claims are judged at rest, so they mean what they do in the simulation, and no bound is needed on the number of scans.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from designer.interlocking.logic.equations import Expression, bits
from designer.proving.model import field_inputs
from designer.proving.model_checker.circuit import FALSE, TRUE, Circuit, inverse
from designer.proving.model_checker.scans import assignments, coil, literal_of
from designer.proving.properties.claims import REQUESTS, WAS, Claims, ran_out, running

MOST_SCANS = 20
State = dict[str, int]
"""A literal for each input and bit, for each value that is remembered, and for whether each timer has just run out."""


class Lemma(NamedTuple):
    """Something that is true after every scan. If it is `late`, it may need one scan more."""

    fact: Expression
    late: bool = False


class ScanModel:
    def __init__(self, claims: Claims, lemmas: Sequence[Lemma], hazards: Sequence[Expression]) -> None:
        self.claims, self.lemmas, self.circuit = claims, lemmas, Circuit()
        self.equations = dict(assignments(claims.logic))
        expressions = (*claims.notes.values(), *(lemma.fact for lemma in lemmas), *hazards)
        read = {bit for expression in expressions for bit in bits(expression)}
        self.remembered = sorted(name for name in read if name.startswith(WAS))
        self.names = [*claims.field, *self.equations, *self.remembered, *map(ran_out, claims.timers)]

    def any_state(self) -> State:
        inputs = field_inputs(self.circuit, self.claims)
        return {name: inputs[name] if name in inputs else self.circuit.input() for name in self.names}

    def start(self, value: Callable[[str], bool]) -> State:
        """At rest, with the inputs and bits that `value` gives."""
        state = dict.fromkeys(self.names, FALSE)
        state |= {name: TRUE for name in (*self.claims.field, *self.claims.logic.equations) if value(name)}
        return state | {coil(name): self.literal(self.equations[coil(name)], state) for name in self.claims.timers}

    def literal(self, expression: Expression, values: Mapping[str, int]) -> int:
        return literal_of(self.circuit, expression, values)

    def noted(self, state: State) -> State:
        """With each note as it would be if the logic had now settled."""
        values = dict(state)
        for name in self.claims.timers:
            values[running(name)] = self.circuit.differ(state[name], state[coil(name)])
        for name, expression in self.claims.notes.items():
            values[name] = self.literal(expression, values)
        return values

    def scanned(self, state: State) -> State:
        values = dict(state)
        for name, expression in self.equations.items():
            values[name] = self.literal(expression, values)
        return values

    def stirred(self, noted: State) -> State:
        """After the field has changed, and before the scan that follows."""
        circuit, state = self.circuit, {name: noted[name] for name in self.names}
        state |= {name: noted.get(name.removeprefix(WAS), FALSE) for name in self.remembered}
        state |= field_inputs(circuit, self.claims)
        for name in self.claims.timers:
            state[ran_out(name)] = expires = circuit.all(circuit.input(), noted[running(name)])
            state[name] = circuit.differ(noted[name], expires)
        return state

    def at_rest(self, state: State) -> Iterator[int]:
        """Literals that are all true if another scan would change nothing."""
        return (self._is_met(name, state) for name in self.equations)

    def _is_met(self, name: str, state: Mapping[str, int]) -> int:
        return inverse(self.circuit.differ(state[name], self.literal(self.equations[name], state)))

    def holding(self, now: State, a_scan_later: State) -> list[int]:
        """A literal for each lemma. Both states have their notes."""
        return [
            self.circuit.any(self.literal(fact, now), self.literal(fact, a_scan_later) if late else FALSE)
            for fact, late in self.lemmas
        ]

    def _sane_inputs(self, state: State) -> Iterator[int]:
        """What `field_inputs` makes sure of, for a checker that sees them only as latches."""
        circuit, claims, earlier = self.circuit, self.claims, FALSE
        for bit in (bit for bit, (_, function) in claims.field.items() if function in REQUESTS):
            yield inverse(circuit.all(earlier, state[bit]))
            earlier = circuit.any(earlier, state[bit])
        for machine in claims.layout.end_of:
            yield inverse(circuit.all(*(state.get(claims.bit(machine, f"{lie}KR"), FALSE) for lie in "NR")))

    def aiger(self, start: State, hazards: Sequence[tuple[str, Sequence[Expression]]]) -> bytes:
        """Output 0 is that the logic is scanned MOST_SCANS times without coming to rest. Then come the hazards, each by
        its name, and last that a lemma fails. Nothing is assumed."""
        circuit = self.circuit
        latches = {name: circuit.latch() for name in self.names}
        now = self.noted({name: latch ^ start[name] for name, latch in latches.items()})
        resting = circuit.all(*self.at_rest(now))
        stirred = self.stirred(now)
        after = self.scanned({name: circuit.choose(resting, stirred[name], now[name]) for name in self.names})
        for name, latch in latches.items():
            circuit.latches[latch] = after[name] ^ start[name]
        restless = inverse(resting)
        for _ in range(MOST_SCANS):
            restless = circuit.all(inverse(resting), circuit.latch(restless))
        broken = [
            (name, circuit.all(resting, circuit.any(*(self.literal(h, now) for h in own)))) for name, own in hazards
        ]
        lemmas = circuit.all(*self.holding(now, self.noted(self.scanned(now))), *self._sane_inputs(now))
        return circuit.aiger([("unsettled", restless), *broken, ("a lemma fails", inverse(lemmas))])
