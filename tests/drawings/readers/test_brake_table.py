import openpyxl
import pytest

from designer.errors import InputError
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
