"""Waypoints from a GPX file, as the rows of a survey."""

from collections import Counter
from pathlib import Path

from designer.errors import InputError
from designer.model.validation import MOST_ITEMS
from designer.storage.files import read_bytes
from drawings.readers.tables.cells import LONGEST_CELL, Number
from drawings.readers.tables.table import Row
from drawings.readers.tables.wording import type_named
from drawings.readers.text import clean
from drawings.readers.xml_file import read_xml

_REMARKS = {"ele": "elevation", "cmt": "comment", "desc": "description"}


def is_gpx(path: Path) -> bool:
    return path.suffix.lower() == ".gpx" or b"<gpx" in read_bytes(path)[:2000]


def waypoints(path: Path) -> list[Row]:
    """With the points of routes. A name is the id. A type counts only if it is known, as receivers write their own."""
    root = read_xml(path, ("wpt", "rtept"), [])
    if root.tag != "gpx":
        raise InputError(f"it is XML, but not GPX (its root is {root.tag[:40]})", path)
    if len(root) > MOST_ITEMS:
        raise InputError(f"it has more than {MOST_ITEMS:,} waypoints", path)
    rows, counts = [], Counter[str]()
    for point in root:
        counts[point.tag] += 1
        place = f"{'waypoint' if point.tag == 'wpt' else 'route point'} {counts[point.tag]}"
        texts = [point.findtext(tag, "") for tag in ("name", "type", "hdop", *_REMARKS)]
        if max(map(len, [*texts, *point.attrib.values()])) > LONGEST_CELL:
            raise InputError(f"a value has more than {LONGEST_CELL:,} characters", path, place)
        name, kind, hdop, *remarks = map(clean, texts)
        cells = {"id": name, "type": type_named(kind) or "", "hdop": hdop}
        cells |= zip(_REMARKS.values(), remarks, strict=True)
        cells |= {"latitude": Number(point.get("lat", "")), "longitude": Number(point.get("lon", ""))}
        rows.append(Row(place, {column: cell for column, cell in cells.items() if cell}))
    if not rows:
        raise InputError("it has no waypoints; a recorded track does not name any equipment", path)
    return rows
