"""Brake tables from CSV or XLSX: a row for each distance, or a row for each speed with a column for each grade."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from designer.errors import InputError
from designer.model.brakes import (
    FASTEST,
    LONGEST_STOP,
    LONGEST_TRAIN,
    STEEPEST,
    BrakeTable,
    grade_text,
    made_up_train,
    train_key,
)
from designer.model.keywords import stands_in
from designer.model.numbers import decimal_mark, parse_number, plain, tidy
from drawings.readers.guesses import Guess
from drawings.readers.tables.brake_remarks import Unread
from drawings.readers.tables.cells import Number, without_exponent
from drawings.readers.tables.table import NO_HEADING, Layout, Row, Table, headed_table, left_out, load_table

MOST_FIGURES = 200_000
"""Places for a distance, in all the tables of one file."""
_KMH = "(in)?(kmh|kph|kmph|kmhr)"
_GRADE = "(grade|gradient)"
_HEADINGS = {
    "train": "(train|braketable|brakecurve|brakingcurve|curve|table)(name|type|id)?",
    "speed": f"(line|initial|train)?speed({_KMH})?|{_KMH}",
    "top speed": f"(top|max|maximum)speed({_KMH})?",
    "distance": "(stopping|braking|brake|stop)?distance((in)?(m|metres))?",
    "length": "(train)?length((in)?(m|metres))?",
    "grade": _GRADE,
    "1 in": f"{_GRADE}1(in)?[xn]?|1in[xn]?",
    "%": f"{_GRADE}(%|percent|pct)",
    "‰": f"{_GRADE}(‰|permille|permil|mmm)",
}
_GRADE_COLUMNS = ("1 in", "%", "‰", "grade")
_OF_THE_TRAIN = ("train", "length", "top speed")
_GRADE_TEXT = re.compile(
    r"(?P<sign>[-+]?)(?P<ratio>1(in|:|/))?(?P<later>[-+]?)(?P<figure>\d[\d.,]*)(?P<unit>%|‰)?"
    r"(?P<way>f|fall|falling|r|rise|rising)?"
)
_STEEPEST_RATIO = 20
"""A bare number below this is more likely per cent or per mille than 1 in so many."""
_HARDEST = 9.81
"""In m/s². A distance that needs more was written in km, or with a full stop between its thousands."""
_LENGTH_IN_WORDS = re.compile(r"(?<![\d.,])(\d,\d{3}|\d{2,5}) ?m (?:long|train)\b", re.IGNORECASE)


@dataclass
class _Train:
    name: str
    cells: dict[tuple[float, float], tuple[float | None, str]] = field(default_factory=dict)
    """By speed and grade: the distance, and where it stands."""
    speeds: set[float] = field(default_factory=set)
    columns: set[str] = field(default_factory=set)
    """The headings of the grades that it has a column for."""
    figures: dict[str, float] = field(default_factory=dict)


def _column(heading: str) -> str:
    letters = re.sub(r"[^a-z0-9%‰]", "", heading.casefold())
    return next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, letters)), heading)


def read_brake_tables(path: Path, notes: list[str], encoding: str | None = None) -> list[BrakeTable]:
    """In the order of the file. A train that no column names takes the name of its sheet, or of the file."""
    table, unread = headed_table(path, Layout(_column, {"speed"}), encoding), Unread()
    rows, others = table.rows, [each.name for each in table.unused if each.reason == NO_HEADING]
    notes += table.notes
    sheets = dict.fromkeys(_sheet(row) for row in rows)
    of_trains = load_table(path, Layout(_column, {"train"})) if others else Table()
    about = [row for row in of_trains.rows if _sheet(row) not in sheets]
    used = {_sheet(row) for row in about}
    for row in (*table.titles, *(row for row in of_trains.titles if _sheet(row) in used)):
        unread.line(row)
    for title in (title for title in others if title not in used):
        unread.sheet(f"Sheet {title} of {path.name} has no column of speeds, and was left out.")
    unused = dict.fromkeys(each for each in (*table.unused, *of_trains.unused) if each.reason != NO_HEADING)
    for note in left_out(path.name, unused, list(dict.fromkeys((*table.hidden, *of_trains.hidden)))):
        (unread.sheet if isinstance(note, Guess) else notes.append)(note)
    try:
        trains = _trains(rows, path.stem, notes, unread)
        for row in about:
            if train := trains.get(train_key(row.cells.get("train", ""))):
                _read_figures(train, row, None)
                _read_length_in_words(train, row, notes)
                unread.cells(row, _OF_THE_TRAIN, train.figures.get("length"))
            else:
                unread.line(row)
        headed = [set(filter(_is_grade, columns.values())) for _, columns in table.headings]
        for train in trains.values():
            _add_blank_columns(train, headed)
        tables = [_table(train, path.name, notes) for train in trains.values()]
    except InputError as error:
        raise InputError(error.cause, path, error.place) from error
    notes += unread.notes(path.name, (table.name for table in tables), sheets)
    return tables


def _sheet(row: Row) -> str:
    return row.place.rpartition(", row ")[0].removeprefix("sheet ")


def _trains(rows: list[Row], stem: str, notes: list[str], unread: Unread) -> dict[str, _Train]:
    named = {_sheet(row) for row in rows if "train" in row.cells}
    one_sheet = len({_sheet(row) for row in rows}) == 1
    mark = decimal_mark(cell for row in rows for cell in row.cells.values() if re.fullmatch(r"[-\d., ]+", cell))
    trains: dict[str, _Train] = {}
    for row in rows:
        sheet = _sheet(row)
        usual = stem if one_sheet and re.fullmatch(r"(sheet ?\d*)?", sheet, re.IGNORECASE) else sheet
        try:
            if len(row.cells) == 1 and not re.fullmatch(r"[-\d., ]+", next(iter(row.cells.values()))):
                unread.line(row)
                continue
            name = _name(row.cells.get("train", "" if sheet in named else usual))
            train = trains.setdefault(train_key(name), _Train(name))
            speed = _figure(row.cells.get("speed", ""), "speed", FASTEST, mark)
            train.speeds.add(speed)
            train.columns.update(filter(_is_grade, row.cells))
            for grade, text in _distances(row, mark):
                distance = None if stands_in(text) else _figure(text, "distance", LONGEST_STOP, mark)
                earlier, place = train.cells.setdefault((speed, grade), (distance, row.place))
                if earlier != distance:
                    raise InputError(f"{name} has another distance for {plain(speed)} km/h on this grade, at {place}")
            _read_figures(train, row, mark)
            unread.cells(row, ["speed", *_OF_THE_TRAIN, *_distance_columns(row)], train.figures.get("length"))
        except InputError as error:
            raise InputError(error.cause, place=row.place) from error
    if not trains:
        raise InputError("it has headings, but no distances")
    if sum(len({s for s, _ in t.cells}) * len({g for _, g in t.cells}) for t in trains.values()) > MOST_FIGURES:
        raise InputError(f"its speeds and grades make more than {MOST_FIGURES:,} figures")
    if any("grade" in row.cells and re.fullmatch(r"[-+]?[1-9][\d.,]*", tidy(row.cells["grade"])) for row in rows):
        notes.append("The brake table does not say in what its grades are given. They are read as 1 in so many.")
    return trains


def _name(text: str) -> str:
    name = " ".join(text.split())
    if not name:
        raise InputError("the train is not named")
    if len(name) > 60 or re.search("[,;]", name):
        raise InputError(f"a train's name may have no comma or semicolon, and at most 60 characters: '{name[:80]}'")
    if train_key(name) == train_key(made_up_train().name):
        raise InputError(f"{name} is the name of Lineside's own example; give this train another")
    return name


def _figure(text: str, what: str, most: float, mark: str | None) -> float:
    if not text:
        raise InputError(f"the {what} is blank")
    digits = re.sub("(km/h|kph)$" if "speed" in what else "m$", "", tidy(text))
    number = parse_number(digits, "." if isinstance(text, Number) else mark)
    if not 0 < number <= most:
        raise InputError(f"the {what} must be above 0 and at most {plain(most)}, not '{text}'")
    return number


def _distances(row: Row, mark: str | None) -> Iterator[tuple[float, str]]:
    """Each grade that the row has, with the text of its distance."""
    if column := next((name for name in _GRADE_COLUMNS if name in row.cells), None):
        yield _grade(row.cells[column], column, mark), row.cells.get("distance", "")
    elif "distance" in row.cells:
        raise InputError("the grade is blank, or no column is headed grade")
    else:
        for heading, text in row.cells.items():
            if _is_grade(heading):
                yield _grade(heading, "grade", mark), text
            elif heading not in _HEADINGS and re.fullmatch(r"[\d., ]+", without_exponent(text)):
                raise InputError(f"the heading '{heading}' is not a grade, such as Level, -100 or 1 in 100 falling")


def _distance_columns(row: Row) -> list[str]:
    """Those that `_distances` reads."""
    column = next((name for name in _GRADE_COLUMNS if name in row.cells), None)
    return [column, "distance"] if column else list(filter(_is_grade, row.cells))


def _is_grade(heading: str) -> bool:
    return _is_level(heading) or bool(_GRADE_TEXT.fullmatch(without_exponent(tidy(heading)).casefold()))


def _is_level(text: str) -> bool:
    return text.casefold() in ("level", "l", "flat")


def _grade(text: str, column: str, mark: str | None) -> float:
    """Per mille, and negative where it falls."""
    if _is_level(text):
        return 0.0
    if not (found := _GRADE_TEXT.fullmatch(without_exponent(tidy(text)).casefold())):
        raise InputError(f"'{text}' is not a grade, such as Level, -100 or 1 in 100 falling")
    figure = parse_number(found["figure"], "." if isinstance(text, Number) else mark)
    signs, way = found["sign"] + found["later"], (found["way"] or " ")[0]
    if len(signs) > 1 or (signs, way) in (("-", "r"), ("+", "f")):
        raise InputError(f"the grade '{text}' both rises and falls")
    unit = "1 in" if found["ratio"] else found["unit"] or column
    if unit == "grade" and 0 < figure < _STEEPEST_RATIO:
        raise InputError(f"the grade '{text}' has no unit. Head its column 'grade %', 'grade ‰' or 'grade 1 in x'")
    grade = figure * 10 if unit == "%" else figure if unit == "‰" or not figure else 1000 / figure
    if grade > STEEPEST:
        raise InputError(f"the grade '{text}' is steeper than any railway")
    return round(-grade if signs == "-" or way == "f" else grade, 6) + 0.0


def _read_figures(train: _Train, row: Row, mark: str | None) -> None:
    for what, most in (("length", LONGEST_TRAIN), ("top speed", FASTEST)):
        if not stands_in(text := row.cells.get(what, "")):
            try:
                figure = _figure(text, what, most, mark)
            except InputError as error:
                raise InputError(error.cause, place=row.place) from error
            if train.figures.setdefault(what, figure) != figure:
                raise InputError(f"{train.name} has two figures for its {what}", place=row.place)


def _read_length_in_words(train: _Train, row: Row, notes: list[str]) -> None:
    lengths = {float(each.replace(",", "")) for text in row.cells.values() for each in _LENGTH_IN_WORDS.findall(text)}
    if "length" not in train.figures and len(lengths) == 1 and 0 < (length := lengths.pop()) <= LONGEST_TRAIN:
        train.figures["length"] = length
        notes.append(f"The length of {train.name} is taken as {plain(length)} m, from the words at {row.place}.")


def _add_blank_columns(train: _Train, headed: list[set[str]]) -> None:
    """`headed` has the grades that head each sheet. The train's own sheet is one that has all its columns."""
    sheets = [columns for columns in headed if train.columns and train.columns <= columns]
    for heading in set.intersection(*sheets) - train.columns if sheets else ():
        train.cells.setdefault((min(train.speeds), _grade(heading, "grade", None)), (None, ""))


def _table(train: _Train, source: str, notes: list[str]) -> BrakeTable:
    cells, way = {key: (distance, place) for key, (distance, place) in train.cells.items() if distance}, 1
    if not cells:
        raise InputError(f"{train.name} has no distances. It needs a grade and a distance, or a column for each grade")
    if _out_of_order(cells, by_speed=False):
        turned = {(speed, -grade + 0.0): cell for (speed, grade), cell in cells.items()}
        if not _out_of_order(turned, by_speed=False):
            cells, way = turned, -1
            notes.append(f"{train.name} needs further on its positive grades, so those are read as falling.")
    for by_speed in (True, False):
        if pair := _out_of_order(cells, by_speed):
            one, other = (f"{plain(cells[key][0])} m from {plain(key[0])} km/h on {grade_text(key[1])}" for key in pair)
            cause = f"{train.name} needs {one}, but only {other} ({cells[pair[1]][1]}). One of them must be wrong"
            raise InputError(cause, place=cells[pair[0]][1])
    for (speed, _), (distance, place) in cells.items():
        if (speed / 3.6) ** 2 > 2 * _HARDEST * distance:
            cause = f"no train stops in {plain(distance)} m from {plain(speed)} km/h. Give the distances in metres"
            raise InputError(cause, place=place)
    speeds = _axis(train.speeds, [speed for speed, _ in cells])
    grades = _axis({way * grade + 0.0 for _, grade in train.cells}, [grade for _, grade in cells])
    distances = tuple(tuple(cells[s, g][0] if (s, g) in cells else None for g in grades) for s in speeds)
    if blank := len(speeds) * len(grades) - len(cells):
        notes.append(f"Figures that the table of {train.name} leaves blank: {blank}. What needs one is not checked.")
    length, top_speed = train.figures.get("length"), train.figures.get("top speed")
    return BrakeTable(train.name, speeds, grades, distances, length, top_speed, source)


def _axis(named: set[float], filled: list[float]) -> tuple[float, ...]:
    """One that is wholly blank is kept if it lies between others, so that it is not bridged."""
    return tuple(sorted(each for each in named if min(filled) <= each <= max(filled)))


def _out_of_order(
    cells: dict[tuple[float, float], tuple[float, str]], by_speed: bool
) -> tuple[tuple[float, float], tuple[float, float]] | None:
    """Two places of which the second has the shorter distance, although it is faster or falls more steeply."""
    held = int(by_speed)
    ordered = sorted(cells, key=lambda key: (key[held], key[0], -key[1]))
    return next(((a, b) for a, b in pairwise(ordered) if a[held] == b[held] and cells[b][0] < cells[a][0]), None)
