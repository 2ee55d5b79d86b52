"""The equipment schedule as a table that imports again unchanged."""

from collections.abc import Iterable

from designer.geometry.track_index import TrackIndex
from designer.model.catalogue import FIELDS
from designer.model.chainage import chainage_at, distances_at
from designer.model.equipment import Item
from drawings.readers.tables.schedule import COLUMNS
from drawings.writers.spreadsheet import Cell


def schedule_table(items: Iterable[Item], index: TrackIndex) -> list[list[Cell]]:
    """Coordinates appear only where a chainage occurs twice, so that editing a chainage leaves nothing stale."""
    rows = [schedule_row(item, index) for item in items]
    used = {name for row in rows for name in row}
    columns = [name for name in (*COLUMNS, *FIELDS) if name in used or name in ("id", "type", "track", "chainage")]
    columns += sorted(used - set(columns))
    return [list(columns), *([row.get(name) for name in columns] for row in rows)]


def schedule_row(item: Item, index: TrackIndex) -> dict[str, Cell]:
    row: dict[str, Cell] = {
        name: value if value and isinstance(value, float) else item.cell(name) for name, value in item.details.items()
    }
    row |= {"id": item.id, "type": item.type, "direction": item.direction, "location": item.location}
    if item.track:
        track = index.tracks[item.track]
        chainage = round(chainage_at(track, item.distance), 6)
        row |= {"track": item.track, "chainage": chainage}
        if len(distances_at(track, chainage)) > 1:
            point = index.point(item.position)
            row |= {"easting": round(point.real, 4), "northing": round(point.imag, 4)}
    return row
