"""What a person sees in a workbook or a GPX file is read, known to be harmless, or a gap."""

import openpyxl
import pytest
from msgspec.structs import replace
from openpyxl.drawing.image import Image
from openpyxl.styles import PatternFill
from PIL import Image as Picture

from designer.correlation.existing.table import TableMap
from designer.correlation.survey_result import correlated
from designer.model.grid import Grid
from designer.model.track import Line, Track
from designer.railway.design import Design
from drawings.readers.tables.cells import Number
from drawings.readers.tables.item_map import for_the_office
from drawings.readers.tables.number_formats import as_shown
from drawings.readers.tables.survey import read_survey
from tests.support.layouts import design, item

# J1 is at Flinders Peak, the worked example of the GDA technical manual.
MAIN = (Track("Main", (Line(273741.2966 - 1250, 5796489.7769, 0, 3000),)),)
DESIGN = Design(replace(design(MAIN, item("J1", "joint", "Main", 1250)).project, grid=Grid("GDA2020", 55)))
GPX = '<gpx>{}<wpt lat="-37.951033417" lon="144.424867889"><name>J1</name>{}</wpt></gpx>'


def is_same(path, accuracy=None):
    return correlated(DESIGN, read_survey(path, DESIGN, accuracy=accuracy)).result == "same"


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        ("3", '0.0" R";0.0" L"', "3 R"),
        ("-3", '0.0" R";0.0" L"', "3 L"),
        ("3", "+0.0;-0.0", "+3"),
        ("-3", "+0.0;-0.0", "-3"),
        ("-3", "#,##0.00_);[Red](#,##0.00)", "-3"),
        ("1250", '0"+"000.0', "1250"),
        ("2", '"J"0', "J2"),
    ],
)
def test_a_number_has_the_words_of_its_format(value, code, shown):
    assert as_shown(Number(value), code) == shown


@pytest.mark.parametrize("mark", ["page number", "footer", "fill", "picture"])
def test_what_a_sheet_shows(tmp_path, mark):
    sheet = (book := openpyxl.Workbook()).active
    for row in (("id", "chainage"), ("J1", 1250), ("STN1", 1300)):
        sheet.append(row)
    sheet["B2" if mark == "fill" else "B1"].fill = PatternFill("solid", fgColor="FF0000")
    sheet.oddFooter.center.text = "J1 removed" if mark == "footer" else "Acme Surveys, page &P of &N"
    if mark == "picture":
        Picture.new("RGB", (4, 4)).save(tmp_path / "p.png")
        sheet.add_image(Image(tmp_path / "p.png"), "D2")
    book.save(path := tmp_path / "s.xlsx")
    assert is_same(path) == (mark == "page number")


@pytest.mark.parametrize(
    ("text", "same"),
    [
        (GPX.format("", "<fix>3d</fix><sym>Flag, Blue</sym><hdop>0.8</hdop>"), True),
        (GPX.format("", "<fix>none</fix>"), False),
        (GPX.format("", "<hdop>20</hdop>"), False),
        (GPX.format("", "<extensions><status>removed</status></extensions>"), False),
        (GPX.format("<metadata><desc>J1 removed</desc></metadata>", ""), False),
        ("id,chainage,Datum,Zone,Device\nJ1,1250,GDA2020,55,iPhone", True),
        ("id,chainage,Datum\nJ1,1250,GDA94", False),
        ("id,chainage,Zone\nJ1,1250,56", False),
        ("id,Easting (MGA94),Northing (MGA94)\nJ1,273741.297,5796489.777", False),
        ("Chainages to nearest ten metres\nid,chainage\nJ1,1250", False),
    ],
)
def test_what_a_file_says_of_itself(tmp_path, text, same):
    (path := tmp_path / "s.txt").write_text(text)
    assert is_same(path, 0.02) == same


def test_a_phone_with_no_accuracy_confirms_nothing(tmp_path):
    (path := tmp_path / "s.csv").write_text("id,chainage,Device\nJ1,1250,iPhone 14")
    assert not is_same(path)


def test_the_office_keeps_no_answer_about_one_file():
    keys = (("sheet", "Sheet2"), ("point", "J9"), ("column", "column 5"), ("type", "XQ"))
    assert for_the_office(TableMap(dict.fromkeys(keys, "ignore"))).entries == {("type", "XQ"): "ignore"}
