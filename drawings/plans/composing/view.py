"""A window onto a plan."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from designer.geometry.curves import Points, Reals

_Place = TypeVar("_Place", complex, Points)


@dataclass(frozen=True)
class View:
    """`size` millimetres of paper around `centre`, at `scale` millimetres to the metre, with `east` as grid east."""

    centre: complex
    scale: float
    size: complex
    east: complex = 1

    def paper(self, point: _Place) -> _Place:
        return (point - self.centre) * (self.east * self.scale) + self.size / 2

    def grid(self, point: _Place) -> _Place:
        return (point - self.size / 2) / (self.east * self.scale) + self.centre

    def shows(self, points: Points, margin: float | Reals = 0.0) -> np.ndarray:
        """Whether each grid point falls on the paper, or within `margin` outside it."""
        offset = self.paper(points) - self.size / 2
        return (np.abs(offset.real) <= self.size.real / 2 + margin) & (
            np.abs(offset.imag) <= self.size.imag / 2 + margin
        )

    @property
    def corners(self) -> Points:
        return self.grid(np.array([0, self.size.real, self.size, 1j * self.size.imag, 0]))


def framing(points: Points, size: complex, east: complex = 1, margin: float = 0.0, closest: float = 10.0) -> View:
    """The closest view, up to a scale of `closest`, that shows all the points `margin` inside its edges."""
    turned = (points if len(points) else np.zeros(1, complex)) * east
    low, high = complex(turned.real.min(), turned.imag.min()), complex(turned.real.max(), turned.imag.max())
    across, up = max(size.real - 2 * margin, 1), max(size.imag - 2 * margin, 1)
    scale = min(closest, across / max((high - low).real, 1e-6), up / max((high - low).imag, 1e-6))
    return View((low + high) / 2 / east, scale, size, east)


def along(tangent: complex) -> complex:
    """The `east` that lays this direction across the paper, with north upward rather than down."""
    return 1 / tangent if tangent.real >= 0 else -1 / tangent


def levelling(points: Points) -> complex:
    """The `east` that lays the points' long axis across the paper, with north upward rather than down."""
    if len(points) < 2:
        return 1
    return complex(np.exp(-0.5j * np.angle(((points - points.mean()) ** 2).sum())))
