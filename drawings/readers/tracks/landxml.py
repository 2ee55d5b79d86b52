"""Tracks from the alignments of a LandXML file."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element as Node

from msgspec.structs import replace

from designer.cancellation import cancellable
from designer.errors import InputError
from designer.geometry.curves import end_of
from designer.geometry.junctions import TOLERANCE
from designer.model.assumed import Assumed, Profile
from designer.model.chainage import chainage_at
from designer.model.extent import MOST_EQUATIONS, MOST_TRACKS, check_element
from designer.model.keywords import choose
from designer.model.numbers import metres
from designer.model.track import Element, Equation, Level, Track
from drawings.readers.guesses import Guess
from drawings.readers.text import clean
from drawings.readers.tracks.landxml_axes import eastings_first
from drawings.readers.tracks.landxml_cant import says_cant, says_gauge, with_gauge_and_cant
from drawings.readers.tracks.landxml_elements import ElementReader, finite, number
from drawings.readers.tracks.unstated import no_units, with_guesses
from drawings.readers.xml_file import read_xml

_UNITS = {
    "meter": 1.0,
    "metre": 1.0,
    "millimeter": 0.001,
    "centimeter": 0.01,
    "kilometer": 1000.0,
    "foot": 0.3048,
    "ussurveyfoot": 1200 / 3937,
    "inch": 0.0254,
    "mile": 1609.344,
}
_HEIGHT_UNITS = _UNITS | {"feet": 0.3048, "miles": 1609.344}
_CURVE_STEPS = 8
_MISSING = 1.0
_MOST_PROFILES = 20


def read_landxml(path: Path, notes: list[str], only: Sequence[str] = ()) -> list[Track]:
    """Every alignment, or those named in `only`."""
    root = read_xml(path, ("Units", "Alignment", "CgPoint"), notes)
    if root.tag != "LandXML":
        raise InputError(f"it is XML, but not LandXML (its root is {root.tag[:40]})", path)
    units = root.find("Units/*")
    unit_name = "meter" if units is None else units.get("linearUnit", "meter" if units.tag == "Metric" else "foot")
    if units is None:
        notes.append(no_units(path.name, "Confirm it, or have the file exported again with its units."))
    if unit_name.lower() not in _UNITS:
        raise InputError(f"unknown linear unit '{unit_name}'", path, "Units")
    reader = ElementReader(root, _UNITS[unit_name.lower()])
    height_name = unit_name if units is None else units.get("elevationUnit", unit_name)
    if height_name.lower() not in _HEIGHT_UNITS:
        raise InputError(f"unknown elevation unit '{height_name}'", path, "Units")
    upward = _HEIGHT_UNITS[height_name.lower()]
    if abs(upward / reader.unit - 1) < 1e-3:
        upward = reader.unit  # LandXML has only one name for the two feet of an elevation.
    imperial = units is not None and units.tag == "Imperial"

    alignments: dict[str, Node] = {}
    for node in root.iter("Alignment"):
        if len(alignments) >= MOST_TRACKS:
            raise InputError(f"it has more than {MOST_TRACKS:,} alignments", path)
        name = given = clean(node.get("name", "")) or "Alignment"
        while name in alignments:
            name = f"{given}-{len(alignments) + 1}" if name == given else f"{name}+"
            notes.append(f"Two alignments are named {given}; the later one is now {name}.")
        alignments[name] = node
    tracks = []
    try:
        names = list(dict.fromkeys(n if n in alignments else choose(n, alignments, "alignment") for n in only))
    except InputError as error:
        raise InputError(error.cause, path) from error
    reader.eastings_first = eastings_first(path.name, alignments.values(), reader, notes)
    for name in cancellable(names or alignments):
        try:
            if track := _track(name, alignments[name], reader, upward, imperial, notes):
                tracks.append(track)
        except InputError as error:
            raise InputError(error.cause, path, ", ".join(filter(None, (f"alignment {name}", error.place)))) from error
    if not tracks:
        raise InputError("it holds no alignment with horizontal geometry", path)
    gauged, canted = ({t.name for t in tracks if says(alignments[t.name])} for says in (says_gauge, says_cant))
    return with_guesses(path.name, tracks, gauged, canted, notes)


def _track(
    name: str, node: Node, reader: ElementReader, upward: float, imperial: bool, notes: list[str]
) -> Track | None:
    """`upward` is the unit of its levels."""
    elements: list[Element] = []
    for count, child in enumerate((c for c in node.iterfind("CoordGeom/*") if c.tag != "Feature"), 1):
        try:
            before = end_of(elements[-1]) if elements else None
            found = reader.read(child, before)
            for element in found:
                check_element(element)
            if found and before and (gap := abs(found[0].start - before.point)) > TOLERANCE:
                raise InputError(f"it starts {metres(gap)} from the end of the element before it")
            elements += found
        except InputError as error:
            raise InputError(error.cause, place=f"element {count} ({child.tag})") from error
    if not elements:
        statement = f"Alignment {name} has no horizontal geometry, and was left out."
        cure = "Have it exported again, or confirm that it is not track."
        notes.append(Guess(Assumed("unread", name, "left out", (), statement, cure)))
        return None

    track = Track(name, tuple(elements), number(node, "staStart", 0.0) * reader.unit)
    declared = number(node, "length", track.length / reader.unit) * reader.unit
    if abs(declared - track.length) > 0.01:
        statement = (
            f"{name} declares a length of {metres(declared)}, but its elements add up to {metres(track.length)}. "
            "The elements are used."
        )
        cure = "Have it exported again, or confirm that no track is missing."
        missing = Guess(Assumed("unread", f"{name} length", "the elements", (name,), statement, cure))
        notes.append(missing if declared - track.length > _MISSING else statement)
    equations, length = list(node.iter("StaEquation")), track.length
    if len(equations) > MOST_EQUATIONS:
        raise InputError(f"it has more than {MOST_EQUATIONS:,} chainage equations")
    for equation in sorted(equations, key=lambda equation: number(equation, "staInternal", 0.0)):
        track = _with_equation(track, length, equation, reader.unit, notes)
    track = with_gauge_and_cant(track, node, reader.unit, imperial, notes)
    return _with_profile(track, node, reader.unit, upward, notes)


def _with_profile(track: Track, node: Node, unit: float, upward: float, notes: list[str]) -> Track:
    """The first, if there are several. The others are kept to choose from."""
    profiles: dict[str, Profile] = {}
    offered, faults = node.findall("Profile/ProfAlign"), list[str]()
    for count, each in enumerate(offered[:_MOST_PROFILES], 1):
        name = clean(each.get("name", ""))
        name = name if name and name not in profiles else f"{name} {count}".strip()
        if levels := _profile(each, unit, upward, track, faults):
            profiles[name] = Profile(name, levels)
    if not profiles:
        cure = "Have it exported again, or confirm that level items give its grades."
        notes += (Guess(Assumed("profile", track.name, "left out", (track.name,), each, cure)) for each in faults[:1])
        return track
    notes += faults
    first, differ = next(iter(profiles.values())), len({each.levels for each in profiles.values()}) > 1
    if differ or len(profiles) < len(offered):
        statement = f"{track.name} has {len(offered)} profiles. Its levels are taken from '{first.name}'."
        cure = f"Confirm it, or choose from {', '.join(profiles)}."
        notes.append(
            Guess(Assumed("profile", track.name, first.name, (track.name,), statement, cure, (*profiles.values(),)))
        )
    last, length = first.levels[-1].distance, track.length
    if abs(last - length) > _MISSING >= abs(track.start_chainage + last - chainage_at(track, length)):
        statement = (
            f"The profile of {track.name} ends at its last chainage, so it may follow the chainage equations. "
            "Its stations are taken to run on through them."
        )
        cure = "Have it exported with internal stations, or confirm that it has them."
        notes.append(Guess(Assumed("profile", f"{track.name} stations", "as placed", (track.name,), statement, cure)))
    return replace(track, profile=first.levels)


def _with_equation(track: Track, length: float, node: Node, unit: float, notes: list[str]) -> Track:
    if node.get("staIncrement", "increasing").lower() != "increasing":
        raise InputError(
            "chainage that decreases along a track is not supported; reverse the alignment", place=node.tag
        )
    last = track.equations[-1].distance if track.equations else 0.0
    if "staInternal" in node.attrib:
        distance = number(node, "staInternal") * unit - track.start_chainage
    else:
        distance = last + number(node, "staBack") * unit - chainage_at(track, last)
    if not last - TOLERANCE <= distance <= length + TOLERANCE:
        raise InputError(f"it lies {metres(distance)} along a track of {metres(length)}", place=node.tag)
    distance = min(max(distance, last), length)
    back = chainage_at(track, distance)
    if abs(number(node, "staBack", back / unit) * unit - back) > 0.01:
        statement = f"A chainage equation of {track.name} disagrees with itself. Its internal station is used."
        cure = "Have it exported again, or confirm that the internal station is right."
        subject = f"{track.name} equation {len(track.equations) + 1}"
        notes.append(Guess(Assumed("unread", subject, "its internal station", (track.name,), statement, cure)))
    return replace(track, equations=(*track.equations, Equation(distance, number(node, "staAhead") * unit)))


def _profile(node: Node, unit: float, upward: float, track: Track, notes: list[str]) -> tuple[Level, ...]:
    """Vertical curves are taken as parabolas, which a circular one of railway radius matches to a millimetre."""
    corners = [child for child in node if child.tag != "Feature"]
    try:
        points = [
            complex(*(finite(word, "a level") for word in (c.text or "").split(None, 2)[:2])) * unit for c in corners
        ]
        reaches = [
            [number(c, side, number(c, "length", 0.0) / 2) * unit for side in ("lengthIn", "lengthOut")]
            for c in corners
        ]
    except InputError as error:
        notes.append(f"The profile of {track.name} was left out: {error.cause}.")
        return ()
    if len(points) < 2 or any(second.real <= first.real for first, second in pairwise(points)):
        notes.append(f"The profile of {track.name} was left out: its stations do not rise.")
        return ()
    shape = points[:1]
    for before, corner, after, (back, ahead) in zip(points, points[1:], points[2:], reaches[1:], strict=False):
        start = corner + (before - corner) * back / (corner - before).real
        end = corner + (after - corner) * ahead / (after - corner).real
        shares = [step / _CURVE_STEPS for step in range(_CURVE_STEPS + 1)] if back or ahead else [0.0]
        shape += [(1 - t) ** 2 * start + 2 * t * (1 - t) * corner + t**2 * end for t in shares]
    ordered = sorted([*shape, points[-1]], key=lambda point: point.real)
    rise = upward / unit
    return tuple(Level(round(p.real - track.start_chainage, 3), round(p.imag * rise, 4)) for p in ordered)
