"""Differences that are easy to miss, and the short cuts that speed depends on."""

import random

import ezdxf
import pytest
from ezdxf.entities import MText

from benchmarks.comparing import generate, require_exactly
from drawings.comparing.vector.comparison import compare_dxf
from tests.support.dxfs import assorted


def sheet():
    drawing = ezdxf.new("R2018", setup=["linetypes"])
    for name, colour in ("EXISTING", 7), ("REMOVE", 3), ("FROZEN", 7):
        drawing.layers.add(name, color=colour)
    drawing.layers.get("FROZEN").freeze()
    symbol = drawing.blocks.new("SIGNAL")
    symbol.add_circle((0, 0), 1, {"layer": "EXISTING", "color": 0})
    symbol.add_line((1, 0), (4, 0), {"layer": "EXISTING", "color": 0})
    for row in range(12):
        drawing.modelspace().add_line((0, row * 10), (100 + row * row, row * 10), {"layer": "EXISTING"})
        drawing.modelspace().add_text(f"{row}TR", height=2).set_placement((5, row * 10 + 1))
    return drawing


@pytest.fixture
def labels(tmp_path):
    """Of the changes between two sheets, each with something more drawn on it."""

    def run(before, after):
        for name, draw in ("old.dxf", before), ("new.dxf", after):
            drawing = sheet()
            draw(drawing.modelspace())
            drawing.saveas(tmp_path / name)
        return [change.label for change in compare_dxf(tmp_path / "old.dxf", tmp_path / "new.dxf").changes]

    return run


def wires(*pieces):
    return lambda space: [space.add_line((a, 55), (b, 55), given) for a, b, given in pieces]


def signal(**given):
    return lambda space: space.add_blockref("SIGNAL", (50, 55), given)


def text(words):
    return lambda space: space.add_text(words, height=2).set_placement((50, 55))


def paragraph(words):
    return lambda space: space.add_mtext(words, {"insert": (50, 57), "char_height": 2})


def attribute(words):
    def draw(space):
        label = signal()(space).add_attrib("NOTE", "", (50, 58))
        label.set_mtext(MText.new(dxfattribs={"text": words, "insert": (50, 58), "char_height": 1}))
        label.dxf.text = "FIRST"

    return draw


def field(nudge):
    """Of 40 straight sides and 2 km around."""
    corners = [(x * 25, -20 - x % 2 - nudge * (x == 7)) for x in range(38)] + [(925, -90), (0, -90)]
    return lambda space: space.add_hatch().paths.add_polyline_path(corners)


def kinked(rise):
    """The point that rises shapes only a millionth of the spline's parameter."""
    knots = [0, 0, 0, 0.51, 0.510001, 0.510002, 0.510003, 1, 1, 1]
    points = [(10 * n, 55 + rise * (n == 3)) for n in range(7)]
    return lambda space: space.add_open_spline(points, 2, knots)


CASES = {
    "half a wire made dashed": (wires((0, 40, {})), wires((0, 20, {}), (20, 40, {"linetype": "DASHED"})), "dashed"),
    "wires joined and made red": (wires((0, 20, {}), (20, 40, {})), wires((0, 40, {"color": 1})), "to red"),
    "a red wire taken off a black one": (wires((0, 40, {}), (0, 40, {"color": 1})), wires((0, 40, {})), "removed"),
    "only a hidden copy left": (
        wires((0, 40, {}), (0, 40, {"layer": "FROZEN"})),
        wires((0, 40, {"layer": "FROZEN"})),
        "removed",
    ),
    "put on a frozen layer": (wires((0, 40, {})), wires((0, 40, {"layer": "FROZEN"})), "hidden"),
    "put on a green layer": (wires((0, 40, {"layer": "EXISTING"})), wires((0, 40, {"layer": "REMOVE"})), "to green"),
    "a symbol put on a frozen layer": (signal(), signal(layer="FROZEN"), "hidden"),
    "a symbol made red": (signal(), signal(color=1), "SIGNAL changed from black, continuous to red"),
    "an overline": (text("A TPR"), text("A %%oTPR"), "'TPR' overlined"),
    "an overline on another word": (paragraph(r"\OA\o B"), paragraph(r"A \OB"), "'B' overlined"),
    "struck through": (paragraph("3ATPR"), paragraph(r"\K3ATPR"), "struck through"),
    "an attribute's second line": (attribute(r"FIRST\P60 km/h"), attribute(r"FIRST\P80 km/h"), "to '80 km/h'"),
    "a corner of a large fill": (field(0), field(0.2), "fill"),
    "a short span of a spline": (kinked(0), kinked(3), "curve"),
}


@pytest.mark.parametrize(("before", "after", "words"), CASES.values(), ids=CASES)
def test_it_is_one_change(labels, before, after, words):
    (label,) = labels(before, after)
    assert words in label


def test_the_same_bar_in_either_kind_of_text_is_no_change(labels):
    assert labels(text("A %%oTPR%%o B"), paragraph(r"A \OTPR\o B")) == []


def test_texts_that_differ_only_in_bytes_of_the_wrong_encoding_differ(tmp_path):
    drawing = sheet()
    text("5#")(drawing.modelspace())
    drawing.saveas(tmp_path / "old.dxf")
    content = (tmp_path / "old.dxf").read_bytes()
    for name, sign in ("old.dxf", "°"), ("new.dxf", "±"):
        (tmp_path / name).write_bytes(content.replace(b"5#", f"5{sign}".encode("cp1252")))
    (change,) = compare_dxf(tmp_path / "old.dxf", tmp_path / "new.dxf").changes
    assert (change.old, change.new) == ("5°", "5±")


@pytest.mark.parametrize("version", ["R12", "R2013"])
def test_blocks_and_polylines_are_placed_where_ezdxf_explodes_them(tmp_path, version):
    drawing, chance = assorted(version), random.Random(3)
    space = drawing.modelspace()
    drawing.blocks["SIGNAL"].query("INSERT").first.dxf.rotation = 180  # ezdxf stretches a turned block the wrong way.
    if version == "R12":
        space.query("INSERT[name=='SIGNAL']").first.dxf.yscale = 1.5
    for number in range(60):
        size = chance.choice((1, 2.5))
        factors = (1, 1, -1) if version == "R12" else (1, 1, -1, 0.5)  # R12 cannot hold an ellipse.
        scales = {axis: size * chance.choice(factors) for axis in ("xscale", "yscale")}
        normal = chance.choice(((0, 0, 1), (0, 0, -1), (0, 0.2, 1)))
        given = scales | {"rotation": chance.choice((0, 90, chance.uniform(0, 360))), "extrusion": normal}
        space.add_blockref(chance.choice(("JOINT", "SIGNAL")), (number * 30, 200), given)
    drawing.saveas(tmp_path / "old.dxf")
    while compound := space.query("INSERT POLYLINE LWPOLYLINE"):
        for entity in compound:
            entity.explode()
    drawing.saveas(tmp_path / "new.dxf")
    assert compare_dxf(tmp_path / "old.dxf", tmp_path / "new.dxf").changes == []


@pytest.mark.parametrize("displaced", [False, True])
def test_the_benchmark_finds_exactly_its_edits(tmp_path, displaced):
    old, new, edits = generate(tmp_path, 600, displaced)
    found = compare_dxf(old, new).changes
    require_exactly(found, edits)
    with pytest.raises(AssertionError, match="Missed"):
        require_exactly([*found[1:], found[1]], edits)
