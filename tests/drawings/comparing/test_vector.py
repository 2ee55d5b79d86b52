import cmath
import math
import random

import ezdxf
import pytest
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Matrix44, Vec3
from shapely import LineString

from designer.correlation.changes import IDENTITY
from designer.errors import InputError
from drawings.comparing.vector.comparison import compare_dxf

DISGUISES = [None, (1000, 37, 5e5 - 2e6j), (1 / 25.4, 180, 12 + 7j)]


def circuit(rows=8, labels=True):
    """Rows of six contacts, 40 apart, each row 20 above the last. Many labels repeat."""
    drawing = ezdxf.new(setup=["linetypes"], units=4)
    for name, side in ("FRONT", 2), ("BACK", -2):
        block = drawing.blocks.new(name)
        block.add_lwpolyline([(0, 0), (3, side), (6, 0)])
        block.add_circle((0, 0), 0.5)
        block.add_arc((6, 0), 0.8, 0, 180)
    space = drawing.modelspace()
    space.add_lwpolyline([(-30, -20), (290, -20), (290, rows * 20), (-30, rows * 20)], close=True)
    for row in range(rows):
        for column in range(6):
            x, y = column * 40, row * 20
            contact = space.add_blockref("FRONT", (x, y))
            space.add_line((x + 6, y), (x + 40, y))
            if labels:
                contact.add_attrib("RELAY", f"{row % 4}{'ABC'[column % 3]}TPR", (x, y + 4), {"height": 2})
                space.add_text("A1", height=1.5).set_placement((x + 8, y - 3))
    return drawing


def contact_at(drawing, x, y):
    return next(e for e in drawing.modelspace().query("INSERT") if e.dxf.insert.isclose((x, y, 0)))


def renamed(drawing, layer):
    name = f"renamed {layer}"
    if layer in drawing.layers and name not in drawing.layers:
        drawing.layers.duplicate_entry(layer, name)
    return name


def disguise(drawing, how):
    """Explodes, scales, turns, shifts, reverses, renames and shuffles. Returns where a point goes."""
    if how is None:
        return lambda point: point
    scale, degrees, shift = how
    space = drawing.modelspace()
    while compound := [e for e in space.query("INSERT LWPOLYLINE") if not e.dxf.invisible]:
        for entity in compound:
            entity.explode()
    matrix = Matrix44.scale(scale) @ Matrix44.z_rotate(math.radians(degrees))
    entities = list(space)
    random.Random(1).shuffle(entities)
    for entity in entities:
        entity.transform(matrix @ Matrix44.translate(shift.real, shift.imag, 0))
        if entity.dxf.layer.lower() != "defpoints":
            entity.dxf.layer = renamed(drawing, entity.dxf.layer)
        if entity.dxftype() == "LINE":
            entity.dxf.start, entity.dxf.end = entity.dxf.end, entity.dxf.start
        space.unlink_entity(entity)
    space.purge()
    for entity in entities:
        space.add_entity(entity)
    return lambda point: point * cmath.rect(scale, math.radians(degrees)) + shift


@pytest.fixture
def compare(tmp_path):
    def run(old, new):
        old.saveas(tmp_path / "old.dxf")
        new.saveas(tmp_path / "new.dxf")
        return compare_dxf(tmp_path / "old.dxf", tmp_path / "new.dxf")

    return run


def assert_exactly(comparison, expected, place=lambda point: point, within=8):
    """`expected` is the kind, place and words of each change."""
    found = comparison.changes
    assert sorted(c.kind for c in found) == sorted(kind for kind, *_ in expected), [c.label for c in found]
    for kind, at, *words in expected:
        near = [c for c in found if abs(complex(*c.at) - place(at)) <= abs(place(at + within) - place(at))]
        assert any(c.kind == kind and all(word in c.label for word in words) for c in near), (kind, at, found)


@pytest.mark.parametrize("labels", [True, False])
@pytest.mark.parametrize("how", DISGUISES)
def test_a_disguised_sheet_is_unchanged_and_its_transform_is_found(compare, how, labels):
    new = circuit(labels=labels)
    place = disguise(new, how)
    comparison = compare(circuit(labels=labels), new)
    assert comparison.changes == []
    (a, b, c), (d, e, f) = comparison.sheets[0].old_to_new
    assert complex(a * 10 + b * 70 + c, d * 10 + e * 70 + f) == pytest.approx(place(10 + 70j), abs=1e-4)


@pytest.mark.parametrize("how", DISGUISES)
def test_one_changed_contact_label(compare, how):
    new = circuit()
    contact_at(new, 80, 60).attribs[0].dxf.text = "3BTPR"
    place = disguise(new, how)
    comparison = compare(circuit(), new)
    assert_exactly(comparison, [("changed", 84 + 65j, "3CTPR", "3BTPR")], place)
    assert (comparison.changes[0].old, comparison.changes[0].new) == ("3CTPR", "3BTPR")


@pytest.mark.parametrize("old_exploded", [False, True])
@pytest.mark.parametrize("how", DISGUISES)
def test_edits_to_a_circuit_sheet(compare, how, old_exploded):
    old, new = circuit(), circuit()
    space = new.modelspace()
    contact_at(new, 40, 20).translate(0, 7, 0)
    space.delete_entity(contact_at(new, 200, 120))
    contact_at(new, 120, 80).dxf.name = "BACK"
    space.add_blockref("BACK", (260, 10)).add_attrib("RELAY", "9NLR", (260, 14), {"height": 2})
    space.add_line((25, 100), (25, 120))
    space.delete_entity(next(e for e in space.query("LINE") if e.dxf.start.isclose((86, 140, 0))))
    place = disguise(new, how)
    disguise(old, (1, 0, 0j) if old_exploded else None)
    expected = [
        ("moved", 43 + 29j, "1BTPR"),
        ("removed", 203 + 122j, "2CTPR"),
        ("changed", 123 + 80j),
        ("added", 263 + 12j, "9NLR"),
        ("added", 25 + 110j),
        ("removed", 103 + 140j),
    ]
    assert_exactly(compare(old, new), expected, place)


def test_swapped_labels_are_two_changes(compare):
    new = circuit()
    contact_at(new, 0, 0).attribs[0].dxf.text = "0BTPR"
    contact_at(new, 40, 0).attribs[0].dxf.text = "0ATPR"
    assert_exactly(compare(circuit(), new), [("changed", 4 + 5j), ("changed", 44 + 5j)])


def test_a_turned_symbol_is_one_move(compare):
    new = circuit()
    contact_at(new, 0, 0).transform(Matrix44.z_rotate(math.pi / 2) @ Matrix44.translate(-10, 5, 0))
    assert_exactly(compare(circuit(), new), [("moved", -12 + 9j, "FRONT", "turned 90°")])


def test_a_long_new_wire_does_not_swallow_a_small_change_beside_it(compare):
    new = circuit()
    new.modelspace().add_lwpolyline([(-20, -10), (280, -10), (280, 150)])
    new.modelspace().add_circle((100, -8), 0.5)
    assert_exactly(compare(circuit(), new), [("added", 130 + 70j, "2 lines"), ("added", 100 - 8j, "circle")])


def test_strokes_cut_up_differently_and_text_of_another_type_are_unchanged(compare):
    old, new = circuit(), circuit()
    old.modelspace().add_line((250, 0), (250, 100))
    old.modelspace().add_circle((270, 50), 5)
    old.modelspace().add_text("UP", height=2).set_placement((260, 120))
    old.modelspace().add_text("MAIN", height=2).set_placement((260, 120 - 10 / 3))
    old.modelspace().add_text("B50", height=2).set_placement((260, 90), align=TextEntityAlignment.MIDDLE_CENTER)
    new.modelspace().add_lwpolyline([(250, 100), (250, 30), (250, 0)])
    new.modelspace().add_lwpolyline([(270, 45, 1), (270, 55, 1)], format="xyb", close=True)
    new.modelspace().add_mtext(r"{\C7;UP}\PMAIN", {"insert": (260, 122), "char_height": 2})
    new.modelspace().add_mtext("B50", {"insert": (260, 90), "char_height": 2, "attachment_point": 5})
    assert compare(old, new).changes == []


def test_a_gap_cut_in_a_wire_is_found_at_the_gap(compare):
    new = circuit()
    new.modelspace().query("LINE")[0].dxf.end = (20, 0)
    new.modelspace().add_line((21, 0), (40, 0))
    (change,) = compare(circuit(), new).changes
    assert (change.kind, change.box) == ("removed", pytest.approx((20, 0, 21, 0)))


def test_a_wire_made_dashed_and_a_changed_invisible_attribute(compare):
    old, new = circuit(), circuit()
    new.modelspace().query("LINE")[0].dxf.linetype = "DASHED"
    for drawing, value in (old, "QN1"), (new, "QL1"):
        contact_at(drawing, 80, 60).add_attrib("TYPE", value, (80, 55), {"flags": 1})
    assert_exactly(compare(old, new), [("changed", 23, "dashed"), ("changed", 82 + 56j, "TYPE", "QN1", "QL1")])


@pytest.mark.parametrize("how", DISGUISES)
def test_curves_fills_and_dimensions(compare, how):
    def sheet(bend, length):
        drawing = circuit(rows=4)
        space = drawing.modelspace()
        space.add_open_spline([(300, 0), (310, bend), (320, -5), (330, 0)])
        space.add_ellipse((320, 40), (8, 3), 0.5)
        space.add_solid([(300, 60), (305, 60), (300, 65)])
        space.add_hatch().paths.add_edge_path().add_arc((320, 70), 4)
        space.add_linear_dim((0, -40), (0, -30), (50, -30), text=length).render().dimension.explode()
        return drawing

    new = sheet(11, "55")
    place = disguise(new, how)
    assert_exactly(compare(sheet(10, "50"), new), [("changed", 315), ("changed", 25 - 38j, "50", "55")], place)


@pytest.mark.parametrize("labels", [True, False])
def test_rounded_coordinates_are_not_changes(compare, labels):
    new = circuit(labels=labels)
    disguise(new, (1, 12, 3 + 4j))
    for entity in new.modelspace():
        for name, value in entity.dxfattribs().items():
            if isinstance(value, Vec3):
                entity.dxf.set(name, value.round(3))
    assert compare(circuit(labels=labels), new).changes == []


def test_a_sheet_bound_as_one_block_still_shows_each_change(compare):
    new = circuit()
    contact_at(new, 40, 20).translate(0, 7, 0)
    contact_at(new, 200, 120).translate(0, -7, 0)
    bound = new.blocks.new("SHEET")
    for entity in list(new.modelspace()):
        new.modelspace().move_to_layout(entity, bound)
    new.modelspace().add_blockref("SHEET", (500, 0))
    assert_exactly(compare(circuit(), new), [("moved", 543 + 29j, "FRONT"), ("moved", 703 + 115j, "FRONT")])


def test_a_contact_slid_along_its_wire(compare):
    new = circuit()
    contact_at(new, 40, 0).translate(10, 0, 0)
    first, second = new.modelspace().query("LINE")[:2]
    first.dxf.end, second.dxf.start = (50, 0), (56, 0)
    (move,) = [change for change in compare(circuit(), new).changes if change.kind == "moved" and change.new]
    assert "FRONT '0BTPR' moved 10 " in move.label


def test_a_label_made_invisible_is_found(compare):
    new = circuit()
    contact_at(new, 40, 0).attribs[0].is_invisible = True
    (change,) = compare(circuit(), new).changes
    assert "0BTPR" in change.label


def test_what_is_not_at_hand_is_a_gap(compare):
    new = circuit()
    new.layout("Layout1").add_text("REV B")
    new.modelspace().add_image(new.add_image_def("site.png", (10, 10)), (0, 0), (5, 5))
    new.add_xref_def("survey.dwg", "SURVEY")
    new.modelspace().add_blockref("SURVEY", (0, 0))
    comparison = compare(circuit(), new)
    things = ["external reference SURVEY", "image site.png"]
    assert [change.label for change in comparison.changes] == [f"{each} added" for each in (*things, "text 'REV B'")]
    assert [(gap.what, gap.box) for gap in comparison.gaps] == [(things[1], (0, 0, 5, 5)), (things[0], (0, 0, 0, 0))]
    assert comparison.result == "incomplete"


def test_unrelated_empty_and_damaged_drawings_are_refused(compare, tmp_path):
    other, chooser = ezdxf.new(), random.Random(2)
    with pytest.raises(InputError, match=r"new\.dxf.*draws nothing"):
        compare(circuit(), other)
    for _ in range(40):
        other.modelspace().add_line(*((chooser.uniform(0, 300), chooser.uniform(0, 200)) for _ in range(2)))
        if len(other.modelspace()) in (1, 40):
            with pytest.raises(InputError, match=r"new\.dxf.*could not be registered with old\.dxf"):
                compare(circuit(), other)
    (tmp_path / "new.dxf").write_text("not a drawing")
    with pytest.raises(InputError, match="not a DXF"):
        compare_dxf(tmp_path / "old.dxf", tmp_path / "new.dxf")


def test_the_second_stage_adds_only_the_extension(real_data):
    folder = real_data / "rfi-line"
    comparison = compare_dxf(folder / "plan-stage-1.dxf", folder / "plan-stage-2.dxf")
    assert comparison.sheets[0].old_to_new == IDENTITY
    assert {change.kind for change in comparison.changes} == {"added"}
    # The first stage ends at easting 453202.524, and the labels there lean back from it.
    assert min(change.box[0] for change in comparison.changes) > 453170
    assert any("R= 600.000" in change.new for change in comparison.changes)


def edit_plan(drawing, seed):
    """Rewords, moves, removes and adds things that are well apart. Returns the changes to expect."""
    chooser, space = random.Random(seed), drawing.modelspace()
    inserts = [e for e in space.query("INSERT") if not e.dxf.invisible and e.dxf.insert.x > 1]
    chooser.shuffle(inserts)
    names, taken = [e.dxf.name for e in inserts], []

    lines = [
        (e, LineString([part.dxf.start.vec2, part.dxf.end.vec2]))
        for e in inserts
        for part in e.virtual_entities()
        if part.dxftype() == "LINE"
    ]

    def is_alone(insert):
        """Many ticks are drawn twice, and removing one of those changes nothing."""
        middles = [line.centroid for e, line in lines if e is insert]
        return middles and all(e is insert or line.distance(middles[0]) > 0.01 for e, line in lines)

    def pick(wanted):
        entity = next(e for e in inserts if wanted(e) and all(e.dxf.insert.distance(p) > 70 for p in taken))
        taken.append(entity.dxf.insert)
        return entity, complex(*entity.dxf.insert.vec2)

    label, _ = pick(lambda e: "TextAnnotation" in e.dxf.name and names.count(e.dxf.name) == 1)
    label.block()[0].text += "7"
    expected = [("changed", complex(*next(label.virtual_entities()).dxf.insert.vec2))]
    symbol, at = pick(lambda e: "SIM_01" in e.dxf.name)
    symbol.translate(chooser.choice((0.05, 1.2, 9)), 0, 0)
    expected.append(("moved", at))
    tick, at = pick(lambda e: "DirectionLength" in e.dxf.name and is_alone(e))
    expected.append(("removed", at))
    space.delete_entity(tick)
    inserts.remove(tick)
    _, at = pick(lambda e: True)
    space.add_text("J12", height=2.5).set_placement(taken[-1] + Vec3(3, 3))
    return [*expected, ("added", at, "J12")]


@pytest.mark.parametrize("stage", [1, 2])
@pytest.mark.parametrize("how", DISGUISES[:2])
def test_edits_to_the_real_plans(real_data, tmp_path, stage, how):
    path = real_data / "rfi-line" / f"plan-stage-{stage}.dxf"
    new = ezdxf.readfile(path)
    expected = edit_plan(new, stage)
    place = disguise(new, how)
    new.saveas(tmp_path / "new.dxf")
    assert_exactly(compare_dxf(path, tmp_path / "new.dxf"), expected, place, within=35)
