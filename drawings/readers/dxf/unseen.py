"""What a DXF's model space shows in CAD, but does not hold as geometry that can be read."""

from collections.abc import Iterator

from ezdxf.document import Drawing
from ezdxf.entities import DXFEntity, DXFTagStorage, Insert

from drawings.readers.text import clean


def _shown(drawing: Drawing) -> Iterator[DXFEntity]:
    """Each entity of model space, and once each, those of the blocks that are inserted there."""
    spaces, opened = [list(drawing.modelspace())], set[str]()
    for space in spaces:
        for entity in space:
            yield entity
            name = entity.dxf.name.casefold() if isinstance(entity, Insert) and entity.dxf.name else ""
            if name and name not in opened and (block := drawing.blocks.get(entity.dxf.name)) is not None:
                opened.add(name)
                spaces.append(list(block))


def foreign_objects(drawing: Drawing) -> list[tuple[str, str]]:
    """The layer and type of each object that only the program that made it understands."""
    stored = (entity for entity in _shown(drawing) if isinstance(entity, DXFTagStorage))
    return [(clean(str(each.graphic_properties().get("layer", "0"))), clean(each.dxftype())) for each in stored]


def xrefs(drawing: Drawing) -> list[str]:
    """The names of the other drawings that are attached, and of any blocks that are missing."""
    inserts = (entity for entity in _shown(drawing) if isinstance(entity, Insert) and entity.dxf.name)
    blocks = {each.dxf.name: drawing.blocks.get(each.dxf.name) for each in inserts}
    heads = {name: None if block is None else block.block for name, block in blocks.items()}
    return sorted(clean(name) for name, head in heads.items() if head is None or head.is_xref or head.is_xref_overlay)
