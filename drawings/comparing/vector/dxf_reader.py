"""A DXF as marks, with notes on what could not be made into marks."""

import cmath
import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ezdxf.colors import int2rgb
from ezdxf.document import Drawing
from ezdxf.entities import AttDef, DXFEntity, DXFGraphic, Insert, MText, Text
from ezdxf.layouts import BlockLayout
from ezdxf.protocols import SupportsVirtualEntities
from ezdxf.xclip import XClip

from designer.cancellation import cancellable
from designer.errors import InputError
from drawings.comparing.vector.drawing import VectorDrawing
from drawings.comparing.vector.entities import facing, strokes_of
from drawings.comparing.vector.marks import Mark, Pen, Similarity, placed
from drawings.comparing.vector.texts import texts_of
from drawings.readers.dxf.document import copies, open_dxf, refusing_damage, stated_unit
from drawings.readers.text import clean

LARGEST_SYMBOL = 300
_COMPOUND = {"DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MULTILEADER", "MLEADER"}
_STROKES = {"MLINE", "ACAD_TABLE", "LWPOLYLINE", "POLYLINE"}
_COLOURS = {1: "red", 2: "yellow", 3: "green", 4: "cyan", 5: "blue", 6: "magenta", 7: "black"}
_BY_BLOCK, _BY_LAYER = 0, 256


@dataclass(frozen=True)
class Reading:
    path: Path
    picture: VectorDrawing
    unit: str | None
    paper_texts: set[str]
    notes: list[str]


class _Style(NamedTuple):
    """What an entity is given, or takes from its block. A block on a `frozen` layer hides all that it holds."""

    layer: str = "0"
    colour: int = _BY_LAYER
    rgb: int | None = None
    dashes: str = "bylayer"
    frozen: bool = False


@dataclass
class _Found:
    """Each of `groups` is the start, end and name of a run of marks that a block draws. Inner ones come first."""

    marks: list[Mark] = field(default_factory=list)
    groups: list[tuple[int, int, str]] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)


def read(path: Path) -> Reading:
    drawing = open_dxf(path)
    with refusing_damage(path):
        walk, model, paper = _Walk(drawing), _Found(), _Found()
        walk.add(model, drawing.modelspace(), _Style())
        notes = [f"{path.name}: not compared: {what} ({number})." for what, number in sorted(model.skipped.items())]
        for layout in drawing.layouts:
            content = [] if layout.is_modelspace else [e for e in layout if e.dxftype() != "VIEWPORT"]
            if content:
                notes.append(f"{path.name}: not compared: paper space '{layout.name}' ({len(content)} entities).")
                walk.add(paper, [a for e in content for a in (e.attribs if isinstance(e, Insert) else [e])], _Style())
    if not model.marks:
        raise InputError("its model space draws nothing that can be compared. Compare PDF plots instead", path)
    texts = {mark.text for mark in paper.marks if mark.text}
    return Reading(path, _in_symbols(model), stated_unit(drawing), texts, notes)


def _unbound(name: str) -> str:
    return re.split(r"\$\d+\$|\|", clean(name))[-1]


def _in_symbols(found: _Found) -> VectorDrawing:
    """A mark's symbol is its outermost block that is not a whole part of the drawing, such as a bound reference."""
    picture = VectorDrawing(found.marks)
    for number, (start, end, name) in enumerate(found.groups):
        count = end - start
        if count <= 12 or (count <= LARGEST_SYMBOL and picture.span_of(slice(start, end)) <= picture.span / 4):
            for mark in found.marks[start:end]:
                mark.block, mark.name = number, name
    return picture


class _Walk:
    """A block is read once for each shape and style that it is given, and its marks are then placed for each use."""

    def __init__(self, drawing: Drawing) -> None:
        self.drawing = drawing
        self.layers = {layer.dxf.name.casefold(): layer for layer in drawing.layers}
        self.styles: dict[tuple[object, ...], tuple[_Style, Pen]] = {}
        self.blocks: dict[str, tuple[BlockLayout | None, str]] = {}
        self.shapes: dict[tuple[str, float, _Style], _Found] = {}

    def add(self, found: _Found, entities: Iterable[DXFEntity], inherited: _Style) -> None:
        for entity in cancellable(entities):
            if not isinstance(entity, DXFGraphic):
                found.skipped[entity.dxftype()] += 1
                continue
            given = vars(entity.dxf).get  # Asking ezdxf for what a file leaves out is slow.
            if given("invisible"):
                continue
            try:
                key = inherited, given("layer"), given("color"), given("true_color"), given("linetype")
                style, pen = self.styles.get(key) or self.styles.setdefault(key, self._styled(entity, inherited))
                if isinstance(entity, Insert):
                    self._insert(found, entity, style)
                elif isinstance(entity, Text | MText):
                    found.marks += texts_of(entity, pen)
                elif (marks := strokes_of(entity, pen)) is not None:
                    found.marks += marks
                else:
                    self._compound(found, entity, style)
            except MemoryError:
                raise
            except Exception:  # ezdxf raises many kinds of error for degenerate geometry.
                found.skipped[f"damaged {entity.dxftype()}"] += 1

    def _compound(self, found: _Found, entity: DXFGraphic, style: _Style) -> None:
        kind, start = entity.dxftype(), len(found.marks)
        known = kind in _COMPOUND or kind in _STROKES
        parts = list(entity.__virtual_entities__()) if known and isinstance(entity, SupportsVirtualEntities) else []
        if not parts:
            found.skipped[kind] += 1
        self.add(found, parts, style)
        if kind in _COMPOUND:
            found.groups.append((start, len(found.marks), kind.lower()))

    def _insert(self, found: _Found, insert: Insert, style: _Style) -> None:
        called = insert.dxf.name
        block, name = self.blocks.get(called) or self.blocks.setdefault(called, (insert.block(), _unbound(called)))
        if block is None or block.block is None or (not len(block) and block.block.is_xref):
            found.skipped[f"external reference or missing block '{name}'"] += 1
            self.add(found, insert.attribs, style)
            return
        if insert.has_extension_dict and XClip(insert).has_clipping_path:
            found.skipped[f"the clipping of block '{name}'"] += 1
        for copy in copies(insert):
            start = len(found.marks)
            self.add(found, copy.attribs, style)
            if facing(copy):
                self._place(found, copy, block, style)
            else:
                self._explode(found, copy, block, style)
            found.groups.append((start, len(found.marks), name))

    def _place(self, found: _Found, insert: Insert, block: BlockLayout, style: _Style) -> None:
        given, at = vars(insert.dxf).get, insert.dxf.insert
        across = given("xscale") or 1.0
        factor, shift = cmath.rect(across, math.radians(given("rotation", 0))), complex(at.x, at.y)
        aspect = (given("yscale") or 1.0) / across
        if facing(insert) < 0:
            factor, shift, aspect = -factor.conjugate(), -shift.conjugate(), -aspect
        key = insert.dxf.name, aspect, style
        shape = self.shapes.get(key) or self.shapes.setdefault(key, self._shape(block, aspect, style))
        offset = len(found.marks)
        found.marks += placed(shape.marks, Similarity(factor, shift))
        found.groups += [(start + offset, end + offset, name) for start, end, name in shape.groups]
        if shape.skipped:
            found.skipped += shape.skipped

    def _shape(self, block: BlockLayout, aspect: float, style: _Style) -> _Found:
        """The block with its base at the origin, and `aspect` times as tall."""
        shape = _Found()
        if aspect == 1:
            self.add(shape, (e for e in block if not isinstance(e, AttDef) or e.is_const), style)
            if base := complex(block.base_point.x, block.base_point.y):
                shape.marks = placed(shape.marks, Similarity(1, -base))
        else:
            insert = Insert.new(dxfattribs={"name": block.name, "yscale": aspect}, doc=self.drawing)
            self._explode(shape, insert, block, style)
        return shape

    def _explode(self, found: _Found, insert: Insert, block: BlockLayout, style: _Style) -> None:
        fixed = [a.copy().transform(insert.matrix44()) for a in block.attdefs() if a.is_const]
        parts = insert.virtual_entities(skipped_entity_callback=lambda e, _: found.skipped.update([e.dxftype()]))
        self.add(found, [*fixed, *parts], style)

    def _styled(self, entity: DXFGraphic, inherited: _Style) -> tuple[_Style, Pen]:
        dxf = entity.dxf
        name = inherited.layer if dxf.layer in ("0", "") else dxf.layer
        colour, rgb, dashes = dxf.color, dxf.get("true_color"), dxf.linetype.lower()
        if colour == _BY_BLOCK and rgb is None:
            colour, rgb = inherited.colour, inherited.rgb
        dashes = inherited.dashes if dashes == "byblock" else _unbound(dashes)
        layer = self.layers.get(name.casefold())
        style = _Style(name, colour, rgb, dashes, inherited.frozen or (layer is not None and layer.is_frozen()))
        if colour == _BY_LAYER:
            colour = layer.color if layer else 7
        if dashes == "bylayer":
            dashes = _unbound(layer.dxf.linetype.lower()) if layer else "continuous"
        shade = _COLOURS.get(colour, f"colour {colour}") if rgb is None else f"RGB {tuple(int2rgb(rgb))}"
        hidden = style.frozen or (None if layer is None else layer.is_off())
        look, own = f"{shade}, {dashes}" + ", hidden" * bool(hidden), f"{style.colour} {rgb} {style.dashes}"
        return style, Pen(_unbound(name).casefold(), look, own, hidden)
