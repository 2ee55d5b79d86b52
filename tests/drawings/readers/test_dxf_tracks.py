import cmath
import math
import random

import ezdxf
import pytest

from designer.errors import InputError
from designer.geometry.centreline import centreline
from designer.geometry.network import network
from drawings.readers.tracks.track_file import read_tracks


@pytest.fixture
def drawing():
    return ezdxf.new(units=6)


@pytest.fixture
def read(tmp_path, drawing):
    def call(*layers, units=None, source=None, **saving):
        (source or drawing).saveas(tmp_path / "a.dxf", **saving)
        return read_tracks(tmp_path / "a.dxf", [], layers, units)

    return call


def middle(track):
    return centreline(track).pose(track.length / 2).point


@pytest.mark.parametrize("seed", range(6))
def test_pieces_in_any_order_and_direction_make_a_main_line_and_a_branch(drawing, read, seed):
    space, chance = drawing.modelspace(), random.Random(seed)
    heel = 100 + 300j + cmath.rect(300, math.radians(-80))
    lines = [(0, 100), (100, 101), (101, 250), (250, 400), (heel, heel + cmath.rect(80, math.radians(10))), (0, 100)]
    chance.shuffle(lines)
    for line in lines:
        space.add_line(*((complex(z).real, complex(z).imag) for z in chance.sample(line, 2)))
    space.add_arc((100, 300), 300, 270, 280)
    main, branch = read()
    assert (main.name, main.length, branch.length) == (
        "0-1",
        pytest.approx(400),
        pytest.approx(80 + 300 * math.pi / 18),
    )
    assert len(network((main, branch)).turnouts) == 1


def test_two_branches_toe_to_toe_are_not_strung_into_one(drawing, read):
    space = drawing.modelspace()
    space.add_line((0, 0), (400, 0))
    space.add_arc((200, 300), 300, 255, 270)
    space.add_arc((200, 300), 300, 270, 285)
    assert len(network(tuple(read())).turnouts) == 2


@pytest.mark.parametrize("maker", ["add_lwpolyline", "add_polyline2d"])
@pytest.mark.parametrize("hand", [1, -1])
def test_bulges_and_mirrored_polylines(drawing, read, maker, hand):
    corners = [(100, 0, math.tan(math.pi / 8)), (0, 100, 0)]
    getattr(drawing.modelspace(), maker)(corners, format="xyb", dxfattribs={"extrusion": (0, 0, hand), "layer": "Up"})
    (found,) = read()
    assert (found.name, found.length, found.elements[0].start) == ("Up", pytest.approx(50 * math.pi), hand * 100)
    assert middle(found) == pytest.approx(complex(hand, 1) * 100 / math.sqrt(2))


def test_a_mirrored_arc(drawing, read):
    drawing.modelspace().add_arc((500, 0), 100, 0, 270, dxfattribs={"extrusion": (0, 0, -1)})
    (found,) = read()
    assert middle(found) == pytest.approx(-500 + cmath.rect(100, math.pi / 4))


def test_a_rational_spline_that_is_a_circle(drawing, read):
    drawing.modelspace().add_rational_spline([(300, 0), (300, 300), (0, 300)], [1, math.sqrt(0.5), 1], degree=2)
    assert read()[0].length == pytest.approx(150 * math.pi, abs=1e-4)


def test_a_spline_follows_its_polynomial(drawing, read):
    drawing.modelspace().add_open_spline([(0, 0), (100 / 3, 0), (200 / 3, 0), (100, 5)])
    point = middle(read()[0])
    assert point.imag == pytest.approx(5e-6 * point.real**3, abs=5e-5)


def test_nested_mirrored_blocks_take_the_layer_of_their_insert(drawing, read):
    drawing.blocks.new("inner").add_arc((0, 0), 50, 0, 90)
    drawing.blocks.new("outer").add_blockref("inner", (10, 0), dxfattribs={"xscale": 2, "yscale": 2})
    drawing.modelspace().add_blockref("outer", (1000, 0), dxfattribs={"xscale": -1, "layer": "Main"})
    (found,) = read("main")
    assert (found.name, middle(found)) == ("Main", pytest.approx(990 + cmath.rect(100, 0.75 * math.pi)))


def test_millimetres(drawing, read):
    drawing.units = 4
    drawing.modelspace().add_line((598e6, 6352e6), (598.25e6, 6352e6))
    (found,) = read()
    assert (found.length, found.elements[0].easting) == (pytest.approx(250), 598_000)


def test_mga_metres_under_a_millimetre_heading_are_asked_about(drawing, read):
    drawing.units = 4
    drawing.modelspace().add_line((598e3, 6352e3), (598.25e3, 6352e3))
    with pytest.raises(InputError, match="--units m"):
        read()
    assert read(units="m")[0].length == 250


@pytest.mark.parametrize(("encoding", "name"), [("cp1252", "Voie é"), ("cp1251", "Путь"), ("cp1252", "Mātai")])
def test_code_pages(read, encoding, name):
    old = ezdxf.new("R2000")
    old.encoding = encoding
    old.modelspace().add_line((0, 0), (10, 0), dxfattribs={"layer": name})
    assert read(name, source=old)[0].name == name


def test_binary_dxf(drawing, read):
    drawing.modelspace().add_line((0, 0), (10, 0))
    assert read(fmt="bin")[0].length == 10


def test_an_ambiguous_drawing_lists_its_layers_with_their_lengths(drawing, read):
    for layer, length in (("Fence", 35), ("Track", 120.5)):
        drawing.modelspace().add_line((0, length), (length, length), dxfattribs={"layer": layer})
    for layers in ((), ("Trak",)):
        with pytest.raises(InputError, match=r"120.50 m  Track\n +35.00 m  Fence"):
            read(*layers)


def test_a_block_that_refers_to_itself_is_refused(drawing, read):
    drawing.blocks.new("loop").add_blockref("loop", (0, 0))
    drawing.modelspace().add_blockref("loop", (0, 0))
    with pytest.raises(InputError, match="block loop"):
        read()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"AC1032\0\0\0", "DWG.*save it as DXF"),
        (b"hello", "not a DXF"),
        (b"0\nSECTION\n2\nENTITIES\n", "missing"),
        (b"", "empty"),
    ],
)
def test_what_is_no_dxf_is_refused(tmp_path, content, cause):
    (tmp_path / "a.dxf").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_tracks(tmp_path / "a.dxf", [])


@pytest.mark.parametrize(("ending", "encoding"), [("\r", "utf-8"), (" \r\n", "utf-8"), ("\n", "utf-16")])
def test_a_dxf_that_went_through_a_text_editor(drawing, read, tmp_path, ending, encoding):
    drawing.modelspace().add_line((0, 0), (10, 0))
    read()
    (tmp_path / "b.dxf").write_bytes((tmp_path / "a.dxf").read_text().replace("\n", ending).encode(encoding))
    assert read_tracks(tmp_path / "b.dxf", [])[0].length == 10
