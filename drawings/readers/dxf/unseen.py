"""What a DXF's model space shows in CAD, but does not hold as geometry that can be read."""

from collections.abc import Iterator

from ezdxf.document import Drawing
from ezdxf.entities import DXFEntity, DXFTagStorage, Insert

from drawings.readers.text import clean


def _shown(drawing: Drawing) -> Iterator[tuple[DXFEntity, str | None]]:
    """Each entity of model space, and those of the blocks that are inserted there, each with its block's layer."""
    spaces: list[tuple[list[DXFEntity], str | None]] = [(list(drawing.modelspace()), None)]
    opened = set[tuple[str, str]]()
    for space, outer in spaces:
        for entity in space:
            yield entity, outer
            if isinstance(entity, Insert) and entity.dxf.name:
                layer = _layer(entity, outer)
                key, block = (entity.dxf.name.casefold(), layer), drawing.blocks.get(entity.dxf.name)
                if key not in opened and block is not None:
                    opened.add(key)
                    spaces.append((list(block), layer))


def _layer(entity: DXFEntity, outer: str | None) -> str:
    """What is on layer 0 in a block takes the layer that the block is inserted on."""
    own = str(entity.graphic_properties().get("layer", "0") if isinstance(entity, DXFTagStorage) else entity.dxf.layer)
    return outer if outer and own == "0" else own


def foreign_objects(drawing: Drawing) -> list[tuple[str, str]]:
    """The layer and type of each object that only the program that made it understands.

    A proxy in model space is met as any entity is. One in a block is dropped when that is taken apart.
    """
    return [
        (clean(_layer(entity, outer)), clean(entity.dxftype()))
        for entity, outer in _shown(drawing)
        if isinstance(entity, DXFTagStorage) or (outer and entity.dxftype() == "ACAD_PROXY_ENTITY")
    ]


def xrefs(drawing: Drawing) -> list[str]:
    """The names of the other drawings that are attached, and of any blocks that are missing."""
    inserts = (entity for entity, _ in _shown(drawing) if isinstance(entity, Insert) and entity.dxf.name)
    blocks = {each.dxf.name: drawing.blocks.get(each.dxf.name) for each in inserts}
    heads = {name: None if block is None else block.block for name, block in blocks.items()}
    return sorted(clean(name) for name, head in heads.items() if head is None or head.is_xref or head.is_xref_overlay)
