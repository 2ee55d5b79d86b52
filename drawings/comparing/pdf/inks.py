"""Which inks of two pages look alike, and what to call them."""

import colorsys
import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from drawings.comparing.pdf.content import Array, Content, Ink
from drawings.comparing.vector.marks import Pen

SHADE = 12
"""Levels out of 255, within which two colours are one."""
_BLACK = 48
_HUES = {15: "red", 45: "orange", 70: "yellow", 165: "green", 195: "cyan", 265: "blue", 335: "magenta", 361: "red"}


def colour_name(colour: Sequence[int], exactly: bool = False) -> str:
    red, green, blue = colour[:3]
    hue, saturation, value = colorsys.rgb_to_hsv(red, green, blue)
    if value < _BLACK or saturation < 0.12:
        name = "black" if value < _BLACK else "white" if value > 245 else "grey"
    else:
        name = next(name for limit, name in _HUES.items() if hue * 360 < limit)
    return f"{name} #{red:02X}{green:02X}{blue:02X}" if exactly and {red, green, blue} - {0, 255} else name


def _traits(inks: Sequence[Ink], scale: float) -> Array:
    """A row for each ink. Two look alike if no trait differs by more than 1."""
    rows = []
    for (*colour, opacity), weight, dashes, hidden in inks:
        # The black of four-colour printing is a dark grey.
        shades = [0, 0, 0] if max(colour) < _BLACK else colour
        # A printer rounds a weight to its dots, so thin lines get more latitude.
        heavy = -99 if weight is None else math.log(weight * scale + 0.15) / 0.13
        period = sum(dashes) * (1 + len(dashes) % 2)
        dashed = [math.log(period * scale + 0.15) / 0.13, 8 * dashes[0] / period] if period > 0 else [-99, 0]
        rows.append([*(level / SHADE for level in (*shades, opacity)), heavy, *dashed, 9 * hidden])
    return np.array(rows, float).reshape(-1, 8)


class Palette:
    """`old` and `new` give, for each ink of a page, the number of the one in `inks` that stands for all its like."""

    def __init__(self, old: Content, new: Content, scale: float) -> None:
        theirs = _traits(new.inks, 1)
        uses = np.bincount(old.strokes.ink, minlength=len(old.inks))

        def kept(factor: float) -> int:
            traits = _traits(old.inks, factor)
            return sum(int(uses[i]) for i in np.argsort(-uses)[:50] if _nearest(traits[i], theirs) is not None)

        # A plot on other paper may scale its line weights, or keep them.
        factor = max((scale, 1.0), key=kept)
        inks = [*new.inks, *(_scaled(ink, factor) for ink in old.inks)]
        traits, numbers = np.vstack([theirs, _traits(old.inks, factor)]), np.zeros(len(inks), int)
        leaders: list[int] = []
        common = np.argsort(-np.bincount(new.strokes.ink, minlength=len(theirs)), kind="stable").tolist()
        for index in [*common, *range(len(theirs), len(inks))]:
            row = traits[index]
            if index >= len(theirs) and (twin := _nearest(row, theirs)) is not None:
                numbers[index] = numbers[twin]
            elif (leader := _nearest(row, traits[leaders])) is not None:
                numbers[index] = leader
            else:
                numbers[index] = len(leaders)
                leaders.append(index)
        self.inks = [inks[index] for index in leaders]
        self.new, self.old = numbers[: len(theirs)], numbers[len(theirs) :]
        self.colours = _colours(self.inks)
        self.pens = [_pen(ink, colour) for ink, colour in zip(self.inks, self.colours, strict=True)]


def _nearest(row: Array, rows: Array) -> int | None:
    gaps = np.abs(rows - row).max(axis=1)
    return int(gaps.argmin()) if len(gaps) and gaps.min() <= 1 else None


def _scaled(ink: Ink, factor: float) -> Ink:
    weight = None if ink.weight is None else ink.weight * factor
    return ink._replace(weight=weight, dashes=tuple(length * factor for length in ink.dashes))


def _colours(inks: Sequence[Ink]) -> list[str]:
    """Plain names, but for shades that would share one."""
    traits = _traits(inks, 1)[:, :3]
    firsts = [int((np.abs(traits - row).max(axis=1) <= 1).argmax()) for row in traits]
    shared = Counter(colour_name(inks[first].colour) for first in set(firsts))
    names = [colour_name(inks[first].colour, shared[colour_name(inks[first].colour)] > 1) for first in firsts]
    opacities = [ink.colour[3] for ink in inks]
    return [f"{n} at {o / 255:.0%}" if o < 255 - SHADE else n for n, o in zip(names, opacities, strict=True)]


def _pen(ink: Ink, colour: str) -> Pen:
    parts = [colour]
    if ink.weight is not None:
        dashes = "dashed " + "/".join(f"{length:.2g}" for length in ink.dashes[:6]) if any(ink.dashes) else "solid"
        parts += [f"{ink.weight:.2f} mm", dashes]
    look = ", ".join([*parts, "hidden" if ink.hidden else "shown"])
    return Pen("", look, look, ink.hidden)
