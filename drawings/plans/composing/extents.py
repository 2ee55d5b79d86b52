"""Locations and named sections, as washes under the plan on screen.

They are worked out for one view at a time, from the items near it, so that an edit to a long line pays nothing.
"""

from collections.abc import Collection, Iterator

import numpy as np

from designer.cancellation import cancellable
from designer.geometry.curves import Points
from designer.geometry.sections import Piece
from designer.model.equipment import Item
from designer.model.location import Location
from designer.model.track import Position
from designer.railway.design import Design
from drawings.plans.composing.plan import Label, Plan, Stroke
from drawings.plans.composing.straightening import Straightening
from drawings.plans.composing.view import View

LOCATIONS_FROM, SECTIONS_FROM = 0.015, 0.1
"""Millimetres to the metre."""
_REACH = 3000.0
"""Metres beyond the view in which to look for the items of what may run through it."""
_GAP, _MARGIN = 0.6, 5.0
"""Millimetres of paper: left bare at each end of a section, and tinted on each side of a location's tracks."""


def extents(design: Design, view: View, straightening: Straightening | None, hidden: Collection[str]) -> Plan:
    """It is ready for this view: straightened if that is, and with each name where its wash is in sight."""
    plan = Plan()
    if view.scale < LOCATIONS_FROM or {"location", "section"}.issubset(hidden):
        return plan
    items = list(_items_near(design, view, straightening))
    stretch = straightening.stretch if straightening else 1.0

    def shown(points: Points) -> Points:
        return straightening.forward(points) if straightening else points

    if "location" not in hidden:
        for name in cancellable(sorted(set(map(design.location_id, items)) - {""})):
            if sides := _sides(design, design.location(name), _MARGIN / view.scale / stretch):
                left, right = map(shown, sides)
                plan.strokes.append(Stroke("location", np.concatenate([left, right[::-1], left[:1]]), filled=True))
                plan.labels += _named("location", name, left if left.imag.mean() > right.imag.mean() else right, view)
    if "section" not in hidden and view.scale >= SECTIONS_FROM:
        found = (design.named_section(item.position) for item in cancellable(items) if item.type == "section")
        for name, pieces in dict.fromkeys((each.name, each.pieces) for each in found if each):
            lines = [shown(_trimmed(design, piece, _GAP / view.scale)) for piece in pieces]
            plan.strokes += (Stroke("section", line) for line in lines)
            # The section's own symbol carries its name, where that is in sight.
            if not view.shows(shown(np.array([design.index.point(design.item(name).position)])))[0]:
                plan.labels += _named("section", name, max(lines, key=lambda line: view.shows(line).sum()), view)
    return plan


def _items_near(design: Design, view: View, straightening: Straightening | None) -> Iterator[Item]:
    centre = straightening.back(view.centre) if straightening else view.centre
    radius = abs(view.size) / 2 / view.scale
    for foot in design.index.near(centre, radius + _MARGIN / view.scale):
        track, distance = foot.position
        # Track that curves through the view is longer than the view is wide.
        yield from design.within(track, distance - 2 * radius - _REACH, distance + 2 * radius + _REACH)


def _points(design: Design, track: str, first: float, last: float) -> tuple[Points, Points]:
    """With their tangents. Beyond an end of the track they carry straight on."""
    line = design.index.centrelines[track]
    distances = np.linspace(first, last, min(int((last - first) / 4), 1000) + 2)
    within = distances.clip(0, line.length)
    points, tangents = line.at(within)
    return points + tangents * (distances - within), tangents


def _trimmed(design: Design, piece: Piece, gap: float) -> Points:
    gap = min(gap, (piece.end - piece.start) / 4)
    return _points(design, piece.track, piece.start + gap, piece.end - gap)[0]


def _sides(design: Design, location: Location, margin: float) -> tuple[Points, Points] | None:
    """The left and right edges of a band from one Yard Limit to the other, or with none, over all its items."""
    placed = [item for item in location.members if item.track]
    if len(placed) < 2:
        return None
    spine = max(sorted({item.track for item in placed}), key=design.index.length)

    def seen_from_spine(position: Position) -> complex:
        if position.track == spine:
            return position.distance
        along, offset = design.index.centrelines[spine].foot(design.index.point(position))
        return along + offset

    places = np.array([seen_from_spine(item.position) for item in placed], complex)
    limits = places[[item.type == "yard-limit" for item in placed]]
    ends = limits.real if len(limits) > 1 and np.ptp(limits.real) > 1 else places.real
    if np.ptp(ends) < 1:
        return None
    across = np.append(places.imag[(ends.min() <= places.real) & (places.real <= ends.max())], 0.0)
    points, tangents = _points(design, spine, ends.min(), ends.max())
    return points + 1j * tangents * (across.max() + margin), points + 1j * tangents * (across.min() - margin)


def _named(layer: str, name: str, line: Points, view: View) -> list[Label]:
    seen = line[view.shows(line)]
    return [Label(layer, (name,), complex(seen[len(seen) // 2]), 1j, 2, bold=True)] if len(seen) else []
