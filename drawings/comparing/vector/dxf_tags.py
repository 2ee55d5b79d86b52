"""An entity's own tags, for whatever cannot be compared by what it draws."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from typing import Any

from ezdxf.entities import Body, Dimension, DXFEntity, DXFGraphic, Leader, MultiLeader
from ezdxf.entities.acad_table import read_acad_table_content
from ezdxf.entities.dimension import OverrideMixin
from ezdxf.lldxf.tagwriter import TagCollector
from ezdxf.lldxf.types import POINTER_CODES

from drawings.comparing.vector.dxf_traits import Trait, unspoken
from drawings.readers.text import clean

_SAVED_AT = re.compile(rb"\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}")
_BOOKKEEPING = {"version", "geometry", "dimstyle", "style_name", "unknown1", "count", "property_override_flags"}
_SPOKEN = {"text": "text override", "has_arrowhead": "arrowhead", "has_text_frame": "text frame"}
_DIMENSION_STYLE = (
    "dimpost dimapost dimscale dimasz dimexo dimexe dimrnd dimdle dimtp dimtm dimtxt dimcen dimtsz dimaltf dimlfac "
    "dimtvp dimtfac dimgap dimtol dimlim dimtih dimtoh dimse1 dimse2 dimtad dimzin dimalt dimaltd dimtofl dimtix "
    "dimsoxd dimclrd dimclre dimclrt dimdec dimtdec dimadec dimaunit dimlunit dimdsep dimjust dimsd1 dimsd2 dimlwd "
    "dimlwe dimtxsty dimblk dimblk1 dimblk2 dimldrblk dimsah "
)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def data_of(entity: DXFEntity) -> str:
    """A digest of all but its handles, which any saving may renumber, and its pen, which is compared by itself."""
    if isinstance(entity, Body):
        return digest(_SAVED_AT.sub(b"", bytes(entity.sab) or "\n".join(entity.sat).encode(errors="replace"), 1))
    collector = TagCollector(dxfversion="AC1032")
    entity.export_entity(collector)
    kept: list[object] = []
    common, binary = False, bytearray(entity.proxy_graphic or b"")
    for code, value in collector.tags:
        if code == 100:
            common = value == "AcDbEntity"
        elif common or code in (5, 105):
            continue
        elif isinstance(value, bytes):
            binary += value
        elif code in POINTER_CODES:
            kept.append(_pointed_at(entity, value))
        else:
            kept.append((code, float(f"{value:.12g}") + 0 if isinstance(value, float) else value))
    return digest(repr(kept).encode(errors="replace") + binary)


def _pointed_at(entity: DXFEntity, handle: str) -> str:
    target = entity.doc.entitydb.get(handle) if entity.doc else None
    return "" if target is None else f"{target.dxftype()} {vars(target.dxf).get('name', '')}"


def other_scales(entity: DXFEntity) -> str:
    """A digest of how an annotative entity lies at each of its scales, if it has more than one."""
    held: Any = entity.get_extension_dict()
    for name in "AcDbContextDataManager", "ACDB_ANNOTATIONSCALES":
        held = held.get(name) if hasattr(held, "get") else None
    scales = (
        [data_of(each) for _, each in held.items() if isinstance(each, DXFEntity)] if hasattr(held, "items") else []
    )
    return digest("".join(sorted(scales)).encode()) if len(scales) > 1 else ""


def annotation_scale(viewport: DXFEntity) -> str:
    record: Any = (
        viewport.get_extension_dict().get("ASDK_XREC_ANNOTATION_SCALE_INFO") if viewport.has_extension_dict else None
    )
    handle = record.tags.get_first_value(340, "0") if hasattr(record, "tags") else "0"
    scale: Any = viewport.doc.entitydb.get(handle) if viewport.doc else None
    return next((clean(value) for code, value in getattr(scale, "xtags", ()) if code == 300), "1:1")


def choices(entity: DXFEntity) -> Iterator[Trait]:
    """The settings that are not measures, of an entity that is drawn as parts. Another program may heed one that the
    parts do not show."""
    version = entity.doc.loaded_dxfversion or entity.doc.dxfversion if entity.doc else "AC1032"
    if entity.dxftype() == "ACAD_TABLE":
        yield unspoken("text of its cells", read_acad_table_content(entity), None)  # type: ignore[arg-type]
        return
    for name, attribute in entity.DXFATTRIBS._attribs.items():
        if name in DXFGraphic.DXFATTRIBS or name in _BOOKKEEPING or "handle" in name or attribute.dxfversion > version:
            continue
        value = entity.dxf.get(name, attribute.default)
        if isinstance(entity, Dimension) and name in ("dimtype", "text"):
            value = entity.dimtype if name == "dimtype" else f"'{clean(value or '<>')}'"
        if isinstance(value, str) or (isinstance(value, int) and attribute.code >= 60):
            yield Trait(_SPOKEN.get(name, name.replace("_", " ")), str(value), usual=None)
    if isinstance(entity, MultiLeader):
        context = entity.context
        lines = [line for leader in context.leaders for line in leader.lines]
        yield unspoken("settings", [_whole(each) for each in (context.mtext, context.block, *lines)], None)
    if isinstance(entity, Dimension):
        yield Trait("measured points", tuple(_flat(defining_points(entity))), "place", None)
        if entity.dxf.hasattr("text_midpoint"):
            yield Trait(
                "place of its text", tuple(_flat([entity.ocs().to_wcs(entity.dxf.text_midpoint)])), "place", None
            )
    if isinstance(entity, Leader):
        yield Trait("points", tuple(_flat(entity.vertices)), "place", None)


def _whole(data: object) -> list[object]:
    return [value for value in vars(data).values() if isinstance(value, int)] if data else []


def _flat(points: Iterable[Any]) -> list[complex]:
    return [complex(point[0], point[1]) for point in points]


def defining_points(dimension: Dimension) -> list[Any]:
    """Those that its kind uses."""
    used = {0: "23", 1: "23", 2: "234", 3: "4", 4: "4", 5: "234", 6: "23"}.get(dimension.dimtype, "234")
    return [dimension.dxf.get(f"defpoint{number}", (0, 0)) for number in ("", *used)]


def dimension_style(entity: Any) -> Trait:
    """As the entity overrides it."""
    styles = entity.doc.dimstyles
    style = styles.get(entity.dxf.dimstyle if entity.dxf.dimstyle in styles else "Standard")
    own = entity.get_acad_dstyle(style) if isinstance(entity, OverrideMixin) else {}
    values = [own.get(name, getattr(style.dxf, name)) for name in _DIMENSION_STYLE.split()]
    if not isinstance(entity, OverrideMixin) and entity.has_xdata_list("ACAD", "DSTYLE"):
        values += [value for code, value in entity.get_xdata_list("ACAD", "DSTYLE") if code not in POINTER_CODES]
    return unspoken("dimension style", [float(v) if isinstance(v, int | float) else v or "" for v in values], None)
