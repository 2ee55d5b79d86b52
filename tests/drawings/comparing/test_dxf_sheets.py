"""Layouts, viewports and external references, and the words for what changes in them."""

import math
import random

import ezdxf
import numpy as np
import pytest
from ezdxf.math import Matrix44

from drawings.comparing.raster.dxf_plot import page_names, plot
from drawings.comparing.vector.comparison import compare_dxf
from tests.support.dxf_kinds import KINDS, sheet, write_files


@pytest.fixture
def compare(tmp_path):
    def run(old, new):
        for name, drawing in ("old", old), ("new", new):
            (tmp_path / name).mkdir(exist_ok=True)
            drawing.saveas(tmp_path / name / "a.dxf")
        return compare_dxf(tmp_path / "old/a.dxf", tmp_path / "new/a.dxf")

    return run


def labels(comparison):
    return [change.label for change in comparison.changes]


def book(**layouts):
    """Each layout has 40 strokes and a viewport, from its seed."""
    drawing = sheet()
    for name, seed in layouts.items():
        layout, chance = drawing.layouts.new(name), random.Random(seed)
        for _ in range(40):
            layout.add_line(*((chance.uniform(0, 400), chance.uniform(0, 280)) for _ in range(2)))
        layout.add_viewport((100, 100), (120, 80), (seed, 30), 80)
    drawing.layouts.delete("Layout1")
    return drawing


def test_layouts_added_removed_renamed_and_reordered(compare):
    comparison = compare(book(A=1, B=2, C=3, D=4, E=6), book(E=6, A=1, Z=2, D=4, F=5))
    assert [(each.name, each.old_page, each.new_page, labels(each)) for each in comparison.sheets] == [
        ("Model", 1, 1, []),
        ("E", 6, 2, ["layout 'E' moved from tab 5 to tab 1"]),
        ("A", 2, 3, []),
        ("Z", 3, 4, ["layout 'B' renamed 'Z'"]),
        ("D", 5, 5, []),
        ("F", None, 6, ["layout 'F' added"]),
        ("C", 4, None, ["layout 'C' removed"]),
    ]


def test_a_sheet_that_cannot_be_registered_stops_nothing(compare):
    old, new = book(A=1, B=2), book(A=7, B=2)
    new.layout("B").add_text("A8")
    new.modelspace().delete_all_entities()
    for entity in list(book(X=9).layout("X").query("LINE")):
        new.modelspace().add_line(entity.dxf.start, entity.dxf.end)
    comparison = compare(old, new)
    assert labels(comparison) == ["model space redrawn", "layout 'A' redrawn", "text 'A8' added"]
    assert [gap.what for gap in comparison.gaps] == ["model space", "layout 'A'"]


def test_a_layout_shifted_on_its_paper_or_plotted_otherwise(compare):
    new = book(A=1)
    for entity in new.layout("A").query("LINE"):
        entity.translate(5, 0, 0)
    port = new.layout("A").query("VIEWPORT").last
    port.dxf.center += (5, 0)
    new.layout("A").dxf.current_style_sheet = "mono.ctb"
    assert labels(compare(book(A=1), new)) == [
        "layout 'A': plot style table changed from none to mono.ctb",
        "all of layout 'A' moved on its paper: scale 1, turned 0° and shifted 5.000, 0.000",
    ]


@pytest.mark.parametrize("follows", [True, False])
def test_a_viewport_must_follow_a_model_that_is_moved(compare, follows):
    new = book(A=1)
    for entity in new.modelspace():
        entity.transform(Matrix44.scale(10) @ Matrix44.z_rotate(math.pi / 2) @ Matrix44.translate(700, 0, 0))
    if follows:
        view = {"view_target_point": (400, 10), "view_center_point": (0, 0), "view_height": 800}
        new.layout("A").query("VIEWPORT").last.dxf.update(view | {"view_twist_angle": -90})
    assert [label.split(":")[0] for label in labels(compare(book(A=1), new))] == ["viewport"] * (not follows)


@pytest.mark.parametrize(("layer", "frozen", "changes"), [("W2", "W2", 0), ("W2", "WIRES", 1), ("0", "WIRES", 1)])
def test_a_viewport_freezes_what_is_on_a_layer_whatever_its_name(compare, layer, frozen, changes):
    old, new = book(A=1), book(A=1)
    new.layers.add("W2")
    for entity in new.modelspace().query("LINE"):
        entity.dxf.layer = layer
    for drawing, name in (old, "WIRES"), (new, frozen):
        drawing.layout("A").query("VIEWPORT").last.freeze(name)
    assert len(compare(old, new).changes) == changes


def referring(stated, overlay=False, drawing=None):
    drawing = drawing or sheet()
    drawing.add_xref_def(stated, "LOC", flags=12 if overlay else 4)
    drawing.modelspace().add_blockref("LOC", (200, 100))
    return drawing


def part(path, words, stated=None, overlay=False):
    drawing = ezdxf.new()
    drawing.layers.add("CASE", color=1)
    drawing.header["$INSBASE"] = drawing.modelspace().dxf.insert_base = (10, 0, 0)
    drawing.modelspace().add_text(words, height=2, dxfattribs={"layer": "CASE"}).set_placement((10, 5))
    path.parent.mkdir(parents=True, exist_ok=True)
    (referring(stated, overlay, drawing) if stated else drawing).saveas(path)


@pytest.mark.parametrize("stated", [r".\Refs\LOC.dxf", r"C:\Jobs\12\refs\loc.DWG", r"\\server\jobs\refs\loc.dxf"])
def test_a_change_within_nested_and_circular_references(compare, tmp_path, stated):
    for side, words in ("old", "A6"), ("new", "A8"):
        part(tmp_path / side / "refs/loc.dxf", "CASE 1", r"..\inner.dxf")
        part(tmp_path / side / "inner.dxf", words, "refs/loc.dxf")
    comparison = compare(referring(stated), referring(stated))
    assert (labels(comparison), comparison.result) == (["text 'A6' changed to 'A8'"], "different")
    assert comparison.changes[0].box[:2] == pytest.approx((390, 205))


def test_a_reference_that_is_bound_is_the_same_and_a_nested_overlay_does_not_show(compare, tmp_path):
    part(tmp_path / "old/loc.dxf", "A6", "absent.dxf", overlay=True)
    new = sheet()
    new.layers.add("LOC$0$CASE", color=1)
    new.modelspace().add_text("A6", height=2, dxfattribs={"layer": "LOC$0$CASE"}).set_placement((200, 105))
    assert compare(referring("loc.dxf"), new).result == "same"


def test_the_host_can_turn_off_a_layer_of_its_reference(compare, tmp_path):
    part(tmp_path / "loc.dxf", "A6")
    new = referring("../loc.dxf")
    layer = new.layers.add("X", color=1)
    layer.off()
    vars(layer.dxf)["name"] = "LOC|CASE"
    (label,) = labels(compare(referring("../loc.dxf"), new))
    assert "'A6' changed from red, continuous to red, continuous, hidden" in label


@pytest.mark.parametrize(("content", "reason"), [(None, "not at hand"), (b"AC1032", "is a DWG"), (b"?", "not a DXF")])
def test_a_reference_that_cannot_be_read_is_a_gap_at_its_place(compare, tmp_path, content, reason):
    if content:
        (tmp_path / "loc.dwg").write_bytes(content)
    comparison = compare(referring("../loc.dwg"), referring("../loc.dwg"))
    (gap,) = comparison.gaps
    assert (comparison.changes, gap.what, gap.box) == ([], "external reference LOC", (200, 100, 200, 100))
    assert reason in gap.reason


WORDS = {
    ("line", "lineweight"): "line: line weight changed from 0.25 mm to 0.50 mm",
    ("line", "start"): "line: height (z) changed from 0 to (0.05 to 0)",
    ("line on a layer", "layer plot"): "layer NEW (line): plotting changed from on to off",
    ("hatch", "scale"): "2 fills: hatch scale changed from 1 to 2",
    ("text", "style"): "text 'A6 TPR': font changed from txt to romans",
    ("wipeout", "sent to the back"): "wipeout is now drawn behind line '1TR'",
    ("viewport", "view_height"): "viewport: scale (model units to a paper unit) changed from 1 to 0.5",
    ("viewport", "frozen"): "viewport: frozen layers changed from none to WIRES",
    ("image", "insert"): "image a.png moved 1 from 54.000, 54.000",
    ("table", "drawn cell"): "text 'A6' changed to 'A8'",
}


@pytest.mark.parametrize(("kind", "edit"), WORDS)
def test_the_words_for_a_change(compare, tmp_path, kind, edit):
    for side in "old", "new":
        (tmp_path / side).mkdir()
        write_files(tmp_path / side)
    old, new, (draw, edits) = sheet(), sheet(), KINDS[kind]
    draw(old.modelspace())
    edits[edit](draw(new.modelspace()))
    assert labels(compare(old, new)) == [WORDS[kind, edit]]


def test_a_tapered_sloping_line_may_be_reversed_and_cut(compare):
    old, new = sheet(), sheet()
    old.modelspace().add_lwpolyline([(50, 50, 0, 4), (70, 50)])
    old.modelspace().add_line((50, 60, 0), (70, 60, 4))
    new.modelspace().add_lwpolyline([(70, 50, 4, 1), (55, 50, 1, 0), (50, 50)])
    new.modelspace().add_polyline3d([(70, 60, 4), (55, 60, 1), (50, 60, 0)])
    assert compare(old, new).result == "same"


def test_a_turned_block_is_stretched_along_the_axes_of_the_block_that_holds_it(compare):
    old, new = sheet(), sheet()
    old.blocks.new("INNER").add_line((0, 0), (0, 5))
    old.blocks.new("OUTER").add_blockref("INNER", (0, 0), {"rotation": -90})
    old.modelspace().add_blockref("OUTER", (50, 50), {"xscale": 3})
    new.modelspace().add_line((50, 50), (65, 50))
    assert compare(old, new).result == "same"


def test_an_invisible_attribute_added_to_a_title_block(compare):
    old, new = sheet(), sheet()
    for drawing in old, new:
        block = drawing.blocks.new("FRAME", (0, -50))
        for row in range(20):
            block.add_line((0, row), (300, row))
        (frame := drawing.modelspace().add_blockref("FRAME", (0, 0))).add_attrib("TITLE", "LOC 12", (5, 80))
    frame.add_attrib("STATUS", "VOID", (50, 80), {"flags": 1})
    assert labels(compare(old, new)) == ["invisible attribute STATUS 'VOID' added"]


def test_another_font_throughout_is_one_change(compare):
    old, new = sheet(), sheet()
    for drawing in old, new:
        for number in range(40):
            drawing.modelspace().add_text("A1", height=2).set_placement((number * 20, 90))
    new.styles.get("Standard").dxf.font = "arial.ttf"
    assert len(compare(old, new).changes) == 1


def test_a_layout_is_plotted_with_the_reference_that_its_viewport_shows(tmp_path):
    part(tmp_path / "loc.dxf", "A6")
    drawing = referring("loc.dxf")
    layout = drawing.layout("Layout1")
    layout.add_lwpolyline([(0, 0), (200, 0), (200, 20), (0, 20)], close=True)
    layout.add_viewport((100, 10), (20, 16), (202, 106), 8)
    drawing.saveas(tmp_path / "a.dxf")
    pixels, ((scale, _, left), (_, _, top)) = plot(tmp_path / "a.dxf", 2)
    rows, columns = np.nonzero(pixels[60:-60, 60:-60] < 128)
    assert page_names(tmp_path / "a.dxf") == ["Model", "Layout1"]
    # The text starts at 200, 105 in the model, which the viewport shows at twice its size.
    assert ((columns.min() + 60 - left) / scale, (top - rows.max() - 60) / scale) == pytest.approx((96, 8), abs=0.5)


def test_whether_a_viewport_scales_dashes_to_the_paper_is_compared(compare):
    old, new = book(A=1), book(A=1)
    old.header["$PSLTSCALE"], new.header["$PSLTSCALE"] = 1, 0
    (label,) = labels(compare(old, new))
    assert "dashes scaled to the paper" in label
