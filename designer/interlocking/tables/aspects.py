"""Aspect sequences: what a signal shows for each aspect of the next. An office may replace the table."""

import re
import tomllib
from itertools import pairwise

import msgspec

import resources
from designer.errors import InputError
from designer.model.equipment import Item
from designer.model.keywords import choose
from designer.railway.design import Design
from designer.storage.files import is_there, read_bytes
from designer.storage.user_data import data_folder

STOP, CAUTION, CLEAR, CALL_ON = "stop", "caution", "clear", "call-on"
_OWN_FILE = "aspects.toml"


class AspectSequence(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """`aspects` are the proceed aspects, from the most restrictive. `straight` and `turnout` give, for each aspect of
    the next signal, this one's on a route of that kind."""

    title: str
    aspects: tuple[str, ...]
    straight: dict[str, str]
    turnout: dict[str, str]
    turnout_indication: bool = True
    route_indication_from: int = 0

    def __post_init__(self) -> None:
        if self.aspects[:1] != (CAUTION,) or self.aspects[-1] != CLEAR or len(set(self.aspects)) < len(self.aspects):
            raise ValueError("its aspects must run from caution to clear, each once")
        if odd := [name for name in self.aspects if name in (STOP, CALL_ON) or not re.fullmatch("[a-z][-a-z]*", name)]:
            raise ValueError(f"'{odd[0]}' cannot name a proceed aspect; use small letters and hyphens")
        for steps in (self.straight, self.turnout):
            if set(steps) != {STOP, *self.aspects} or not set(steps.values()) <= set(self.aspects):
                raise ValueError("it must give one of its aspects for stop, and for each of its aspects")
            ranks = [self.aspects.index(steps[ahead]) for ahead in (STOP, *self.aspects)]
            if ranks[0] or any(later < earlier for earlier, later in pairwise(ranks)):
                raise ValueError("stop must give caution, and a better aspect ahead must never give a worse one")

    def shown(self, ahead: str, diverging: bool) -> str:
        """An aspect that this sequence lacks, from a signal that follows another, counts as caution."""
        steps = self.turnout if diverging else self.straight
        return steps.get(ahead, steps[CAUTION])

    @property
    def words(self) -> str:
        def steps(table: dict[str, str]) -> str:
            return ", ".join(f"{table[ahead]} before {ahead}" for ahead in (STOP, *self.aspects))

        over_turnouts = "" if self.turnout == self.straight else f". Over a turnout: {steps(self.turnout)}"
        return f"{self.title}: {steps(self.straight)}{over_turnouts}"


class Sequences:
    """The office's own table if it has one, and otherwise the bundled one. The first in it is the usual one."""

    def __init__(self, design: Design) -> None:
        path = data_folder() / _OWN_FILE
        self.is_own = is_there(path)
        try:
            table = tomllib.loads(read_bytes(path).decode("utf-8-sig")) if self.is_own else resources.table("aspects")
            self.all = {name: _read(name, entry) for name, entry in table.items()}
        except ValueError as error:
            raise InputError(f"it is not a table of aspect sequences: {error}", path) from error
        if not self.all:
            raise InputError("it holds no aspect sequence", path)
        self._usual = next((row for row in design.all("settings")[:1] if row.aspects), None)

    def of(self, signal: Item) -> AspectSequence:
        """An unknown name is refused, since a guess could show a driver too good an aspect."""
        row = signal if signal.type == "signal" and signal.aspects else self._usual
        try:
            return self.all[choose(row.aspects, self.all, "aspect sequence") if row else next(iter(self.all))]
        except InputError as error:
            raise InputError(error.cause, place=f"item {row.id}" if row else "") from error


def _read(name: str, entry: object) -> AspectSequence:
    try:
        return msgspec.convert(entry, AspectSequence)
    except msgspec.ValidationError as error:
        raise ValueError(f"in [{name}], {error}") from error
