import hashlib
import io
from dataclasses import replace

import ezdxf
import numpy as np
import pypdf
import pypdf.annotations
import pypdfium2
import pytest
import shapely

from designer.correlation.changes import Sheet
from designer.errors import InputError
from designer.storage.user_data import data_folder
from drawings.comparing.review import Decision, Review
from forms.markup import rendered_markup
from tests.support.comparisons import circuits, projects, scans
from tests.support.pdf import pdf_pages
from tests.support.reviews import GAP, PIXELS, book, change, comparing_as, folders, unsure_pair


def marked_dxf(review, path):
    path.write_bytes(rendered_markup(review, path))
    drawing = ezdxf.readfile(path)
    assert not drawing.audit().has_errors
    space = drawing.modelspace()
    clouds = [shapely.Polygon(list(each.points())) for each in space.query('POLYLINE[layer=="LS-MARKUP-CLOUDS"]')]
    return space, clouds, " ".join(text.plain_text() for text in space.query('TEXT[layer=="LS-MARKUP-LEGEND"]'))


def test_the_pdf_legend_names_the_files_changes_and_decisions_as_text(tmp_path):
    old, new = circuits(tmp_path, "<b>3A&T")
    review = Review(old, new)
    review.decide(review.entries[0], Decision("Check on site", "<i>rack 2"))
    _, legend = pdf_pages(rendered_markup(Review(old, new), tmp_path / "m.pdf"))
    hashes = [hashlib.sha256(path.read_bytes()).hexdigest() for path in (old, new)]
    for words in (*hashes, "3ATR", "<b>3A&T", "Check on site: <i>rack 2", "Undecided: 1", "Independently verified by"):
        assert words in legend


def test_the_dxf_keeps_the_drawing_and_clouds_each_change(tmp_path):
    space, clouds, legend = marked_dxf(Review(*circuits(tmp_path)), tmp_path / "m.dxf")
    assert len(space.query('*[layer=="0"]')) == 11
    assert [sum(cloud.contains(shapely.Point(at)) for cloud in clouds) for at in ((42, 53), (150, 20))] == [1, 1]
    assert len(clouds) == 2 and "3ATPR" in legend and "Marked up by" in legend


def test_every_page_of_a_scan_is_marked_up(tmp_path):
    review = Review(*scans(tmp_path))
    assert len(pdf_pages(rendered_markup(review, tmp_path / "m.pdf"))) == 3
    space, (cloud,), _ = marked_dxf(review, tmp_path / "m.dxf")
    traced = [shapely.MultiPoint(each.get_points("xy")) for each in space.query("LWPOLYLINE")]
    assert sum(cloud.contains(outline) for outline in traced) == 2  # The ring's inside and outside.


def test_a_project_is_marked_up_on_its_plan(tmp_path):
    review = Review(*projects(tmp_path))
    whole, detail, legend = pdf_pages(rendered_markup(review, tmp_path / "m.pdf"))
    assert "Whole plan" in whole and "Detail 1" in detail and "R1 moved 1.200 m" in legend
    assert "R1 moved 1.200 m" in marked_dxf(review, tmp_path / "m.dxf")[2]


def test_a_file_that_changed_since_is_not_marked_up(tmp_path):
    review = Review(*circuits(tmp_path))
    circuits(tmp_path, "other")
    with pytest.raises(InputError, match="changed since"):
        rendered_markup(review, tmp_path / "m.pdf")


def seen(pdf, index=0):
    """The page's pixels, two to a point, and those of the blue block."""
    picture = np.asarray(pypdfium2.PdfDocument(pdf)[index].render(scale=2).to_pil().convert("RGB")).astype(int)
    return picture, np.argwhere((picture == (0, 0, 255)).all(axis=2))


def test_a_book_stays_vector_and_coloured_and_shows_each_result(tmp_path, monkeypatch):
    pdf = rendered_markup(Review(*unsure_pair(tmp_path, monkeypatch)), tmp_path / "m.pdf")
    first, second, third, legend = pdf_pages(pdf)
    assert all(words in first for words in ("11NWKR", "R1", "?2", "Page 1: CHANGED", "Incomplete"))
    assert "Page 2: SAME" in second and "Page 3: INCOMPLETE" in third and "U3" in third
    assert str(GAP) in legend and "Changes: 1. Doubtful: 1. Not compared: 1." in legend
    assert not any(page.images for page in pypdf.PdfReader(io.BytesIO(pdf)).pages)
    picture, block = seen(pdf)
    row, column = block.mean(axis=0).round().astype(int)
    red, green, blue = picture[row - 120, column + 520]  # The square that went was 260 points right and 60 up.
    assert len(block) == pytest.approx(40 * 40, rel=0.1) and green > red + 30 and green > blue + 20


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_cloud_lands_on_its_place_on_a_turned_and_cropped_page(turn, tmp_path, monkeypatch):
    writer = pypdf.PdfWriter(book(tmp_path / "a.pdf"))
    writer.pages[0].rotate(turn).cropbox = pypdf.generic.RectangleObject((10, 20, 580, 390))
    writer.add_annotation(0, pypdf.annotations.Text(rect=(300, 100, 320, 120), text="Spare core"))
    writer.write(tmp_path / "a.pdf")
    block = seen(tmp_path / "a.pdf")[1] * PIXELS / 2
    box = (*block.min(axis=0)[::-1], *block.max(axis=0)[::-1])
    comparing_as(monkeypatch, Sheet((replace(change("added", (0, 0, 1, 1)), box=box),)))
    data_folder().mkdir(parents=True, exist_ok=True)
    (data_folder() / "colours.toml").write_text('new = { colour = "#ff00ff", colour_name = "pink", letter = "P" }')
    pdf = rendered_markup(Review(tmp_path / "a.pdf", tmp_path / "a.pdf"), tmp_path / "m.pdf")
    picture, block = seen(pdf)
    pink = np.argwhere((picture[..., 1] < 100) & (picture[..., ::2] > 240).all(axis=2))
    around = pink[np.abs(pink - block.mean(axis=0)).max(axis=1) < 36]
    assert len(around) > 100 and np.median(around, axis=0) == pytest.approx(block.mean(axis=0), abs=8)
    assert "P1" in pdf_pages(pdf)[0]
    (comment,) = pypdf.PdfReader(io.BytesIO(pdf)).pages[0].annotations
    assert comment.get_object()["/Contents"] == "Spare core"


def test_a_traced_book_keeps_its_colours_and_has_a_second_cue(tmp_path, monkeypatch):
    space, clouds, legend = marked_dxf(Review(*unsure_pair(tmp_path, monkeypatch)), tmp_path / "m.dxf")
    assert [each.dxf.text for each in space.query('TEXT[layer=="LS-MARKUP-CLOUDS"]')] == ["R1", "?2", "U3"]
    dashed = [each.dxf.linetype.startswith("LS-MARKUP") for each in space.query("POLYLINE")]
    assert dashed == [True, True, False] and "Incomplete" in legend and "Page 2: same" in legend
    assert sum(clouds[2].contains(shapely.Point(line.dxf.start)) for line in space.query("LINE")) > 3
    assert [each.rgb for each in space.query("LWPOLYLINE") if each.rgb] == [(0, 0, 255)] * 2


def test_a_change_in_a_layout_is_clouded_there(tmp_path):
    files = circuits(tmp_path)
    for path, revision in zip(files, "AB", strict=True):
        drawing = ezdxf.readfile(files[0])
        sheet = drawing.layout("Layout1")
        sheet.add_lwpolyline([(0, 0), (400, 0), (400, 277), (0, 277)], close=True)
        sheet.add_text(f"REV {revision}", height=4).set_placement((350, 10))
        drawing.saveas(path.with_stem(revision))
    review = Review(tmp_path / "A.dxf", tmp_path / "B.dxf")
    space, clouds, legend = marked_dxf(review, tmp_path / "m.dxf")
    (cloud,) = space.doc.layout("Layout1").query("POLYLINE")
    assert not clouds and shapely.Polygon(list(cloud.points())).contains(shapely.Point(355, 12)) and "REV B" in legend
    model, layout, _ = pdf_pages(rendered_markup(review, tmp_path / "m.pdf"))
    assert "SAME" in model and "Layout1" in layout and "C1" in layout


def test_a_damaged_sheet_of_a_folder_stops_nothing(tmp_path):
    review = Review(*folders(tmp_path))
    text = " ".join(pdf_pages(rendered_markup(review, tmp_path / "m.pdf")))
    assert all(words in text for words in ("b.pdf cannot be shown", "c.dxf", "ADDED", "11NWKR", "Incomplete"))
    assert "b.pdf cannot be shown" in marked_dxf(review, tmp_path / "m.dxf")[2]
    with pytest.raises(InputError, match="pass for a sheet"):
        rendered_markup(review, review.new / "m.pdf")
