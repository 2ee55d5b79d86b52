"""Small vector PDFs, written operator by operator so that a test can edit any one object."""

import io
import random
from pathlib import Path

import reportlab
from fontTools.ttLib import TTFont
from pypdf import PdfReader, PdfWriter

FONTS = "/F <</Type/Font/Subtype/Type1/BaseFont/Helvetica>> /B <</Type/Font/Subtype/Type1/BaseFont/Helvetica-Bold>>"
VERA = Path(reportlab.__file__).with_name("fonts") / "Vera.ttf"


def text(words, x, y, size=9, font="F", more=""):
    return f"q BT /{font} {size} Tf {more} {x} {y} Td ({words}) Tj ET Q\n"


def circuit(seed=1, number="C01", revision="A"):
    """An A4 sheet with a frame, a title block, and circuits above y = 300. The rest is clear."""
    chance = random.Random(seed)
    parts = [".5 w 20 20 802 555 re S 622 20 200 60 re S 622 50 m 822 50 l S\n", text(f"REV {revision}", 630, 60)]
    parts += [text(f"SHEET {number}", 630, 30)] if number else []
    for row in range(5):
        x, y = 50, 540 - 50 * row
        for _ in range(5):
            run, up = chance.randrange(60, 130), chance.choice((-5, 5))
            parts.append(
                f"{x} {y} m {x + run} {y} l S {x + run} {y} m {x + run + 5} {y + up} l {x + run + 10} {y} l S\n"
            )
            parts += [text(f"{chance.randrange(99)}TPR", x + run - 8, y + 9), text("D3", x + run + 12, y - 12)]
            x += run + 10
    return "".join(parts)


def stream(data, entries=""):
    data = data if isinstance(data, bytes) else data.encode("latin-1")
    return b"<<%s/Length %d>>stream\n%s\nendstream" % (entries.encode(), len(data), data)


def write(path, *pages, resources="", fonts="", page="", catalog="", objects=(), size=(842, 595)):
    """Each page is its content. `objects` are numbered from 3, and `page` is more entries for every page."""
    first = 3 + len(objects)
    kids = " ".join(f"{first + 2 * n} 0 R" for n in range(len(pages)))
    bodies = [f"<</Type/Catalog/Pages 2 0 R{catalog}>>", f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]>>", *objects]
    for content in pages:
        bodies.append(
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 {size[0]} {size[1]}]/Contents {len(bodies) + 2} 0 R"
            f"/Resources<</Font<<{FONTS} {fonts}>>{resources}>>{page}>>"
        )
        bodies.append(content if isinstance(content, bytes) else stream(content))
    file, table = b"%PDF-1.7\n", b""
    for number, body in enumerate(bodies, 1):
        table += b"%010d 00000 n \n" % len(file)
        file += b"%d 0 obj\n%s\nendobj\n" % (number, body if isinstance(body, bytes) else body.encode("latin-1"))
    size, start = len(bodies) + 1, len(file)
    file += b"xref\n0 %d\n0000000000 65535 f \n%strailer<</Size %d/Root 1 0 R>>\n" % (size, table, size)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(file + b"startxref\n%d\n%%%%EOF\n" % start)
    return path


def resaved(path, target, password=None):
    writer = PdfWriter(clone_from=PdfReader(path))
    for page in writer.pages:
        page.compress_content_streams()
    if password is not None:
        writer.encrypt(password, "owner", algorithm="RC4-128")
    writer.write(target)
    return target


def unmapped(words, x, y, named=True, shift=0):
    """Content, font and objects for words in a font with no ToUnicode. Unless its glyphs are `named`, nothing in the
    font says what they are either. Their codes are their numbers in the font, plus `shift`."""
    font, program = TTFont(VERA), io.BytesIO()
    names = [font.getBestCmap()[ord(letter)] for letter in words]
    codes = [font.getGlyphID(name) + shift for name in names]
    widths = " ".join(
        f"{code}[{font['hmtx'][name][0] * 1000 // 2048}]" for code, name in zip(codes, names, strict=True)
    )
    if not named:
        del font["cmap"]
        font["post"].formatType = 3
    font.save(program)
    glyphs = b"".join(max(code - shift, 0).to_bytes(2) for code in range(200))
    descendant = (
        "<</Type/Font/Subtype/CIDFontType2/BaseFont/Vera/CIDToGIDMap 4 0 R"
        f"/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>/W[{widths}]/FontDescriptor"
        "<</Type/FontDescriptor/FontName/Vera/Flags 4/FontBBox[0 -200 1000 900]"
        "/Ascent 900/Descent -200/FontFile2 3 0 R>>>>"
    )
    return {
        "content": f"BT /U 9 Tf {x} {y} Td <{''.join(f'{code:04x}' for code in codes)}> Tj ET\n",
        "fonts": f"/U <</Type/Font/Subtype/Type0/BaseFont/Vera/Encoding/Identity-H/DescendantFonts[{descendant}]>>",
        "objects": [stream(program.getvalue()), stream(glyphs)],
    }


def stroked(words, x, y):
    """Made-up letters of strokes, 6 points tall and 5 apart."""
    parts = []
    for place, letter in enumerate(words):
        chance = random.Random(letter)
        points = [f"{x + 5 * place + chance.uniform(0, 4):.2f} {y + chance.uniform(0, 6):.2f}" for _ in range(7)]
        parts.append(f"{points[0]} m {' l '.join(points[1:])} l S\n")
    return "".join(parts)
