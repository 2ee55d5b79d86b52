"""A track from the line of an underlay that is pointed at, with all that carries on from it."""

from collections.abc import Iterator

from msgspec.structs import replace

from designer.cancellation import cancellable
from designer.editing.tracks import with_new_track
from designer.errors import InputError
from designer.geometry.centreline import Centreline
from designer.geometry.curves import Pose, element_from, pose_at
from designer.geometry.junctions import TOLERANCE
from designer.model.assumed import Assumed
from designer.model.project import Project
from designer.model.track import TIGHTEST_CURVATURE, Element
from drawings.readers.guesses import assumed_in
from drawings.readers.linework import LineSnap, PlacedLinework
from drawings.readers.tracks.chaining import Piece, chains
from drawings.readers.tracks.unstated import with_guesses

_SAME = 0.001
_UNITS_CURE = "Check a known length and confirm it, or place the underlay by two known points and trace it again."


def connected(snap: LineSnap) -> Iterator[int]:
    """The numbers of the curves of its layer that can be reached from it, end by end. It comes first."""
    linework, layer = snap.linework, snap.linework.curves[snap.number].layer
    queue, seen = [snap.number], {snap.number}
    for number in queue:
        yield number
        for end in linework.strokes[number].points[[0, -1]].tolist():
            met = [n for n in linework.near(end, TOLERANCE) if n not in seen and linework.curves[n].layer == layer]
            queue += met
            seen.update(met)


def chain_at(snap: LineSnap) -> tuple[Element, ...]:
    """In grid coordinates. At a fork it takes the smoother way, as an import does."""
    first, *others = cancellable(connected(snap))
    pieces = [_piece(snap.linework, first)]
    for number in cancellable(others):
        try:
            pieces.append(_piece(snap.linework, number))
        except InputError:
            continue  # It cannot be track, so the chain stops short of it.
    longest = max(pieces[0].elements, key=lambda element: element.length)
    middle = pose_at(longest, longest.length / 2).point
    return min(chains(pieces, [])[pieces[0].layer], key=lambda chain: abs(Centreline(chain).foot(middle)[1]))


def _piece(linework: PlacedLinework, number: int) -> Piece:
    curve, underlay = linework.curves[number], linework.underlay
    if curve.elements is None:
        raise InputError("a circle cannot be track")
    elements = tuple(
        element_from(
            Pose(underlay.origin + own.start * underlay.unit, own.heading + underlay.rotation),
            own.length * underlay.scale,
            getattr(own, "curvature", 0.0) / underlay.scale,
        )
        for own in curve.elements()
    )
    if not elements or any(abs(getattr(element, "curvature", 0.0)) > TIGHTEST_CURVATURE for element in elements):
        raise InputError("that is too small to be track; check the underlay's scale")
    return Piece(curve.layer, elements, curve.directed)


def with_traced(project: Project, snap: LineSnap, chain: tuple[Element, ...]) -> Project:
    """The track is named for its layer. What the drawing does not say of it is recorded as assumed."""
    for track in project.tracks:
        if len(track.elements) == len(chain) and all(map(_alike, track.elements, chain)):
            raise InputError(f"that line is already the track {track.name}")
    project = with_new_track(project, snap.linework.curves[snap.number].layer, chain)
    track, notes = project.tracks[-1], list[str]()
    with_guesses(snap.linework.underlay.name, [track], (), (), notes)
    for guess in (*_units(snap.linework, track.name), *assumed_in(notes)):
        project = _assuming(project, guess)
    return project


def _alike(one: Element, other: Element) -> bool:
    return all(abs(pose_at(one, along).point - pose_at(other, along).point) < _SAME for along in (0.0, one.length))


def _units(linework: PlacedLinework, track: str) -> Iterator[Assumed]:
    name, scale = linework.underlay.name, linework.underlay.scale
    if scale != 1:
        statement = f"{name} was scaled by {scale:.6g} to fit two points, so what is traced is only as true as those."
        yield Assumed("units", name, f"scaled by {scale:.6g}", (track,), statement, _UNITS_CURE)
    elif linework.source.units:
        yield replace(linework.source.units, tracks=(track,), cure=_UNITS_CURE)


def _assuming(project: Project, guess: Assumed) -> Project:
    """The same guess about earlier tracks takes this one in too, unless it has been confirmed."""
    for earlier in project.assumed:
        alike = replace(earlier, tracks=guess.tracks, subject=guess.subject) == guess
        if alike and earlier.tracks and earlier.subject.startswith(guess.subject):
            wider = replace(earlier, tracks=earlier.tracks + guess.tracks)
            return replace(project, assumed=tuple(wider if each is earlier else each for each in project.assumed))
    return project.with_assumed([guess])
