"""A plan as DXF: metres, true grid coordinates, real arcs, and a block with attributes for each symbol."""

import io
import math
import re
import uuid
from collections.abc import Collection, Iterable

import ezdxf
import numpy as np
from ezdxf import colors, units
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import BaseLayout, Modelspace
from ezdxf.lldxf.const import MTEXT_MIDDLE_CENTER, MTEXT_TOP_LEFT, VALID_DXF_LINEWEIGHTS

from designer.cancellation import cancellable, stop_if_cancelled
from drawings.plans.composing.annotations import ARROW, PADDING, Written
from drawings.plans.composing.compose import compose
from drawings.plans.composing.fonts import CAP_HEIGHT, FILES, LEADING, printable
from drawings.plans.composing.labels import SIZE
from drawings.plans.composing.marks import Circle, Path, Text
from drawings.plans.composing.plan import ALL_LAYERS, NOTES, Dimension, Marker, Plan, Stroke, printed
from drawings.plans.composing.symbols import symbol
from drawings.plans.composing.view import View, framing
from drawings.plans.sheets.unplaced import essential, unplaced

SCALE = 4.0
"""Symbols and text are sized to be plotted at 1:250, which is this many millimetres to the metre."""
STYLE = "LINESIDE"
_LONGEST = 680
"""A DXF string holds 2049 characters, and escaping can treble a text."""


def layer_name(layer: str) -> str:
    return f"LS-{layer.upper()}"


def literal(text: str) -> str:
    """Text that CAD shows as it is, and does not take for %% codes, carets, fields or \\U+ escapes."""
    text = re.sub(r"[\0-\x1f]", lambda found: f"[U+{ord(found[0]):04X}]", " ".join(text.split()))
    if len(text) > _LONGEST:
        text = text[: _LONGEST - 1] + "…"
    if "%%" in text or "%<" in text:
        text = text.replace("%", "%%%")
    return re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text.replace("^", "^ "))


def paragraphs(lines: Iterable[str]) -> str:
    """As `literal`, for MTEXT and the text of a DIMENSION, where a backslash, a brace and <> have meanings too."""
    escaped = (re.sub(r"([\\{}])", r"\\\1", line).replace("^", "^ ") for line in lines)
    # An empty group shows nothing, but parts the characters on either side of it.
    return "\\P".join(re.sub(r"%(?=[%<])|<(?=>)|\\(?=[UuMm]\+)", r"\g<0>{}", line) for line in escaped)


def xy(point: complex) -> tuple[float, float]:
    return float(point.real), float(point.imag)


def dxf_bytes(plan: Plan) -> bytes:
    return encoded(model(plan))


def model(plan: Plan, layers: Collection[str] = ()) -> Drawing:
    """A drawing with the plan in its model space."""
    drawing = new_drawing({*layers, *(stroke.layer for stroke in plan.strokes), *(m.layer for m in plan.markers)})
    space = drawing.modelspace()
    whole = framing(plan.outline, 1 + 1j, closest=math.inf)
    size = 1 / whole.scale + 100
    view = View(whole.centre, SCALE, size * SCALE * (1 + 1j))

    for stroke in cancellable(plan.strokes):
        if stroke.greatest_scale > SCALE:
            _add_stroke(space, stroke)
    for marker in cancellable(plan.markers):
        _add_marker(drawing, marker)
    dimension_texts: dict[complex, complex] = {}
    middles = {dimension.middle for dimension in plan.dimensions}
    composition = compose(plan, view, insist=True)
    for placed in cancellable(composition.labels):
        if placed.label.at in middles:
            dimension_texts[placed.label.at] = view.grid((placed.low + placed.high) / 2)
            continue
        for mark in placed.marks():
            attributes = {"layer": layer_name(placed.label.layer)}
            if isinstance(mark, Path):
                start, end = view.grid(mark.points)
                space.add_line(xy(start), xy(end), dxfattribs=attributes)
            elif isinstance(mark, Text):
                _add_label(space, placed.label.layer, mark.text, view.grid(mark.at))
    # In CAD a label that lies on another can be moved, but one that is left out cannot.
    for label in unplaced(essential(plan), [composition]):
        if label.layer != NOTES:
            _add_label(space, label.layer, printable(" ".join(label.lines)), label.at)
    for note in cancellable(composition.notes):
        _add_note(space, note, view)
    for dimension in cancellable(plan.dimensions):
        if abs(dimension.end - dimension.start) > 0.001:
            _add_dimension(space, dimension, dimension_texts.get(dimension.middle))

    space.reset_extents((*xy(view.corners[0]), 0), (*xy(view.corners[2]), 0))
    drawing.set_modelspace_vport(size, xy(view.centre))
    return drawing


class _Stream(io.StringIO):
    """ezdxf writes a large drawing in one long call, and only its stream can stop it."""

    def write(self, text: str) -> int:
        stop_if_cancelled()
        return super().write(text)


def encoded(drawing: Drawing) -> bytes:
    """Without the times, random identifiers and chance order that would make each copy differ."""
    drawing.classes.add_required_classes(drawing.dxfversion)
    for key in sorted(drawing.classes.classes):
        drawing.classes.classes[key] = drawing.classes.classes.pop(key)
    stream = _Stream()
    drawing.write(stream)
    text = re.sub(r"(\n  9\n\$TDU?(?:CREATE|UPDATE)\n 40\n).*", r"\g<1>2451545.0", stream.getvalue())
    text = re.sub(r"(\n  9\n\$(?:VERSION|FINGERPRINT)GUID\n  2\n).*", rf"\g<1>{{{uuid.UUID(int=0)}}}", text)
    text = re.sub(r"(\nDictionaryVariables\n280\n0\n  1\n\S+) @ .*", r"\1", text)
    return bytes(drawing.encode(text))


def new_drawing(used: Collection[str]) -> Drawing:
    """With the usual layers, and those of issued sheets that are `used`."""
    drawing = ezdxf.new("R2013", units=units.M)
    drawing.styles.add(STYLE, font=FILES[False].name)
    drawing.linetypes.add("LS-DASHED", [4 / SCALE, 3 / SCALE, -1 / SCALE], description="Dashed")
    for name, listed in ALL_LAYERS.items():
        if listed.live or listed.wash or (listed.issued and name not in used):
            continue
        layer = printed(name)
        entry = drawing.layers.add(layer_name(name), linetype="LS-DASHED" if layer.dashed else "Continuous")
        entry.description = layer.title
        entry.dxf.lineweight = min(VALID_DXF_LINEWEIGHTS, key=lambda weight: abs(weight - layer.width * 100))
        rgb = colors.RGB.from_hex(layer.colour)
        # Dark layers keep colour 7, which CAD shows black on paper and white on a dark screen.
        if rgb.luminance > 0.3 or not listed.colour:
            entry.rgb = rgb
    sizes = {"dimtxt": SIZE * CAP_HEIGHT / SCALE, "dimtsz": 0.5 / SCALE, "dimexe": 0.6 / SCALE, "dimexo": 0.0}
    drawing.dimstyles.add(STYLE, dxfattribs={**sizes, "dimgap": 0.5 / SCALE, "dimtxsty": STYLE, "dimtmove": 2})
    return drawing


def _add_label(space: Modelspace, layer: str, words: str, at: complex) -> None:
    attributes = {"layer": layer_name(layer), "style": STYLE}
    text = space.add_text(literal(words), height=SIZE * CAP_HEIGHT / SCALE, dxfattribs=attributes)
    text.set_placement(xy(at), align=TextEntityAlignment.CENTER)


def _add_stroke(space: Modelspace, stroke: Stroke) -> None:
    attributes = {"layer": layer_name(stroke.layer)}
    points = stroke.points
    turns = np.zeros(len(points) - 1) if stroke.turns is None else stroke.turns
    if len(points) > 2 or stroke.layer == "centreline":
        closed = points[0] == points[-1]
        rows = [(*xy(point), math.tan(turn / 4)) for point, turn in zip(points, [*turns, 0.0], strict=True)]
        space.add_lwpolyline(rows[:-1] if closed else rows, "xyb", close=bool(closed), dxfattribs=attributes)
    elif abs(turns[0]) < 1e-7:
        space.add_line(xy(points[0]), xy(points[1]), dxfattribs=attributes)
    else:
        start, end = points if turns[0] > 0 else points[::-1]
        centre = (start + end) / 2 + 0.5j * (end - start) / math.tan(abs(turns[0]) / 2)
        first, last = np.degrees(np.angle([start - centre, end - centre])) % 360
        space.add_arc(xy(centre), float(abs(start - centre)), float(first), float(last), dxfattribs=attributes)


def _add_marker(drawing: Drawing, marker: Marker) -> None:
    name = layer_name(marker.symbol)
    if name not in drawing.blocks:
        block = drawing.blocks.new(name)
        _draw_symbol(block, marker.symbol)
        for tag, _ in marker.attributes:
            block.add_attdef(tag, (0, 0), height=0.5, dxfattribs={"flags": 1, "style": STYLE})
    attributes = {"layer": layer_name(marker.layer)}
    turn = {"rotation": math.degrees(np.angle(marker.tangent))}
    insert = drawing.modelspace().add_blockref(name, xy(marker.at), dxfattribs=attributes | turn)
    for tag, value in marker.attributes:
        hidden = {"flags": 1, "height": 0.5, "style": STYLE}
        insert.add_attrib(tag, literal(value), xy(marker.at), dxfattribs=attributes | hidden)


def _draw_symbol(block: BaseLayout, name: str) -> None:
    for mark in symbol(name):
        if isinstance(mark, Path) and mark.filled:
            corners = [xy(point / SCALE) for point in mark.points]
            # A SOLID lists its last two corners crosswise.
            block.add_solid(corners[:2] + corners[:1:-1])
        elif isinstance(mark, Path):
            block.add_lwpolyline([xy(point / SCALE) for point in mark.points])
        elif isinstance(mark, Circle):
            block.add_circle(xy(mark.centre / SCALE), mark.radius / SCALE)
        else:
            text = block.add_text(mark.text, height=mark.size * CAP_HEIGHT / SCALE, dxfattribs={"style": STYLE})
            text.set_placement(xy(mark.at / SCALE), align=TextEntityAlignment.MIDDLE_CENTER)


def _add_dimension(space: Modelspace, dimension: Dimension, text_at: complex | None) -> None:
    entity = space.add_linear_dim(
        base=xy(dimension.middle),
        p1=xy(dimension.start),
        p2=xy(dimension.end),
        location=None if text_at is None else xy(text_at),
        angle=math.degrees(np.angle(dimension.end - dimension.start)),
        text=dimension.text,
        text_rotation=360,
        dimstyle=STYLE,
        dxfattribs={"layer": layer_name(dimension.layer)},
    )
    entity.render()


def _add_note(space: Modelspace, note: Written, view: View) -> None:
    """CAD's own DIMENSION measures a straight line. One that follows a curve, or has no figure, is lines and text."""
    assert note.frame is not None
    own, attributes = note.annotation, {"layer": layer_name(NOTES)}
    left, bottom, right, top = note.frame.tolist()
    middle = view.grid(complex(left + right, bottom + top) / 2)
    if own.kind == "dimension" and own.measured and len(own.run) == 2 and abs(own.ends[1] - own.ends[0]) > 0.001:
        start, end = own.ends
        offset = ((own.run[0] - start) / (end - start)).imag * abs(end - start)
        _add_dimension(space, Dimension(start, end, paragraphs(own.lines), offset, NOTES), middle)
        return
    centred = own.kind == "dimension"
    layout = {
        "style": STYLE,
        "char_height": SIZE * CAP_HEIGHT / SCALE,
        "line_spacing_factor": LEADING / CAP_HEIGHT * 3 / 5,  # CAD's usual spacing is five thirds of the height.
        "insert": xy(middle if centred else view.grid(complex(left + PADDING, top - PADDING))),
        "attachment_point": MTEXT_MIDDLE_CENTER if centred else MTEXT_TOP_LEFT,
    }
    text = space.add_mtext(paragraphs(own.lines), dxfattribs=attributes | layout)
    lines = [list(map(xy, view.grid(line.points).tolist())) for line in note.lines]
    if own.kind == "leader":
        tied = {"annotation_type": 0, "annotation_handle": text.dxf.handle, "has_hookline": 0}
        arrow = {"dimasz": ARROW / SCALE, "dimtsz": 0, "dimtad": 0}
        space.add_leader(lines[0], dimstyle=STYLE, override=arrow, dxfattribs=attributes | tied)
    else:
        for line in lines:
            space.add_lwpolyline(line, dxfattribs=attributes)
