"""A drawing with something of every kind, seeded damage to it, and every way that Lineside reads a DXF."""

import io
import random

import ezdxf
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide

from drawings.comparing.raster.dxf_plot import plot
from drawings.comparing.review import Review
from drawings.readers.tracks.track_file import read_tracks
from drawings.readers.underlay import read_underlay
from drawings.writers.dxf_template import read_template
from forms.markup_dxf import markup_dxf


def assorted(version="R2013"):
    drawing = ezdxf.new(version, units=6)
    drawing.linetypes.add("DASHED", [1.5, 1.0, -0.5])
    space, track = drawing.modelspace(), {"layer": "TRACK"}
    joint, signal = drawing.blocks.new("JOINT", (1, 1)), drawing.blocks.new("SIGNAL")
    joint.add_line((1, 0), (1, 2))
    joint.add_arc((2, 1), 1, 30, 200)
    signal.add_circle((3, 0), 1)
    signal.add_blockref("JOINT", (0, 0), {"rotation": 90})
    signal.add_text("S", height=1).set_placement((0, 2))
    signal.add_attdef("NAME", (0, -3))
    space.add_polyline2d([(-10, -30), (210, -30), (210, 90), (-10, 90)], close=True, dxfattribs={"layer": "LS-VIEW"})
    space.add_line((0, 0), (50, 0), track)
    space.add_arc((50, 300), 300, 270, 280, dxfattribs=track)
    space.add_polyline2d([(0, 8, 0), (60, 8, 0.02), (120, 12, 0)], "xyb", dxfattribs=track)
    space.add_line((0, 20), (90, 20), {"linetype": "DASHED", "ltscale": 2})
    space.add_blockref("SIGNAL", (20, 30), {"xscale": -1.5, "rotation": 20}).add_attrib("NAME", "12A", (20, 35))
    space.add_blockref("JOINT", (40, 30)).grid((2, 3), (5, 5))
    space.add_text("%%oUP%%o MAIN é", height=2).set_placement((70, 30))
    space.add_solid([(100, 30), (105, 30), (100, 35)])
    space.add_point((110, 30))
    space.add_linear_dim((0, -15), (0, -10), (50, -10)).render()
    if version != "R12":
        space.add_lwpolyline([(0, 16, 0), (70, 16, -0.01), (140, 18, 0)], "xyb", dxfattribs=track)
        space.add_open_spline([(0, 60), (40, 60), (80, 61), (120, 63)], dxfattribs=track)
        space.add_spline([(0, 70), (20, 75), (40, 70), (60, 72)])
        space.add_ellipse((150, 40), (8, 3), 0.5)
        space.add_mtext(r"{\C1;DOWN}\PMAIN \S1/2;", {"insert": (70, 50), "char_height": 2, "width": 30})
        hatch = space.add_hatch()
        hatch.set_pattern_fill("ANSI33", scale=0.5)
        hatch.paths.add_polyline_path([(170, 0, 0), (190, 0, 0.4), (190, 20, 0)])
        edges = space.add_hatch().paths.add_edge_path()
        edges.add_arc((180, 40), 4, 0, 180)
        edges.add_spline([(176, 40), (178, 36), (182, 37), (184, 40)])
        space.add_leader([(120, 70), (130, 80), (135, 80)])
        space.add_mline([(150, 60), (170, 60), (170, 70)])
        leader = space.add_multileader_block()
        leader.set_content("JOINT")
        leader.add_leader_line(ConnectionSide.left, [Vec2(180, 70)])
        leader.build(Vec2(195, 80))
        drawing.layout("Layout1").add_text("REV A")
    return drawing


def as_bytes(drawing, fmt="asc"):
    stream = io.StringIO() if fmt == "asc" else io.BytesIO()
    drawing.write(stream, fmt)
    return drawing.encode(stream.getvalue()) if fmt == "asc" else stream.getvalue()


_NUMBERS = b"0 -1 1 2 3 7 32767 -32768 2000000000 1e-300 1e-12 1e-5 1e5 1e9 -9e11 1e300 nan inf 1,5".split()
_WORDS = [
    b"",
    b"JOINT",
    b"SIGNAL",
    b"*Model_Space",
    b"\\U+zz",
    b"{\\H1e9;a\\S^;",
    b"%%",
    b"\xff\xfe",
    b"EOF",
    b"ENDSEC",
]


def damaged(content, seed):
    """A few values, codes, lines or records changed, mostly among the blocks and entities."""
    chance = random.Random(seed)
    if content.startswith(b"AutoCAD Binary"):
        spoilt = bytearray(content)
        for _ in range(chance.randint(1, 4)):
            spoilt[chance.randrange(content.index(b"BLOCKS"), content.index(b"OBJECTS"))] = chance.randrange(256)
        return bytes(spoilt)
    lines = content.splitlines()
    first, last = lines.index(b"BLOCKS"), lines.index(b"ENDSEC", lines.index(b"ENTITIES"))
    for _ in range(chance.choice((1, 1, 2, 3, 6))):
        low, high = (first, last) if chance.random() < 0.8 else (0, len(lines))
        at, how = min(chance.randrange(low, high), len(lines) - 2) // 2 * 2, chance.random()
        other = chance.randrange(len(lines) - 1) // 2 * 2
        if how < 0.65:
            lines[at + 1] = chance.choice(_NUMBERS if lines[at + 1].strip(b"-.e0123456789") == b"" else _WORDS)
        elif how < 0.72:
            lines[at + 1] = lines[other + 1]
        elif how < 0.8:
            lines[at] = lines[other]
        elif how < 0.9:
            del lines[at : at + chance.choice((1, 2, 2, 2, 4, 6, 20))]
        else:
            lines[at:at] = lines[other : other + chance.choice((2, 4, 30))]
    return b"\n".join(lines)


READERS = {
    "tracks": lambda path, _: read_tracks(path, [], ["TRACK"]),
    "underlay": lambda path, _: read_underlay(path.read_bytes(), str(path)),
    "template": lambda path, _: read_template(path.read_bytes(), 420 + 297j, path),
    "comparison and mark-up": lambda path, sound: markup_dxf(Review(sound, path)),
    "plot": lambda path, _: plot(path),
}
"""Each takes the file, and a sound one to compare it with."""
