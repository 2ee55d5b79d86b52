"""Boolean equations with timers, and their notation: that of Microlok II."""

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Union

Expression = Union[str, bool, "Not", "All", "Any"]


@dataclass(frozen=True)
class Not:
    term: Expression


@dataclass(frozen=True)
class All:
    terms: tuple[Expression, ...]


@dataclass(frozen=True)
class Any:
    terms: tuple[Expression, ...]


def not_(term: Expression) -> Expression:
    return not term if isinstance(term, bool) else term.term if isinstance(term, Not) else Not(term)


def _joined(kind: type[All] | type[Any], neutral: bool, terms: tuple[Expression, ...]) -> Expression:
    flat = tuple(
        dict.fromkeys(
            t for term in terms for t in (term.terms if isinstance(term, kind) else (term,)) if t is not neutral
        )
    )
    if (not neutral) in flat:
        return not neutral
    return neutral if not flat else flat[0] if len(flat) == 1 else kind(flat)


def all_(*terms: Expression) -> Expression:
    return _joined(All, True, terms)


def any_(*terms: Expression) -> Expression:
    return _joined(Any, False, terms)


def bits(expression: Expression) -> Iterator[str]:
    waiting = [expression]
    while waiting:
        if isinstance(each := waiting.pop(), str):
            yield each
        elif isinstance(each, Not):
            waiting.append(each.term)
        elif not isinstance(each, bool):
            waiting += each.terms[::-1]


Contact = tuple[str, bool]
"""A bit, and the value at which it helps an equation toward 1."""


def contacts(expression: Expression, value: bool = True) -> Iterator[Contact]:
    if isinstance(expression, str):
        yield expression, value
    elif isinstance(expression, Not):
        yield from contacts(expression.term, not value)
    elif not isinstance(expression, bool):
        for term in expression.terms:
            yield from contacts(term, value)


def replaced(expression: Expression, by: Mapping[str, Expression]) -> Expression:
    if isinstance(expression, bool):
        return expression
    if isinstance(expression, str):
        return by.get(expression, expression)
    if isinstance(expression, Not):
        return not_(replaced(expression.term, by))
    return type(expression)(tuple(replaced(term, by) for term in expression.terms))


def notation(expression: Expression, inside: bool = False) -> str:
    if isinstance(expression, bool):
        return str(int(expression))
    if isinstance(expression, str):
        return expression
    if isinstance(expression, Not):
        return f"~{expression.term}" if isinstance(expression.term, str) else f"~({notation(expression.term)})"
    if isinstance(expression, All):
        return " * ".join(notation(term, True) for term in expression.terms)
    text = " + ".join(map(notation, expression.terms))
    return f"({text})" if inside else text


class Timer(NamedTuple):
    """Seconds for which a bit's assignment must hold before the bit follows it to 1, or to 0."""

    set: float = 0.0
    clear: float = 0.0


@dataclass
class Logic:
    """Equations are evaluated in order, again and again until nothing changes. All bits start at 0."""

    inputs: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)
    timers: dict[str, Timer] = field(default_factory=dict)
    equations: dict[str, Expression] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    """By the bit whose equation they come before."""

    def text(self) -> str:
        lines = []
        for title, names in (("INPUT:", self.inputs), ("OUTPUT:", self.outputs)):
            lines += [*textwrap.wrap(f"{title} {', '.join(names)};", 110, subsequent_indent="  "), ""] if names else []
        if self.timers:
            lines += [
                "TIMER BITS",
                *(f"  {name}: SET={_delay(t.set)} CLEAR={_delay(t.clear)};" for name, t in self.timers.items()),
            ]
        for name, expression in self.equations.items():
            lines += ["", f"// {' '.join(self.comments[name].split())}"] if name in self.comments else []
            lines.append(f"ASSIGN {notation(expression)} TO {name};")
        return "\n".join(lines) + "\n"


def _delay(seconds: float) -> str:
    return f"{seconds:.0f}:SEC" if seconds == int(seconds) else f"{seconds * 1000:.0f}:MSEC"
