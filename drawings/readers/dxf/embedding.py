"""Bringing the external references that are at hand into a drawing, so that a plot shows them."""

from contextlib import suppress
from pathlib import Path

from ezdxf import xref
from ezdxf.document import Drawing

from drawings.readers.dxf.document import open_dxf
from drawings.readers.dxf.limits import DEEPEST_BLOCK, MOST_ENTITIES, require_within_limits
from drawings.readers.dxf.references import locate_drawing


def embed_references(drawing: Drawing, path: Path) -> None:
    """One that cannot be read stays empty. A comparison reports that."""
    if _embed(drawing, (path.resolve(),), {}):
        require_within_limits(drawing, path, MOST_ENTITIES)


def _embed(drawing: Drawing, chain: tuple[Path, ...], opened: dict[Path, Drawing]) -> bool:
    embedded = False
    for block in list(drawing.blocks):
        head = block.block
        if head is None or len(block) or not (head.is_xref or head.is_xref_overlay):
            continue
        if (head.is_xref_overlay and len(chain) > 1) or len(chain) > DEEPEST_BLOCK:
            continue
        found = locate_drawing(head.dxf.xref_path, chain[-1].parent)
        if found is None or (found := found.resolve()) in chain:
            continue
        with suppress(Exception):
            if found not in opened:
                opened[found] = open_dxf(found)
                _embed(opened[found], (*chain, found), opened)
            source = opened[found]
            drawing.dxfversion = max(drawing.dxfversion, source.dxfversion)
            loader = xref.Loader(source, drawing, xref.ConflictPolicy.XREF_PREFIX)
            loader.load_modelspace(block)
            loader.execute(xref_prefix=block.name)
            head.dxf.flags, head.dxf.base_point = 0, source.header.get("$INSBASE", (0, 0, 0))
            embedded = True
    return embedded
