"""An office's table against ours. What is expected comes from the layouts, and from the meaning of the notation."""

import io
import random
from functools import cache
from itertools import product
from pathlib import Path

import pytest
from msgspec.structs import replace
from openpyxl import Workbook, load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from designer.correlation.existing.needs import Need, swung
from designer.correlation.existing.table import TableMap
from designer.editing.special_locking import with_special_locking
from designer.errors import InputError
from designer.interlocking.tables.control_tables import control_tables
from designer.railway.design import Design
from drawings.examples import EXAMPLES, example
from drawings.readers.tables.control_headings import column_for
from drawings.readers.tables.control_table import read_control_table
from forms.control_tables import rendered_tables
from forms.existing_table import compared_with
from tests.support.layouts import item, loop, project
from tests.support.office_tables import HEADING, as_csv, office_rows


@cache
def design_of(name="junction"):
    return Design(example(name))


def with_call_on():
    """Signals 8 and 10 keep trains from open line out of the two roads."""
    items = design_of().items
    beyond = {"8": items["5"], "10": items["7"]}
    outer = (replace(each, id=name, direction="up", distance=each.distance + 4) for name, each in beyond.items())
    return Design(example("junction").with_items([items["3"].with_details(call_on=True), *outer]))


def compared(table, design=None, mapping=()):
    if isinstance(table, Workbook):
        table.save(stream := io.BytesIO())
        table = stream.getvalue()
    content, names = as_csv(table) if isinstance(table, list) else table, TableMap(dict(mapping))
    return compared_with(design or design_of(), read_control_table(content, Path("table"), names), names)


def listed(comparison, *routes):
    return [
        (each.route or each.existing, each.column, [extra.text for extra in each.only_existing], [*each.only_derived])
        for each in comparison.differences
        if not routes or each.route in routes
    ]


def unread(comparison):
    return [(each.kind, each.text) for each in comparison.not_compared]


def book_of(rows):
    book = Workbook()
    for row in rows:
        book.active.append([cell or None for cell in row])
    return book


def exported(design):
    return rendered_tables(design, Path("tables.xlsx"))


@pytest.mark.parametrize("separator", ",;\t")
def test_a_faithful_table_is_the_same(separator):
    found = compared(as_csv([["Ironbark, up and down: control table"], [], *office_rows()], separator))
    assert (found.result, found.matched, listed(found), unread(found)) == ("same", 7, [], [])
    assert found.absent == ["flank", "overlap_sections", "overlap_points", "approach"]


@pytest.mark.parametrize(
    ("heading", "text", "expected"),
    [
        ("Points", "101 R", ("points", ["101 R"], ["101 N"])),
        ("Points", "", ("points", [], ["101 N"])),
        ("Tracks clear", "3AT 4T 7T", ("sections", ["7T"], [])),
        ("Tracks clear", "4T", ("sections", [], ["3AT"])),
        ("Tracks clear", "3AT 4T (7T w 101N)", ("sections", ["7T"], [])),
        ("Foul tracks", "-", ("foul_sections", [], ["6T"])),
        ("Foul tracks", "6T or 101N", ("foul_sections", ["6T or 101 N"], ["6T"])),
        ("Foul tracks", "(6T w 101R)", ("foul_sections", ["6T or 101 N"], ["6T"])),
        ("Conflicting routes", "3(M)B 6(M)", ("conflicts", [], ["4"])),
        ("Conflicting routes", "3B(M) 4 (M) 6(M) 7(M)", ("conflicts", ["7"], [])),
        ("Remarks", "Only while the gates are shut", ("remarks", ["Only while the gates are shut"], [])),
    ],
)
def test_each_difference_is_listed(heading, text, expected):
    found = compared(office_rows(("3(M)A", heading, text)))
    assert (found.result, listed(found), unread(found)) == ("different", [("3A", *expected)], [])


@pytest.mark.parametrize(
    ("heading", "text"),
    [
        *(("Points", text) for text in ("101 N", "101 normal", "101(N)", "Pts 101 n", "0101-N", "No. 101 N")),
        *(("Tracks clear", text) for text in ("4t; 3a t", "3A, 4", "3AT & 4T", "3ATC and 4TC", "3AT\n4T")),
        *(("Foul tracks", text) for text in ("6T or 101R", "(6T w 101N)", "6T (when 101 N)")),
        *(("Conflicting routes", text) for text in ("3B, 4, 6", "3-7, 4 to 2, 6>2")),
        *(("Entry", text) for text in ("Signal 3", "3.0", "3(M)A")),
    ],
)
def test_the_same_condition_in_other_words_is_no_difference(heading, text):
    assert compared(office_rows(("3(M)A", heading, text))).result == "same"


@pytest.mark.parametrize(
    "text", ["7T occupied", "not 7T", "7T or 5T", "(7T)", "7T w", "(7T or 101N", "101N", "7T*", "(7T w 101R) or 5T"]
)
def test_what_is_not_understood_is_never_clean(text):
    found = compared(office_rows(("3(M)A", "Tracks clear", f"3AT, 4T, {text}")))
    assert found.result != "same"
    assert "cell" in dict(unread(found))
    assert found.locks == []


def test_a_very_long_word_is_not_compared():
    text = "-" * 30_000 + "3"
    assert unread(compared(office_rows(("4(M)", "Conflicting routes", text)))) == [("cell", text)]


def test_an_unknown_name_is_a_difference_and_is_not_compared_until_it_is_mapped():
    rows = office_rows(("3(M)A", "Tracks clear", "3AT, IB44"), ("3(M)B", "Points", "P9 R"), ("6(M)", "Entry", "IB6"))
    found = compared(rows)
    assert sorted(unread(found)) == [("points", "P9"), ("section", "IB44"), ("signal", "IB6")]
    assert ("3A", "sections", ["IB44"], ["4T"]) in listed(found)
    assert found.locks == []
    names = {("section", "ib44"): "4T", ("", "P9"): "101", ("signal", "IB6"): "6"}
    assert compared(rows, mapping=names).result == "same"
    assert unread(compared(rows, mapping=names | {("section", "ib44"): "44T"})) == [("section", "IB44")]


def test_a_column_or_row_that_is_not_understood_is_incomplete_until_it_is_ignored():
    rows = [[*row, extra] for row, extra in zip(office_rows(), ["Tracks occupied", "1T", *[""] * 6], strict=True)]
    rows.append(["Checked by the office"])
    found = compared(rows)
    assert (found.result, unread(found)) == (
        "incomplete",
        [("column", "Tracks occupied"), ("row", "Checked by the office")],
    )
    found = compared(rows, mapping=dict.fromkeys(unread(found), "ignore"))
    assert (found.result, len(found.table.left_out)) == ("same", 2)
    assert unread(compared([*office_rows()[:-1], [*office_rows()[-1], "", "5T"]])) == [("column", "column J")]


@pytest.mark.parametrize("heading", ["Route locking", "Track locking", "Tracks occupied", "Route held by tracks"])
def test_a_heading_is_not_taken_for_one_that_is_merely_like_it(heading):
    assert column_for(heading) == ""


def test_routes_that_only_one_side_has():
    rows = office_rows()
    found = compared([*rows[:-1], ["4(S)", "4", "2", "101N", "3AT 1T"], rows[1]])
    assert [each for each in listed(found) if each[1] == "route"] == [
        ("4(S)", "route", ["4(S)"], []),
        ("3(M)A", "route", ["3(M)A"], []),
        ("7", "route", [], ["7"]),
    ]


def test_their_letters_are_not_taken_for_ours():
    rows = [
        ["Route", "From", "To", "Conflicts"],
        ["3B", "3", "5", "3A, 4, 6"],
        ["3A", "3", "7", "3B, 4, 6"],
        ["4", "4", "2", "3A, 6"],
        ["6", "6", "2", "3, 4"],
    ]
    assert listed(compared(rows), "3A", "3B", "4", "6") == [("4", "conflicts", [], ["3A"])]


def test_conflicts_that_follow_from_the_points_need_not_be_listed_but_opposing_routes_must():
    opposing = {"3(M)A": "4(M)", "4(M)": "3(M)A", "3(M)B": "6(M)", "6(M)": "3(M)B"}
    changes = [(name, "Conflicting routes", text) for name, text in opposing.items()]
    assert compared(office_rows(*changes)).result == "same"
    found = compared(office_rows(*changes, ("4(M)", "Conflicting routes", "")))
    assert listed(found) == [("4", "conflicts", [], ["3A"])]


def test_a_first_route_whose_names_are_words_of_a_heading_is_still_a_route():
    rows = [["From", "To", "Tracks"], ["N", "S", "Nil"], ["-", "-", "-"]]
    found = compared(rows, mapping={("signal", "N"): "3", ("signal", "S"): "5"})
    assert (found.matched, unread(found)) == (1, [])


def test_foul_sections_may_be_listed_with_the_others():
    rows = [["From", "To", "Tracks"], ["3", "5", "3AT 4T 6T"], ["4", "2", "3AT 1T"]]
    assert listed(compared(rows), "3A", "4") == [("4", "foul_sections", [], ["6T"])]


TWO_ROWS = [
    ["Ironbark Junction"],
    ["Sheet 1 of 2", "", "", "", "Issue: B"],
    ["Signal", "Route", "To", "Points", "", "Track circuits", "", "Overlap", "Approach locking"],
    ["", "", "", "Normal", "Reverse", "Clear", "Foul", "Tracks", "Tracks"],
    ["3", "A", "5", "101", "", "3AT", "6T", "5T", "1T 2T"],
    ["", "", "", "", "", "4T"],
    ["", "B", "7", "", "101", "3AT, 6T", "", "7T", "1T 2T"],
    ["4", "", "2", "101", "", "3AT, 1T", "6T", "2T", "4T 5T"],
    ["6"],
    ["", "", "2", "", "101", "3AT, 1T", "", '"', "6T 7T"],
]
OPEN_LINE = [
    ["Entry", "Exit", "Sections", "Approach"],
    ["2", "Main", "2T", "1T 3AT 4T 6T"],
    ["5", "Main", "5T", "4T 3AT 1T"],
    ["7", "Branch", "7T", "6T 3AT 1T"],
]


def two_sheets():
    book = book_of(TWO_ROWS)
    for cells in ("A1:I1", "A3:A4", "B3:B4", "C3:C4", "D3:E3", "F3:G3", "A5:A7", "B5:B6", "C5:C6", "I5:I7"):
        book.active.merge_cells(cells)
    book.active["A5"], book.active["D5"] = 3, 101
    sheet = book.create_sheet("Open line")
    for row in OPEN_LINE:
        sheet.append(row)
    return book


def test_two_row_headings_and_an_entry_written_once():
    found = compared([*TWO_ROWS, *TWO_ROWS[:4]])
    assert (found.matched, unread(found), {each[1] for each in listed(found)}) == (4, [], {"route"})
    found = compared(two_sheets())
    assert (found.result, found.matched) == ("same", 7)


def test_a_route_may_have_its_points_on_one_sheet_and_its_sections_on_another():
    book = book_of(row[:4] for row in office_rows())
    sheet = book.create_sheet("Tracks")
    for row in office_rows(("6(M)", "Tracks clear", "3AT")):
        sheet.append([*row[:3], *row[4:]])
    assert listed(compared(book)) == [("6", "sections", [], ["1T"])]
    sheet.delete_rows(8)
    assert listed(compared(book), "7") == [("7", "sections", [], ["7T"])]


def test_other_and_hidden_sheets_are_not_compared():
    book = two_sheets()
    book.create_sheet("Points").append(["Points", "Locked by"])
    book["Open line"].sheet_state = "hidden"
    assert sorted(unread(compared(book))) == [("sheet", "Open line"), ("sheet", "Points")]


def test_what_is_struck_out_is_left_out_and_named():
    rows = office_rows(("4(M)", "Remarks", "Old words"))
    book = book_of([*rows, ["9(M)", "9", "11", "105N"]])
    sheet, struck = book.active, Font(strike=True)
    for cell in (*sheet[9], sheet["H4"]):
        cell.font = struck
    sheet["E2"] = CellRichText(["3AT ", TextBlock(InlineFont(strike=True), "7T"), " 4T"])
    found = compared(book)
    assert found.result == "same"
    assert sum("struck out" in note for note in found.notes) == 3
    sheet["F2"].font, sheet["D9"].font = struck, Font()
    found = compared(book)
    assert (listed(found), unread(found)) == ([("3A", "foul_sections", [], ["6T"])], [("row", "9(M) | 9 | 11 | 105N")])


def test_several_routes_between_one_entry_and_exit_are_told_apart_by_their_points():
    signals = item("1", "signal", "Main", 3900, "down"), item("3", "signal", "Main", 5200, "down")
    points = item("101", "points", "Main", 4000), item("102", "points", "Main", 5000)
    design = Design(project(loop(), *signals, *points))
    found = compared([["Entry", "Exit", "Points"], ["1", "3", "101R 102R"], ["", "", "101N"], ["", "", "102N"]], design)
    assert [(each.place, each.route) for each in found.readings] == [("row 2", "1B"), ("row 3", "1A")]
    assert listed(found, "1A", "1B") == []
    found = compared([["Entry", "Exit", "Points"], ["1", "3", "101R 102R"]], design)
    assert listed(found, "1A", "1B") == [("1A", "route", [], ["1A"])]
    shared = Design(design.project.with_items([item("RT1", "route", entry="1", exit="3", remarks="Both")]))
    changed, refused = with_special_locking(shared, [("1A", "remarks", "", "Only this")])
    assert changed == shared.project
    assert "would change 1B too" in refused["1A"]


def test_a_call_on_is_matched_only_by_a_row_that_says_so():
    design = with_call_on()
    routes = listed(compared(office_rows(), design), "3A(C)", "3B(C)")
    assert routes == [("3A(C)", "route", [], ["3A(C)"]), ("3B(C)", "route", [], ["3B(C)"])]
    rows = [["Route", "From", "To", "Tracks"], ["3(C)A", "3", "5", "3AT"], ["3(C)B", "3", "7", "3AT 6T"]]
    assert listed(compared(rows, design), "3A(C)", "3B(C)") == [("3B(C)", "sections", ["6T"], [])]
    assert compared(exported(design), design).result == "same"


def test_a_swinging_overlap_and_a_conditional_foul_in_an_office_notation():
    rows = [
        ["From", "To", "Foul", "Overlap"],
        ["1", "3", "", "3AT (3BT w 101N) (4AT 6BT w 101R) (101N or 101R) (4AT or 101R or 101C N)"],
        ["4", "2", "3AT or 101A N", "2AT 2BT"],
        ["5", "7", "6AT", "7AT 7BT"],
    ]
    found = compared(rows, design_of("double-line"))
    assert listed(found, "1", "4", "5") == [("5", "foul_sections", ["6AT"], ["6AT or 102 N"])]


@pytest.mark.parametrize("seed", range(30))
def test_a_choice_of_overlaps_needs_just_what_the_one_that_is_set_needs(seed):
    chance = random.Random(seed)
    choices = [{"1": "N"}, {"1": "R", "2": "N"}, {"1": "R", "2": "R"}]
    sections = [set(chance.sample("ABCDE", chance.randint(0, 4))) for _ in choices]
    alternatives = [
        [*(Need("points", *lie) for lie in lies.items()), *(Need("section", name) for name in sorted(names))]
        for lies, names in zip(choices, sections, strict=True)
    ]
    needs = swung(alternatives, {})
    for state in ({("1", one), ("2", two)} for one, two in product("NR", repeat=2)):
        (wanted,) = (names for lies, names in zip(choices, sections, strict=True) if lies.items() <= state)
        assert {need.name for need in needs if need.kind == "section" and not need.unless & state} == wanted


@pytest.mark.parametrize("name", EXAMPLES)
def test_our_own_tables_are_the_same(name):
    design = design_of(name)
    content = exported(design)
    sheet = [list(row) for row in load_workbook(io.BytesIO(content))["Routes"].iter_rows(values_only=True)]
    for found in (compared(content, design), compared(sheet, design)):
        assert (listed(found), unread(found), found.matched) == ([], [], len(control_tables(design).routes))


@pytest.mark.parametrize("seed", range(4))
def test_no_cell_of_our_own_tables_can_be_emptied_or_added_to_unnoticed(seed):
    design, chance = design_of("double-line"), random.Random(seed)
    sheet = [list(row) for row in load_workbook(io.BytesIO(exported(design)))["Routes"].iter_rows(values_only=True)]
    for _ in range(12):
        rows = [list(row) for row in sheet]
        row, column = chance.choice(rows[1:]), chance.randrange(1, len(rows[0]))
        emptied = row[column] and rows[0][column] != "Class" and chance.random() < 0.5
        row[column] = "" if emptied else f"{row[column] or ''}, 99XT"
        assert compared(rows, design).result != "same", row


def test_adopting_adds_special_locking_with_its_remarks_and_ends_the_difference():
    rows = office_rows(
        ("3(M)A", "Tracks clear", "3AT 4T 7T"),
        ("3(M)A", "Remarks", "7T protects the level crossing."),
        ("5(M)", "Conflicting routes", "7(M)"),
        ("7(M)", "Tracks clear", "7T 5T"),
    )
    start = Design(example("junction").with_items([item("RT1", "route", entry="3", exit="5", remarks="Ours.")]))
    changed, refused = with_special_locking(start, compared(rows, start).locks)
    design = Design(changed)
    special = {route.name: route.special for route in control_tables(design).routes}
    assert (special["3A"].clear, special["3A"].remarks) == (("7T",), "Ours. 7T protects the level crossing.")
    assert (special["5"].conflicts, special["7"].clear, refused) == (("7",), ("5T",), {})
    assert compared(rows, design).result == compared(exported(design), design).result == "same"
    assert ("3A", "sections", ["7T"], []) in listed(compared(exported(design), start))


@pytest.mark.parametrize(
    ("heading", "text", "why"),
    [
        ("Points", "101R", "The route needs 101 N."),
        ("Tracks clear", "3AT 4T 7T or 101N", "special locking always applies"),
        ("Tracks clear", "3AT 4T 9T", "The project has no section 9T."),
    ],
)
def test_what_cannot_be_special_locking_says_why(heading, text, why):
    ((_, extra),) = compared(office_rows(("3(M)A", heading, text))).extras
    assert extra.lock is None
    assert why in extra.why_not


def test_a_call_on_adopts_locking_apart_from_its_main_route():
    design = with_call_on()
    changed, refused = with_special_locking(design, [("3A(C)", "also_clear", "7T", "")])
    clear = {route.name: route.special.clear for route in control_tables(Design(changed)).routes}
    assert (clear["3A"], clear["3A(C)"], refused) == ((), ("7T",), {})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'Entry,Exit,Points\n3,5,"101N\n3,7,101R\n', "row 2: a quotation mark is not closed"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"%PDF-1.7", "this is a PDF"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(content, cause):
    with pytest.raises(InputError, match=cause):
        compared(content)


@pytest.mark.parametrize("seed", range(5))
def test_no_jumble_of_words_is_a_fault_or_loses_a_section_in_silence(seed):
    chance = random.Random(seed)
    words = ["(", ")", ",", "or", "w", "and", "101", "N", "101R", "3(M)A", "foul", "-", "120 s", "500 m:", "x", "/"]
    for _ in range(40):
        jumble = [*chance.choices(words, k=chance.randint(0, 5)), "7T"]
        chance.shuffle(jumble)
        change = "4(M)", chance.choice(HEADING[1:]), " ".join(jumble)
        assert compared(office_rows(change)).result != "same", change


@pytest.mark.parametrize(("time", "lacking"), [("120", []), ("Nil", ["120 s"]), ("-", ["120 s"]), ("", ["120 s"])])
def test_a_time_that_one_route_lacks_is_a_difference(time, lacking):
    rows = [["Entry", "Exit", "Approach locking time"], ["3", "5", time], ["3", "7", "120"]]
    assert [each for *_, ours in listed(compared(rows), "3A", "3B") for each in ours] == lacking


def test_a_controlled_route_that_their_table_calls_automatic_is_a_difference():
    rows = [["Entry", "Exit", "Class"], ["3", "5", "Automatic"], ["3", "7", "Main"]]
    assert listed(compared(rows), "3A", "3B") == [("3A", "class", ["Automatic"], [])]


def test_with_split_detection_it_matters_which_end_excuses_a_foul_section():
    design = design_of("double-line")
    route = next(
        each
        for each in control_tables(design).routes
        if any(f.unless and f.unless.name == "101C" for f in each.way.fouls)
    )
    differences = []
    for end in ("101C", "101A"):
        fouls = "; ".join(str(foul).replace("101C", end) for foul in route.way.fouls)
        rows = [["Route", "Entry", "Exit", "Foul sections"], [route.name, route.entry, route.exit, fouls]]
        differences.append(len(listed(compared(rows, design), route.name)))
    assert differences == [0, 1]


def with_row(**cells):
    """The first route of the junction, as one row."""
    row = {"Signal": "3", "Route": "3A", "To": "5", "Class": "main", "Points": "101 N", "Tracks": "3AT 4T"} | cells
    return [list(row), list(row.values())]


@pytest.mark.parametrize(
    "cells",
    [
        *({"Route": name} for name in ("3(C)A", "3A(S)", "(S)", "3A (Shunt)", "3A call-on", "3(M)(S)", "4(M)A")),
        {"Route": "3(M)A", "Class": "shunt"},
        {"Signal": "3(S)A", "Route": "3(M)A", "Class": ""},
    ],
)
def test_a_row_that_contradicts_itself_is_not_compared(cells):
    assert [kind for kind, _ in unread(compared(with_row(**cells)))] == ["cell"]


@pytest.mark.parametrize("cells", [{}, {"Route": "3(M)A"}, {"Route": "3A (Up)"}, {"Tracks": "3-AT, 4T."}])
def test_a_row_that_agrees_with_itself_is(cells):
    found = compared(with_row(**cells))
    assert (unread(found), listed(found, "3A")) == ([], [])


def test_a_mapping_or_a_further_row_cannot_change_a_class_unnoticed():
    assert unread(compared(with_row(Class="shunt"), mapping={("route", "3A"): "3A"})) == [("cell", "3A")]
    assert compared([*with_row(), ["", "", "", "shunt", "", "6T"]]).result != "same"


@pytest.mark.parametrize(
    "cells",
    [
        *({"Tracks": text} for text in ("-3AT 4T", "3AT- 4T", "3AT - 4T", "3AT ... 4T", "_3AT 4T", "3AT 4-")),
        {"Points": "-101 N"},
        {"Signal": "-3"},
        {"Conflicts": "-4"},
    ],
)
def test_a_mark_at_the_edge_of_a_name_is_not_passed_over(cells):
    assert unread(compared(with_row(**cells)))
