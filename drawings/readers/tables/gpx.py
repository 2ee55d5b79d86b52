"""Waypoints from a GPX file, as the rows of a survey."""

from pathlib import Path

from designer.errors import InputError
from designer.model.catalogue import TYPES
from designer.model.keywords import keyword
from designer.model.validation import MOST_ITEMS
from designer.storage.files import read_bytes
from drawings.readers.tables.cells import LONGEST_CELL, Number
from drawings.readers.tables.table import Row
from drawings.readers.text import clean
from drawings.readers.xml_file import read_xml


def is_gpx(path: Path) -> bool:
    return path.suffix.lower() == ".gpx" or b"<gpx" in read_bytes(path)[:2000]


def waypoints(path: Path) -> list[Row]:
    """A waypoint's name is its id. Its type counts only if it is one of Lineside's, since receivers write their own."""
    root = read_xml(path, ("wpt",), [])
    if root.tag != "gpx":
        raise InputError(f"it is XML, but not GPX (its root is {root.tag[:40]})", path)
    if len(root) > MOST_ITEMS:
        raise InputError(f"it has more than {MOST_ITEMS:,} waypoints", path)
    rows = []
    for number, point in enumerate(root, 1):
        texts = [point.findtext(tag, "") for tag in ("name", "type", "hdop")]
        if max(map(len, [*texts, *point.attrib.values()])) > LONGEST_CELL:
            raise InputError(f"a value has more than {LONGEST_CELL:,} characters", path, f"waypoint {number}")
        name, kind, hdop = map(clean, texts)
        cells = {"id": name, "type": kind if keyword(kind) in TYPES else "", "hdop": hdop}
        cells |= {"latitude": Number(point.get("lat", "")), "longitude": Number(point.get("lon", ""))}
        rows.append(Row(f"waypoint {number}", {column: cell for column, cell in cells.items() if cell}))
    if not rows:
        raise InputError("it has no waypoints; a recorded track or route does not name any equipment", path)
    return rows
