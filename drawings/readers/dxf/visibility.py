"""Which layers each entity of a DXF needs, if CAD is to show it."""

from collections.abc import Iterable, Iterator

from ezdxf.document import Drawing
from ezdxf.entities import Attrib, DXFGraphic, Insert

from designer.cancellation import cancellable
from drawings.readers.dxf.document import copies
from drawings.readers.text import clean


class Visibility:
    """`layers` gathers those that `entities` has met, each with whether it is both on and thawed."""

    def __init__(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self._table = {clean(layer.dxf.name).casefold(): layer for layer in drawing.layers}
        self._spellings: dict[str, str] = {}
        self.layers: dict[str, bool] = {}

    def entities(self) -> Iterator[tuple[str, frozenset[str], DXFGraphic]]:
        """As `drawn`, with the layers that each needs. What is marked invisible is left out."""
        return self._within(self._drawing.modelspace(), "0", frozenset())

    def _within(
        self, entities: Iterable[DXFGraphic], inherited: str, holders: frozenset[str]
    ) -> Iterator[tuple[str, frozenset[str], DXFGraphic]]:
        for entity in cancellable(entities):
            if not isinstance(entity, DXFGraphic) or entity.dxf.get("invisible", 0):
                continue
            own = clean(entity.dxf.layer)
            name = inherited if own in ("0", "") else own
            name = self._spellings.setdefault(name.casefold(), name)
            entry = self._table.get(name.casefold())
            frozen, off = (entry.is_frozen(), entry.is_off()) if entry else (False, False)
            self.layers[name] = not (frozen or off)
            if not isinstance(entity, Insert):
                if not (isinstance(entity, Attrib) and entity.is_invisible):
                    yield name, holders | {name}, entity
            elif entity.dxf.name and entity.block() is not None:
                # Freezing a block's layer hides all of it. Turning that layer off hides only its parts on layer 0.
                inner = holders if off and not frozen else holders | {name}
                for copy in copies(entity):
                    yield from self._within([*copy.attribs, *copy.virtual_entities()], name, inner)
