"""A DXF underlay shows what CAD would."""

import cmath
import math

import ezdxf
import pytest
from ezdxf.enums import TextEntityAlignment

from designer.errors import InputError
from designer.model.project import Project, Underlay
from drawings.readers.linework import PlacedLinework
from drawings.readers.tracing import chain_at, with_traced
from drawings.readers.underlay import read_underlay
from tests.support.dxfs import as_bytes

UNDERLAY = Underlay("a.dxf", "0" * 64 + ".dxf")


def placed(drawing):
    return PlacedLinework(UNDERLAY, read_underlay(as_bytes(drawing), "a.dxf"))


def traced(drawing, point, project=None):
    snap = next(snap for snap in placed(drawing).snaps(point, 0.5) if snap.kind == "line")
    return with_traced(project or Project(), snap, chain_at(snap))


def test_what_cad_hides_is_hidden():
    drawing = ezdxf.new(units=6)
    drawing.layers.add("Frozen").freeze()
    drawing.layers.add("Off").off()
    space, block = drawing.modelspace(), drawing.blocks.new("B")
    for y, attributes in enumerate(({}, {"layer": "FROZEN"}, {"layer": "Off"}, {"invisible": 1}, {"layer": "On"})):
        for layout in (space, block):
            layout.add_line((0, y), (1, y), dxfattribs=attributes)
    for x, layer in ((10, "On"), (20, "Frozen"), (30, "Off")):
        space.add_blockref("B", (x, 0), dxfattribs={"layer": layer})
    assert {stroke.points[0] for stroke in placed(drawing).strokes} == {0, 4j, 10, 10 + 4j, 30 + 4j}


def test_text_keeps_its_angle_size_and_alignment_and_hidden_text_is_left_out():
    drawing = ezdxf.new(units=4)
    space = drawing.modelspace()
    drawing.layers.add("Frozen").freeze()
    space.add_line((0, 0), (1000, 0))
    space.add_text("right", height=2000, rotation=90).set_placement((5000, 0), align=TextEntityAlignment.RIGHT)
    space.add_mtext("one\\Ptwo", dxfattribs={"char_height": 3000, "rotation": 45, "insert": (0, 0)})
    space.add_text("frozen", dxfattribs={"layer": "Frozen"})
    drawing.blocks.new("B").add_text("inner", height=1000)
    space.add_blockref("B", (0, 0), dxfattribs={"rotation": 20}).add_attrib("A", "secret", dxfattribs={"flags": 1})
    linework = placed(drawing)
    texts = {each.text: each for each in linework.source.writings if "Frozen" not in each.needs}
    angles = {words: round(math.degrees(cmath.phase(each.run))) for words, each in texts.items()}
    assert angles == {"right": 90, "one": 45, "two": 45, "inner": 20}
    assert (texts["right"].at + texts["right"].run, texts["right"].height) == pytest.approx((5, 2))
    assert texts["two"].at == pytest.approx(cmath.rect(3 + 5, math.radians(-45)))


def test_a_trace_takes_the_line_that_was_picked_at_a_fork_and_shares_its_guesses():
    drawing = ezdxf.new(units=6)
    space = drawing.modelspace()
    space.add_line((0, 0), (100, 0))
    space.add_line((100, 0), (250, 0))
    space.add_arc((100, 200), 200, -90, -75)
    space.add_line((250, 0), (400, 0), dxfattribs={"layer": "Other"})
    both = traced(drawing, 100 + 200j + cmath.rect(200, math.radians(-80)), traced(drawing, 50))
    assert [track.length for track in both.tracks] == pytest.approx([250, 200 * math.radians(15)])
    assert [(each.topic, len(each.tracks)) for each in both.assumed] == [("gauge", 2), ("cant", 2)]


def test_a_curve_of_chords_is_traced_as_an_assumption():
    drawing = ezdxf.new(units=6)
    points = [cmath.rect(300, step / 15) - 300 for step in range(6)]
    drawing.modelspace().add_lwpolyline([(point.real, point.imag) for point in points])
    assert "linework" in {each.topic for each in traced(drawing, 0j).assumed}


def test_a_circle_is_not_traced():
    drawing = ezdxf.new(units=6)
    drawing.modelspace().add_line((0, 0), (1, 0))
    drawing.modelspace().add_circle((0, 0), 50)
    with pytest.raises(InputError, match="a circle cannot be track"):
        traced(drawing, 50)
