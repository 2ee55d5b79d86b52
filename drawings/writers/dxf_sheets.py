"""Sheets as the paper space layouts of a DXF."""

import cmath
import math
from collections.abc import Iterable, Mapping, Sequence

from ezdxf import units
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import BaseLayout, Paperspace

from designer.cancellation import cancellable
from drawings.plans.composing.compose import within
from drawings.plans.composing.fonts import CAP_HEIGHT
from drawings.plans.composing.marks import Circle, Mark, Panel, Path, Sheet
from drawings.plans.composing.plan import ALL_LAYERS, Plan
from drawings.plans.composing.view import View
from drawings.writers.dxf import SCALE, STYLE, encoded, layer_name, literal, model, new_drawing, xy

_THROUGH_VIEWPORT = ("rail", "centreline")
_ALIGNMENTS = {
    "left": TextEntityAlignment.LEFT,
    "centre": TextEntityAlignment.CENTER,
    "right": TextEntityAlignment.RIGHT,
}


def dxf_sheets(sheets: Sequence[Sheet], ground: Plan | None, names: Mapping[str, str]) -> bytes:
    """Model space holds `ground` at true coordinates, or else the schematic in millimetres. `names` renames layers.

    Over the ground, viewports show the track, and the lettering lies in paper space so that it suits each scale.
    """
    used = {mark.layer for sheet in sheets for panel in sheet.panels for mark in panel.marks}
    drawing = model(ground, used) if ground else new_drawing(used)
    drawing.layers.add("LS-VIEWPORT").dxf.plot = 0
    hidden = [layer_name(name) for name in ALL_LAYERS if name not in _THROUGH_VIEWPORT]
    frozen = [names.get(name, name) for name in hidden if name in drawing.layers]
    bottom = 0.0
    for number, sheet in cancellable(enumerate(sheets, 1)):
        layout = drawing.layouts.new(f"Sheet {number}")
        layout.page_setup(size=(round(sheet.size.real), round(sheet.size.imag)), margins=(0, 0, 0, 0), units="mm")
        for panel in sheet.panels:
            if panel.view and ground:
                _viewport(layout, panel, panel.view, frozen)
                _draw(layout, (m for m in panel.marks if m.layer not in _THROUGH_VIEWPORT), panel.corner, panel.size)
            elif panel.view:
                bottom -= panel.size.imag + 10
                _draw(drawing.modelspace(), panel.marks, 1j * bottom, panel.size)
                _viewport(layout, panel, View(1j * bottom + panel.size / 2, 1, panel.size), [])
            else:
                _draw(layout, panel.marks, panel.corner, panel.size)
    drawing.layouts.delete("Layout1")
    if not ground:
        drawing.units = units.MM
        drawing.set_modelspace_vport(max(-bottom, sheets[0].size.imag), (sheets[0].size.real / 2, bottom / 2))
    _rename(drawing, names)
    return encoded(drawing)


def _viewport(layout: Paperspace, panel: Panel, view: View, frozen: list[str]) -> None:
    # The centre of a twisted view is given in the twisted frame.
    viewport = layout.add_viewport(
        xy(panel.corner + panel.size / 2),
        xy(panel.size),
        xy(view.centre * view.east),
        panel.size.imag / view.scale,
        dxfattribs={"layer": "LS-VIEWPORT", "view_twist_angle": math.degrees(cmath.phase(view.east)) % 360},
    )
    viewport.frozen_layers = frozen


def _draw(space: BaseLayout, marks: Iterable[Mark], corner: complex, size: complex) -> None:
    frame = (-0.2, -0.2, size.real + 0.2, size.imag + 0.2)
    for mark in marks:
        attributes = {"layer": layer_name(mark.layer), "ltscale": SCALE}
        if isinstance(mark, Path):
            for part in within(mark.points, frame, mark.filled):
                points = [xy(corner + point) for point in part.tolist()]
                if mark.filled:
                    space.add_hatch(color=256, dxfattribs=attributes).paths.add_polyline_path(points)
                else:
                    space.add_lwpolyline(points, dxfattribs=attributes)
            continue
        at = mark.centre if isinstance(mark, Circle) else mark.at
        if not (0 <= at.real <= size.real and 0 <= at.imag <= size.imag):
            continue
        if isinstance(mark, Circle) and mark.filled:
            ring = [(*xy(corner + at + side * mark.radius / 2), 1) for side in (1, -1)]
            space.add_lwpolyline(ring, "xyb", close=True, dxfattribs=attributes | {"const_width": mark.radius})
        elif isinstance(mark, Circle):
            space.add_circle(xy(corner + at), mark.radius, dxfattribs=attributes)
        else:
            style = attributes | {"style": STYLE}
            text = space.add_text(literal(mark.text), height=mark.size * CAP_HEIGHT, dxfattribs=style)
            text.set_placement(xy(corner + at), align=_ALIGNMENTS[mark.align])


def _rename(drawing: Drawing, names: Mapping[str, str]) -> None:
    for ours, theirs in names.items():
        if ours in drawing.layers and theirs not in drawing.layers:
            drawing.layers.get(ours).rename(theirs)
