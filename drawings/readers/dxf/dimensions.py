"""Some programs save a dimension without the block that draws it, and leave CAD to work that out."""

from ezdxf.entities import Dimension, DXFEntity


def has_block(dimension: Dimension) -> bool:
    return dimension.dxf.hasattr("geometry") and bool(dimension.get_geometry_block())


def give_block(entity: DXFEntity) -> None:
    """Where it has none, and one can be made."""
    if isinstance(entity, Dimension) and not has_block(entity):
        try:
            entity.override().render()
        except Exception:  # ezdxf raises many kinds of error for degenerate geometry.
            entity.dxf.discard("geometry")
