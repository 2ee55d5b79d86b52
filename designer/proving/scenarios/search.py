"""Bounded search for a scenario: the logic with a field that does one scenario step at a time."""

from collections.abc import Callable, Iterator

from designer.interlocking.compiler.points_logic import LIES
from designer.interlocking.compiler.wiring import BUTTON, CANCEL, CLEAR, DOOR, FLEET, KEY, RELEASE, REQUEST, STRIKE_IN
from designer.interlocking.simulation.scenario import line_of
from designer.proving.model import Model
from designer.proving.model_checker.circuit import FALSE, Circuit, inverse
from designer.proving.model_checker.scans import timers
from designer.proving.model_checker.solver import Limit, Unrolling
from designer.proving.properties.claims import Claims

EXPIRE = "expire "
"""Begins a step that waits for the timer named. The replay finds out how long that is."""
_TRIES = 4
_SWITCHES = {
    CLEAR: ("occupy", "clear"),
    KEY: ("key-out", "key-in"),
    DOOR: ("door-open", "door-close"),
    STRIKE_IN: ("strike-in", "strike-out"),
}


class Search:
    """Its field is only a guide to what the simulation will do, so what it finds must be replayed."""

    def __init__(self, claims: Claims, scans: int, limit: Limit, start: Callable[[str], bool]) -> None:
        """`start` gives the value of any bit that this part of the logic leaves out."""
        self.claims, self.circuit = claims, Circuit()
        self.steps: dict[str, int] = {}
        self._taken = inverse(self.circuit.latch(1))
        self._needs: list[tuple[int, str]] = []
        self._motors: dict[str, int] = {}
        inputs, named = dict[str, int](), {route.name: route for route in claims.tables.routes}
        for bit, (owner, function) in claims.field.items():
            if function in _SWITCHES:
                inputs[bit] = self._switch(owner, *_SWITCHES[function]) ^ (function in (CLEAR, KEY))
            elif function == FLEET and owner in named:
                inputs[bit] = self._step("fleet", named[owner].entry, named[owner].exit)
            elif function in (REQUEST, CANCEL, BUTTON):
                inputs[bit] = self._step({REQUEST: "route", CANCEL: "cancel", BUTTON: "press"}[function], owner)
            elif function.startswith("_CALL"):
                inputs[bit] = self._step("call", owner, LIES[function[-1]])
            elif bit in claims.wiring.spare:
                inputs[bit] = FALSE
        throw = self._step("wait", claims.settings["throw_time"] or 0.001)
        expiries = {name: self._choice(EXPIRE + name) for name in timers(claims.logic)}
        self._blades(inputs, self.circuit.any(throw, *expiries.values()))
        self.model = Model(self.circuit, claims, inputs, expiries, scans)
        for name, latch in self._motors.items():
            self.circuit.latches[latch] = self.model.values.get(name, FALSE)
        for name, expiry in expiries.items():
            self.circuit.constraints.append(self.circuit.any(inverse(expiry), self.model.settling.running[name]))
        for step, bit in self._needs:
            self.circuit.constraints.append(
                self.circuit.any(inverse(step), self.model.latches.get(bit, int(start(bit))))
            )
        self.sat = Unrolling(self.circuit, limit, from_start=True)

    def _choice(self, line: str) -> int:
        if line not in self.steps:
            wanted = self.circuit.input()
            self.steps[line] = self.circuit.all(wanted, inverse(self._taken))
            self._taken = self.circuit.any(self._taken, wanted)
        return self.steps[line]

    def _step(self, *words: object) -> int:
        return self._choice(line_of(*words))

    def _switch(self, owner: str, on: str, off: str) -> int:
        circuit, latch = self.circuit, self.circuit.latch()
        circuit.latches[latch] = circuit.any(self._step(on, owner), circuit.all(latch, inverse(self._step(off, owner))))
        return circuit.latches[latch]

    def _blades(self, inputs: dict[str, int], waited: int) -> None:
        circuit, claims = self.circuit, self.claims
        for name, end in (each for each in claims.layout.ends.items() if claims.key_in(each[1]) in inputs):
            by_hand = claims.layout.points[end.points].working == "hand"
            owner, key = end.points if by_hand else name, inputs[claims.key_in(end)]
            if by_hand:
                self._needs.append((self._step("key-out", owner), claims.bit(owner, RELEASE)))
                if not claims.layout.points[owner].row.both_ways_lock:
                    self._needs.append((self._step("key-in", owner), claims.bit(end.machines[0], "NKR")))
            drive, thrown, there = {}, {}, {}
            for lie, word in LIES.items():
                self._motors[claims.bit(name, f"{lie}WR")] = motor = circuit.latch()
                drive[lie], thrown[lie] = circuit.all(motor, key), self._step("hand", owner, word)
                circuit.constraints.append(inverse(circuit.all(thrown[lie], key)))
            for lie, other in ("NR", "RN"):
                latch, flip = circuit.latch(), int(lie == "N")
                stays = circuit.all(latch ^ flip, inverse(drive[other]), inverse(thrown[other]))
                there[lie] = circuit.any(stays, thrown[lie], circuit.all(drive[lie], waited))
                circuit.latches[latch] = there[lie] ^ flip
            for machine in end.machines:
                sound = inverse(self._switch(machine, "fail", "repair"))
                inputs |= {claims.bit(machine, f"{lie}KR"): circuit.all(there[lie], sound) for lie in LIES}

    def find(self, goal: int, depth: int) -> Iterator[list[str]]:
        """A few lists of this many steps that make a literal of the model true.

        Ask for the next only if the last did not replay.
        """
        sat = self.sat
        for _ in range(_TRIES):
            if not sat.solve([reached := sat.at(goal, depth)]):
                sat.add([-reached])
                return
            steps = range(1, depth + 1)
            taken = [(line, step) for step in steps for line, literal in self.steps.items() if sat.value(literal, step)]
            yield [line for line, _ in taken]
            sat.add([-reached, *(-sat.at(self.steps[line], step) for line, step in taken)])
