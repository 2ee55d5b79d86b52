"""One mark on a sheet, and how the job record holds it."""

from collections.abc import Sequence
from typing import Literal

import msgspec
from msgspec import Struct

from designer.correlation.sheets.wiring import Box, box_of
from designer.errors import InputError
from designer.storage.journal import Entry

Kind = Literal["tick", "count", "strike", "note", "skip"]
"""A `skip` says that what was found there is not wiring, as in a border or a table."""


def _wires(count: int) -> str:
    return f"{count} wire{'s' * (count != 1)}"


class Mark(Struct, frozen=True, omit_defaults=True):
    """`place` is a point, or two corners of an area. `targets` are the ids of what it snapped to or encloses.

    A count is held against what is `drawn`, and against what is `listed` for `terminal` in the terminal list.
    It stands `over` the ticks that its author saw there, by their ids.
    """

    kind: Kind
    by: str
    place: str
    targets: str = ""
    name: str = ""
    note: str = ""
    count: int | None = None
    drawn: int | None = None
    terminal: str = ""
    listed: int | None = None
    over: str = ""
    id: str = ""
    time: str = ""
    withdrawn: str = ""
    """By whom."""

    @property
    def corners(self) -> list[complex]:
        return [complex(each) for each in self.place.split()]

    @property
    def at(self) -> complex:
        return sum(self.corners) / len(self.corners)

    @property
    def area(self) -> Box | None:
        return box_of(self.corners) if " " in self.place else None

    @property
    def reference(self) -> str:
        return self.id[:6].upper()

    @property
    def discrepancy(self) -> str:
        """The subject of the one that it raises, if it `differs`."""
        return f"discrepancy/{self.id}"

    @property
    def differences(self) -> list[str]:
        against = (("the drawing shows", self.drawn), (f"the terminal list gives {self.terminal}", self.listed))
        return [f"{source} {_wires(n)}" for source, n in against if n is not None and n != self.count]

    @property
    def differs(self) -> bool:
        return self.kind == "strike" or bool(self.differences)

    @property
    def words(self) -> str:
        many = len(self.targets.split())
        what = self.name or (f"an area with {many} found in it" if many else "an area" if self.area else "a place")
        if self.kind == "count":
            verdict = f"but {' and '.join(self.differences)}" if self.differs else "which agrees"
            said = f"{_wires(self.count or 0)} counted at {what}, {verdict}"
        else:
            said = {"tick": "Ticked", "strike": "Struck out", "note": "Note at", "skip": "Not wiring:"}[self.kind]
            said += f" {what}"
        return f"{said}: {self.note}" if self.note else said

    @property
    def values(self) -> dict[str, str]:
        return {name: str(value) for name, value in msgspec.to_builtins(self).items() if name != "id"}


def place_of(*corners: complex) -> str:
    return " ".join(f"{corner.real:.12g}{corner.imag:+.12g}j" for corner in corners)


def mark_from(history: Sequence[Entry]) -> Mark | None:
    """Of the entries of one subject: the mark, and any that withdraw it. None if the first of those is lost."""
    if not (made := next((entry for entry in history if "withdrawn" not in entry.values), None)):
        return None
    withdrawn = " and ".join(sorted({entry.values["withdrawn"] for entry in history if "withdrawn" in entry.values}))
    told = {"id": made.subject.rpartition("/")[2], "time": made.time, "withdrawn": withdrawn}
    try:
        mark = msgspec.convert(made.values | told, Mark, strict=False)
        box_of(mark.corners)
    except ValueError as error:
        cause = f"this entry of the job record is damaged ({error}); restore it or move it away"
        raise InputError(cause, made.file_name) from error
    return mark
