"""Opening a DXF, and listing what its model space draws. Every reader of DXF comes through here."""

import gc
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ezdxf.document import Drawing
from ezdxf.entities import DXFGraphic, Insert
from ezdxf.lldxf.types import DXFTag
from ezdxf.recover import Recover

from designer.cancellation import cancellable
from designer.errors import InputError
from designer.storage.files import read_bytes
from drawings.readers.dxf.limits import MOST_BYTES, MOST_ENTITIES, require_within_limits
from drawings.readers.dxf.tags import read_tags
from drawings.readers.text import clean

UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0, "km": 1000.0, "in": 0.0254, "ft": 0.3048, "us-ft": 1200 / 3937}
DWG_REFUSAL = "this is a DWG, which Lineside cannot read. In your CAD program, save it as DXF"
_INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 21: "us-ft"}
_TOO_LARGE = f"a DXF may be at most {MOST_BYTES // 1_000_000} MB. In your CAD program, purge it or save a part of it"

# ezdxf logs every oddity that it mends, and with no handler those lines would reach the console.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def is_dwg(content: bytes) -> bool:
    return re.match(rb"AC1\d{3}", content) is not None


@contextmanager
def collector_paused() -> Iterator[None]:
    """A large drawing is millions of objects, none of them garbage, which Python would search again and again."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@contextmanager
def naming(file: Path | str, place: str | None = None) -> Iterator[None]:
    """Gives a refusal the file and place that it lacks."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.file or file, error.place or place) from error
    except MemoryError as error:
        raise InputError("there is not enough memory to read it", file, place) from error


@contextmanager
def refusing_damage(file: Path | str, place: str | None = None) -> Iterator[None]:
    """ezdxf raises many kinds of error for a damaged file. Each becomes a refusal."""
    with naming(file, place):
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:
            raise InputError(f"the DXF is damaged: {clean(str(error))[:200] or type(error).__name__}") from error


def open_dxf(path: Path) -> Drawing:
    with suppress(OSError):
        if path.stat().st_size > MOST_BYTES:
            raise InputError(_TOO_LARGE, path)
    return load_dxf(read_bytes(path), path)


def load_dxf(content: bytes, file: Path | str, most_entities: int = MOST_ENTITIES) -> Drawing:
    """The drawing is within every limit, but is not audited: an audit deletes what is damaged, and says nothing."""
    if is_dwg(content):
        raise InputError(DWG_REFUSAL, file)
    if len(content) > MOST_BYTES:
        raise InputError(_TOO_LARGE, file)
    with refusing_damage(file), collector_paused():
        drawing = _built(*read_tags(content, file))
        require_within_limits(drawing, file, most_entities)
    return drawing


class _Records(list[Any]):
    def __iter__(self) -> Iterator[Any]:
        return iter(cancellable(super().__iter__()))


class _Drawing(Drawing):
    """ezdxf makes every entity in one long call. This lets that be cancelled."""

    def _load_section_dict(self, sections: dict[str, Any]) -> None:
        super()._load_section_dict({name: _Records(records) for name, records in sections.items()})


def _built(tags: list[DXFTag], regular: bool) -> Drawing:
    # Old files, and those with no header, may hold markers that would mislead ezdxf unless they are mended.
    if regular and any(tag.code == 1 and "AC1009" < tag.value < "AD" for tag in tags[:8]):
        with suppress(Exception):
            return _Drawing.from_tags(cancellable(tags))
    mender = Recover()
    mender.load_section_dict(mender.rebuild_sections(tags))
    mender.recover_rootdict()
    old, mended = mender.dxfversion <= "AC1009", []
    sections: dict[str, Any] = mender.section_dict
    for name, records in sections.items():
        kept = mender.rebuild_tables(records) if name == "TABLES" else records
        mended += [tag for record in kept for tag in record if not (old and tag.code == 100)]
        mended.append(DXFTag(0, "ENDSEC"))
    return _Drawing.from_tags(cancellable([*mended, DXFTag(0, "EOF")]))


def stated_unit(drawing: Drawing) -> str | None:
    return _INSUNITS.get(drawing.header.get("$INSUNITS", 0)) if drawing.loaded_dxfversion != "AC1009" else None


def copies(insert: Insert) -> Iterable[Insert]:
    """One for each place in an array."""
    return insert.multi_insert() if insert.mcount > 1 else [insert]


def drawn(entities: Iterable[DXFGraphic], inherited: str = "0") -> Iterator[tuple[str, DXFGraphic]]:
    """Each entity in world coordinates with its layer, blocks expanded. Layer 0 in a block is the block's layer."""
    for entity in cancellable(entities):
        if not isinstance(entity, DXFGraphic) or entity.dxf.get("invisible", 0):
            continue
        layer = clean(entity.dxf.layer)
        layer = inherited if layer in ("0", "") else layer
        if not isinstance(entity, Insert):
            yield layer, entity
        elif entity.dxf.name and entity.block() is not None:
            for copy in copies(entity):
                yield from drawn([*copy.attribs, *copy.virtual_entities()], layer)
