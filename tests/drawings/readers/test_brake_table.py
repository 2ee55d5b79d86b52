import openpyxl
import pytest

from designer.editing.brakes import without_train
from designer.editing.confirming import all_confirmed
from designer.errors import InputError
from designer.model.project import Project
from designer.railway.design import Design
from designer.rules.checking.assumed import open_assumptions
from drawings.readers.guesses import assumed_in
from drawings.readers.project_import import with_brakes
from drawings.readers.tables.brake_table import read_brake_tables

EXPECTED = (40, 80), (-10, 0, 10), ((400, 300, 250), (1500, 1100, 900))
HEADING = "train,speed,grade_1_in_x,distance\n"


def read(tmp_path, text, notes=None):
    (tmp_path / "Goods.csv").write_text(text, encoding="utf-8")
    return read_brake_tables(tmp_path / "Goods.csv", [] if notes is None else notes)


def listed(heading, *grades):
    rows = (
        (s, g, d) for s, row in zip(EXPECTED[0], EXPECTED[2], strict=True) for g, d in zip(grades, row, strict=True)
    )
    return f"Train,Speed (km/h),{heading},Stopping distance (m)\n" + "".join(f"Goods,{s},{g},{d}\n" for s, g, d in rows)


@pytest.mark.parametrize(
    "text",
    [
        listed("grade_1_in_x", -100, "Level", 100),
        listed("Gradient", "1 in 100 falling", "level", "1:100 R"),
        listed("Grade (%)", -1, 0, 1),
        listed("Grade ‰", "−10", 0, "+10"),
        listed("Grade", "-1%", "L", "1%"),
        "Brake table\n\nkm/h;-100;Level;100\n80;1500;1100;900\n40;400;300;250\nIssued by the office\n",
    ],
)
def test_the_ways_that_offices_write_a_table(tmp_path, text):
    (table,) = read(tmp_path, text)
    assert (table.name, table.length, table.speeds, table.grades, table.distances) == ("Goods", None, *EXPECTED)


def test_a_table_whose_positive_grades_fall_is_turned_and_says_so(tmp_path):
    notes = []
    (table,) = read(tmp_path, listed("grade_1_in_x", 100, "Level", -100), notes)
    assert table.distances == EXPECTED[2]
    assert notes == ["Goods needs further on its positive grades, so those are read as falling."]


def test_a_workbook_with_a_sheet_for_each_train_and_one_about_them(tmp_path):
    book, notes = openpyxl.Workbook(), []
    book.active.append(["Read me first"])
    for name in ("Coal", "Grain", "Railcar"):
        sheet = book.create_sheet(name)
        for row in (["Speed", -100, "Level", 100], [40, 400, 300, 250.125], [80, "-", 1100, 900]):
            sheet.append(row)
    about = book.create_sheet("Trains")
    for row in (["Train", "Length", "Max speed", "Notes"], ["Coal", 900, 60], ["Grain", None, None, "A 650 m train"]):
        about.append(row)
    book.save(tmp_path / "t.xlsx")
    tables = read_brake_tables(tmp_path / "t.xlsx", notes)
    assert [(t.name, t.length, t.top_speed) for t in tables] == [
        ("Coal", 900, 60),
        ("Grain", 650, None),
        ("Railcar", None, None),
    ]
    assert tables[0].distances == ((400, 300, 250.125), (None, 1100, 900))
    assert "Sheet Sheet of t.xlsx has no column of speeds, and was left out." in notes
    assert any("Grain is taken as 650 m" in note for note in notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,type\nJ1,joint\n", "no row has the column headings speed"),
        (HEADING, "no distances"),
        (HEADING + "A,40,Level,far\n", "row 2: 'far' is not a number"),
        (HEADING + "A,40,Level,-3\n", "row 2: the distance must be above 0"),
        (HEADING + "A,80,Level,1.2\nA,110,Level,2.6\n", "row 2: no train stops in 1.2 m from 80 km/h"),
        (HEADING + "A,40,steep,300\n", "row 2: 'steep' is not a grade"),
        (HEADING + "A,40,,300\n", "row 2: the grade is blank"),
        (HEADING + "A,40,-100 rising,300\n", "both rises and falls"),
        (HEADING + "A,40,Level,300\n,50,Level,400\n", "row 3: the train is not named"),
        (HEADING + "A,40,Level,300\nA,40,0,310\n", "row 3: A has another distance"),
        (HEADING + "A,40,Level,300\nA,50,Level,45\n", "needs 300 m from 40 km/h on level, but only 45 m"),
        (HEADING + "A,40,100,250\nA,40,Level,300\nA,40,-100,40\n", "but only 40 m from 40 km/h on 1 in 100 falling"),
        (HEADING + '"A, B",40,Level,300\n', "no comma"),
        (HEADING + "Made-up train,40,Level,300\n", "Lineside's own example"),
        ("train,speed,grade,distance\nA,40,-1,300\n", "has no unit"),
        ("train,speed,grade,distance (ft)\nA,40,Level,300\n", "A has no distances"),
        ("speed,Level,downhill\n40,300,400\n", "the heading 'downhill' is not a grade"),
        ("train,speed,grade,distance,length\nA,40,L,300,600\nA,50,L,400,700\n", "two figures for its length"),
    ],
)
def test_a_bad_table_is_refused_with_its_place_and_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=r"Goods\.csv") as error:
        read(tmp_path, text)
    assert cause in str(error.value)


WIDE = "train,speed,Level,-100\nX,40,400,500\nX,80,1600,2000\n"


def with_column(heading, cell):
    return f"train,speed,grade,distance,{heading}\nX,40,Level,400,{cell}\nX,80,Level,1600,{cell}\n"


def noted(note, heading="notes"):
    return f'train,speed,grade 1 in x,distance,{heading}\nGW40,110,Level,2000,\nGW40,110,-100,2600,"{note}"\n'


def imported(tmp_path, text, project=None):
    (tmp_path / "Goods.csv").write_text(text, encoding="utf-8")
    return with_brakes(project or Project(), tmp_path / "Goods.csv", [])


def doubts(project):
    return [each.statement for each in open_assumptions(Design(project))]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (with_column("distance wet", 600), "'distance wet'"),
        (with_column("safety margin (m)", 200), "'safety margin (m)'"),
        (with_column("-100", 2000), "'-100'"),
        (with_column("grade %", -1), "'grade'"),
        (with_column("Remarks", "Dry rail only"), "Dry rail only"),
        ("speed,Level,wet\n40,400,600 m\n", "'wet'"),
        ("Add 15% to all distances\n" + WIDE, "Add 15% to all distances"),
        ("Brake table\nSpeeds in m/s\n" + WIDE, "Speeds in m/s"),
        ("Units,feet\n" + WIDE, "Units feet"),
        (WIDE + "Half as much again in autumn\n", "Half as much again"),
    ],
)
def test_what_is_not_read_and_could_change_a_distance_is_assumed_until_confirmed(tmp_path, text, named):
    project = imported(tmp_path, text)
    (statement,) = doubts(project)
    assert named in statement
    assert not doubts(all_confirmed(project))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Brake table for X, issue 3, 12/03/2021\n" + WIDE, "Brake table for X"),
        ("Speeds in km/h and distances in metres\n" + WIDE, "Speeds in km/h"),
        (with_column("Source", "Trials for ESD-05-03 issue 2 on 12/03/2021"), "Source"),
        (with_column("Rev", 3), "Rev"),
        (with_column("Date", "March 2021"), "Date"),
        (noted("2,600 m from 110 km/h on 1 in 100, as GW 40 was tried"), "read them yourself: notes"),
    ],
)
def test_a_title_or_a_description_is_only_named(tmp_path, text, named):
    notes = []
    read(tmp_path, text, notes)
    assert [named in note for note in notes] == [True]
    assert not assumed_in(notes)


def test_what_other_sheets_hold_is_named(tmp_path):
    book, notes = openpyxl.Workbook(), []
    sheets = {
        "Wet rail": [["Train", "Speed", "Level"], ["Coal", 40, 400]],
        "Trains": [["Lengths in feet"], ["Train", "Length", "Margin"], ["Coal", 900, 200], ["Cole", 1200]],
        "Read me": [["Add 15%"]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    read_brake_tables(tmp_path / "t.xlsx", notes)
    (assumed,) = set(assumed_in(notes))
    assert all(part in assumed.statement for part in ("Wet rail", "in feet", "'Margin'", "Cole 1200", "Read me"))


def test_the_assumption_lasts_as_long_as_the_table_that_it_is_about(tmp_path):
    text = "Add 15%\n" + WIDE
    project = imported(tmp_path, text)
    assert len(doubts(imported(tmp_path, text, project))) == 1
    assert not doubts(imported(tmp_path, text, all_confirmed(project)))
    assert doubts(imported(tmp_path, text.replace("400", "410"), all_confirmed(project)))
    assert doubts(imported(tmp_path, WIDE.replace("X", "Y"), project))
    assert not doubts(imported(tmp_path, WIDE, project))
    assert not doubts(without_train(project, "X"))


@pytest.mark.parametrize("name", ["brake_tables.csv", "ESD-05-03_brake_tables.xlsx"])
def test_the_published_tables_leave_nothing_to_confirm(real_data, name):
    assert not with_brakes(Project(), real_data / "brake-tables" / name, []).assumed


def test_a_line_that_gives_the_separator_is_no_remark(tmp_path):
    assert not imported(tmp_path, "sep=,\n" + WIDE).assumed


@pytest.mark.parametrize("heading", ["notes", "Comments", "Source", "Reference", "Description"])
@pytest.mark.parametrize(
    "note",
    [
        *("2900 when loaded", "3100 with ECP cut out", "2,900m loaded", "should be 2900", "see amendment 3: 2900"),
        *("loaded-2900", "x1.2 loaded", "110 m more", "100 more", "+2600", "12600", "use the 120 km/h row", "1½ times"),
        *("twice this when loaded", "see table 2900"),
    ],
)
def test_a_note_with_a_figure_that_its_row_does_not_give_is_a_doubt(tmp_path, heading, note):
    (statement,) = doubts(imported(tmp_path, noted(note, heading)))
    assert f"row 3 of the brake table is not read: {note}" in statement


@pytest.mark.parametrize(
    ("note", "doubted"),
    [
        ("A 900 m train of 2x48 class and 2000 tonnes, tried at 80 km/h on 3/4/99", False),
        ("A 1200 m train", True),
        ("Takes 2900 m when loaded", True),
    ],
)
def test_a_sheet_of_trains_may_describe_them_but_gives_no_other_length(tmp_path, note, doubted):
    book, notes = openpyxl.Workbook(), []
    for sheet, rows in (
        (book.active, [["Train", "Speed", "Level"], ["Coal", 40, 400]]),
        (book.create_sheet("Trains"), [["Train", "Length", "Notes"], ["Coal", 900, note]]),
    ):
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    read_brake_tables(tmp_path / "t.xlsx", notes)
    assert bool(assumed_in(notes)) == doubted


@pytest.mark.parametrize(
    "text",
    [
        "speed,grade,distance\n80,-50,2000\n80,-100,\n80,Level,1100\n",
        "speed,-50,-100,Level\n80,2000,n/a,1100\n",
        "speed,-50,-100,Level\n80,2000,,1100\n",
        "speed,50,100,Level\n80,2000,,1100\n",
    ],
)
def test_a_grade_that_is_wholly_blank_is_not_bridged(tmp_path, text):
    [table] = read(tmp_path, text)
    assert [table.on_grade(grade) for grade in (-20, -15, -10, -5, 0)] == [[2000], [], [], [], [1100]]


def test_nor_is_a_speed_but_blanks_at_the_edge_are_just_left_off(tmp_path):
    [table] = read(tmp_path, "speed,-100,Level,100\n20,,,\n40,400,300,\n60,,,\n80,1500,1100,\n100,,,\n")
    assert (table.speeds, table.grades, table.on_grade(0)) == ((40, 60, 80), (-10, 0), [300])
