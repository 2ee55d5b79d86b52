"""A DXF's model space or one of its layouts, plotted in black on white."""

import math
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
from ezdxf.addons.drawing import RenderContext, config, recorder
from ezdxf.document import Drawing
from ezdxf.fonts import fonts
from ezdxf.layouts import Layout
from ezdxf.math import BoundingBox2d
from numpy.typing import NDArray

from designer.cancellation import cancellable, stop_if_cancelled
from designer.correlation.changes import Affine
from designer.errors import InputError
from drawings.comparing.raster.patterns import Hatcher, Plotter
from drawings.plans.composing.fonts import FILES
from drawings.readers.dxf.dimensions import give_block
from drawings.readers.dxf.document import drawn, open_dxf, refusing_damage
from drawings.readers.dxf.embedding import embed_references
from drawings.readers.dxf.layouts import pages, viewports
from drawings.readers.text import clean

SIDES = (3200, 6400)
"""The least and most pixels along the longer side."""
TEXT_PIXELS = 18
_MARGIN = 40
_SHIFT = 4
_BLANK = (420, 297)
_SETTINGS = config.Configuration(image_policy=config.ImagePolicy.RECT, hatching_timeout=math.inf)

# So that a computer with no fonts of its own still has one.
fonts.font_manager.scan_folder(FILES[False].parent)


def page_names(path: Path) -> list[str]:
    """Of model space, and then of each layout."""
    drawing = open_dxf(path)
    with refusing_damage(path):
        return [clean(layout.name) for layout in pages(drawing)]


def plot(path: Path, page: int = 1) -> tuple[NDArray[np.uint8], Affine]:
    """The pixels, and the way to them from drawing units. Small lettering gets a larger picture."""
    drawing = open_dxf(path)
    with refusing_damage(path):
        return _plotted(drawing, ready_to_plot(drawing, path, page))


def ready_to_plot(drawing: Drawing, path: Path, page: int) -> Layout:
    """That page, once the drawing's external references have been brought into it."""
    layouts = pages(drawing)
    if not 1 <= page <= len(layouts):
        raise InputError(f"it has no page {page}")
    embed_references(drawing, path)
    return layouts[page - 1]


def _wanted(_: object) -> bool:
    """Every entity is, until the work is cancelled."""
    stop_if_cancelled()
    return True


def _show_viewports(layout: Layout) -> None:
    """ezdxf goes by their status alone, and takes 1 for the screen's."""
    shown = [viewport for viewport, on in viewports(layout) if on]
    for viewport in layout.query("VIEWPORT"):
        viewport.dxf.status = 2 if viewport in shown else 0


def recorded(drawing: Drawing, layout: Layout) -> recorder.Player:
    for dimension in drawing.query("DIMENSION ARC_DIMENSION"):
        give_block(dimension)
    drawing.audit()
    _show_viewports(layout)
    for wipeout in drawing.query("WIPEOUT"):
        wipeout.dxf.invisible = 1
    context, record = RenderContext(drawing), recorder.Recorder()
    # One font stands in for all that are not installed. ezdxf has two, and lettering in each will not register.
    substitute = fonts.font_manager.get_font_face("")
    context.fonts = {style: face if face.filename else substitute for style, face in context.fonts.items()}
    Hatcher(context, Plotter(record, SIDES[1]), _SETTINGS).draw_layout(layout, filter_func=_wanted)
    return record.player()


def text_heights(layout: Layout) -> list[float]:
    return [
        entity.dxf.char_height if entity.dxftype() == "MTEXT" else entity.dxf.height
        for _, entity in drawn(layout)
        if entity.dxftype() in ("TEXT", "MTEXT", "ATTRIB")
    ]


def _plotted(drawing: Drawing, layout: Layout) -> tuple[NDArray[np.uint8], Affine]:
    player, heights = recorded(drawing, layout), text_heights(layout)
    if scales := [viewport.get_scale() for viewport, on in viewports(layout) if on]:
        heights += [height * min(scales) for height in text_heights(drawing.modelspace())]
    box = player.bbox()
    if not box.has_data or not 0 < (extent := max(box.size.x, box.size.y)) < np.inf:
        if not any(len(each) > len(each.query("VIEWPORT")) for each in drawing.layouts):
            raise InputError("its model space is empty")
        box, extent = BoundingBox2d([(0, 0), _BLANK]), max(_BLANK)
    small = float(np.percentile(heights, 20)) if heights else 0
    scale = float(np.clip(TEXT_PIXELS * extent / small if small > 0 else 0, *SIDES)) / extent
    offset = (_MARGIN - box.extmin.x * scale, _MARGIN + box.extmax.y * scale)
    # Drawn at twice the size and halved, since OpenCV fills every pixel that an outline touches.
    paper = np.full([2 * (round(side * scale) + 2 * _MARGIN) for side in (box.size.y, box.size.x)], 255, np.uint8)
    for item, _ in cancellable(player.recordings()):
        for filled, outlines in shapes_of(item, 0.2 / scale):
            placed = [
                np.round(((points * (scale, -scale) + offset) * 2 + 0.5) * 2**_SHIFT).astype(np.int32)
                for points in outlines
                if len(points)
            ]
            if placed and filled:
                cv2.fillPoly(paper, placed, 0, cv2.LINE_8, _SHIFT)
            elif placed:
                cv2.polylines(paper, placed, False, 0, 3, cv2.LINE_8, _SHIFT)
    pixels = cv2.resize(paper, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return np.asarray(pixels, np.uint8), ((scale, 0.0, offset[0]), (0.0, -scale, offset[1]))


def shapes_of(item: recorder.DataRecord, sag: float) -> Iterator[tuple[bool, list[NDArray[np.float64]]]]:
    """Whether each shape is filled, and its outlines."""
    if isinstance(item, recorder.PointsRecord):
        points = item.points.np_vertices()
        yield len(points) > 2, [np.repeat(points, 2, axis=0)]
    elif isinstance(item, recorder.SolidLinesRecord):
        yield False, list(item.lines.np_vertices().reshape(-1, 2, 2))
    elif isinstance(item, recorder.PathRecord | recorder.FilledPathsRecord):
        paths = [item.path] if isinstance(item, recorder.PathRecord) else item.paths
        parts = [part for path in paths for part in path.sub_paths()]
        outlines = [np.array([(point.x, point.y) for point in part.flattening(sag)]) for part in parts]
        yield isinstance(item, recorder.FilledPathsRecord), outlines
