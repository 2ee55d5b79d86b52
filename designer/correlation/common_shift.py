"""A shift, scale or rotation that most of a survey shares, which is more likely its datum than the site."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from designer.cancellation import cancellable
from designer.correlation.common_turn import turns
from designer.correlation.observation import Observation, tolerance
from designer.correlation.standing import foot_on, greatest_offset
from designer.geometry.curves import Reals
from designer.model.equipment import Item, natural_order
from designer.model.grid import ZONES, looks_like_mga
from designer.model.numbers import metres
from designer.model.track import Position
from designer.railway.design import Design

_GREATEST_SCALE = 0.002
"""Ground and MGA distances differ by less than this anywhere in a zone."""
_NOISE = 0.02
_ON_A_RAIL = 0.15
"""How near to a rail or to the centreline a joint is shot."""
_SAMPLE = 12
_SAME_LINE = 1000.0
"""Chainages that are this far outside those of the items that share a shift may be on another count."""


@dataclass(frozen=True)
class Shift:
    """The survey is out by `offset` at `origin`, and by `scale` more for each metre from there.

    For a chainage both are real, and the shift holds over `span`. `items` share it, and `others` do not.
    """

    of: Literal["coordinates", "chainage"]
    offset: complex
    scale: float
    origin: complex
    items: tuple[str, ...]
    others: tuple[str, ...]
    span: tuple[float, float] = (0.0, 0.0)
    datums: str = ""
    turn: float = 0.0
    """Radians anticlockwise, about `origin`."""

    @property
    def kind(self) -> str:
        return "rotation" if self.turn else "datum" if self.datums else "scale" if self.scale else "shift"

    @property
    def words(self) -> str:
        east, north, count = self.offset.real, self.offset.imag, len(self.items) + len(self.others)
        if self.of == "chainage":
            way = f"{metres(abs(east))} {'more' if east > 0 else 'less'}"
            how = f"a chainage that is {way} than the design's, as if counted from another origin"
        else:
            way = f"{metres(abs(east))} {'east' if east > 0 else 'west'} and "
            way += f"{metres(abs(north))} {'north' if north > 0 else 'south'}"
            how = f"coordinates that are {way} of the design's" + f", as {self.datums}" * bool(self.datums)
        if self.scale:
            how = (
                f"distances that are {abs(self.scale) * 1e6:.0f} mm in a km {'longer' if self.scale > 0 else 'shorter'}"
                f" than the design's, as ground and grid distances differ, which makes {way} in their midst"
            )
        if self.turn:
            sense = "anticlockwise" if self.turn > 0 else "clockwise"
            turned = f"coordinates that are turned {abs(math.degrees(self.turn)):.4f}° {sense} from the design's"
            how = f"{turned}, and {how}" if self.scale else f"{turned}, which makes {way} in their midst"
        rest = f" These do not share it: {', '.join(self.others)}." if self.others else ""
        return f"{len(self.items)} of {count} items have {how}.{rest}"

    def at(self, place: complex) -> complex:
        return self.offset + self.factor * (place - self.origin)

    @property
    def factor(self) -> complex:
        return cmath.rect(1 + self.scale, self.turn) - 1


class _Evidence(NamedTuple):
    """For each shot: its item, where that was designed, the way of the track, and where the shot is from there."""

    items: list[Item]
    places: np.ndarray
    tangents: np.ndarray
    errors: np.ndarray
    accuracies: Reals
    allowed: Reals
    half_gauges: Reals
    """Of the track under a joint, and NaN for anything else, whose offset is not known."""
    greatest_offsets: Reals

    def seen(self, correction: np.ndarray | complex) -> np.ndarray:
        """Each error that is left: ahead + left·j."""
        return np.asarray((self.errors - correction) * self.tangents.conj())

    def off_the_rails(self, left: np.ndarray) -> np.ndarray:
        across = np.abs(left.imag)
        return np.asarray(np.minimum(across, np.abs(across - self.half_gauges)) > _ON_A_RAIL + self.accuracies)

    def agreeing(self, left: np.ndarray) -> np.ndarray:
        is_beside = np.abs(left.imag) <= self.greatest_offsets + self.accuracies
        return np.asarray((np.round(np.abs(left.real), 3) <= self.allowed) & is_beside)

    def sharing(self, correction: np.ndarray | complex) -> np.ndarray:
        """Those that agree once corrected, and are much the nearer for it. A loose tolerance alone is no evidence."""
        before, after = self.seen(0), self.seen(correction)
        nearer = np.abs(after.real) <= np.maximum(np.abs(before.real) / 2, _NOISE)
        return np.asarray(self.agreeing(after) & nearer & ~self.off_the_rails(after))


class _Fit(NamedTuple):
    offset: complex
    scale: float
    datums: str = ""


def common_shifts(design: Design, pairs: Sequence[tuple[Item, Observation]]) -> list[Shift]:
    """At most one for the coordinates, and one for the chainages."""
    shots = [(item, shot) for item, seen in pairs for shot in seen.shots]
    by_point = [(item, shot, shot.point) for item, shot in shots if shot.point is not None]
    on_track = [(item, shot) for item, shot in shots if shot.has_chainage and shot.item.track == item.track]
    found = []
    if by_point:
        poses = [design.index.pose(item.position) for item, _, _ in by_point]
        rows = [
            (i, s, pose.point, pose.tangent, p - pose.point) for (i, s, p), pose in zip(by_point, poses, strict=True)
        ]
        evidence = _evidence(design, rows)
        plain = _best(design, "coordinates", evidence)
        found.append(_turned(evidence, plain) or plain)
    if on_track:
        rows = [(i, s, complex(design.chainage(i.position)), 1, s.item.distance - i.distance) for i, s in on_track]
        found.append(_best(design, "chainage", _evidence(design, rows)))
    return [shift for shift in found if shift]


def _evidence(design: Design, rows: Sequence[tuple[Item, Observation, complex, complex, complex]]) -> _Evidence:
    items = [row[0] for row in rows]
    accuracies = np.array([row[1].accuracy for row in rows])
    places, tangents, errors = (np.array([row[2:][n] for row in rows], complex) for n in range(3))
    allowed = np.round(np.array([tolerance(item.type) for item in items]) + accuracies, 6)
    gauges = [design.index.tracks[item.track].gauge / 2 if item.type == "joint" else np.nan for item in items]
    offsets = np.array([greatest_offset(item) for item in items])
    return _Evidence(items, places, tangents, errors, accuracies, allowed, np.array(gauges), offsets)


def _best(design: Design, of: Literal["coordinates", "chainage"], evidence: _Evidence) -> Shift | None:
    """The fit that most items share. It needs more than half of them, and must bring at least two into agreement."""
    wrong = ~evidence.agreeing(evidence.seen(0))
    if wrong.sum() < 2:
        return None
    origin, names = complex(evidence.places.mean()), np.array([item.id for item in evidence.items], object)
    best: tuple[tuple[int, float], _Fit, np.ndarray] | None = None
    for fit in cancellable(_fits(design, evidence, origin, of == "coordinates")):
        correction = fit.offset + fit.scale * (evidence.places - origin)
        shared = evidence.sharing(correction)
        if best and shared.sum() < best[0][0]:
            continue
        if fit.scale:
            shared = _without_levers(evidence, origin, shared)
        count, cured = len(set(names[shared])), len(set(names[shared & wrong]))
        if count < (4 if fit.scale else 3) or 2 * count <= len(set(names)) or cured < 2:
            continue
        # A datum has nothing to adjust and a scale has most, so each must fit much better than the one before.
        misfit = float(np.sqrt(np.mean((evidence.seen(correction).real / evidence.allowed)[shared] ** 2)))
        score = (int(shared.sum()), -(misfit + 0.1) * (1 if fit.datums else 6 if fit.scale else 2))
        if best is None or score > best[0]:
            best = score, fit, shared
    if best is None:
        return None
    _, fit, shared = best
    left = evidence.seen(fit.offset + fit.scale * (evidence.places - origin))
    others = set(names[~evidence.agreeing(left)])
    items, rest = (tuple(sorted(each, key=natural_order)) for each in (set(names) - others, others))
    span = evidence.places.real[shared].min() - _SAME_LINE, evidence.places.real[shared].max() + _SAME_LINE
    return Shift(of, fit.offset, fit.scale, origin, items, rest, span, fit.datums)


def _turned(evidence: _Evidence, plain: Shift | None) -> Shift | None:
    """A rotation has most to adjust, so it must bring two more items into agreement than a `plain` shift or none."""
    origin, names = complex(evidence.places.mean()), np.array([item.id for item in evidence.items], object)
    correction = plain.offset + plain.scale * (evidence.places - origin) if plain else 0
    before = set(names[~evidence.agreeing(evidence.seen(correction))])
    if len(before) < 2:
        return None
    joints, reach, found = ~np.isnan(evidence.half_gauges), evidence.places - origin, []
    rails = (1j * evidence.tangents * evidence.half_gauges)[joints]
    for offset, factor in cancellable(turns(reach[joints], evidence.errors[joints], rails, evidence.allowed[joints])):
        size, turn = cmath.polar(1 + factor)
        scale = size - 1 if abs(size - 1) * _size(evidence, origin) > _NOISE else 0.0
        others = set(names[~evidence.agreeing(evidence.seen(offset + (cmath.rect(1 + scale, turn) - 1) * reach))])
        is_turned = abs(turn) * _size(evidence, origin) > _ON_A_RAIL and abs(scale) <= _GREATEST_SCALE
        if is_turned and len(others) + 2 <= len(before) and 2 * len(others) < len(set(names)):
            items, rest = (tuple(sorted(each, key=natural_order)) for each in (set(names) - others, others))
            found.append(Shift("coordinates", offset, scale, origin, items, rest, turn=turn))
    return min(found, key=lambda shift: (len(shift.others), abs(shift.offset)), default=None)


def _terms(evidence: _Evidence, origin: complex, scaled: bool) -> Reals:
    """What each shot's error along the track would be for a metre east, a metre north, and a scale."""
    ways, reach = evidence.tangents, evidence.places - origin
    terms = [ways.real, ways.imag, (reach * ways.conj()).real / _size(evidence, origin)]
    return np.stack(terms if scaled else terms[:2], axis=1)


def _size(evidence: _Evidence, origin: complex) -> float:
    return max(float(np.abs(evidence.places - origin).max()), 1.0)


def _solved(terms: Reals, errors: Reals, allowed: Reals) -> Reals:
    """What the directions of the track leave open, such as a shift across a straight, is taken as nothing."""
    return np.asarray(np.linalg.lstsq(terms / allowed[:, None], errors / allowed, rcond=0.02)[0], float)


def _fits(design: Design, evidence: _Evidence, origin: complex, in_plan: bool) -> Iterator[_Fit]:
    """Each comes from a few shots, and then from all that share it, so that an item that has moved bends none."""
    if in_plan and looks_like_mga(origin):
        yield from _datums(design, origin)
    errors, count = evidence.seen(0).real, len(evidence.items)
    order = np.lexsort((evidence.places.imag, evidence.places.real))
    sample = order[np.unique(np.linspace(0, count - 1, _SAMPLE).astype(int))].tolist()
    for scaled in (False, True):
        terms, tried = _terms(evidence, origin, scaled), set()
        for few in (
            list(each) for size in range(1 + scaled, 2 + scaled + in_plan) for each in combinations(sample, size)
        ):
            left = np.abs(errors - terms @ _solved(terms[few], errors[few], np.ones(len(few))))
            near = left <= np.minimum(evidence.allowed, np.maximum(np.abs(errors) / 2, _NOISE))
            if 2 * near.sum() < count or near.tobytes() in tried:
                continue
            tried.add(near.tobytes())
            solution = _solved(terms[near], errors[near], evidence.allowed[near])
            fit = _fit_of(evidence, origin, _across(evidence, origin, solution, near) if in_plan else solution)
            if abs(fit.scale) <= _GREATEST_SCALE:
                yield fit


def _across(evidence: _Evidence, origin: complex, solution: Reals, near: np.ndarray) -> Reals:
    """Errors along the track leave one thing open: a shift across a straight, or the scale of an arc.

    It is taken as the least that puts most joints on a rail or on the centreline.
    """

    def correction(terms: Reals) -> np.ndarray:
        fit = _fit_of(evidence, origin, terms)
        return np.asarray(fit.offset + fit.scale * (evidence.places - origin))

    terms = _terms(evidence, origin, len(solution) > 2)[near]
    free = np.linalg.eigh(terms.T @ terms)[1][:, 0]
    left, pulls = evidence.seen(correction(solution)).imag, (correction(free) * evidence.tangents.conj()).imag
    joints = np.flatnonzero(near & ~np.isnan(evidence.half_gauges) & (np.abs(pulls) > 0.1))[:_SAMPLE].tolist()
    moves = [0.0, *((left[n] + rail * evidence.half_gauges[n]) / pulls[n] for n in joints for rail in (-1, 0, 1))]
    move = max(moves, key=lambda move: (evidence.sharing(correction(solution + move * free)).sum(), -abs(move)))
    return np.asarray(solution + move * free, float)


def _fit_of(evidence: _Evidence, origin: complex, solution: Reals) -> _Fit:
    east, north, *rest = solution.tolist()
    return _Fit(complex(east, north), rest[0] / _size(evidence, origin) if rest else 0.0)


def _without_levers(evidence: _Evidence, origin: complex, shared: np.ndarray) -> np.ndarray:
    """None, if the scale rests on one place: a line can be drawn through any far item that has really moved."""
    terms, errors, kept = _terms(evidence, origin, True), evidence.seen(0).real, np.flatnonzero(shared)
    for end in (kept[np.argmin(terms[kept, 2])], kept[np.argmax(terms[kept, 2])]) if len(kept) else ():
        rest = shared & (np.abs(evidence.places - evidence.places[end]) > 0.05 * _size(evidence, origin))
        if not rest.any():
            return np.zeros_like(shared)
        foretold = terms @ _solved(terms[rest], errors[rest], evidence.allowed[rest])
        if (np.abs(errors - foretold) > evidence.allowed)[shared].any():
            return np.zeros_like(shared)
    return shared


def _datums(design: Design, origin: complex) -> Iterator[_Fit]:
    """In each zone, if the project does not say which it is in."""
    grid = design.project.grid
    for zone in [grid.zone] if grid else ZONES[1:-2]:
        step, where = _datum_step(zone, origin), f" in zone {zone}" if grid else ""
        if not grid or grid.datum == "GDA2020":
            yield _Fit(-step, 0.0, f"GDA94 ones are against GDA2020{where}")
        if not grid or grid.datum == "GDA94":
            yield _Fit(step, 0.0, f"GDA2020 ones are against GDA94{where}")


@cache
def _datum_step(zone: int, point: complex) -> complex:
    """From a mark's MGA94 coordinates to its MGA2020 ones."""
    from pyproj import Transformer

    east, north = Transformer.from_crs(28300 + zone, 7800 + zone, always_xy=True).transform(point.real, point.imag)
    return complex(east, north) - point


def without(design: Design, shift: Shift, seen: Observation) -> Observation:
    """The observation, with the shift taken out of each of its shots."""
    seen, site = replace(seen, further=tuple(without(design, shift, shot) for shot in seen.further)), seen.item
    if shift.of == "coordinates" and seen.point is not None:
        point = shift.origin + (seen.point - shift.offset - shift.origin) / (1 + shift.factor)
        foot = foot_on(design.index, site.track, point)
        if not seen.has_track:
            foot = next(iter(design.index.near(point, foot.gap)), foot)
        return replace(seen, point=point, item=site if seen.has_chainage else site.at(foot.position))
    chainage = design.chainage(site.position)
    if shift.of == "chainage" and seen.has_chainage and shift.span[0] <= chainage <= shift.span[1]:
        distance = min(max(site.distance - shift.at(chainage).real, 0.0), design.index.length(site.track))
        return replace(seen, item=site.at(Position(site.track, distance)))
    return seen
