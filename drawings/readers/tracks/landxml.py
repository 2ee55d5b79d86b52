"""Tracks from the alignments of a LandXML file."""

import math
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element as Node

from msgspec.structs import replace

from designer.cancellation import cancellable
from designer.errors import InputError
from designer.geometry.curves import end_of
from designer.geometry.junctions import TOLERANCE
from designer.model.chainage import chainage_at, distances_at
from designer.model.extent import MOST_EQUATIONS, MOST_TRACKS, check_element
from designer.model.keywords import choose
from designer.model.numbers import metres
from designer.model.track import STANDARD_GAUGE, Cant, Element, Equation, Level, Track
from drawings.readers.text import clean
from drawings.readers.tracks.landxml_elements import ElementReader, finite, number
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
_USUAL_GAUGES = (1.067, 1.435, 1.6)
_OVERRUN = 1.0
_CURVE_STEPS = 8


def read_landxml(path: Path, notes: list[str], only: Sequence[str] = ()) -> list[Track]:
    """Every alignment, or those named in `only`."""
    root = read_xml(path, ("Units", "Alignment", "CgPoint"), notes)
    if root.tag != "LandXML":
        raise InputError(f"it is XML, but not LandXML (its root is {root.tag[:40]})", path)
    units = root.find("Units/*")
    unit_name = "meter" if units is None else units.get("linearUnit", "meter" if units.tag == "Metric" else "foot")
    if units is None:
        notes.append(f"{path.name} states no units, so metres are assumed.")
    if unit_name.lower() not in _UNITS:
        raise InputError(f"unknown linear unit '{unit_name}'", path, "Units")
    reader = ElementReader(root, _UNITS[unit_name.lower()])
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
    for name in cancellable(names or alignments):
        try:
            if track := _track(name, alignments[name], reader, imperial, notes):
                tracks.append(track)
        except InputError as error:
            raise InputError(error.cause, path, ", ".join(filter(None, (f"alignment {name}", error.place)))) from error
    if not tracks:
        raise InputError("it holds no alignment with horizontal geometry", path)
    return tracks


def _track(name: str, node: Node, reader: ElementReader, imperial: bool, notes: list[str]) -> Track | None:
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
        notes.append(f"Alignment {name} has no horizontal geometry, and was left out.")
        return None

    track = Track(name, tuple(elements), number(node, "staStart", 0.0) * reader.unit)
    declared = number(node, "length", track.length / reader.unit) * reader.unit
    if abs(declared - track.length) > 0.01:
        notes.append(
            f"{name} declares a length of {metres(declared)}, but its elements add up to {metres(track.length)}. "
            "The elements are used."
        )
    equations, length = list(node.iter("StaEquation")), track.length
    if len(equations) > MOST_EQUATIONS:
        raise InputError(f"it has more than {MOST_EQUATIONS:,} chainage equations")
    for equation in sorted(equations, key=lambda equation: number(equation, "staInternal", 0.0)):
        track = _with_equation(track, length, equation, reader.unit, notes)
    for cant in node.findall("Cant")[:1]:
        track = replace(track, gauge=_gauge(name, cant, reader.unit, notes))
        track = replace(track, cant=_cant(track, cant, reader.unit, imperial, notes))
    if len(node.findall("Cant")) > 1:
        notes.append(f"{name} has more than one cant table. The first is used.")
    for profile in node.findall("Profile/ProfAlign")[:1]:
        track = replace(track, profile=_profile(profile, reader.unit, track, notes))
    if not track.cant:
        notes.append(f"{name} gives no cant, so it is taken as flat.")
    return track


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
        notes.append(f"A chainage equation of {track.name} disagrees with itself. Its internal station is used.")
    return replace(track, equations=(*track.equations, Equation(distance, number(node, "staAhead") * unit)))


def _profile(node: Node, unit: float, track: Track, notes: list[str]) -> tuple[Level, ...]:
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
    return tuple(Level(round(point.real - track.start_chainage, 3), round(point.imag, 4)) for point in ordered)


def _gauge(name: str, node: Node, unit: float, notes: list[str]) -> float:
    given = number(node, "gauge", 0.0)
    if not given:
        return STANDARD_GAUGE
    # Exporters write it in the file's unit, in millimetres or in inches.
    gauge = next((round(given * scale, 4) for scale in (unit, 1.0, 0.001, 0.0254) if 0.5 <= given * scale <= 2), None)
    if gauge is None:
        raise InputError(f"{given:g} is not a track gauge", place="Cant")
    if not any(math.isclose(gauge, usual, abs_tol=0.001) for usual in _USUAL_GAUGES):
        notes.append(f"{name} has an unusual gauge of {gauge * 1000:.0f} mm. Check that it is between running faces.")
    return gauge


def _cant(track: Track, node: Node, unit: float, imperial: bool, notes: list[str]) -> tuple[Cant, ...]:
    rows = node.findall("CantStation")
    stations = [number(row, "station") * unit for row in rows]
    applied = [number(row, "appliedCant") for row in rows]
    scale = 25.4 if imperial else 1.0
    if not imperial and 0 < max(map(abs, applied), default=0) < 0.5:
        scale = 1000.0
        notes.append(f"The cant of {track.name} is read as metres, since no figure reaches 0.5.")

    distances, length = [station - track.start_chainage for station in stations], track.length
    if any(not -_OVERRUN <= distance <= length + _OVERRUN for distance in distances):
        by_chainage = [distances_at(track, station) for station in stations]
        if all(len(found) == 1 for found in by_chainage):
            distances = [found[0] for found in by_chainage]
        else:
            notes.append(f"The cant table of {track.name} runs past an end of the track. Check where its cant lies.")
    figures = (Cant(distance, cant * scale) for distance, cant in zip(distances, applied, strict=True))
    return tuple(sorted(figures, key=lambda cant: cant.distance))
