"""An and-inverter graph with inputs and latches. A literal is twice its node's number, plus 1 if inverted."""

from collections.abc import Iterable, Sequence

FALSE, TRUE = 0, 1


def inverse(literal: int) -> int:
    return literal ^ 1


class Circuit:
    """Latches start at 0. Only histories that keep every literal of `constraints` true, at every step, count."""

    def __init__(self) -> None:
        self.inputs: list[int] = []
        self.latches: dict[int, int] = {}
        """What each latch becomes at the next step. Assign to it once that is known."""
        self.gates: dict[int, tuple[int, int]] = {}
        self.terms: dict[int, tuple[int, ...]] = {}
        """Each gate as one wide AND, where it was asked for as one. A solver needs far fewer variables for those."""
        self.constraints: list[int] = []
        self._known: dict[tuple[int, int], int] = {}
        self._last = 0

    def _node(self) -> int:
        self._last += 2
        return self._last

    def input(self) -> int:
        self.inputs.append(self._node())
        return self._last

    def latch(self, following: int = FALSE) -> int:
        self.latches[self._node()] = following
        return self._last

    def all(self, *literals: int) -> int:
        result, newest = TRUE, self._last
        for literal in literals:
            low, high = pair = (result, literal) if result < literal else (literal, result)
            if low == FALSE or low == high ^ 1:
                return FALSE
            if low in (TRUE, high):
                result = high
            elif not (result := self._known.get(pair, FALSE)):
                result = self._known[pair] = self._node()
                self.gates[result] = self.terms[result] = pair
        if result > newest:
            self.terms[result] = literals
        return result

    def any(self, *literals: int) -> int:
        return self.all(*[literal ^ 1 for literal in literals]) ^ 1

    def differ(self, one: int, other: int) -> int:
        return self.choose(one, other ^ 1, other)

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        return then if then == otherwise else self.any(self.all(condition, then), self.all(condition ^ 1, otherwise))

    def one_of(self, count: int) -> list[int]:
        """Literals of which any one, or none, may be true. New inputs spell its number, so none depends on another."""
        digits = [self.input() for _ in range(count.bit_length())]
        return [self.all(*(node ^ number >> place & 1 for place, node in enumerate(digits))) for number in range(count)]

    def run(self, trace: Iterable[Iterable[int]], watched: Sequence[int]) -> list[list[bool]]:
        """The values of `watched` at each step. A trace lists the inputs that are true at each step."""
        state: set[int] = set()
        seen = []
        for step in trace:
            values = [False, True] * (self._last // 2 + 1)
            for node in (*state, *step):
                values[node], values[node + 1] = True, False
            for node, (low, high) in self.gates.items():
                if values[low] and values[high]:
                    values[node], values[node + 1] = True, False
            seen.append([values[literal] for literal in watched])
            state = {latch for latch, following in self.latches.items() if values[following]}
        return seen

    def aiger(self, bad: Sequence[tuple[str, int]]) -> bytes:
        """Binary AIGER, with one named output for each literal that must never be true. Constraints are folded in."""
        outputs, latches = [literal for _, literal in bad], dict(self.latches)
        if self.constraints:
            broken = self.latch()
            kept = self.all(broken ^ 1, *self.constraints)
            latches[broken] = self.latches[broken] = kept ^ 1
            outputs = [self.all(kept, literal) for literal in outputs]
        order = {node: 2 * number for number, node in enumerate((FALSE, *self.inputs, *latches, *self.gates))}

        def renamed(literal: int) -> int:
            return order[literal & ~1] | literal & 1

        lines = [f"aig {len(order) - 1} {len(self.inputs)} {len(latches)} {len(outputs)} {len(self.gates)}"]
        lines += [str(renamed(literal)) for literal in (*latches.values(), *outputs)]
        data = bytearray("\n".join([*lines, ""]).encode())
        for node, pair in self.gates.items():
            low, high = sorted(map(renamed, pair))
            for delta in (order[node] - high, high - low):
                while delta > 127:
                    data.append(delta & 127 | 128)
                    delta >>= 7
                data.append(delta)
        names = "".join(f"o{number} {'_'.join(name.split())}\n" for number, (name, _) in enumerate(bad))
        return bytes(data) + names.encode()
