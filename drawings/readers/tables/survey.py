"""What a surveyor found, from a table, a point file or a GPX file."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from msgspec.structs import replace

from designer.cancellation import cancellable
from designer.correlation.existing.table import TableMap
from designer.correlation.observation import FIGURES, Observation
from designer.correlation.standing import FARTHEST, Aside, aside_from, foot_for, side_named
from designer.correlation.survey_result import Survey
from designer.correlation.unused import Unused, named
from designer.errors import InputError
from designer.model.catalogue import TYPES
from designer.model.chainage import distance_at, distances_at
from designer.model.equipment import Item
from designer.model.numbers import metres, parse_number, tidy
from designer.model.track import Position
from designer.railway.design import Design
from drawings.readers.tables.delivery import IGNORED, Delivery, delivered
from drawings.readers.tables.feature_codes import MARK, Code, code_of, is_mark, rail_of
from drawings.readers.tables.geographic import NoGridError, projected
from drawings.readers.tables.gpx import is_gpx, waypoints
from drawings.readers.tables.item_headings import SURVEY_COLUMNS
from drawings.readers.tables.item_rows import MOST_FAULTS, PLACING, REACH, RowReader, raise_faults
from drawings.readers.tables.shots import combined
from drawings.readers.tables.table import Row
from drawings.readers.tables.wording import letters, type_named

_POSITIONS = frozenset(("chainage", "chainage_km", "easting", "northing", "latitude", "longitude"))
_READ = frozenset((*PLACING, *SURVEY_COLUMNS, "hdop"))
_FAR = "it is not near any track"


class _LeftOutError(Exception):
    def __init__(self, reason: str, doubtful: bool = False) -> None:
        self.reason, self.doubtful = reason, doubtful


def _by_id(design: Design) -> dict[str, Item]:
    return {name.casefold(): item for name, item in design.items.items()}


def read_survey(
    path: Path,
    design: Design,
    mapping: TableMap | None = None,
    accuracy: float | None = None,
    encoding: str | None = None,
) -> Survey:
    return surveyed(delivered_survey(path, design, mapping or TableMap(), encoding), design, accuracy)


def delivered_survey(path: Path, design: Design, mapping: TableMap, encoding: str | None = None) -> Delivery:
    if is_gpx(path):
        return Delivery(path, mapping, waypoints(path))
    designed, reader = _by_id(design), RowReader(design.index, None, ())

    def as_designed(row: Row, chainage: float) -> bool:
        """Near its own coordinates, or else its item."""
        with suppress(InputError):
            feet = design.index.near(reader.point(row.cells), REACH["lineside"])
            return any(abs(design.chainage(foot.position) - chainage) <= FIGURES["nearness"] for foot in feet)
        item = designed.get((row.cells.get("id") or row.cells.get("point", "")).casefold())
        at = design.chainage(item.position) if item and item.track else None
        return at is not None and abs(at - chainage) <= min(FIGURES["nearness"], abs(at) / 2)

    def knows_code(text: str) -> bool:
        return code_of(text, designed, False) is not None

    return delivered(path, design.index, mapping, encoding, as_designed=as_designed, knows_code=knows_code)


def surveyed(delivery: Delivery, design: Design, accuracy: float | None = None) -> Survey:
    """`accuracy` is for rows that give none."""
    path, rows = delivery.path, delivery.rows
    survey = Survey(path.name, [], list(delivery.unused), list(delivery.notes))
    with delivery.settled():
        if not rows:
            raise InputError("the survey has no items", path)
        if design.project.grid is None and any("latitude" in r.cells and "easting" not in r.cells for r in rows):
            raise NoGridError("it has latitudes, so give the MGA zone and datum of the project (--zone, --datum)", path)
        reader, shots, faults, lost = _Reader(design, delivery, accuracy), [], [], []
        for row in cancellable(rows):
            name = row.cells.get("id") or row.cells.get("point") or row.place
            title = f"{name} ({', '.join(filter(None, (row.place * (name != row.place), row.cells.get('type'))))})"
            try:
                shots.append(reader.observation(name, row))
            except _LeftOutError as why:
                survey.unused.append(Unused("point", title.removesuffix(" ()"), why.reason, why.doubtful))
                lost += [(f"{row.place} ({name})", reader.lost[row.place])] if row.place in reader.lost else []
            except InputError as error:
                faults.append((f"{row.place} ({name})", error.cause))
                if len(faults) == MOST_FAULTS:
                    break
        # If nothing at all could be placed, it is the file that is at fault, and not some stray points.
        raise_faults(faults or ([] if shots or reader.has_unknown_codes else lost[:MOST_FAULTS]), path)
    survey.observations = combined(design.index, shots, reader.designed)
    survey.unused += reader.spare_columns()
    if reader.gps and accuracy is None:
        survey.notes.append(f"Waypoints are taken as good to {metres(_gps_accuracy({}))}, or worse by their HDOP.")
    if delivery.hidden:
        survey.notes.append(f"These are hidden, and were read like the rest: {named(delivery.hidden)}.")
    return survey


def _gps_accuracy(cells: Mapping[str, str]) -> float:
    return float(FIGURES["gps_accuracy"]) * max(parse_number(cells.get("hdop", "1"), "."), 1)


class _Reader:
    def __init__(self, design: Design, delivery: Delivery, accuracy: float | None) -> None:
        self.design, self.delivery, self.accuracy, self.gps = design, delivery, accuracy, not delivery.headings
        self.rows, self.designed = RowReader(design.index, delivery.mark, design.locations), _by_id(design)
        self.lost: dict[str, str] = {}
        """Why each row that could not be placed could not, by its place."""
        self._code = cache(partial(code_of, designed=self.designed, own_words=self.gps or delivery.is_own("type")))
        self._listed: dict[tuple[str, str], str] = {}
        self._has_both = self.has_unknown_codes = False
        offsets = (row.cells.get("offset") or row.cells.get("offset_mm", "") for row in delivery.rows)
        self._is_signed = any(tidy(cell).startswith("-") for cell in offsets)

    def spare_columns(self) -> list[Unused]:
        return [Unused("column", "latitude and longitude", "easting and northing were used")] * self._has_both

    def observation(self, name: str, row: Row) -> Observation:
        if self.delivery.mapping.get("point", name):
            raise _LeftOutError(IGNORED)
        cells = dict(row.cells)
        code = self._code(cells["type"]) if "type" in cells else Code()
        code = self._described(cells, code) if code and not code.name else code
        point, accuracy = self._point(cells)
        own, known, rail = self._identified(name, cells, code or Code(), point)
        if known and type_named(cells.get("type", "")) == known.type:
            code = Code(known.type)
        texts = {column: cell for column, cell in cells.items() if column not in _READ}
        if "id" in cells and "point" in cells:
            texts["point"] = cells["point"]
        if "rail" in cells and not side_named(cells["rail"]):
            texts["rail"] = cells["rail"]
        if code is None or (code.stray and known):
            texts[self._unknown_code(cells["type"], known, point)] = cells["type"]
        elif not known and (code.stray or (not code.type and is_mark(name))):
            raise _LeftOutError(code.stray or MARK)
        stated = code.type if code else None
        # Until its type is known, it is read as a sign is, which has no further columns.
        kind = stated or (known.type if known else "notice-board")
        if TYPES[kind].place == "none":
            raise _LeftOutError("it is not something that stands on site")
        if not _POSITIONS & cells.keys():
            self.lost[row.place] = "it has no position; give track and chainage, or easting and northing"
            raise _LeftOutError("it has no position", True)
        parsed = {column: texts.pop(column) for column in TYPES[kind].fields if column in texts}
        item = self.rows.unplaced({**{c: cells[c] for c in PLACING & cells.keys()}, **parsed, "id": own}, kind)
        position = self._position(row, known if known and known.track else None, point, accuracy, bool(stated))
        aside = self._aside(cells)
        if point is None:
            self._list_once(name, rail or aside.side or "", row.place)
        item, has_chainage = (
            replace(item.at(position), type=stated or ""),
            bool({"chainage", "chainage_km"} & cells.keys()),
        )
        return Observation(item, accuracy, point, has_chainage, "track" in cells, aside, texts, name)

    def _described(self, cells: dict[str, str], code: Code) -> Code:
        """A description beside the code may name the item, or stand in for a code that was left blank."""
        for column in (column for column in cells if letters(column) in ("description", "desc")):
            said = code_of(cells[column], self.designed, False)
            if said and not (code.stray or said.stray) and code.type in (None, said.type or code.type):
                del cells[column]
                return Code(code.type or said.type, said.name, code.rail or said.rail)
        return code

    def _identified(
        self, name: str, cells: dict[str, str], code: Code, point: complex | None
    ) -> tuple[str, Item | None, str]:
        """The id to match it by, the design's item of that id, and any rail that it is on."""
        rail = side_named(cells.get("rail", "")) or code.rail or ""
        if name.endswith(".0") and name.casefold() not in self.designed and name[:-2].isdigit():
            name = name[:-2]  # A program has saved it as a decimal.
        known = self.designed.get(name.casefold())
        if known and name.isdigit() and self._is_only_a_number(known, cells, code, point):
            name, known = f"point {name}", None
        stem, side = rail_of(name)
        if not known and side and (item := self.designed.get(stem.casefold())) and item.kind.place == "rail":
            return stem, item, side
        if not known and code.name:
            return code.name, self.design.items[code.name], rail
        return name, known, rail

    def _is_only_a_number(self, item: Item, cells: dict[str, str], code: Code, point: complex | None) -> bool:
        """Whether point 3 is just the third that was shot, and not signal 3."""
        is_named = "id" in cells and (self.gps or self.delivery.is_own("id"))
        if is_named and (self.gps or self.delivery.is_own("type") or "type" not in cells):
            return False
        if type_named(cells.get("type", "")) == item.type and "id" in cells:
            code = Code(item.type)
        if code.stray or code.type not in (None, item.type) or code.name not in ("", item.id):
            return True
        if "id" not in cells and not code.name and (code.type or "type" in cells):
            return True
        is_placed = point is not None and item.track and not is_named and not code.name
        return bool(is_placed and abs((point or 0) - self.design.index.point(item.position)) > FIGURES["nearness"])

    def _unknown_code(self, text: str, known: Item | None, point: complex | None) -> str:
        """The column to keep it under, if the point is still an item of the design."""
        heading = self.delivery.headings["type"].label
        if not known and point is not None and not self.design.index.near(point, REACH["lineside"]):
            raise _LeftOutError(_FAR)
        if self.delivery.is_own("type") and self._code(text) is None:
            self.rows.type_of(text)
        if not known:
            self.has_unknown_codes = True
            raise _LeftOutError(f"its code {text[:60]} is not known", True)
        return heading if letters(heading).startswith("desc") else f"{heading} (type)"

    def _list_once(self, name: str, rail: str, place: str) -> None:
        """A point may be shot again, but an item that is listed twice by chainage is a slip."""
        if (first := self._listed.setdefault((name.casefold(), rail), place)) != place:
            raise InputError(f"the id is already used in {first}")

    def _aside(self, cells: dict[str, str]) -> Aside:
        column = "offset_mm" if "offset_mm" in cells else "offset"
        offset, unit = cells.get(column, ""), 0.001 if column == "offset_mm" else 1.0
        return aside_from(cells.get("side", ""), offset, self.rows.mark_of(offset), self._is_signed, unit)

    def _point(self, cells: dict[str, str]) -> tuple[complex | None, float]:
        """With how good its position is."""
        accuracy, point, grid = self.accuracy, None, self.design.project.grid
        for column, unit in (("accuracy", 1.0), ("accuracy_mm", 0.001)):
            if column in cells:
                text = tidy(cells[column]).lstrip("±")
                unit = 0.001 if text.endswith("mm") else unit
                accuracy = unit * parse_number(text.rstrip("m"), self.rows.mark_of(cells[column]))
        has_angles = bool({"latitude", "longitude"} & cells.keys())
        if "easting" in cells or ("northing" in cells and not has_angles):
            point = self.rows.point(cells)
            self._has_both |= has_angles
        elif has_angles:
            if not {"latitude", "longitude"} <= cells.keys():
                raise InputError("it needs both a latitude and a longitude")
            assert grid
            point, step = projected(cells["latitude"], cells["longitude"], grid, self.gps)
            accuracy = (_gps_accuracy(cells) if self.gps else step) if accuracy is None else accuracy
        if not 0 <= (accuracy := accuracy or 0.0) <= 1000:
            raise InputError(f"its position is good to {metres(accuracy)}, but an accuracy is from 0 to 1000 m")
        return point, accuracy

    def _position(self, row: Row, known: Item | None, point: complex | None, accuracy: float, typed: bool) -> Position:
        index, cells, reach = self.design.index, row.cells, FARTHEST + accuracy
        track, chainage = self.rows.track(cells["track"]) if "track" in cells else None, self.rows.chainage(cells)
        if point is None:
            assert chainage is not None
            track = track or (known.track if known else index.names[0] if len(index.names) == 1 else None)
            tracks = [track] if track else [name for name in index.names if distances_at(index.tracks[name], chainage)]
            if len(tracks) != 1:
                raise InputError("it has a chainage but no track")
            return Position(tracks[0], distance_at(index.tracks[tracks[0]], chainage))
        is_placed = bool(known or track or chainage is not None)
        reach = reach if is_placed else REACH["lineside"] + accuracy
        feet = [foot for foot in index.near(point, reach) if track in (None, foot.position.track)]
        if not feet:
            error = self.rows.off_the_track(point, reach, track)
            if is_placed:
                raise error
            self.lost[row.place] = error.cause
            raise _LeftOutError(_FAR + ", though it is coded as equipment" * typed, typed)
        foot = foot_for(index, point, known, accuracy) if known and not track else feet[0]
        if chainage is None:
            return foot.position
        track = foot.position.track
        return Position(track, distance_at(index.tracks[track], chainage, foot.position.distance))
