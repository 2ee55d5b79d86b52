"""A schedule or a survey as it was delivered, put into Lineside's columns and words."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from designer.correlation.existing.table import IGNORE, TableMap
from designer.correlation.standing import side_named
from designer.correlation.unused import Unused
from designer.errors import InputError
from designer.geometry.track_index import TrackIndex
from designer.model.catalogue import FIELDS
from designer.model.chainage import ROUNDING, distances_at, runs
from designer.model.keywords import keyword
from designer.model.numbers import plain
from drawings.readers.tables.cells import Number
from drawings.readers.tables.chainage_units import Fit, bare_figure, has_open_comma, likeliest, with_comma_as
from drawings.readers.tables.item_headings import (
    CHAINAGES,
    FALLBACK,
    MAPPED,
    OWN,
    PAST_THE_KM,
    SURVEY_COLUMNS,
    AnyHeading,
    Heading,
    ItemLayout,
    numbered,
)
from drawings.readers.tables.item_map import ANSWERS, VALUES
from drawings.readers.tables.item_rows import NUMERIC, typed_mark
from drawings.readers.tables.point_file import point_table
from drawings.readers.tables.questions import Question, UnsettledError
from drawings.readers.tables.table import NO_HEADING, Row, Table, has_figures, load_table
from drawings.readers.tables.wording import direction_named, letters, type_named

IGNORED = "the mapping ignores it"
_NUMERIC = {*NUMERIC, "chainage_m", "latitude", "longitude", "accuracy", "offset", "accuracy_mm", "offset_mm"}
_MOST_ASKED = 200
"""Of one column's values."""
_WANTS = {"no position": {*CHAINAGES, "easting", "latitude"}, "no track": {"track"}}
"""The faults that come of having none of some columns."""
_NONE = re.compile(r"[-–—]+|n/?a", re.IGNORECASE)


@dataclass
class Delivery:
    """`headings` has each that was understood, by its column. `mark` is the decimal mark of the typed numbers."""

    path: Path
    mapping: TableMap
    rows: list[Row] = field(default_factory=list)
    headings: dict[str, Heading] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    unused: list[Unused] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    mark: str | None = None

    def is_own(self, column: str) -> bool:
        """Whether the column is headed by its own name, or by one that the mapping gives."""
        return column in self.headings and self.headings[column].rank in (MAPPED, OWN)

    @contextmanager
    def settled(self) -> Iterator[None]:
        """Round the use of its rows. An error that a mapping could cure says how."""
        if refused := [each for each in self.questions if each.refusal]:
            causes = "; ".join(dict.fromkeys(each.refusal for each in refused))
            raise UnsettledError(InputError(causes, self.path), refused)
        try:
            yield
        except InputError as error:
            open_ones = [each for each in self.questions if not each.answer]
            cures = [each for each in open_ones if each.kind != "column" and f"'{each.text}'" in error.cause]
            if any(words in error.cause and not self.headings.keys() & cure for words, cure in _WANTS.items()):
                cures += (each for each in open_ones if each.kind == "column")
            if cures:
                raise UnsettledError(error, cures) from error
            raise


def delivered(
    path: Path,
    index: TrackIndex,
    mapping: TableMap,
    encoding: str | None = None,
    *,
    as_designed: Fit | None = None,
    knows_code: Callable[[str], bool] | None = None,
) -> Delivery:
    """A survey gives `as_designed`, which says if a chainage is near the design's, and `knows_code` for its codes."""
    survey = as_designed is not None
    layout, questions = ItemLayout(mapping, survey), list[Question]()
    table = load_table(path, layout, encoding)
    if not table.headings and survey and (points := point_table(path, index, mapping, encoding)):
        table, questions = points
    elif not table.headings:
        table, layout = _unknown_table(path, layout, table, encoding)
    delivery = Delivery(path, mapping, table.rows, {}, questions, table.unused, table.hidden, table.notes)
    _ask_of_sheets(delivery)
    _ask_of_columns(delivery, table, layout)
    _drop_remarks(delivery)
    _translate(delivery, index, survey, knows_code)
    _settle_figures(delivery, index, as_designed)
    return delivery


def _unknown_table(path: Path, layout: ItemLayout, tried: Table, encoding: str | None) -> tuple[Table, ItemLayout]:
    """Whichever starts first, of a row of words and a row with figures, so that its columns can be asked about."""
    if any(each.kind == "sheet" and each.reason != NO_HEADING for each in tried.unused):
        return tried, layout
    layouts = [AnyHeading(layout.mapping, layout.survey, has_heading) for has_heading in (True, False)]
    found = []
    for each in layouts:
        try:
            found.append((load_table(path, each, encoding), each))
        except InputError:
            continue  # The row that it took for the heading was only a title.
    if not (found := [(table, each) for table, each in found if table.headings]):
        needs = "id and a position, and it has no points near the track" if layout.survey else "id and type"
        raise InputError(f"no row has the column headings {needs}", path)
    return min(found, key=lambda pair: len(pair[0].titles))


def _ask_of_sheets(delivery: Delivery) -> None:
    sheets = [each for each in delivery.unused if each.kind == "sheet"]
    refusal = (
        "" if delivery.rows or all(each.reason == NO_HEADING for each in sheets) else "no sheet that shows has items"
    )
    for _, title, reason, _ in sheets:
        told = delivery.mapping.get("sheet", title)
        delivery.questions.append(Question("sheet", title, f"Left out: {reason}", ANSWERS["sheet"], told, refusal))


def _ask_of_columns(delivery: Delivery, table: Table, layout: ItemLayout) -> None:
    examples: dict[str, str] = {}
    for row in reversed(delivery.rows):
        examples |= row.cells
    options = tuple(name for name in ANSWERS["column"] if layout.survey or name not in SURVEY_COLUMNS)
    asked: dict[str, Question] = {}
    ignored = set()
    for cells, columns in table.headings:
        if not cells and layout.has_heading:  # A point file, whose columns are known by where they stand.
            delivery.headings |= {
                name: Heading("code" if name == "type" else name, name, FALLBACK) for name in columns.values()
            }
            continue
        headings = layout.headings(cells or numbered(columns))
        lack = layout.lacks(headings)
        for each in headings.values():
            is_ignored = delivery.mapping.get("column", each.label) == IGNORE
            refusal = lack and f"no row has the column headings that give {lack}"
            refusal += ", and it has no points near the track" * bool(lack and layout.survey and not cells)
            if each.rival:
                refusal = f"two columns are both '{each.rival}': that one and '{each.label}'"
            elif each.rank is not None:
                delivery.headings.setdefault(each.column, each)
            elif is_ignored and each.column in examples and each.column not in ignored:
                ignored.add(each.column)
                delivery.unused.append(Unused("column", each.label, IGNORED))
            answer = IGNORE if is_ignored else "" if each.rank is None else each.column
            asked[each.label] = Question("column", each.label, examples.get(each.column, ""), options, answer, refusal)
    delivery.questions += sorted(asked.values(), key=lambda question: bool(question.answer))
    for row in delivery.rows if ignored else ():
        for name in ignored & row.cells.keys():
            del row.cells[name]
    if others := [each for each in delivery.headings.values() if _is_reworded(each)]:
        meant = ", ".join(
            f"{each.label} as {each.column.replace('_', ' in ', 1) if each.column in CHAINAGES else each.column}"
            for each in others
        )
        delivery.notes.append(f"These headings were read: {meant}.")


def _is_reworded(heading: Heading) -> bool:
    return heading.rank != OWN and letters(heading.label) not in (letters(heading.column), "code")


def _drop_remarks(delivery: Delivery) -> None:
    """A sentence alone in its row, such as a footnote."""
    kept = []
    for row in delivery.rows:
        text = next(iter(row.cells.values()), "")
        is_comment = text.startswith("# ") and not has_figures(row.cells.values())
        if is_comment or (len(row.cells) == 1 and len(text.split()) > 2):
            delivery.unused.append(Unused("row", f"{row.place} ({text[:80]})", "it is a remark"))
        elif row.cells:
            kept.append(row)
    delivery.rows = kept


def _is_value(column: str, text: str) -> bool:
    known = {"type": type_named, "direction": direction_named, "side": side_named}.get(column)
    if known:
        return bool(known(text))
    try:
        FIELDS[column].parse(text)
    except InputError:
        return False
    return True


def _translate(delivery: Delivery, index: TrackIndex, survey: bool, knows_code: Callable[[str], bool] | None) -> None:
    """Puts the mapping's word for each value, and asks about those that are not known."""
    tracks, dropped = {keyword(name) for name in index.names}, dict[str, str]()
    for column in [name for name in delivery.headings if name in VALUES or name == "track"]:
        places: dict[str, str] = {}
        for row in delivery.rows:
            if column in row.cells:
                places.setdefault(row.cells[column], row.place)
        words, asked = dict[str, str](), list[Question]()
        for text, place in places.items():
            told = delivery.mapping.get(column, text)
            if column == "track":
                # The office's answer for another job must not rename a track of this one.
                known = keyword(text) in tracks
                told = told if not known and (told == IGNORE or keyword(told) in tracks) else ""
            else:
                known = _is_value(column, text) or bool(column == "type" and knows_code and knows_code(text))
            if told or (not known and _NONE.fullmatch(text)):
                words[text] = told
            if told or not (known or text in words):
                asked.append(Question(column, text, place, VALUES.get(column, (*index.names, IGNORE)), told))
        delivery.questions += asked[:_MOST_ASKED]
        if used := [f"{text} as {told}" for text, told in words.items() if told not in ("", IGNORE)]:
            delivery.notes.append(f"By the mapping, {delivery.headings[column].label} was read: {', '.join(used)}.")
        if len(asked) == len(places) > 0 and not words and _can_do_without(delivery, column, index, survey):
            label = delivery.headings.pop(column).label
            _rename(delivery.rows, column, f"{label} (other)" if label == column else label)
        elif words:
            dropped |= _reword(delivery, column, words)
    delivery.rows = [row for row in delivery.rows if row.place not in dropped]
    delivery.unused += (Unused("point" if survey else "row", name, IGNORED) for name in dropped.values())


def _can_do_without(delivery: Delivery, column: str, index: TrackIndex, survey: bool) -> bool:
    """Whether a column that holds nothing known was perhaps not what its heading suggests, as a `Line` may not be."""
    if delivery.is_own(column) or column == "type":
        return False
    return column != "track" or survey or len(index.names) == 1 or "easting" in delivery.headings


def _rename(rows: Iterable[Row], column: str, name: str) -> None:
    for row in rows:
        if column in row.cells:
            row.cells[name] = row.cells.pop(column)


def _reword(delivery: Delivery, column: str, words: dict[str, str]) -> dict[str, str]:
    """Gives the rows, by place, whose type or track is one to ignore."""
    dropped = {}
    for row in (row for row in delivery.rows if row.cells.get(column) in words):
        text = row.cells.pop(column)
        title = f"{row.cells.get('id') or row.cells.get('point', 'no id')} ({row.place}, {text})"
        if words[text] == IGNORE and column in ("type", "track"):
            dropped[row.place] = title
        elif words[text] == IGNORE:
            delivery.unused.append(Unused("cell", f"{delivery.headings[column].label} of {title}", IGNORED))
        elif words[text]:
            row.cells[column] = words[text]
    return dropped


def _settle_figures(delivery: Delivery, index: TrackIndex, as_designed: Fit | None) -> None:
    """Each sheet is taken by itself, since each may have come from someone else."""
    delivery.mark = typed_mark(delivery.rows, _NUMERIC)
    by_name = {keyword(name): [track] for name, track in index.tracks.items()}
    highest = max((run.end_chainage for track in index.tracks.values() for run in runs(track)), default=0.0)

    def on_track(row: Row, chainage: float) -> bool:
        if chainage > highest + ROUNDING:
            return False
        tracks = by_name.get(keyword(row.cells.get("track", ""))) or index.tracks.values()
        return any(distances_at(track, chainage) for track in tracks)

    sheets: dict[str, list[Row]] = {}
    for row in delivery.rows:
        sheets.setdefault(row.place.rpartition("row ")[0], []).append(row)
    for sheet, rows in sheets.items():
        _restore_signs(delivery, rows)
        if delivery.mark is None and any("," in cell for row in rows for cell in row.cells.values()):
            _settle_commas(delivery, rows, on_track, as_designed)
        _settle_unit(delivery, sheet, rows, on_track, as_designed)
        _rename(rows, "chainage_m", "chainage")
        _add_metres(delivery, rows)


def _ask_once(delivery: Delivery, question: Question) -> None:
    if all(each[:2] != question[:2] for each in delivery.questions):
        delivery.questions.insert(0, question)


def _restore_signs(delivery: Delivery, rows: list[Row]) -> None:
    """Under `kilometrage`, a kilometrage sign that coordinates place has what it shows."""
    if "chainage" in delivery.headings and letters(delivery.headings["chainage"].label) == "kilometrage":
        signs = (row for row in rows if type_named(row.cells.get("type", "")) == "kilometrage-sign")
        _rename((row for row in signs if "easting" in row.cells), "chainage", "kilometrage")


def _settle_commas(delivery: Delivery, rows: list[Row], on_track: Fit, as_designed: Fit | None) -> None:
    spots = [
        (row, name) for row in rows for name, cell in row.cells.items() if name in _NUMERIC and has_open_comma(cell)
    ]
    chainages = [(row, name) for row, name in spots if name in CHAINAGES]
    figures = [(row, bare_figure(row.cells[name].removesuffix("m"), ",") or 0.0) for row, name in chainages]
    if figures and (meaning := likeliest(figures, {"decimal": 1, "thousands": 1000}, on_track, as_designed)):
        example = chainages[0][0].cells[chainages[0][1]]
        delivery.notes.append(f"In such a chainage as {example}, the comma was read as the {meaning} mark.")
        for row, name in chainages:
            row.cells[name] = with_comma_as(row.cells[name], meaning)
    for row, name in (spot for spot in spots if has_open_comma(spot[0].cells[spot[1]])):
        cell, label = row.cells[name], delivery.headings[name].label
        told = delivery.mapping.get("comma", label)
        whole = cell.replace(",", "")
        refusal = f"{row.place}: '{cell}' could be a decimal or a thousands mark; write {whole} or {cell}0"
        _ask_once(delivery, Question("comma", label, cell, ANSWERS["comma"], told, "" if told else refusal))
        if told:
            row.cells[name] = with_comma_as(cell, told)
            note = f"By the mapping, the comma under {label} was read as the {told} mark."
            delivery.notes += [note] * (note not in delivery.notes)


def _settle_unit(delivery: Delivery, sheet: str, rows: list[Row], on_track: Fit, as_designed: Fit | None) -> None:
    cells = ((row, bare_figure(row.cells["chainage"], delivery.mark)) for row in rows if "chainage" in row.cells)
    if not (figures := [(row, figure) for row, figure in cells if figure is not None]):
        return
    unit, why = likeliest(figures, {"m": 1, "km": 1000}, on_track, as_designed), "In metres they do not fit."
    label, (row, figure) = delivery.headings["chainage"].label, max(figures, key=lambda pair: abs(pair[1]))
    if not unit:
        unit, why, cell = delivery.mapping.get("unit", label), "The mapping says so.", row.cells["chainage"]
        refusal = (
            f"{row.place}: {label} {cell} is on the track both as {plain(figure)} m and as {plain(figure)} km; "
            f"head the column '{label} (km)' or '{label} (m)'"
        )
        _ask_once(delivery, Question("unit", label, cell, ANSWERS["unit"], unit, "" if unit else refusal))
    elif unit == "m":
        return
    if unit:
        delivery.notes.append(f"The figures under {sheet}{label} have no unit, and were read as {unit}. {why}")
    for row, figure in figures if unit == "km" else ():
        row.cells["chainage"] = Number(plain(figure * 1000))


def _add_metres(delivery: Delivery, rows: list[Row]) -> None:
    """186 under Km and 561 under M are 186+561. Any other pair is left for the reader to refuse."""
    for row in (row for row in rows if PAST_THE_KM in row.cells):
        kilometres, past = row.cells.pop("chainage_km", ""), row.cells.pop(PAST_THE_KM)
        figure = bare_figure(past, delivery.mark)
        if kilometres.isascii() and kilometres.isdigit() and figure is not None and 0 <= figure < 1000:
            row.cells["chainage"] = Number(plain(float(kilometres) * 1000 + figure))
        elif kilometres:
            row.cells.update({"chainage_km": kilometres, delivery.headings[PAST_THE_KM].label: past})
        else:
            row.cells[delivery.headings[PAST_THE_KM].label] = past
