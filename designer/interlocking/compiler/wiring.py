"""The names of bits, and what each stands for in the field."""

import re
from dataclasses import dataclass, field, replace

from designer.interlocking.logic.equations import All, Expression, Logic, Timer, all_, any_, not_

_RESERVED = {"0", "1", "TO", "ASSIGN", "INPUT", "OUTPUT", "TIMER", "SET", "CLEAR", "NOT", "SPARE"}

# What joins the logic to the field. Each is a suffix to the id of a section, machine, end, set, signal or route.
CLEAR = ""
KEY = "EOL"
DOOR = "_DOOR"
BUTTON = "_PB"
CANCEL = "_CANCEL"
REQUEST = "_SET"
FLEET = "_FLEET"
STRIKE_IN = "_STRIKE"
RELEASE = "_REL"


@dataclass(frozen=True)
class Display:
    """Something that shows the first of its aspects whose bit is 1, and otherwise `rest`."""

    aspects: tuple[tuple[str, str], ...]
    rest: str


@dataclass
class Wiring:
    """Builds logic, keeping each bit's name apart from every other's."""

    logic: Logic = field(default_factory=Logic)
    displays: dict[tuple[str, str], Display] = field(default_factory=dict)
    """By kind, such as signal or indicator, and id."""
    meanings: dict[tuple[str, bool], str] = field(default_factory=dict)
    """Words for a bit in a state that can hold something up."""
    names: dict[tuple[str, str], str] = field(default_factory=dict)
    spare: set[str] = field(default_factory=set)
    """Inputs that this logic has no use for, but that logic from an earlier release may declare."""
    expected: dict[Expression, bool] = field(default_factory=dict)
    """What the logic is built to keep true, each with whether it may lag by a scan. A proof checks these, then uses
    them."""
    _taken: set[str] = field(default_factory=lambda: set(_RESERVED))
    _declared: set[str] = field(default_factory=set)
    _comment: str = ""

    def bit(self, owner: str, function: str) -> str:
        if (owner, function) not in self.names:
            name = re.sub(r"[^A-Z0-9]+", "_", owner.upper()) + function
            while name in self._taken:
                name += "_"
            self._taken.add(name)
            self.names[owner, function] = name
        return self.names[owner, function]

    def means(self, bit: str, at_0: str = "", at_1: str = "") -> str:
        self.meanings |= {(bit, state): words for state, words in ((False, at_0), (True, at_1)) if words}
        return bit

    def input(self, owner: str, function: str, at_0: str = "", at_1: str = "") -> str:
        name = self.means(self.bit(owner, function), at_0, at_1)
        if name not in self._declared:
            self._declared.add(name)
            self.logic.inputs.append(name)
        return name

    def driven_by(self, logic: Logic) -> "Wiring":
        """Logic from an earlier release may know only one route of a signal, and light it by that route's bit."""
        displays = dict(self.displays)
        for (kind, owner), display in self.displays.items():
            bit = self.names.get((owner, "_HR"))
            if kind == "signal" and bit and bit not in logic.equations:
                aspects = ((aspect, self.names[owner, "HR"] if own == bit else own) for aspect, own in display.aspects)
                displays[kind, owner] = Display(tuple(aspects), display.rest)
        return replace(self, displays=displays)

    def allow(self, owner: str, *functions: str) -> None:
        self.spare.update(self.bit(owner, function) for function in functions)

    def clear(self, *sections: str) -> Expression:
        return all_(*(self.input(name, CLEAR, f"{name} is occupied", f"{name} is clear") for name in sections))

    def expect(self, condition: Expression, consequence: Expression, late: bool = False) -> None:
        for term in consequence.terms if isinstance(consequence, All) else (consequence,):
            if (fact := any_(not_(condition), term)) is not True and any_(term, not_(condition)) not in self.expected:
                self.expected[fact] = late

    def heading(self, text: str) -> None:
        self._comment = text

    def assign(self, owner: str, function: str, expression: Expression, at_0: str = "", at_1: str = "") -> str:
        name = self.means(self.bit(owner, function), at_0, at_1)
        self.logic.equations[name] = expression
        if self._comment:
            self.logic.comments[name], self._comment = self._comment, ""
        return name

    def output(self, owner: str, function: str, expression: Expression, at_0: str = "", at_1: str = "") -> str:
        self.logic.outputs.append(self.assign(owner, function, expression, at_0, at_1))
        return self.logic.outputs[-1]

    def timer(
        self, owner: str, function: str, expression: Expression, delay: Timer, at_0: str = "", at_1: str = ""
    ) -> str:
        name = self.assign(owner, function, expression, at_0, at_1)
        if any(delay):
            self.logic.timers[name] = delay
        return name

    def stick(
        self, owner: str, function: str, pick: Expression, hold: Expression, at_0: str = "", at_1: str = ""
    ) -> str:
        """A bit that `pick` sets, and that then stays set, while `hold` is true."""
        return self.assign(owner, function, all_(any_(pick, self.bit(owner, function)), hold), at_0, at_1)

    def display(self, kind: str, owner: str, rest: str, **aspects: Expression) -> None:
        lit = {name: value for name, value in aspects.items() if value is not False}
        prefix = "" if kind == "indicator" else f"_{kind.upper()}"
        shown = (
            (name.replace("_", "-"), self.output(owner, f"{prefix}_{name.upper()}", value))
            for name, value in lit.items()
        )
        self.displays[kind, owner] = Display(tuple(shown), rest)
