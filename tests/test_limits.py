"""Files past each limit, given to the real command in a child process whose memory and CPU time are capped."""

import io
import json
import os
import re
import shutil
import struct
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

import pytest
from PIL import Image

from benchmarks.corridor import corridor, corridor_files
from benchmarks.landxml import wrap
from designer.errors import InputError
from designer.geometry.track_index import TrackIndex
from designer.model import extent, track, validation
from designer.storage import files, project_file
from drawings.readers import pdf_file, text, underlay, xml_file
from drawings.readers.project_import import import_project
from drawings.readers.tables import table
from tests.support import workbooks
from tests.support.storing import save

ROOT = Path(__file__).parents[1]
MEMORY, SECONDS = 1_000_000_000, 10
CAPPED = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, ({MEMORY}, {MEMORY}))
resource.setrlimit(resource.RLIMIT_CPU, ({SECONDS}, {SECONDS}))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
from app.cli.main import main
main()
"""
COMMANDS = {
    "xml": "import a.xml -o new.lineside",
    "csv": "import line.xml --equipment a.csv -o new.lineside",
    "xlsx": "import line.xml --equipment a.xlsx -o new.lineside",
    "gpx": "correlate stored.lineside a.gpx",
    "survey": "correlate stored.lineside a.survey",
    "lineside": "check a.lineside",
    "json": "form stored.lineside ESI0514F-01 -o new.pdf",
    "ml2": "equivalent a.ml2 a.ml2",
    "names": "equivalent logic.txt logic.txt --names a.names",
    "txt": "simulate stored.lineside a.txt",
    # Two readers, told apart by the case of the suffix.
    "dxf": "import a.dxf --layer 0 -o new.lineside",
    "DXF": "compare a.DXF a.DXF",
    **{suffix: f"compare a.{suffix} ba.{suffix}" for suffix in ("png", "tif", "pdf")},
}
LINE = "<Line><Start>0 0</Start><End>0 500</End></Line>"
LAUGHS = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))


def alignments(*elements):
    return wrap(
        "".join(f'<Alignment name="T{n}"><CoordGeom>{e}</CoordGeom></Alignment>' for n, e in enumerate(elements))
    )


def laughing(root):
    return f'<!DOCTYPE {root} [<!ENTITY e0 "ha">{LAUGHS}]><{root}>&e12;</{root}>'


def stored(*elements, **more):
    plain = {"shape": "line", "easting": 0, "northing": 0, "heading": 0, "length": 500}
    tracks = [{"name": f"T{n}", "elements": [plain | element], **more} for n, element in enumerate(elements)]
    return json.dumps({"format": "lineside", "version": 1, "tracks": tracks})


def with_part(name, content):
    return workbooks.packed(workbooks.parts("") | {name: content})


def claiming(size):
    """A workbook whose sheet is 20 MB, whatever its directory says."""
    content = bytearray(with_part("xl/a.xml", b" " * 20_000_000))
    struct.pack_into("<I", content, content.rindex(b"xl/a.xml") - 22, size)
    return bytes(content)


def png(width, height):
    stream = io.BytesIO()
    Image.new("1", (8, 8)).save(stream, "PNG")
    content = bytearray(stream.getvalue())
    struct.pack_into(">II", content, 16, width, height)
    struct.pack_into(">I", content, 29, zlib.crc32(content[12:29]))
    return bytes(content)


def tiff(count):
    dot, stream = Image.new("1", (1, 1)), io.BytesIO()
    dot.save(stream, "TIFF")
    content = stream.getvalue()
    (start,) = struct.unpack_from("<I", content, 4)
    directory = content[start : start + 2 + 12 * content[start]]
    places = [len(content) + n * (len(directory) + 4) for n in range(count)]
    chain = b"".join(directory + struct.pack("<I", following) for following in [*places[1:], 0])
    return content[:4] + struct.pack("<I", places[0]) + content[8:] + chain


def pdf(*drawn, page="/MediaBox [0 0 200 200]"):
    """Each of `drawn` is the entries and content of a stream. The page draws the first, which may draw the next."""
    objects = ["<</Type/Catalog/Pages 2 0 R>>", "<</Type/Pages/Kids[3 0 R]/Count 1>>"]
    objects.append(f"<</Type/Page/Parent 2 0 R{page}/Contents 4 0 R/Resources<</XObject<</X 5 0 R>>>>>>")
    for number, (entries, content) in enumerate([("", "/X Do"), *drawn], 5):
        following = f"/Resources<</XObject<</X {number} 0 R>>>>"
        objects.append(f"<<{entries}{following}/Length {len(content)}>>stream\n{content}\nendstream")
    body = "".join(f"{number} 0 obj\n{each}\nendobj\n" for number, each in enumerate(objects, 1))
    return f"%PDF-1.7\n{body}trailer<</Root 1 0 R>>\n%%EOF\n"


def forms_within_forms():
    return pdf(*[("/Subtype/Form/BBox[0 0 200 200]", "0 0 9 9 re f " + "/X Do " * 10)] * 12)


def rows(row, count):
    return "".join(row.replace("#", str(n)) for n in range(2, count + 2))


def dxf(entities, **blocks):
    """Each is group codes and values, parted by spaces."""
    defined = "".join(f"0 BLOCK 2 {name} {content} 0 ENDBLK " for name, content in blocks.items())
    sections = ("HEADER 9 $ACADVER 1 AC1027", f"BLOCKS {defined}", f"ENTITIES {entities}")
    return "\n".join("".join(f"0 SECTION 2 {each} 0 ENDSEC " for each in sections).split()) + "\n0\nEOF\n"


def nested(depth, each):
    """Block B0 holds `each` of B1, and so on down to one line."""
    blocks = {f"B{n}": each.replace("#", f"B{n + 1}") for n in range(depth)}
    return dxf("0 INSERT 2 B0", **blocks, **{f"B{depth}": DXF_LINE})


DXF_LINE = "0 LINE 8 0 10 0 20 0 11 500 21 0 "
DXFS = {
    "itself": (lambda: dxf("0 INSERT 2 A", A="0 INSERT 2 B", B="0 INSERT 2 A"), "block A: .*itself, through B"),
    "nesting": (lambda: nested(5000, "0 INSERT 2 #"), "block B32: .*more than 32 deep"),
    "doubling": (lambda: nested(30, "0 INSERT 2 # " * 2), "block B.*more than 2,000,000 entities"),
    "array": (lambda: dxf("0 INSERT 2 A 70 30000 71 30000 44 1 45 1", A=DXF_LINE), "INSERT.*2,000,000 entities"),
    "array of nothing": (lambda: dxf("0 INSERT 2 A 70 30000 71 30000", A=""), "INSERT.*2,000,000 entities"),
    "enlarging": (lambda: nested(9, "0 INSERT 2 # 41 1e9"), "block B.*enlarge one another"),
    "NaN": (lambda: dxf(DXF_LINE.replace("500", "nan")), r"LINE, line \d+: 'nan' is not a number"),
    "far": (lambda: dxf(DXF_LINE.replace("500", "1e300")), r"LINE, line \d+: .*larger than 1e\+12"),
    "spline": (
        lambda: dxf("0 SPLINE 100 AcDbEntity 100 AcDbSpline " + rows("11 # 21 0 ", 50_000)),
        "SPLINE.*2,000 fit points",
    ),
}

CASES = {
    **{f"{suffix} {name}": case for name, case in DXFS.items() for suffix in ("dxf", "DXF")},
    "dxf fan": (lambda: dxf(rows("0 LINE 10 0 20 0 11 500 21 # ", 6000)), "on top of one another"),
    "DXF heap": (lambda: dxf(rows("0 LINE 10 0 20 0 11 500 21 #e-9 ", 6000)), "on top of one another"),
    "xml entities": (lambda: laughing("LandXML"), "line 1: .*entities"),
    "xml nesting": (lambda: "<LandXML>" + "<a>" * 1_000_000, "line 1: .*nests more than 100"),
    "xml tags": (lambda: "<LandXML>" + "<" * 20_000_000, "more than 20,000,000 XML tags"),
    "xml attributes": (lambda: "<LandXML " + rows('a#="" ', 400_000) + "/>", "line 1: .*longer than 2 MB"),
    "xml coil": (
        lambda: alignments(
            '<Spiral rot="cw" length="5e6" radiusStart="1" radiusEnd="1"><Start>0 0</Start><End>1 1</End></Spiral>'
        ),
        "element 1 .*do not make a transition",
    ),
    "xml far": (lambda: alignments(LINE.replace("500", "1e10")), "element 1 .*off the Earth"),
    "xml spans": (
        lambda: alignments(*(f"<Line><Start>{n}e3 0</Start><End>{n}e3 5e6</End></Line>" for n in range(300))),
        "track T15: .*1,500,000 spans",
    ),
    "xml heap": (lambda: alignments(*[LINE] * 3000), "track T0, element 1: 3,000 tracks lie on top"),
    "xml long heap": (lambda: alignments(*[LINE.replace("500", "1e6")] * 8), "track T0, .*on top of other"),
    "xml crumbs": (
        lambda: alignments(LINE.replace("500</End>", f"2</End><PntList2D>{rows('0 #e-4 ', 5000)}</PntList2D>")),
        "track T0, .*very short pieces",
    ),
    "csv lines": (lambda: "id,type\n" + "\n" * 20_000_000, "more than 1,048,576 lines"),
    "csv commas": (lambda: "id,type\n" + "," * 20_000_000, "line 2: .*longer than 1,000,000"),
    "csv cell": (lambda: 'id,type\n"' + "x\n" * 500_000, "line 2: .*32,767 characters"),
    "csv heading": (lambda: f"id,type,{'x' * 30_000}\n" + rows("#,location,1\n", 9000), "row 3333: .*100,000,000"),
    "csv faults": (lambda: "id,type\n" + rows("#,unheard-of #\n", 20_000), "at least 200 rows"),
    "xlsx last cell": (
        lambda: workbooks.workbook('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
        "sheet Items, row 1048576: column 16,384 is filled",
    ),
    "xlsx bomb": (lambda: claiming(4_000_000_000), "sheet Items: .*unpacks to more than 200 MB"),
    "xlsx hidden bomb": (lambda: claiming(100), "sheet Items: .*damaged"),
    "xlsx bzip2": (lambda: workbooks.packed(workbooks.parts(""), zipfile.ZIP_BZIP2), "damaged"),
    "xlsx string": (lambda: workbooks.workbook("", f"<si><t>{'x' * 20_000_000}</t></si>"), "shared text: .*32,767"),
    "xlsx string reused": (
        lambda: workbooks.workbook('<row><c t="s"><v>3</v></c></row>' * 9000, f"<si><t>{'x' * 30_000}</t></si>"),
        "sheet Items, row 3335: .*100,000,000",
    ),
    "xlsx entities": (lambda: with_part("xl/b.xml", laughing("sst")), "shared text, line 1: .*entities"),
    "gpx entities": (lambda: laughing("gpx"), "line 1: .*entities"),
    "survey far": (lambda: "id,easting,northing\nJ1,1e99,1e99\nJ2,NaN,inf", "row 2.*off the track.*\n.*not a number"),
    "names wide": (lambda: "foreign,lineside" + ",x" * 100_000, "row 1: column 100,002 is filled"),
    "lineside nesting": (lambda: '{"items":' + "[" * 1_000_000, "nests far too deep"),
    "lineside coil": (lambda: stored({"shape": "arc", "length": 5e6, "curvature": 1}), "T0, element 1: .*2 circles"),
    "lineside cubic": (
        lambda: stored({"shape": "cubic-parabola", "length": 5e6, "coefficient": 0, "abscissa": 0}),
        "track T0: .*1,500,000 spans",
    ),
    "lineside heap": (lambda: stored(*[{}] * 3000), "track T0, element 1: 3,000 tracks lie on top"),
    "lineside cant": (lambda: stored({}, cant=[{"distance": 0, "millimetres": 1e300}]), "track T0: .*its cant"),
    "json nesting": (lambda: '{"version":1,"values":' + "[" * 1_000_000, "job record is damaged"),
    "ml2 brackets": (lambda: "ASSIGN " + "(" * 100_000, "line 1: .*more than 60 deep"),
    "ml2 targets": (
        lambda: f"INPUT: A; ASSIGN {'A*' * 9000}A TO {rows('X#,', 9000)}X;",
        "line 1: .*3,000,000 terms",
    ),
    "ml2 comment": (lambda: "%" + "\n" * 300_000 + "ASSIGN" + " TO" * 300_000 + "\\", "no ASSIGN"),
    "txt wait": (lambda: "wait 1e99", "line 1: a wait is from 0 to 1,000,000"),
    "txt step": (lambda: "occupy " + "x" * 5_000_000, "line 1: it is longer than 10,000"),
    "png pixels": (lambda: png(13_100, 13_100), "more than 170 million pixels"),
    "png thread": (lambda: png(1, 100_000_000), "more than 200,000 pixels long"),
    "tif pages": (lambda: tiff(50_000), "more than 1,000 pages"),
    "pdf page": (lambda: pdf(page="/MediaBox [0 0 2000000000 9]"), "longer than 1,000 m"),
    "pdf picture": (
        lambda: pdf(("/Subtype/Image/Width 60000/Height 60000/BitsPerComponent 8/ColorSpace/DeviceGray", "x")),
        "more than 170 million pixels",
    ),
    "pdf forms": (forms_within_forms, "of memory to read"),
}


@pytest.fixture
def capped(tmp_path):
    if sys.platform != "linux":
        pytest.skip("needs Linux's caps on a process's memory and time")
    (tmp_path / "line.xml").write_text(alignments(LINE))
    (tmp_path / "logic.txt").write_text("INPUT: A; OUTPUT: X; ASSIGN A TO X;")
    shutil.copy(ROOT / "tests/designer/model/projects/version-1.lineside", tmp_path / "stored.lineside")

    def call(suffix, content):
        path = tmp_path / ("stored.files/job" if suffix == "json" else "") / f"a.{suffix}"
        path.parent.mkdir(parents=True, exist_ok=True)
        if content is not None:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            if COMMANDS[suffix].startswith("compare"):  # Two files that are identical need not be drawn.
                path.with_name(f"ba.{suffix}").write_bytes(pdf().encode() if suffix == "pdf" else png(9, 9))
        # Each thread reserves address space, so on many cores they alone would pass the cap.
        threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM", "MALLOC_ARENA_MAX"), "1")
        command = [sys.executable, "-c", CAPPED, *COMMANDS[suffix].split()]
        environment = os.environ | threads | {"PYTHONPATH": str(ROOT)}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=200)

    return call


@pytest.mark.parametrize("case", CASES)
def test_a_file_past_a_limit_is_refused_quickly_and_clearly(capped, tmp_path, case):
    (make, cause), suffix = CASES[case], case.split()[0]
    outcome = capped(suffix, make())
    if suffix == "pdf":  # One bad sheet stops nothing.
        assert outcome.returncode == 1, outcome.stderr[-2000:]
        assert re.search(f"{cause}.*Incomplete", " ".join(outcome.stdout.split())), outcome.stdout[:2000]
        return
    assert outcome.returncode == 2, outcome.stderr[-2000:]
    assert re.match(rf"error: \S*a\.{suffix}: (.*\n)?.*{cause}", outcome.stderr), outcome.stderr[:2000]
    assert len(outcome.stderr) < 20_000
    assert not list(tmp_path.glob("new.*"))


def test_a_huge_file_is_refused_unread(capped, tmp_path):
    with (tmp_path / "a.xml").open("wb") as sparse:
        sparse.truncate(4 * files.LARGEST_FILE)
    assert capped("xml", None).stderr == "error: a.xml: it is larger than 500 MB\n"


def test_formatting_far_from_the_schedule_costs_nothing(capped):
    item = '<row r="2"><c r="A2"><v>7</v></c><c r="B2" t="str"><v>joint</v></c><c r="C2"><v>9</v></c></row>'
    blanks = '<row><c r="XFD3" s="1"/></row>' * 20_000 + '<row r="1048576"><c r="XFD1048576" s="1"/></row>'
    assert "items: 1)" in capped("xlsx", workbooks.workbook(item + blanks)).stdout


def test_a_pdf_that_is_slow_to_draw_is_stopped(monkeypatch):
    monkeypatch.setattr(pdf_file, "MOST_SECONDS", 0.5)
    with pytest.raises(InputError, match=r"a.pdf: page 1: it takes more than 0.5 seconds"):
        underlay.read_underlay(forms_within_forms().encode(), "a.pdf")


def test_ten_times_the_corridor_is_within_the_limits(tmp_path, monkeypatch):
    """Shown with a thousandth of the limits, and 3 of its 2,500 locations."""
    for module, names in (
        (extent, "MOST_TRACKS MOST_ELEMENTS MOST_SPANS MOST_CROWDING"),
        (validation, "MOST_ITEMS"),
        (project_file, "LARGEST_PROJECT MOST_OBJECTS"),
        (table, "MOST_ITEMS LAST_ROW MOST_CELLS MOST_CHARACTERS"),
        (text, "LARGEST_TEXT"),
        (xml_file, "MOST_TAGS MOST_KEPT"),
    ):
        for name in names.split():
            monkeypatch.setattr(module, name, getattr(module, name) // 1000)
    imported, _ = import_project(*corridor_files(tmp_path, 3))
    save(imported, tmp_path / "a.lineside")
    assert len(imported.items) == 240


def test_spans_are_counted_as_the_geometry_cuts_them(monkeypatch):
    tracks = (*corridor(1).tracks, track.Track("Cubic", (track.CubicParabola(0, 0, 0, 90, 6e-6, 0),)))
    monkeypatch.setattr(extent, "MOST_SPANS", len(TrackIndex(tracks).spans.start) - 1)
    with pytest.raises(InputError, match="spans"):
        extent.check_tracks(tracks)
