import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from designer.errors import InputError
from designer.geometry.track_index import TrackIndex
from designer.model.track import Equation
from drawings.export import export
from drawings.readers.tables.schedule import read_schedule
from tests.support.layouts import design, item, junction

TRACKS = junction(start_chainage=412_000.0, equations=(Equation(380.0, 412_370.0),))
INDEX = TrackIndex(TRACKS)
CLEAN = "id,type,track,chainage,direction,foul\nJé,joint,Main,412350.5,,yes\nYL,yard-limit,Branch,20,up,\n"
ITEMS = [item("Jé", "joint", "Main", 350.5, foul=True), item("YL", "yard-limit", "Branch", 20, "up")]


@pytest.fixture
def read(tmp_path):
    def call(text, encoding="utf-8"):
        (tmp_path / "s.csv").write_bytes(text.encode(encoding))
        return read_schedule(tmp_path / "s.csv", INDEX, [])

    return call


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(read, encoding):
    assert read(CLEAN, encoding) == ITEMS


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", " , ").replace("Main", "\xa0MAIN"),
        "Equipment schedule, rev B\n\n" + CLEAN.replace("\nYL", "\n,,,,,\n\nYL"),
        CLEAN.replace("id,type,track,chainage", "ID,Type,TRACK,Chainage (m)").replace("yard-limit", "Yard Limit"),
        CLEAN.replace("412350.5", '"412,350.5"').replace("yes", "TRUE"),
        CLEAN.replace("412350.5", "412+350.5"),
        CLEAN.replace("chainage", "Chainage (km)").replace("412350.5", "412.3505").replace(",20,", ",0.020,"),
        CLEAN.replace("\nYL", "\n" + CLEAN.splitlines()[0] + "\nYL"),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, text):
    assert read(text) == ITEMS


def test_a_workbook_with_a_title_numbers_and_a_cover_sheet(tmp_path):
    book, notes = openpyxl.Workbook(), []
    book.active.append(["Cover"])
    sheet = book.create_sheet("Items")
    for row in (["Schedule"], [], [None, "ID", "Type", "Track", "Chainage"], [None, 101, "Points", "Branch", 1.234]):
        sheet.append(row)
    book.save(tmp_path / "s.xlsx")
    assert read_schedule(tmp_path / "s.xlsx", INDEX, notes) == [item("101", "points", "Branch", 1.234)]
    assert "left out" in notes[0]


def test_a_formula_with_no_result_is_not_read_as_blank(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "type", "braking_distance"])
    book.active.append(["L", "location", "=2*1500"])
    book.save(tmp_path / "s.xlsx")
    with pytest.raises(InputError, match="cell C2"):
        read_schedule(tmp_path / "s.xlsx", INDEX, [])


def test_coordinates_find_the_track(read):
    (sign,) = read("id,type,easting,northing\nS,signal,598300,6351997\n")
    assert sign.position == ("Main", 300)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("X,joist,Main,412001,,", "unknown type 'joist'; did you mean joint"),
        ("yl,joint,Main,412001,,", "already used in row 3"),
        ("X,joint,Main,500,,", "off track Main"),
        ("X,joint,Main,412375,,", "twice"),
        ("X,joint,Nowhere,5,,", "unknown track"),
        ("X,joint,,5,,", "no track"),
        ("X,joint,Main,,,", "no position"),
        (",joint,Main,412001,,", "no id"),
        ("X,signal,Main,412001,left,", "unknown direction"),
        ("X,joint,Main,412001,,maybe", "yes or no"),
        ("X,joint,Main,412001,5,,yes", "stray separator"),
        ('"X,joint,Main,412001,,\nY,joint,Main,412002,,', "quotation mark"),
        ("X,,,,,", "no type"),
    ],
)
def test_a_bad_row_is_named(read, row, cause):
    with pytest.raises(InputError, match=f"s.csv: row 4.*{cause}"):
        read(CLEAN + row + "\n")


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ("598300,6351900", "off the track"),
        ("598405,6352000", "off the track"),
        ("6352000,598300", "swapped"),
        ("598150,6352002.5", "both"),
    ],
)
def test_doubtful_coordinates_are_refused(read, place, cause):
    with pytest.raises(InputError, match=f"row 2.*{cause}"):
        read(f"id,type,easting,northing\nS,signal,{place}\n")


def test_every_bad_row_is_listed_at_once(read):
    with pytest.raises(InputError, match=r"2 rows.*\n.*row 4.*\n.*row 5"):
        read(CLEAN + "A,x,,,,\nB,y,,,,\n")


@given(st.floats(0, 400), st.sampled_from(["=1+1", "'=x", "-5", "007", "<b>", 'a,"b";c', "Tāne", "@x", "1,234"]))
def test_an_exported_schedule_imports_again_unchanged(tmp_path_factory, distance, name):
    original = design(
        TRACKS,
        item(name, "joint", "Main", round(distance, 6), location="L", foul=False, Notes=name),
        item("near-equation", "signal", "Main", 385.5, "up"),
        item("short", "ground-frame", "Branch", 1.234, letter="A"),
        item("L", "location", kind="loop", braking_distance=2500),
    )
    for suffix in ("csv", "xlsx"):
        path = tmp_path_factory.mktemp("schedule") / f"s.{suffix}"
        export(original, path)
        assert tuple(read_schedule(path, INDEX, [])) == original.project.items
