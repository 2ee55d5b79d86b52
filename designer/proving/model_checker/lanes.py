"""Expressions compiled to run many histories at once, one in each binary digit."""

from collections.abc import Callable, Iterable

from designer.interlocking.logic.equations import All, Expression, Not

_LONGEST_CHAIN = 100


class Lanes:
    """`values` has a number for each name that has a place, and `ones` is true in every lane."""

    def __init__(self, count: int) -> None:
        self.ones = (1 << count) - 1
        self.values: list[int] = []
        self.places: dict[str, int] = {}

    def place(self, name: str) -> int:
        if name not in self.places:
            self.places[name] = len(self.values)
            self.values.append(0)
        return self.places[name]

    def __getitem__(self, name: str) -> int:
        return self.values[self.place(name)]

    def __setitem__(self, name: str, value: int) -> None:
        self.values[self.place(name)] = value

    def prefixed(self, prefix: str) -> list[tuple[int, int]]:
        """The place of each name that has this prefix, with the place of the rest of that name."""
        names = [name for name in self.places if name.startswith(prefix)]
        return [(self.places[name], self.place(name.removeprefix(prefix))) for name in names]

    def _source(self, expression: Expression) -> str:
        if isinstance(expression, str):
            return f"v[{self.place(expression)}]"
        if isinstance(expression, bool):
            return "ones" if expression else "0"
        if isinstance(expression, Not):
            return f"({self._source(expression.term)} ^ ones)"
        sign, neutral = (" & ", "ones") if isinstance(expression, All) else (" | ", "0")
        terms = [self._source(term) for term in expression.terms] or [neutral]
        while len(terms) > _LONGEST_CHAIN:  # Python's compiler recurses along a chain.
            terms = [*terms[_LONGEST_CHAIN:], f"({sign.join(terms[:_LONGEST_CHAIN])})"]
        return f"({sign.join(terms)})"

    def compiled(self, assignments: Iterable[tuple[str, Expression]]) -> Callable[[], None]:
        """A function that makes them in order. Its source holds only numbers, never a user's names."""
        lines = [f" v[{self.place(name)}] = {self._source(expression)}" for name, expression in assignments]
        namespace: dict[str, Callable[[], None]] = {}
        source = "\n".join(["def run(v=v, ones=ones):", " pass", *lines])
        exec(compile(source, "<lanes>", "exec"), {"v": self.values, "ones": self.ones}, namespace)
        return namespace["run"]
