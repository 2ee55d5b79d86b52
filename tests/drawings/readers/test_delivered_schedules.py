import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from designer.correlation.existing.table import TableMap
from designer.errors import InputError
from designer.geometry.track_index import TrackIndex
from designer.model.track import Line, Track
from drawings.readers.guesses import assumed_in
from drawings.readers.tables.brake_table import read_brake_tables
from drawings.readers.tables.control_table import read_control_table
from drawings.readers.tables.item_map import read_item_map
from drawings.readers.tables.questions import UnsettledError
from drawings.readers.tables.schedule import read_schedule
from drawings.readers.tables.terminals import read_terminals
from tests.support.layouts import item

FAR, NEAR = (TrackIndex([Track("Main", (Line(0, 0, 0, 5000),), start_chainage=start)]) for start in (186_000.0, 0.0))
SIGNAL = [item("3", "signal", "Main", 470.5, "down")]


@pytest.fixture
def read(tmp_path):
    def call(content, index=FAR, mapping=""):
        call.notes, path = [], tmp_path / ("s.csv" if isinstance(content, str) else "s.xlsx")
        path.write_text(content, encoding="utf-8") if isinstance(content, str) else content.save(path)
        (tmp_path / "m.csv").write_text(f"kind,existing,lineside\n{mapping}")
        return read_schedule(path, index, call.notes, mapping=read_item_map(tmp_path / "m.csv", []))

    return call


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.parametrize(
    "text",
    [
        "Equipment No.,Equipment Type,Line,Kilometrage,Up/Dn\n3,SIG,Main,186.4705,DN",
        "Name,Code,Track Name,Km,M,Facing\n3,Signal,main,186,470.5,D",
        "id,type,track,Design Ch. [km],dir\n3,signal,Main,1.864705E+02,Down",
        "id;type;track;chainage;direction\n3;signal;Main;186,4705;dn",
        "id,type,track,chainage,direction\n,,-,km,up/down\n3,signal,Main,186.4705,down\nTotal,,,186.4705,",
        "Name:,Ironbark,Description:,Stage 1\nid,type,track,ch,direction\n3,signal,Main,CH 186470.5,down\n-----",
    ],
)
def test_an_offices_wording_reads_like_our_own_and_is_no_assumption(read, text):
    assert (read(text), assumed_in(read.notes)) == (SIGNAL, [])


def test_a_column_with_our_own_name_wins_and_the_other_is_kept(read):
    (joint,) = read("id,type,track,Line,chainage,Description\nJ,joint,Main,Main South,186001,IRJ")
    assert joint == item("J", "joint", "Main", 1, Line="Main South", Description="IRJ")
    assert read("id,type,Line,chainage\nJ,joint,Main South,186001") == [
        item("J", "joint", "Main", 1, Line="Main South")
    ]


@pytest.mark.parametrize(
    ("text", "question", "answer"),
    [
        ("id,type,chainage,direction\n3,signal,0.4705,down", "unit,chainage", "km"),
        ("id,type,ch,Km,direction\n3,signal,470.5,9,down", "column,Km", "ignore"),
        ("id,type,chainage,direction\n3,MS,470.5,down", "type,MS", "Signal"),
        ("id,type,chainage,direction\n3,signal,470.5,North", "direction,North", "Dn"),
        ("id,type,track,chainage,direction\n3,signal,Dn Main,470.5,down", "track,Dn Main", "Main"),
        ("id,type,Where,direction\n3,signal,470.5,down", "column,Where", "chainage"),
        ("Ours,type,chainage,direction\n3,signal,470.5,down", "column,Ours", "id"),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_row_that_settles_it(read, text, question, answer):
    with pytest.raises(UnsettledError, match=f"(?s)s.csv.*--mapping.*{question},<"):
        read(text, NEAR)
    assert read(text, NEAR, f"{question},{answer}") == SIGNAL


def test_a_table_with_no_heading_is_mapped_by_its_columns(read):
    mapping = "".join(
        f"column,column {n},{name}\n" for n, name in enumerate(("id", "type", "chainage", "direction"), 1)
    )
    assert read("3,signal,470.5,down", NEAR, mapping) == SIGNAL


@pytest.mark.parametrize(("answer", "distance"), [("decimal", 2.5), ("thousands", 2500)])
def test_a_comma_that_could_be_either_mark_is_asked_about(read, answer, distance):
    text = "id;type;chainage (m)\nJ;joint;2,500"
    with pytest.raises(UnsettledError, match="decimal or a thousands"):
        read(text, NEAR)
    assert read(text, NEAR, f"comma,chainage (m),{answer}")[0].distance == distance


@pytest.mark.parametrize(("figures", "asks"), [("5", True), ("5.001", False), ("1.2 3.4 6.8", True), ("2 350", False)])
def test_km_are_asked_about_while_most_of_them_lie_on_the_track(read, figures, asks):
    text = "id,type,chainage\n" + "".join(f"J{figure},joint,{figure}\n" for figure in figures.split())
    if asks:
        with pytest.raises(UnsettledError):
            read(text, NEAR)
    else:
        # The office's answer for an ambiguous file does not bend a plain one.
        assert [each.distance for each in read(text, NEAR, "unit,chainage,km")] == [*map(float, figures.split())]


@given(st.lists(st.integers(1, 5000), min_size=1, max_size=5, unique=True), st.sampled_from([FAR, NEAR]), st.booleans())
def test_km_with_no_unit_are_never_read_as_metres(tmp_path_factory, distances, index, commas):
    start, path = index.tracks["Main"].start_chainage, tmp_path_factory.mktemp("km") / "s.csv"
    text = "id;type;chainage\n" + "".join(f"J{each};joint;{(start + each) / 1000:.3f}\n" for each in distances)
    path.write_text(text.replace(".", "," if commas else "."))
    try:
        assert [each.distance for each in read_schedule(path, index, [])] == distances
    except UnsettledError:
        assert index is NEAR


def test_what_a_mapping_or_a_remark_leaves_out_is_an_assumption(read):
    text = "id,type,chainage,direction,Cost\n3,signal,186470.5,down,9\nF,fence,186001,,\nSee the plan for more"
    assert read(text, mapping="type,fence,ignore\ncolumn,Cost,ignore") == SIGNAL
    said = " ".join(each.statement for each in assumed_in(read.notes))
    assert all(words in said for words in ("Cost", "F (row 3, fence)", "row 4 (See the plan"))


def test_struck_out_parts_go_and_hidden_ones_stay_and_all_are_named(read):
    book = book_of(
        ["id", "type", "chainage", "chainage", "direction", "location"],
        [3, "signal", 186400, 186470.5, None, "Old"],
        [4, "signal", 186400, 186590, "up"],
    )
    sheet = book.active
    sheet["E2"] = CellRichText(TextBlock(InlineFont(strike=True), "up"), " down")
    for cell in ("C1", "F2", "A3"):
        sheet[cell].font = Font(strike=True)
    sheet.column_dimensions["D"].hidden = True
    assert read(book) == SIGNAL
    said = " ".join(each.statement for each in assumed_in(read.notes))
    assert all(words in said for words in ("Sheet, chainage", "'up' under", "'Old'", "row 3 (4)", "column chainage"))


def test_a_hidden_sheet_is_read_only_if_the_mapping_says(read):
    book = book_of(["Cover"])
    sheet = book.create_sheet("Items")
    sheet.sheet_state = "hidden"
    for row in (["id", "type", "chainage", "direction"], [3, "signal", 186470.5, "down"]):
        sheet.append(row)
    with pytest.raises(UnsettledError, match="sheet,Items,<read or ignore>"):
        read(book)
    assert read(book, mapping="sheet,Items,read") == SIGNAL


@pytest.mark.parametrize(("shown", "figure"), [('0.000 "km"', 0.4705), ('0.000,"km"', 470.5), ("0+000.0", 470.5)])
def test_a_cells_format_gives_km_only_if_it_does_not_scale(read, shown, figure):
    book = book_of(["id", "type", "chainage", "direction"], [3, "signal", figure, "down"])
    book.active["C2"].number_format = shown
    assert read(book, NEAR) == SIGNAL


def test_a_unit_that_cannot_be_used_is_refused(read):
    with pytest.raises(InputError, match="no position"):
        read("id,type,chainage\n,,ft\nJ,joint,20", NEAR)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [("colour,a,b", "unknown kind"), ("unit,Ch,miles", "unknown unit"), ("type,X,joint\ntype,x,signal", "already")],
)
def test_a_bad_mapping_names_its_row(read, rows, cause):
    with pytest.raises(InputError, match=f"m.csv: row .*{cause}"):
        read("id,type", mapping=rows)


def test_the_other_tables_skip_units_totals_and_what_is_struck_out(tmp_path):
    (path := tmp_path / "t.csv").write_text("rack,terminal,wires\n-,-,no.\nR1,A1,2\nTotal,,2")
    assert read_terminals(path, []) == [("R1", "A1", 2)]
    path.write_text("entry,exit,points\n3E+00,5,101 N\nTotal,5,")
    (row,) = read_control_table(path.read_bytes(), path, TableMap()).rows
    assert row.cells[0].text == "3"
    book, notes = (
        book_of(["speed", "grade", "distance"], ["km/h", "%", "m"], [40, "-1.5E+00", 400], [80, -1.5, 900]),
        [],
    )
    book.active["A4"].font = Font(strike=True)
    book.save(tmp_path / "b.xlsx")
    (table,) = read_brake_tables(tmp_path / "b.xlsx", notes)
    assert (table.speeds, table.grades) == ((40,), (-15,)) and "row 4" in assumed_in(notes)[0].statement
