"""What the search for wires reads, whatever kind of file drew it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import shapely

Leg = tuple[complex, complex]


class Lettering(NamedTuple):
    """Some plotters draw each letter with strokes, over text that is `unseen`."""

    text: str
    outline: shapely.Geometry
    height: float
    unseen: bool = False


class Ring(NamedTuple):
    centre: complex
    diameter: float


@dataclass
class Drawn:
    """In the sheet's own units. `doubts` are sentences on what else it shows, which could not be read."""

    legs: list[Leg] = field(default_factory=list)
    lettering: list[Lettering] = field(default_factory=list)
    rings: list[Ring] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
