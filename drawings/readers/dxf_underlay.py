"""A DXF's lines and text as CAD shows them, for an underlay."""

import cmath
import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from ezdxf.entities import Circle, DXFGraphic, MText, Text
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Vec3

from designer.cancellation import cancellable
from designer.errors import InputError
from designer.geometry.curves import Points
from designer.model.assumed import Assumed
from designer.model.grid import looks_like_mga
from designer.model.track import LARGEST_COORDINATE
from drawings.plans.composing.fonts import CAP_HEIGHT, printable, text_width, wrap
from drawings.readers.dxf.document import load_dxf, refusing_damage
from drawings.readers.dxf.visibility import Visibility
from drawings.readers.guesses import assumed_in
from drawings.readers.linework import Curve, Linework, Writing
from drawings.readers.text import clean
from drawings.readers.tracks.dxf_tracks import DxfLayers, directed

_LONGEST_TEXT, _MOST_LINES = 200, 40
_LINE_SPACING = 5 / 3
"""Of MTEXT, in heights of its capitals."""


def read_linework(content: bytes, name: str) -> Linework:
    drawing, notes = load_dxf(content, name), list[str]()
    with refusing_damage(name):
        visibility = Visibility(drawing)
        listed = list(visibility.entities())
    reader = DxfLayers(Path(name), notes, opened=(drawing, [(layer, entity) for layer, _, entity in listed]))
    traceable = {entity for entities in reader.entities.values() for entity in entities}
    outlines = reader.outlined([entity for *_, entity in listed if entity in traceable or isinstance(entity, Circle)])
    curves, writings = [], list[Writing]()
    for layer, needs, entity in cancellable(listed):
        if entity in outlines:
            elements = partial(reader.elements, entity) if entity in traceable else None
            curves.append(Curve(layer, needs, *_shape(reader, entity, outlines[entity]), elements, directed(entity)))
        elif isinstance(entity, Text | MText) and entity.dxftype() != "ATTDEF":
            with refusing_damage(name):
                lines = _text(entity, needs) if isinstance(entity, Text) else _mtext(entity, needs)
                writings += (_in_metres(each, reader.unit) for each in lines if _sound(each))
    if not curves:
        raise InputError("it has no linework to show", name)
    used = set[str]().union(*(curve.needs for curve in curves), *(writing.needs for writing in writings))
    layers = {layer: visibility.layers[layer] for layer in sorted(used, key=str.casefold)}
    return Linework(curves, writings, layers, _units_guess(reader, notes, curves))


def _shape(reader: DxfLayers, entity: DXFGraphic, outline: Points) -> tuple[Points, np.ndarray | None]:
    """Its true vertices and arcs, or else its outline."""
    try:
        corners = reader.corners(entity)
    except InputError:
        corners = []
    points, turns = np.array([point for point, _ in corners], complex), np.array([turn for _, turn in corners[:-1]])
    if len(corners) < 2 or not (np.abs(turns) < 6.2).all() or not np.diff(points).any():
        return outline, None
    return points, turns


def _units_guess(reader: DxfLayers, notes: list[str], curves: list[Curve]) -> Assumed | None:
    name, unit = reader.path.name, reader.unit_name
    if reader.unit != 1 and looks_like_mga(complex(curves[0].points[0]) / reader.unit):
        return Assumed("units", name, unit, (), f"{name} says that its unit is {unit}, but it looks like MGA metres.")
    return next(iter(assumed_in(notes)), None)


def _flat(vector: Vec3) -> complex:
    return complex(vector.x, vector.y)


def _sound(writing: Writing) -> bool:
    return all(0 < size < 1e3 * LARGEST_COORDINATE for size in (abs(writing.at) + 1, abs(writing.run), writing.height))


def _in_metres(writing: Writing, unit: float) -> Writing:
    return writing._replace(at=writing.at * unit, run=writing.run * unit, height=writing.height * unit)


def _text(entity: Text, needs: frozenset[str]) -> Iterator[Writing]:
    words, height = printable(clean(entity.plain_text())[:_LONGEST_TEXT]), entity.dxf.height
    ocs, (align, first, second) = entity.ocs(), entity.get_placement()
    at = _flat(ocs.to_wcs(first))
    if align in (TextEntityAlignment.ALIGNED, TextEntityAlignment.FIT) and second is not None:
        yield Writing(needs, words, at, _flat(ocs.to_wcs(second)) - at, height)
        return
    direction = _flat(ocs.to_wcs(Vec3.from_deg_angle(entity.dxf.rotation)))
    run = direction * text_width(words, height / CAP_HEIGHT) * entity.dxf.width
    across = {1: 0.5, 2: 1.0, 4: 0.5}.get(entity.dxf.halign, 0.0)
    up = 0.5 if align == TextEntityAlignment.MIDDLE else {1: -0.3, 2: 0.5, 3: 1.0}.get(entity.dxf.valign, 0.0)
    at -= run * across
    if ocs.uz.z < 0:
        # CAD shows it mirrored. Here it fills the same room, the right way round.
        at, run, direction = at + run, -run, -direction
    yield Writing(needs, words, at - 1j * direction * height * up, run, height)


def _mtext(entity: MText, needs: frozenset[str]) -> Iterator[Writing]:
    height, room = entity.dxf.char_height, entity.dxf.get("width", 0)
    size, lines = height / CAP_HEIGHT, list[str]()
    for paragraph in str(entity.plain_text()).split("\n")[:_MOST_LINES]:
        words = printable(clean(paragraph)[:_LONGEST_TEXT])
        # CAD breaks a line only between words, and its font may be narrower than this one.
        longest = max((text_width(word, size) for word in words.split()), default=0.0)
        lines += wrap(words, 1.15 * max(room, longest), size) if room > 0 else [words]
    if entity.dxf.hasattr("text_direction"):
        direction = cmath.rect(1, cmath.phase(_flat(entity.dxf.text_direction)))
    else:
        direction = cmath.rect(1, math.radians(entity.dxf.rotation))
    down, across = (share / 2 for share in divmod(entity.dxf.attachment_point - 1, 3))
    step = height * _LINE_SPACING * entity.dxf.line_spacing_factor
    top = down * (height + step * (len(lines) - 1))
    for number, words in enumerate(lines):
        width = text_width(words, size)
        start = complex(-width * across, top - height - step * number)
        yield Writing(needs, words, _flat(entity.dxf.insert) + start * direction, width * direction, height)
