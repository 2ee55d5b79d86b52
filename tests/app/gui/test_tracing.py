"""Snapping to a DXF underlay, turning its layers on and off, and tracing it."""

import cmath
import math

import ezdxf
import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt

from app.gui.canvas.painting import TurnedText
from app.gui.underlays.actions import add_underlay
from designer.model.project import Project
from designer.model.track import Arc, Line
from designer.storage import project_file

ALT = Qt.KeyboardModifier.AltModifier
CENTRE = 100 + 300j
ON_ARC = CENTRE + cmath.rect(300, math.radians(-80))


@pytest.fixture
def user(start, tmp_path):
    """A straight, a curve of 300 m radius through 30° and another straight, drawn in no order or direction."""
    drawing = ezdxf.new(units=0)
    space, end = drawing.modelspace(), CENTRE + cmath.rect(300, math.radians(-60))
    far = end + cmath.rect(80, math.radians(30))
    space.add_line((far.real, far.imag), (end.real, end.imag), dxfattribs={"layer": "CL"})
    space.add_line((0, 0), (100, 0), dxfattribs={"layer": "CL"})
    space.add_arc((100, 300), 300, -90, -60, dxfattribs={"layer": "CL"})
    space.add_lwpolyline([(0, 50), (40.123, 60.456), (90, 50)], dxfattribs={"layer": "Fence"})
    space.add_line((0, -30), (200, -30), dxfattribs={"layer": "Old"})
    space.add_text("Up Main", height=4, rotation=30, dxfattribs={"insert": (150, 40)})
    drawing.layers.add("Old").freeze()
    drawing.saveas(tmp_path / "survey.dxf")
    user = start(Project())
    add_underlay(user.window, user.window.toolbox, tmp_path / "survey.dxf")
    user.settle()
    return user


def aimed(user, point):
    user.point_at(point)
    return user.canvas.aim


def test_the_pointer_snaps_to_ends_vertices_and_the_true_arc(user):
    user.key("T")
    assert (aimed(user, 1 + 1j).point, user.canvas.aim.snapped_to) == (0, "Underlay end, layer CL")
    assert aimed(user, 41 + 61j).point == 40.123 + 60.456j
    assert abs(aimed(user, ON_ARC + 1j).point - CENTRE) == pytest.approx(300, abs=1e-6)
    user.click(1 + 1j)
    user.click(41 + 61j)
    assert user.design.index.length("Main") == pytest.approx(abs(40.123 + 60.456j))


def test_alt_does_not_snap(user):
    user.key("T")
    user.click(1.5 + 1.5j, modifiers=ALT)
    assert user.canvas.aim.underlay is None and abs(user.canvas.aim.point) > 1


def test_a_layer_is_ticked_as_in_the_file_and_its_tick_is_stored_and_undone(user):
    ticks = user.window.layers.drawing_layers
    rows = {ticks.item(row).text(): ticks.item(row) for row in range(ticks.count())}
    assert [name for name, row in rows.items() if row.checkState() == Qt.CheckState.Unchecked] == ["Old"]
    user.show_panel("Layers")
    for name in ("Old", "Fence"):
        user.click_cell(ticks, ticks.row(rows[name]))
        user.key("Space")
    (stored,) = project_file.decode(project_file.encode(user.document.project)).underlays
    assert (stored.layers_on, stored.layers_off) == (("Old",), ("Fence",))
    user.canvas.setFocus()
    user.key("F")
    user.key("T")
    assert aimed(user, 41 + 61j).underlay is None
    assert aimed(user, 50 - 29j).point.imag == -30
    user.key("Ctrl+Z")
    assert rows["Fence"].checkState() == Qt.CheckState.Checked and aimed(user, 41 + 61j).underlay


def test_turned_text_is_drawn_turned(user):
    scenery = user.canvas.scenery
    (text,) = (mark for mark in scenery.marks(scenery.composition()) if isinstance(mark, TurnedText))
    assert (text.text, math.degrees(cmath.phase(text.run))) == ("Up Main", pytest.approx(30))


def test_one_click_traces_the_whole_chain_and_records_what_was_guessed(user):
    user.key("C")
    assert f"{180 + 50 * math.pi:.2f}" in user.point_at(ON_ARC)
    user.click(ON_ARC)
    (track,) = user.document.project.tracks
    assert [type(element) for element in track.elements] == [Line, Arc, Line]
    assert (track.length, track.elements[1].curvature) == pytest.approx((180 + 50 * math.pi, 1 / 300))
    assumed = user.document.project.assumed
    assert {(each.topic, each.tracks) for each in assumed} == {(topic, ("CL",)) for topic in ("units", "gauge", "cant")}
    user.click(ON_ARC)
    assert user.document.project.tracks == (track,) and "already the track CL" in user.window.notice.text()
    user.key("Ctrl+Z")
    assert user.document.project.tracks == user.document.project.assumed == ()


def test_a_trace_goes_through_the_placement(user):
    project = user.document.project
    moved = replace(project.underlays[0], easting=5000.0, northing=700.0, scale=2.0, rotation=0.5)
    user.document.edit("Place", lambda: replace(project, underlays=(moved,)))
    user.settle()
    user.key("F")
    user.key("C")
    user.click(5000 + 700j + ON_ARC * cmath.rect(2, 0.5))
    (track,) = user.document.project.tracks
    assert (track.length, track.elements[1].curvature) == pytest.approx((360 + 100 * math.pi, 1 / 600))
    assert track.elements[1].start == pytest.approx(5000 + 700j + cmath.rect(200, 0.5))
    assert "scaled by 2" in [each.guess for each in user.document.project.assumed]
