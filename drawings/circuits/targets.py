"""What there is to tick on a vector sheet, from its strokes and text."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import numpy as np
import shapely
from shapely import affinity

from designer.cancellation import cancellable
from designer.correlation.sheets.wiring import Target, Wiring
from drawings.circuits.drawn import Drawn, Leg, Lettering, Ring
from drawings.circuits.wires import as_lines, as_points, find_wires

MOST_TARGETS = 5000
_TERMINAL = re.compile(
    r"([A-Z]{0,2}\d{1,3}|[A-Z]{1,3}\d{0,3}[-/.:]\d{1,3}|\d{1,3}[-/:]\d{1,3})[A-Za-z]?"
    r"( ?[-+\u2212\u2013]| ?\([-+\u2212\u2013]\)|')?|[-+\u2212\u2013]\d{1,3}|[A-Z]{1,2}[-+\u2212\u2013]"
)
_BESIDE, _OWNING, _LARGEST_STUD = 4.0, 5.0, 2.5
"""Of the lettering's height: how far a text may be from its wire, a name from its terminal, and across a terminal."""
_LOOSE_FIT = 1.4
_CLEARLY = 0.7
"""One thing is taken for the nearest only if the next is further off by this ratio."""


def wiring_of(drawn: Drawn, plain_size: float) -> Wiring:
    """`plain_size` stands for the height of the lettering where there is none."""
    texts, doubts = list(dict.fromkeys(drawn.lettering)), drawn.doubts
    size = float(f"{median(each.height for each in texts) if texts else plain_size:.4g}")
    linework = find_wires(_unlettered(drawn.legs, texts), size)
    if not linework.wires:
        return Wiring(plain_size, (), " ".join([*doubts, "No wires were found on it."]))
    inside = [each for each in texts if linework.frame is None or linework.frame.contains(each.outline.centroid)]
    studs = [ring for ring in drawn.rings if ring.diameter <= _LARGEST_STUD * size]
    targets = tuple({each.id: each for each in _Circuit(linework.wires, inside, studs, size).targets()}.values())
    if len(targets) > MOST_TARGETS:
        too_many = f"It has more than {MOST_TARGETS:,} lines and labels, too many to tick one by one."
        return Wiring(size, (), " ".join([*doubts, too_many]))
    if all(each.kind != "terminal" for each in targets):
        doubts = [*doubts, "No terminals were found on it: its lettering may be drawn as lines."]
    return Wiring(size, targets, " ".join(doubts))


def _unlettered(legs: list[Leg], texts: Sequence[Lettering]) -> list[Leg]:
    """Without the strokes that spell unseen text. Its font is another, so it fits them only roughly."""
    if not legs or not (texts := [each for each in texts if each.unseen]):
        return legs
    lines, heights = as_lines(legs), np.array([each.height for each in texts])
    stretched = [affinity.scale(each.outline, _LOOSE_FIT, _LOOSE_FIT) for each in texts]
    rooms = shapely.buffer(stretched, 0.3 * heights, join_style="mitre")
    text, leg = shapely.STRtree(lines).query(rooms, "contains")
    lettered = set(leg[shapely.length(lines[leg]) <= _LOOSE_FIT * heights[text]].tolist())
    return [each for number, each in enumerate(legs) if number not in lettered]


class _Circuit:
    def __init__(self, wires: list[list[complex]], lettering: list[Lettering], studs: list[Ring], size: float) -> None:
        self.wires, self.size, self.studs = wires, size, studs
        self.meeting = Counter(end for wire in wires for end in (wire[0], wire[-1]))
        self.far_end = {wire[here]: wire[there] for wire in wires for here, there in ((0, -1), (-1, 0))}
        self.ends = list(self.meeting)
        self.near_ends = shapely.STRtree(as_points(self.ends))
        self.near_studs = shapely.STRtree(as_points([stud.centre for stud in studs]))
        near_wires = shapely.STRtree(as_lines([leg for wire in wires for leg in pairwise(wire)]))
        self.terminals = [each for each in lettering if _TERMINAL.fullmatch(each.text)]
        others = (each for each in lettering if not _TERMINAL.fullmatch(each.text))
        self.labels = [each for each in others if len(near_wires.query(each.outline, "dwithin", _BESIDE * size))]
        self.near_labels = shapely.STRtree([each.outline.centroid for each in self.labels])

    def targets(self) -> list[Target]:
        found, names = [], dict[complex, tuple[float, str]]()
        for each in cancellable(self.terminals):
            near = _nearest(self.near_ends, each.outline, _BESIDE * self.size)
            ends = [self.ends[index] for _, index in near]
            owners, counts = {self._owner(end) for end in ends}, {self._drawn(end) for end in ends}
            name = f"{owners.pop() if len(owners) == 1 else ''} {each.text}".strip()
            found.append(Target("terminal", name, self._corners(each), counts.pop() if len(counts) == 1 else None))
            if len(near) == 1:
                names[ends[0]] = min(names.get(ends[0], (np.inf, "")), (near[0][0], name))
        found += [Target("label", each.text, self._corners(each)) for each in self.labels]
        for wire in self.wires:
            named = [names[end][1] for end in (wire[0], wire[-1]) if end in names]
            name = f"from {' to '.join(named)}" if named else self._near(wire)
            found.append(Target("wire", name, tuple(self._rounded(point.real, point.imag) for point in wire)))
        return sorted(found, key=lambda each: (each.at.imag, each.at.real))

    def _near(self, wire: list[complex]) -> str:
        line = shapely.LineString([(point.real, point.imag) for point in wire])
        near = _nearest(self.near_labels, line, _OWNING * self.size)
        return f"near {self.labels[near[0][1]].text}" if near else ""

    def _owner(self, end: complex) -> str:
        """The name of the relay or the like that a wire ends at, where there is no doubt of it."""
        near = _nearest(self.near_labels, shapely.Point(end.real, end.imag), _OWNING * self.size)
        return self.labels[near[0][1]].text if len(near) == 1 else ""

    def _drawn(self, end: complex) -> int | None:
        """A branch does not show which terminal takes its second wire."""
        ends, at = [end], shapely.Point(end.real, end.imag)
        for stud in (self.studs[index] for index in self.near_studs.query(at, "dwithin", _LARGEST_STUD * self.size)):
            centre, reach = stud.centre, 0.6 * stud.diameter
            if abs(end - centre) <= reach:
                ends = [self.ends[i] for i in self.near_ends.query(as_points([centre])[0], "dwithin", reach)] or ends
        return len(ends) if all(self.meeting[e] == self.meeting[self.far_end[e]] == 1 for e in ends) else None

    def _corners(self, lettering: Lettering) -> tuple[tuple[float, float], ...]:
        left, bottom, right, top = lettering.outline.bounds
        return self._rounded(left, bottom), self._rounded(right, top)

    def _rounded(self, x: float, y: float) -> tuple[float, float]:
        places = 2 - int(np.floor(np.log10(self.size)))
        return round(float(x), places), round(float(y), places)


def _nearest(tree: shapely.STRtree, to: shapely.Geometry, reach: float) -> list[tuple[float, int]]:
    """The gap and index of the nearest in reach, and of any that are nearly as near."""
    near = tree.query(to, "dwithin", reach)
    gaps = sorted(zip(shapely.distance(tree.geometries[near], to).tolist(), near.tolist(), strict=True))
    return [each for each in gaps if _CLEARLY * each[0] <= gaps[0][0]]
