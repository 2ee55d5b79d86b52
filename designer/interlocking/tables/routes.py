"""A route, and all that it needs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from designer.interlocking.tables.fouls import Foul, Zone
from designer.interlocking.tables.layout import Path
from designer.model.equipment import Item

Kind = Literal["main", "shunt", "call-on"]


@dataclass(frozen=True)
class Way:
    """A path with what it needs. `flank` is points off the path that are held to protect it, each until the
    section that `flank_until` gives is released."""

    path: Path
    sections: tuple[str, ...]
    zones: tuple[Zone, ...]
    fouls: tuple[Foul, ...]
    flank: Mapping[str, str]
    flank_until: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def lies(self) -> dict[str, str]:
        return {**self.flank, **self.path.lies}

    @cached_property
    def shape(self) -> str:
        """The same for any two that take the same track and hold the same points, as many overlaps do."""
        return repr((self.path.runs, self.lies))


@dataclass(frozen=True)
class Special:
    """The designer's own locking (ESI-05-14 §3). `broken` names what it refers to that no longer exists."""

    clear: tuple[str, ...] = ()
    lies: Mapping[str, str] = field(default_factory=dict)
    conflicts: tuple[str, ...] = ()
    remarks: str = ""
    broken: tuple[str, ...] = ()


class Preset(NamedTuple):
    """A shunt signal within a route. `behind` are the sections up to it, and `ahead` those that it proves clear."""

    signal: str
    behind: tuple[str, ...]
    ahead: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Route:
    """`berth` is the section in rear of the signal. `approach` runs back to the signals in `rear`.

    A call-on route is a shunt move that may find its `permissive` sections occupied. The `exit` of a route onto open
    line is a track. The times are seconds: of approach locking, and in the last section before that is released.
    """

    name: str
    entry: str
    exit: str
    kind: Kind
    way: Way
    overlaps: tuple[Way, ...]
    berth: str | None
    approach: tuple[str, ...]
    rear: tuple[str, ...]
    approach_time: float
    release_time: float
    permissive: tuple[str, ...] = ()
    presets: tuple[Preset, ...] = ()
    row: Item | None = None
    special: Special = field(default_factory=Special)

    @property
    def shunt(self) -> bool:
        return self.kind != "main"

    @property
    def open_line(self) -> bool:
        return self.way.path.stop is None

    @property
    def proved(self) -> tuple[str, ...]:
        """The sections of its own way that must be clear."""
        return tuple(name for name in self.way.sections if name not in self.permissive)

    @cached_property
    def lies(self) -> dict[str, str]:
        return {**self.special.lies, **self.way.lies}

    @property
    def via(self) -> str:
        return ", ".join(f"{name} {lie}" for name, lie in self.way.path.lies.items())


def listed(text: str) -> tuple[str, ...]:
    return tuple(filter(None, (name.strip() for name in re.split("[,;]", text))))


def parse_lies(text: str) -> dict[str, str]:
    """From `101 N, 102 R`. A part that gives no lie gets a question mark."""
    parts = ((part, re.fullmatch(r"(.+?)\s*([NR])", part, re.IGNORECASE)) for part in listed(text))
    return {match[1] if match else part: match[2].upper() if match else "?" for part, match in parts}
