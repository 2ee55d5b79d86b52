"""Reading the Boolean part of a Microlok II program, or the bare statements that `Logic.text` writes."""

import re
from collections.abc import Callable
from pathlib import Path

from designer.errors import InputError
from designer.interlocking.logic.equations import Expression, Logic, Timer, bits
from designer.interlocking.logic.microlok_words import Words

MOST_BITS = 250_000
"""That are assigned."""
LONGEST_DELAY = 1e6
_SECONDS = {"MSEC": 0.001, "SEC": 1.0, "MIN": 60.0}
_SYSTEM_BITS = ("RESET", "KILL")
"""Those without a dot in their names."""
_SETTINGS = {
    "INTERFACE": "board and link settings",
    "CONFIGURATION": "system settings",
    "USER NUMERIC": "numeric settings",
    "NUMERIC VARIABLES": "numeric variables",
    "NV.NUMERIC VARIABLES": "numeric variables",
    "CONSTANTS NUMERIC": "numeric constants",
    "LOG BITS": "logged bits",
    "LOG NUMERICS": "logged numbers",
}
# These drive bits, so leaving them out would change what the logic does.
_REFUSED = ("CODED OUTPUTS", "TABLES BEGIN", "EVALUATE", "NV.EVALUATE")
_BLOCK_VERDICT = "KILL.BLOCK"


class _Reader:
    def __init__(self, text: str, notes: list[str]) -> None:
        self.words, self.notes, self.logic = Words(text, notes), notes, Logic()
        self.assigned: dict[str, int] = {}
        self.declared: dict[str, int] = {}
        self.timed: dict[str, int] = {}
        self.whole = self.in_interface = False
        self.closers: list[str] = []
        self.statements: dict[str, Callable[[], object]] = {
            **dict.fromkeys(("ASSIGN", "NV.ASSIGN"), self.assign),
            **dict.fromkeys(("INPUT :", "NV.INPUT :", "LAMP.OUT :"), lambda: self.listed(self.logic.inputs)),
            **dict.fromkeys(("OUTPUT :", "NV.OUTPUT :"), lambda: self.listed(self.logic.outputs)),
            **dict.fromkeys(("BOOLEAN BITS", "NV.BOOLEAN BITS"), lambda: self.listed([])),
            "TIMER BITS": lambda: None,
            "USER BIT": self.user_bits,
            "CONSTANTS BOOLEAN": self.constants,
            "LOGIC BEGIN": lambda: self.closers.append("END LOGIC"),
            "NUMERIC BEGIN": self.numeric_blocks,
            "END LOGIC": lambda: self.close("END LOGIC"),
            "END PROGRAM": lambda: self.close("END PROGRAM"),
        }
        self.openers = (*self.statements, *_SETTINGS, *_REFUSED)
        self.first_words = {phrase.split()[0] for phrase in self.openers}

    def read(self) -> Logic:
        words = self.words
        if any(words.sees(phrase) for phrase in ("UNION SWITCH", "ANSALDO STS")):
            raise words.fault("this is a compiler listing; give the source file that it was made from")
        if words.take("MICROLOK_II PROGRAM", "GENISYS_II PROGRAM", "PROGRAM"):
            words.name("the program's name")
            words.need(";")
            self.whole, self.closers = True, ["END PROGRAM"]
        while words.peek():
            line = words.line
            if phrase := words.take(*self.statements):
                self.in_interface &= phrase.endswith(":")
                self.statements[phrase]()
            elif phrase := words.take(*_REFUSED):
                cause = f"{phrase} is not modelled, and the bits that it drives cannot be left out"
                raise InputError(cause, place=f"line {line}")
            elif (phrase := words.take(*_SETTINGS)) or self.in_interface:
                self.in_interface = phrase in ("", "INTERFACE")
                self.settings(_SETTINGS[phrase or "INTERFACE"], line)
            else:
                self.timer()
        if self.closers:
            raise words.fault(f"{self.closers[-1]} is missing; is the file cut short?")
        return self.resolved()

    def at_statement(self) -> bool:
        word = self.words.peek()
        return not word or (word in self.first_words and any(map(self.words.sees, self.openers)))

    def close(self, phrase: str) -> None:
        if self.closers[-1:] != [phrase]:
            cause = f"{self.closers[-1]} must come first" if self.closers else f"{phrase} has no beginning"
            raise InputError(cause, place=f"line {self.words.last_line}")
        self.closers.pop()
        self.words.take(";")
        if phrase == "END PROGRAM" and self.words.peek():
            raise self.words.puzzled("nothing after END PROGRAM")

    def settings(self, what: str, first: int) -> None:
        while not self.at_statement():
            if self.words.sees("SET ="):
                raise self.words.fault(f"this timer lies among the {what}; put TIMER BITS before it")
            if self.words.sees("TO"):
                raise self.words.fault(f"this statement lies among the {what}; is ASSIGN misspelt?")
            self.words.skip()
        last = self.words.last_line
        self.notes.append(f"{f'lines {first} to {last}' if last > first else f'line {first}'}: {what} are not modelled")

    def listed(self, into: list[str]) -> None:
        line = self.words.line
        names = [name for name in self.words.names() if name != "SPARE"]
        self.words.need(";")
        into += names
        self.declared |= dict.fromkeys(names, line)

    def user_bits(self) -> None:
        while not self.at_statement():
            line = self.words.line
            self.words.take("ADJUSTABLE", "FIXED")
            name = self.words.name()
            self.words.need(":")
            while not self.words.take(";"):
                if self.at_statement() or self.words.peek() == ":":
                    raise self.words.puzzled("';'")
                self.words.skip()
            self.logic.inputs.append(name)
            self.declared[name] = line
            self.notes.append(f"line {line}: {name} is set on site, so it is taken as an input without its default")

    def constants(self) -> None:
        while not self.at_statement():
            line = self.words.line
            if self.words.take("NUMERIC"):
                self.settings(_SETTINGS["CONSTANTS NUMERIC"], line)
                return
            names = self.words.names()
            self.words.need("=")
            if not (value := self.words.take("0", "1")):
                raise self.words.puzzled("0 or 1")
            self.words.need(";")
            for name in names:
                self.declared[name] = line
                self.define(name, value == "1", line)

    def numeric_blocks(self) -> None:
        """Programs end with one that shuts the unit down if it has the wrong address or version. No other is read."""
        words, first, kills = self.words, self.words.last_line, False
        while not words.take("END NUMERIC"):
            if not words.peek():
                raise words.fault("END NUMERIC is missing; is the file cut short?")
            if words.skip() == "TO":
                line, targets = words.line, words.names()
                if others := [name for name in targets if name != "KILL"]:
                    cause = f"numeric blocks are not modelled, and this one drives {others[0]}"
                    raise InputError(f"{cause}, which cannot be left out", place=f"line {line}")
                kills = True
        if not kills:
            raise InputError("numeric blocks are not modelled, and this one assigns nothing", place=f"line {first}")
        self.define("KILL", _BLOCK_VERDICT, first)
        self.logic.inputs.append(_BLOCK_VERDICT)
        self.logic.outputs.append("KILL")
        self.declared |= dict.fromkeys(("KILL", _BLOCK_VERDICT), first)
        self.notes.append(
            f"lines {first} to {words.last_line}: the numeric block that drives KILL is not modelled or compared. "
            f"Its result is taken as an input, {_BLOCK_VERDICT}"
        )
        words.take(";")

    def timer(self) -> None:
        words, line = self.words, self.words.line
        if words.peek(1) not in (":", ","):
            words.take("ADJUSTABLE", "FIXED")
        if words.peek(1) not in (":", ",") or (words.peek(1) == ":" and words.peek(2) not in ("SET", "")):
            raise words.puzzled("ASSIGN, a list of bits or a timer")
        names = words.names()
        words.need(":")
        timer = Timer(self.delay("SET"), self.delay("CLEAR"))
        words.need(";")
        for name in names:
            if name in self.timed:
                raise InputError(f"{name} already has delays on line {self.timed[name]}", place=f"line {line}")
            self.logic.timers[name], self.timed[name] = timer, line

    def delay(self, which: str) -> float:
        self.words.need(f"{which} =")
        number = self.words.name("a delay")
        self.words.need(":")
        unit = self.words.name("MSEC, SEC or MIN")
        if not re.fullmatch(r"\d+(\.\d+)?", number) or unit not in _SECONDS:
            raise self.words.fault(f"'{number}:{unit}' is not a delay; write it as 30:SEC, 500:MSEC or 2:MIN")
        if (seconds := float(number) * _SECONDS[unit]) > LONGEST_DELAY:
            raise self.words.fault(f"a delay is at most {LONGEST_DELAY:,.0f} seconds")
        return seconds

    def assign(self) -> None:
        line, expression = self.words.last_line, self.words.expression()
        targets = self.words.targets()
        self.words.need(";")
        if not set(targets[:-1]).isdisjoint(bits(expression)):
            # Every target takes the value that the expression had before any of them changed.
            shared = f"{targets[0]}..VALUE"
            self.define(shared, expression, line)
            self.declared[shared], expression = line, shared
        for name in targets:
            self.define(name, expression, line)

    def define(self, name: str, expression: Expression, line: int) -> None:
        if name in self.assigned:
            raise InputError(f"{name} is already assigned on line {self.assigned[name]}", place=f"line {line}")
        if len(self.assigned) >= MOST_BITS:
            raise InputError(f"more than {MOST_BITS:,} bits are assigned", place=f"line {line}")
        self.logic.equations[name], self.assigned[name] = expression, line

    def resolved(self) -> Logic:
        logic = self.logic
        if not logic.equations:
            raise InputError("it has no ASSIGN statement")
        inputs, outputs = dict.fromkeys(logic.inputs), dict.fromkeys(logic.outputs)
        for name in outputs:
            if name in inputs:
                raise InputError(f"{name} is both an input and an output", place=f"line {self.declared[name]}")
            if name not in self.assigned:
                self.notes.append(f"line {self.declared[name]}: output {name} is never assigned, so it stays 0")
        for name, expression in list(logic.equations.items()):
            place = f"line {self.assigned[name]}"
            if name in inputs:
                raise InputError(f"{name} is an input, so it cannot be assigned", place=place)
            if self.whole and name not in self.declared and name not in self.timed:
                # It may stand in a kind of list that is not known here, and an internal bit is never compared.
                outputs[name] = None
                role = "an output to the system" if _of_the_system(name) else "an output"
                self.notes.append(f"{place}: {name} is not declared, and is taken as {role}")
            for bit in bits(expression):
                if bit in inputs or bit in outputs or bit in logic.equations:
                    continue
                if bit in self.declared:
                    logic.equations[bit] = False
                    self.notes.append(f"{place}: {bit} is never assigned, so it stays 0")
                elif self.whole and _of_the_system(bit):
                    inputs[bit] = None
                    self.notes.append(f"{place}: {bit} is not declared, and is taken as an input from the system")
                else:
                    raise InputError(f"{bit} is neither an input nor assigned", place=place)
        for name, line in self.timed.items():
            if name in inputs:
                raise InputError(f"{name} is an input, so it cannot have delays", place=f"line {line}")
            if name not in self.assigned:
                self.notes.append(f"line {line}: timer {name} is never assigned, so its delays do nothing")
        logic.inputs, logic.outputs = list(inputs), list(outputs)
        return logic


def _of_the_system(name: str) -> bool:
    return "." in name or name in _SYSTEM_BITS


def read_logic(text: str, file: Path | None = None, notes: list[str] | None = None) -> Logic:
    """Letter case does not matter. `notes` gains whatever was read but is not modelled."""
    found: list[str] = []
    try:
        logic = _Reader(text, found).read()
    except InputError as error:
        raise InputError(error.cause, file, error.place) from error
    if notes is not None:
        notes += [f"{file.name}: {note}." if file else f"{note}." for note in found]
    return logic
