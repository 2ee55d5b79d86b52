"""The logic, the field and the claims' notes as one circuit, with a whole settling to each step.

That suits a search, and the proof of a small part of the logic. It grows too fast for the whole of a yard.
"""

from collections.abc import Mapping

from designer.interlocking.logic.equations import All, Expression, all_, bits
from designer.proving.model_checker.circuit import FALSE, TRUE, Circuit, inverse
from designer.proving.model_checker.scans import Settling, coil, literal_of, unmet
from designer.proving.properties.claims import REQUESTS, Claim, Claims, ran_out, running, was


def field_inputs(circuit: Circuit, claims: Claims) -> dict[str, int]:
    """Any may change together, but requests come singly and no machine is detected both ways."""
    asked = [bit for bit, (_, function) in claims.field.items() if function in REQUESTS]
    inputs = dict(zip(asked, circuit.one_of(len(asked)), strict=True))
    inputs |= {bit: circuit.input() for bit in claims.field if bit not in inputs}
    for machine in claims.layout.end_of:
        normal, reverse = (claims.bit(machine, f"{lie}KR") for lie in "NR")
        if normal in inputs and reverse in inputs:
            inputs[reverse] = circuit.all(inputs[reverse], inverse(inputs[normal]))
    return inputs


class Model:
    """`latches` holds what each input, bit and note was at the last settling."""

    def __init__(
        self, circuit: Circuit, claims: Claims, inputs: Mapping[str, int], expiries: Mapping[str, int], scans: int
    ) -> None:
        self.circuit, self.claims, self.inputs = circuit, claims, inputs
        # The simulation cannot drive a bit that the logic assigns, so claims read the field and not that bit.
        self.settling = settling = Settling(circuit, claims.logic, inputs, expiries, scans)
        self.started = circuit.latch(TRUE)
        self.fed = {name: circuit.latch(literal) for name, literal in inputs.items()}
        self.latches = {**settling.before, **self.fed, **{name: circuit.latch() for name in claims.notes}}
        self.values = {**settling.after, **inputs, **{was(name): latch for name, latch in self.latches.items()}}
        for name, expiry in settling.expiries.items():
            self.values[ran_out(name)] = circuit.all(expiry, settling.running[name])
            self.values[running(name)] = circuit.differ(settling.after[name], settling.after[coil(name)])
        for name, expression in claims.notes.items():
            circuit.latches[self.latches[name]] = self.values[name] = self.literal(expression)

    def literal(self, expression: Expression) -> int:
        return literal_of(self.circuit, expression, self.values)

    def broken(self, claim: Claim) -> int:
        return self.circuit.any(*map(self.literal, claim.hazards))


class OpenModel(Model):
    """For proofs, with any inputs that the field could give."""

    def __init__(self, claims: Claims, scans: int) -> None:
        circuit = Circuit()
        super().__init__(circuit, claims, field_inputs(circuit, claims), {}, scans)

    def at_rest(self) -> dict[str, list[int]]:
        """By bit or note, literals which say that each step begins with it at rest.

        As constraints they lose no history, provided that `unsettled` is then proved never to be true.
        """
        circuit, claims, waiting = self.circuit, self.claims, inverse(self.started)
        wrong = unmet(circuit, claims.logic, {**self.fed, **self.settling.before})
        known = {**self.latches, **{running(name): literal for name, literal in self.settling.running.items()}}
        for name, expression in claims.notes.items():
            # What a note reads of the settling before is gone, but the rest of it can be checked.
            terms = expression.terms if isinstance(expression, All) else (expression,)
            plain = [term for term in terms if all(bit in known for bit in bits(term))]
            value = literal_of(circuit, all_(*plain), known)
            whole = len(plain) == len(terms)
            wrong[name] = circuit.differ(known[name], value) if whole else circuit.all(known[name], inverse(value))
        for machine in claims.layout.end_of:
            normal, reverse = (claims.bit(machine, f"{lie}KR") for lie in "NR")
            wrong[reverse] = circuit.all(self.fed.get(normal, FALSE), self.fed.get(reverse, FALSE))
        return {
            name: [circuit.any(self.started, inverse(latch)), circuit.any(waiting, inverse(wrong.get(name, FALSE)))]
            for name, latch in self.latches.items()
        }
