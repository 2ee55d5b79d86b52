"""The gauge and cant of a LandXML alignment."""

import math
from bisect import bisect_left
from itertools import accumulate, pairwise
from xml.etree.ElementTree import Element as Node

from msgspec.structs import replace

from designer.errors import InputError
from designer.model.assumed import Assumed, gauge_text
from designer.model.chainage import distances_at
from designer.model.track import Cant, Track
from drawings.readers.guesses import Guess
from drawings.readers.tracks.landxml_elements import number

_USUAL_GAUGES = (1.067, 1.435, 1.6)
_OVERRUN = 1.0
_AT_A_SEAM = 0.05
_CHECK = "Check the cant in the track's properties, and confirm it."


def says_gauge(alignment: Node) -> bool:
    return any(number(table, "gauge", 0.0) for table in alignment.findall("Cant")[:1])


def says_cant(alignment: Node) -> bool:
    return alignment.find("Cant/CantStation") is not None or _has_superelevation(alignment)


def _has_superelevation(alignment: Node) -> bool:
    return any(len(node) for node in alignment.iter("Superelevation"))


def with_gauge_and_cant(track: Track, alignment: Node, unit: float, imperial: bool, notes: list[str]) -> Track:
    name, tables = track.name, alignment.findall("Cant")
    if says_gauge(alignment):
        track = replace(track, gauge=_gauge(name, tables[0], unit, notes))
    filled = [table for table in tables if table.find("CantStation") is not None]
    if len(filled) > 1:
        statement = f"{name} has more than one cant table. The first is used."
        notes.append(Guess(Assumed("cant", f"{name} tables", "the first table", (name,), statement, _CHECK)))
    track = replace(track, cant=_cant(track, filled[0], unit, imperial, notes)) if filled else track
    if _has_superelevation(alignment) and not any(cant.millimetres for cant in track.cant):
        statement = f"{name} gives its cant as road superelevation, which is not read, so it is taken as flat."
        cure = "Enter the cant in the track's properties, or export it as rail cant. Then confirm this."
        notes.append(Guess(Assumed("cant", f"{name} superelevation", "left out", (name,), statement, cure)))
    return track


def _gauge(name: str, node: Node, unit: float, notes: list[str]) -> float:
    given = number(node, "gauge")
    # Exporters write it in the file's unit, in millimetres or in inches.
    gauge = next((round(given * scale, 4) for scale in (unit, 1.0, 0.001, 0.0254) if 0.5 <= given * scale <= 2), None)
    if gauge is None:
        raise InputError(f"{given:g} is not a track gauge", place="Cant")
    if not any(math.isclose(gauge, usual, abs_tol=0.001) for usual in _USUAL_GAUGES):
        statement = f"{name} has an unusual gauge of {gauge_text(gauge)}. Check that it is between running faces."
        notes.append(Guess(Assumed("gauge", name, gauge_text(gauge), (name,), statement)))
    return gauge


def _cant(track: Track, node: Node, unit: float, imperial: bool, notes: list[str]) -> tuple[Cant, ...]:
    rows, name = node.findall("CantStation"), track.name
    stations = [number(row, "station") * unit for row in rows]
    applied = [number(row, "appliedCant") for row in rows]
    scale = 25.4 if imperial else 1.0
    if not imperial and 0 < max(map(abs, applied)) < 0.5:
        scale = 1000.0
        notes.append(f"The cant of {name} is read as metres, since no figure reaches 0.5.")
    distances, doubt = _placed(track, stations)
    if doubt and any(applied):
        statement = f"The cant table of {name} {doubt}."
        notes.append(Guess(Assumed("cant", f"{name} stations", "as placed", (name,), statement, _CHECK)))
    figures = (Cant(distance, cant * scale) for distance, cant in zip(distances, applied, strict=True))
    return tuple(sorted(figures, key=lambda cant: cant.distance))


def _placed(track: Track, stations: list[float]) -> tuple[list[float], str]:
    """Where each station lies along the track, and any doubt about that.

    Exporters count from the start chainage, by the chainage after each equation, or from nought, and some change over
    at an equation. Of the ways that fit on the track, the one that best meets the ends of its elements is taken.
    """
    internal, length = [station - track.start_chainage for station in stations], track.length
    ways = [(internal, "")]
    if track.equations and all(len(distances_at(track, station)) == 1 for station in stations):
        ways.append(([distances_at(track, station)[0] for station in stations], ""))
    ways.append((stations, "does not follow its chainage, so it is taken to count from the start of the track"))
    for equation in track.equations[:1]:
        before = sum(distance <= equation.distance + _AT_A_SEAM for distance in internal)
        changed = "is taken to count from the start of the track after its chainage equation"
        ways.append((internal[:before] + stations[before:], changed))
    seams = [0.0, *accumulate(element.length for element in track.elements)]

    def met(distances: list[float]) -> int:
        nearest = ((at, seams[min(bisect_left(seams, at - _AT_A_SEAM), len(seams) - 1)]) for at in distances)
        return sum(abs(at - seam) <= _AT_A_SEAM for at, seam in nearest)

    in_order = all(first <= second for first, second in pairwise(stations))
    fitting = [
        (distances, doubt)
        for distances, doubt in ways
        if all(-_OVERRUN <= distance <= length + _OVERRUN for distance in distances)
        if not in_order or all(first <= second + _AT_A_SEAM for first, second in pairwise(distances))
    ]
    if not fitting:
        return internal, "runs past an end of the track, so its cant may be misplaced"
    best, doubt = max(fitting, key=lambda way: met(way[0]))
    # A table that counts from nought may also fit by chainage, if that starts near nought.
    rivals = (
        way
        for way, _ in fitting
        if met(way) == met(best) and any(abs(a - b) > _OVERRUN for a, b in zip(way, best, strict=True))
    )
    return best, doubt or (
        "fits the track in more than one way, and is taken to follow its chainage" if any(rivals) else ""
    )
