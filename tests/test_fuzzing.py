"""Seeded damage to each kind of file. The command refuses it by name, or it goes on to be checked and saved.

For a longer run, set LINESIDE_FUZZ to the number of files of each kind.
"""

import io
import os
import random
import re
import shutil
from pathlib import Path

import pytest
from PIL import Image, ImageDraw
from reportlab.pdfgen.canvas import Canvas

import resources
from designer.errors import InputError
from designer.storage.project_file import load
from drawings.comparing.books.pages import page_count, picture
from drawings.readers.tables.terminals import read_terminals
from drawings.readers.underlay import read_underlay
from tests.support import workbooks
from tests.support.storing import save

RUNS = int(os.environ.get("LINESIDE_FUZZ", "0"))
JUNCTION = Path(resources.__file__).with_name("examples") / "junction"
STORED = Path(__file__).parent / "designer" / "model" / "projects"
NUMBERS = [
    *("0", "-0", "1", "-1", "2", "0.5", "1e-7", "1e-12", "1e-300", "5e-324", "99999", "5e6", "1e8", "-1e8", "1e11"),
    *("1e18", "1e99", "1e308", "-1e308", "1e999", "NaN", "INF", "-inf", "9" * 30, "9" * 400, "1,000", "٣", "²"),
]
ODDITIES = ["", "\0", "\n", "\r", '"', "'", ",", ";", "<", "&", "[", "{", "\\", "ß", "\u202e", "null", "true", "#", "~"]

LANDXML = """<?xml version="1.0" encoding="UTF-8"?>
<LandXML><Units><Metric linearUnit="meter"/></Units><CgPoints><CgPoint name="P">0 0</CgPoint></CgPoints><Alignments>
<Alignment name="Main" staStart="100" length="300"><CoordGeom>
<IrregularLine><Start pntRef="P"/><End>0 300</End><PntList2D>0 100 0 200</PntList2D></IrregularLine></CoordGeom>
<StaEquation staInternal="350" staBack="350" staAhead="1000"/>
<Cant gauge="1.435"><CantStation station="110" appliedCant="20"/><CantStation station="150" appliedCant="0"/></Cant>
<Profile><ProfAlign><PVI>100 10</PVI><ParaCurve length="20">200 11</ParaCurve><PVI>400 10</PVI></ProfAlign></Profile>
</Alignment><Alignment name="Cubic"><CoordGeom>
<Spiral spiType="cubic" length="90" radiusStart="INF" radiusEnd="300"><Start>0 10</Start><PI>0 70</PI>
<End>4.5 100</End></Spiral></CoordGeom></Alignment><Alignment name="Part"><CoordGeom>
<Spiral spiType="cubic" rot="ccw" length="50" radiusStart="900" radiusEnd="600"><Start>50 0</Start><End>52 50</End>
</Spiral><Spiral rot="cw" length="40" radiusStart="600" radiusEnd="INF"><Start>52 50</Start><End>54 90</End></Spiral>
</CoordGeom></Alignment><Alignment name="Arcs"><CoordGeom>
<Curve rot="cw" length="85.1"><Start>0 150</Start><Center>-300 150</Center><End>-12 234</End></Curve>
<Curve rot="ccw" radius="200"><Start>-12 234</Start><End>-20 280</End></Curve>
<Line><Start>-20 280</Start><End>-22 330</End></Line></CoordGeom></Alignment></Alignments></LandXML>"""
SCHEDULE = """Rev B
id,type,track,chainage,easting,northing,direction,location,kind,braking_distance,foul,level,Notes
Ironbark,location,,,,,,,loop,1200,,,"a, b"
J1,joint,Main,186+472.5,,,,Ironbark,,,no,,
J2,Joint,branch,186.551 km,,,,Ironbark,,,,,
101,points,,,312869.7,6391971.4,,Ironbark,,,,,
YL,yard-limit,Main,186200,,,down,Ironbark,,,,,
L1,level,Branch,186600,,,,,,,,12.5,
L2,level,Branch,186700,,,,,,,,13,
"""
SURVEY = """id;type;chainage;easting;northing;lat;long;accuracy;direction
J1;joint;186472,5;;;;;0,02;
J2;;;312927;6391992,4;;;±1 m;
3;signal;;;;32°35'38.55"S;151 0 20.7;20;down
"""
GPX = """<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="-32.59404" lon="151.00575">
<name>J1</name><type>joint</type><hdop>4</hdop></wpt><trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>"""
ROWS = (
    '<row r="2"><c r="A2" s="1"><v>45000</v></c><c r="B2" t="s"><v>3</v></c><c r="C2"><f>1+1</f><v>120.5</v></c></row>'
    '<row><c t="inlineStr"><is><t>J2</t></is></c><c t="str"><f>B2</f><v>joint</v></c><c s="0"><v>130</v></c></row>'
)
LOGIC = "INPUT: A, B; OUTPUT: X; T: SET=2:SEC CLEAR=5:MSEC; ASSIGN A * (~B + T) TO T; ASSIGN T XOR B TO X;"
NAMES = "foreign,lineside\nA,B\nB,~A\nT,U\nX,X\n"
SCENARIO = """set 3 7 # a comment
wait 4.5
train "No 1" Main 186+100 down 100 60
expect points 101 reverse
wait 30s
occupy 4T
call 101 normal
key-out 101
expect bit 3HR 0
remove "No 1"
cancel 3
"""

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def damaged(text, chance):
    """Most often a number becomes an awkward one, since that gets furthest."""
    pieces = re.findall(r"-?\d+(?:\.\d+)?|\w+|\s+|.", text)
    numbers = [at for at, piece in enumerate(pieces) if re.fullmatch(r"[-\d.]*\d", piece)]
    for _ in range(chance.choice((1, 1, 2, 3))):
        at, kind = chance.randrange(len(pieces)), chance.random()
        if kind < 0.55 and numbers:
            pieces[chance.choice(numbers)] = chance.choice(NUMBERS)
        elif kind < 0.7:
            alike = [piece for piece in pieces if piece.isalnum() == pieces[at].isalnum()]
            pieces[at] = chance.choice(alike)
        elif kind < 0.9:
            pieces[at] = chance.choice(ODDITIES) + pieces[at] * chance.randrange(3)
        else:
            lines = "".join(pieces).splitlines(keepends=True) or [""]
            lines[chance.randrange(len(lines))] *= chance.choice((0, 2))
            return "".join(lines)
    return "".join(pieces)


def corrupted(content, chance):
    content = bytearray(content)
    for _ in range(chance.choice((1, 2, 8))):
        at = chance.randrange(chance.choice((min(200, len(content)), len(content))))
        content[at : at + 1] = chance.choice((b"\0", b"\xff", b"\x7f\xff", b"", chance.randbytes(1)))
    return bytes(content[: chance.choice((None,) * 9 + (len(content) // 2,))])


def scan(kind, mode, **options):
    image, stream = Image.new("L", (60, 40), 255), io.BytesIO()
    ImageDraw.Draw(image).ellipse((5, 5, 50, 30), outline=0)
    image.convert(mode).save(stream, kind, **options)
    return stream.getvalue()


def pdf():
    canvas = Canvas(stream := io.BytesIO(), (144, 72), pageCompression=0, invariant=1)
    canvas.rect(0, 36, 36, 36, fill=1)
    canvas.drawInlineImage(Image.new("L", (4, 4)), 50, 10)
    canvas.save()
    return stream.getvalue().decode("latin-1")


class Trial:
    """Each method tries one damaged file, and says whether it was accepted."""

    def __init__(self, folder, lineside):
        self.folder, self.lineside, self.chance = folder, lineside, random.Random()
        self.project = folder / "stored.lineside"
        shutil.copy(STORED / "version-1.lineside", self.project)

    def file(self, name, content):
        if isinstance(content, str):
            encoding = self.chance.choice(("utf-8",) * 6 + ("utf-16", "cp1252"))
            content = damaged(content, self.chance).encode(encoding, "replace")
        (self.folder / name).write_bytes(content)
        return self.folder / name

    def run(self, path, *arguments):
        outcome = self.lineside(*arguments, "--json")
        assert outcome.status in (0, 1) or (outcome.status == 2 and path.name in outcome.err), outcome.err
        assert not re.search(r"[:\[,]\s*-?(NaN|Infinity)\s*[,}\]]", outcome.out)
        return outcome.status < 2

    def checked(self, project):
        if accepted := self.run(project, "check", project):
            save(load(project), self.folder / "again.lineside")
            assert load(self.folder / "again.lineside").tracks == load(project).tracks
        return accepted

    def imported(self, path, *arguments):
        if accepted := self.run(path, "import", *arguments, "-o", self.folder / "new.lineside"):
            assert self.checked(self.folder / "new.lineside")
        return accepted

    def landxml(self):
        return self.imported(path := self.file("a.xml", LANDXML), path)

    def schedule(self):
        return self.imported(path := self.file("a.csv", SCHEDULE), JUNCTION / "alignment.xml", "--equipment", path)

    def workbook(self):
        parts = workbooks.parts(ROWS, "<si><r><t>jo</t></r><r><t>int</t></r><rPh><t>x</t></rPh></si>")
        if name := self.chance.choice([*parts, "xl/a.xml", "xl/a.xml", None, None]):
            parts[name] = damaged(parts[name], self.chance)
        content = workbooks.packed(parts)
        path = self.file("a.xlsx", content if name else corrupted(content, self.chance))
        return self.imported(path, self.file("a.xml", LANDXML.encode()), "--layer", "Main", "--equipment", path)

    def survey(self, name="a.csv", text=SURVEY):
        path = self.file(name, text)
        return self.run(path, "correlate", self.project, path, "--zone", 56, "--datum", "GDA94")

    def gpx(self):
        return self.survey("a.gpx", GPX)

    def project_file(self):
        return self.checked(self.file("a.lineside", self.project.read_text(encoding="utf-8")))

    def job_entry(self):
        (self.folder / "stored.files" / "job").mkdir(parents=True, exist_ok=True)
        entry = self.chance.choice(sorted((STORED / "version-1.files" / "job").iterdir()))
        path = self.file("stored.files/job/entry.json", entry.read_text(encoding="utf-8"))
        return self.run(path, "form", self.project, "ESI0514F-01", "-o", self.folder / "form.pdf")

    def logic(self):
        path = self.file("new.txt", LOGIC)
        return self.run(path, "equivalent", self.file("old.txt", LOGIC.encode()), path, "--seconds", 1)

    def names(self):
        path, logic = self.file("a.csv", NAMES), self.file("old.txt", LOGIC.encode())
        return self.run(path, "equivalent", logic, logic, "--names", path, "--seconds", 1)

    def scenario(self):
        return self.run(path := self.file("a.txt", SCENARIO), "simulate", self.project, path)

    def read(self, path, reader):
        try:
            reader(path)
        except InputError as error:
            assert path.name in str(error)
            return False
        return True

    def terminals(self):
        path = self.file("a.csv", "rack,terminal,wires\nR1,A1,2\nR1,A2,null\n")
        return self.read(path, lambda path: read_terminals(path, []))

    def picture(self, content=None):
        kind, mode, options = self.chance.choice(
            [
                *(("PNG", mode, {}) for mode in ("P", "LA", "I;16")),
                ("JPEG", "RGB", {"progressive": True}),
                ("BMP", "1", {}),
                ("TIFF", "1", {"compression": "group4"}),
                ("TIFF", "F", {"save_all": True, "append_images": [Image.new("L", (9, 9))]}),
            ]
        )
        path = self.file("a.scan", content or corrupted(scan(kind, mode, **options), self.chance))
        shown = content or self.read(path, lambda path: read_underlay(path.read_bytes(), path.name))
        return self.read(path, lambda path: picture(path, 1 if content else page_count(path))) and bool(shown)

    def pdf(self):
        return self.picture(damaged(pdf(), self.chance).encode("latin-1", "replace"))


KINDS = {
    **dict.fromkeys(("landxml", "schedule", "workbook", "project_file", "scenario", "names", "survey", "gpx"), 20),
    **dict.fromkeys(("logic", "terminals", "picture"), 100),
    **dict.fromkeys(("job_entry", "pdf"), 8),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_file_is_refused_by_name_or_is_usable(kind, tmp_path, lineside):
    trial, accepted = Trial(tmp_path, lineside), []
    for seed in range(RUNS or KINDS[kind]):
        trial.chance.seed(f"{kind} {seed}")
        try:
            accepted.append(getattr(trial, kind)())
        except BaseException as error:
            error.add_note(f"Seed {seed}. The file is in {tmp_path}.")
            raise
    assert any(accepted), "nothing got past the reader"
