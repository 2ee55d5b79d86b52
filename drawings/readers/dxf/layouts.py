"""A DXF's sheets, their viewports, and the order in which things are drawn on them."""

from collections.abc import Iterable

from ezdxf import reorder
from ezdxf.document import Drawing
from ezdxf.entities import DXFGraphic, Viewport
from ezdxf.layouts import BlockLayout, Layout

_TURNED_OFF = 0x20000


def pages(drawing: Drawing) -> list[Layout]:
    """Model space, and then the paper layouts in the order of their tabs."""
    papers = [layout for layout in drawing.layouts if not layout.is_modelspace]
    return [drawing.modelspace(), *sorted(papers, key=lambda layout: layout.dxf.taborder)]


def viewports(layout: Layout) -> list[tuple[Viewport, bool]]:
    """Each window on model space, and whether it is on. The one that only shows the paper on a screen is left out.

    AutoCAD numbers the viewports of the current layout only. In the others, every number and status is 0.
    """
    found = [entity for entity in layout if isinstance(entity, Viewport)]
    numbered = any(each.dxf.id > 0 for each in found)
    screen = next((each for each in found if each.dxf.id == 1 or not numbered), None)
    return [
        (each, not each.dxf.flags & _TURNED_OFF and (each.dxf.status != 0 or not numbered))
        for each in found
        if each is not screen
    ]


def in_draw_order(space: Layout | BlockLayout) -> Iterable[DXFGraphic]:
    """From the back to the front."""
    record = space.block_record
    table = record.get_extension_dict().get("ACAD_SORTENTS") if record.has_extension_dict else None
    order = dict(table) if isinstance(table, Iterable) else None
    return reorder.ascending(space, order) if order else space
