"""Runs logic, deterministically, on a virtual clock that counts milliseconds."""

from collections.abc import Callable, Iterator
from copy import copy
from functools import lru_cache

from designer.errors import InputError
from designer.interlocking.logic.equations import All, Expression, Logic, Not


class NeverSettlesError(InputError):
    def __init__(self, how: str) -> None:
        super().__init__(f"the logic never settles; {how}")


def value_of(expression: Expression, bit: Callable[[str], int]) -> bool:
    if isinstance(expression, bool):
        return expression
    if isinstance(expression, str):
        return bool(bit(expression))
    if isinstance(expression, Not):
        return not value_of(expression.term, bit)
    return (all if isinstance(expression, All) else any)(value_of(term, bit) for term in expression.terms)


def holding(expression: Expression, bit: Callable[[str], int]) -> Iterator[str]:
    """The bits that give an expression its value."""
    if isinstance(expression, str):
        yield expression
    elif isinstance(expression, Not):
        yield from holding(expression.term, bit)
    elif not isinstance(expression, bool):
        result = value_of(expression, bit)
        for term in expression.terms:
            if value_of(term, bit) == result:
                yield from holding(term, bit)


@lru_cache(maxsize=2)
def _function(source: str) -> Callable[[list[bool]], None]:
    namespace: dict[str, Callable[[list[bool]], None]] = {}
    exec(compile(source, "<logic>", "exec"), namespace)
    return namespace["scan"]


class Evaluator:
    def __init__(self, logic: Logic) -> None:
        self.logic, self.now = logic, 0
        self.index = {
            name: n for n, name in enumerate(dict.fromkeys([*logic.inputs, *logic.outputs, *logic.equations]))
        }
        # A timer's equation drives its coil, which comes after all the bits.
        timed = [name for name in logic.equations if name in logic.timers]
        coils = {name: len(self.index) + n for n, name in enumerate(timed)}
        self._timers = [
            (self.index[name], coils[name], *(round(s * 1000) for s in logic.timers[name])) for name in timed
        ]
        self._values = [False] * (len(self.index) + len(coils))
        self._due: dict[int, int] = {}

        # The source holds only numbers, never a user's names.
        lines = ["def scan(v):", " pass"]
        for name, expression in logic.equations.items():
            bit = f"v[{self.index[name]}]"
            if name in coils:
                coil, timer = f"v[{coils[name]}]", logic.timers[name]
                lines.append(f" {coil} = {self._source(expression)}")
                lines += [f" {bit} = {bit} or {coil}"] * (not round(timer.set * 1000))
                lines += [f" {bit} = {bit} and {coil}"] * (not round(timer.clear * 1000))
            else:
                lines.append(f" {bit} = {self._source(expression)}")
        self._scan = _function("\n".join(lines))

    def restarted(self) -> "Evaluator":
        """A new one for the same logic, which is quicker to make."""
        fresh = copy(self)
        fresh.now, fresh._values, fresh._due = 0, [False] * len(self._values), {}
        return fresh

    def _source(self, expression: Expression) -> str:
        if isinstance(expression, bool):
            return str(expression)
        if isinstance(expression, str):
            return f"v[{self.index[expression]}]"
        if isinstance(expression, Not):
            return f"(not {self._source(expression.term)})"
        return f"({(' and ' if isinstance(expression, All) else ' or ').join(map(self._source, expression.terms))})"

    def __getitem__(self, bit: str) -> bool:
        """A bit that the logic does not have is 0."""
        return bit in self.index and self._values[self.index[bit]]

    @property
    def state(self) -> list[bool]:
        """Every bit, in the order of `index`."""
        return self._values[: len(self.index)]

    def put(self, bit: str, value: bool) -> bool:
        """Sets an input, and says whether that changed it."""
        if bit not in self.index or bit in self.logic.equations or self._values[self.index[bit]] == value:
            return False
        self._values[self.index[bit]] = value
        return True

    def settle(self) -> None:
        values, history = self._values, []
        while True:
            history.append(values.copy())
            self._scan(values)
            if values == history[-1]:
                break
            if values in history or len(history) > len(values) + 10:
                cycle = history[history.index(values) :] if values in history else history[-4:]
                restless = [name for name, n in self.index.items() if len({state[n] for state in cycle}) > 1]
                raise NeverSettlesError(f"these bits keep changing: {', '.join(restless)}")
        for bit, coil, set_delay, clear_delay in self._timers:
            if values[bit] == values[coil]:
                self._due.pop(bit, None)
            elif bit not in self._due:
                self._due[bit] = self.now + (set_delay if values[coil] else clear_delay)

    @property
    def next_due(self) -> int | None:
        return min(self._due.values(), default=None)

    def running(self) -> dict[str, int]:
        """When each timer that is running will run out."""
        return {name: self._due[self.index[name]] for name in self.logic.timers if self.index.get(name) in self._due}

    def advance(self, to: int) -> bool:
        """Moves the clock, no further than `next_due`, and says whether a timer ran out."""
        self.now = to
        expired = [bit for bit, due in self._due.items() if due <= to]
        for bit in expired:
            self._values[bit] = not self._values[bit]
            del self._due[bit]
        return bool(expired)

    def value(self, expression: Expression) -> bool:
        return value_of(expression, self.__getitem__)
