"""One vector page against another."""

import random
import zlib

import numpy as np
import pytest

from drawings.comparing.files import compare_files
from tests.support.vector_pdfs import circuit, resaved, stream, stroked, text, unmapped, write

PIXELS = 200 / 72
LAYER = {"resources": "/Properties<</L 3 0 R>>", "objects": ["<</Type/OCG/Name(Stage 2)>>"]}


@pytest.fixture
def compare(tmp_path):
    """Each side is more content for the usual sheet, or a dict of that and of arguments for `write`."""

    def page(name, side):
        side = dict(side) if isinstance(side, dict) else {"content": side}
        content = side.pop("before", "") + side.pop("sheet", circuit()) + side.pop("content", "")
        return write(tmp_path / name, content, **side)

    return lambda old, new, **options: compare_files(page("old.pdf", old), page("new.pdf", new), **options)


def said(comparison):
    return [(change.kind, change.old, change.new) for change in comparison.changes]


def form(content, entries="", at="1 0 0 1 0 0"):
    body = stream(content, f"/Type/XObject/Subtype/Form{'' if 'BBox' in entries else '/BBox[0 0 842 595]'}{entries}")
    return {"content": f"q {at} cm /X Do Q", "resources": "/XObject<</X 3 0 R>>", "objects": [body]}


def image(pixels, x, y, entries="", packed=False, objects=()):
    data = bytes(pixels)
    entries += (
        "/Subtype/Image/Width 4/Height 4/ColorSpace/DeviceGray/BitsPerComponent 8" + "/Filter/FlateDecode" * packed
    )
    body = stream(zlib.compress(data) if packed else data, entries)
    return {
        "content": f"q 30 0 0 30 {x} {y} cm /X Do Q",
        "resources": "/XObject<</X 3 0 R>>",
        "objects": [body, *objects],
    }


def shading(colour, x, y, pattern=False):
    ramp = f"<</ShadingType 2/ColorSpace/DeviceRGB/Coords[{x} 0 {x + 30} 0]"
    ramp += f"/Function<</FunctionType 2/Domain[0 1]/N 1/C0[0 0 0]/C1[{colour}]>>>>"
    if pattern:
        resources = f"/Pattern<</P <</PatternType 2/Shading {ramp}>>>>"
        return {"content": f"/Pattern cs /P scn {x} {y} 30 30 re f", "resources": resources}
    return {"content": f"q {x} {y} 30 30 re W n /S sh Q", "resources": f"/Shading<</S {ramp}>>"}


def note(subtype, entries, x=100, y=200, **more):
    return {"page": f"/Annots[<</Type/Annot/Subtype/{subtype}/Rect[{x} {y} {x + 30} {y + 20}]{entries}>>]", **more}


def layered(content, state):
    return LAYER | {
        "content": f"/OC /L BDC {content} EMC",
        "catalog": f"/OCProperties<</OCGs[3 0 R]/D<</{state}[3 0 R]>>>>",
    }


def edits(x, y):
    """For each kind of object, a page and the page with that object edited, near x, y."""
    line, box, word = f"{x} {y} m {x + 30} {y} l S ", f"{x} {y} 30 20 re ", text("A6", x, y)
    dots, rings = list(range(0, 240, 15)), f"{box} {x + 8} {y + 5} 10 10 re "
    grey = "/Subtype/Image/Width 1/Height 1/ColorSpace/DeviceGray/BitsPerComponent 8"
    states = {"resources": "/ExtGState<</Half<</CA .4/ca .4>>/Mix<</BM/Multiply>>>>"}
    red, blue = f"1 0 0 rg {box} f ", f"0 0 1 rg {x + 10} {y} 30 20 re f "

    def tiled(cell):
        entries = "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 6 6]/XStep 6/YStep 6/Resources<<>>"
        return {
            "content": f"/Pattern cs /P scn {box} f",
            "resources": "/Pattern<</P 3 0 R>>",
            "objects": [stream(cell, entries)],
        }

    def type3(glyph):
        font = "/T<</Type/Font/Subtype/Type3/FontBBox[0 0 9 9]/FontMatrix[.1 0 0 .1 0 0]/FirstChar 65"
        font += "/LastChar 65/Widths[9]/Encoding<</Differences[65/A]>>/CharProcs<</A 3 0 R>>>>"
        return {"content": text("A", x, y, font="T"), "fonts": font, "objects": [stream(f"9 0 0 0 9 9 d1 {glyph} f")]}

    def stamp(content, subtype="Stamp"):
        return note(subtype, "/AP<</N 3 0 R>>", x, y, objects=[stream(content, "/Subtype/Form/BBox[0 0 30 20]")])

    def attached(data):
        return note("FileAttachment", "/FS<</F(a.txt)/EF<</F 3 0 R>>>>", x, y, objects=[stream(data)])

    def inline(data):
        return f"q 20 0 0 20 {x} {y} cm BI /W 2/H 1/CS/G/BPC 8/F/AHx ID {data}> EI Q"

    yield from {
        "line added": ("", line),
        "line shortened": (line, f"{x} {y} m {x + 29} {y} l S"),
        "line nudged": (line, f"1 0 0 1 0 .5 cm {line}"),
        "pale line nudged": (f".93 G {line}", f".93 G 1 0 0 1 0 1 cm {line}"),
        "dot": ("", f"1 J 1.5 w {x} {y} m {x} {y} l S"),
        "curve": tuple(f"{x} {y} m {x} {y + up} {x + 30} {y + 9} {x + 30} {y} c S" for up in (9, 12)),
        "closed": tuple(f"{x} {y} m {x + 9} {y} l {x} {y + 9} l {paint}" for paint in "Ss"),
        "colour": (line, f"1 0 0 RG {line}"),
        "shade": (f"0 .6 0 RG {line}", f"0 .7 0 RG {line}"),
        "weight": (f".7 w {line}", f"1 w {line}"),
        "dashes": (line, f"[3 2] 0 d {line}"),
        "other dashes": (f"[3 2] 0 d {line}", f"[6 2] 0 d {line}"),
        "dash phase": (f"2 w [6 6] 0 d {line}", f"2 w [6 6] 6 d {line}"),
        "cap": (f"6 w {line}", f"6 w 2 J {line}"),
        "filled": (f"{box} S", f"{box} B"),
        "fill colour": (red, f"0 1 0 rg {box} f"),
        "fill rule": (f"{rings} f", f"{rings} f*"),
        "order": (red + blue, blue + red),
        "opacity": (states | {"content": red}, states | {"content": f"/Half gs {red}"}),
        "blend": (states | {"content": red + blue}, states | {"content": f"{red} /Mix gs {blue}"}),
        "word": (word, text("A8", x, y)),
        "full stop": (text("1.5", x, y), text("15", x, y)),
        "word moved": (word, text("A6", x + 1, y)),
        "word size": (word, text("A6", x, y, 10)),
        "word colour": (word, f"1 0 0 rg {word}"),
        "word bold": (word, text("A6", x, y, font="B")),
        "word unpainted": (word, text("A6", x, y, more="3 Tr")),
        "word mirrored": (word, f"1 0 0 -1 0 {2 * y} cm {word}"),
        "word stretched": (word, text("A6", x, y, more="150 Tz")),
        "unseen word": (text("A6", x, y, more="3 Tr"), text("A8", x, y, more="3 Tr")),
        "actual text": tuple(f"/Span<</ActualText(A6)>>BDC {text(words, x, y)} EMC" for words in ("A6", "A8")),
        "type 3 glyph": (type3("0 0 8 8 re"), type3("0 0 3 8 re")),
        "unmapped font": (unmapped("A8", x, y, False), unmapped("AB", x, y, False)),
        "same codes, other glyphs": (unmapped("8", x, y, False), unmapped("7", x, y, False, shift=1)),
        "cover": (line, f"{line} 1 g {x + 9} {y - 3} 6 6 re f"),
        "half a letter covered": (text("8", x, y, 12), f"{text('8', x, y, 12)} 1 g {x} {y} 2.5 9 re f"),
        "white line over": (line, f"{line} 1 G 3 w {line}"),
        "clip": (line, f"{x} {y - 5} 20 10 re W n {line}"),
        "form": (form(line), form(line + word)),
        "form placed": (form(line), form(line, at="1 0 0 1 4 0")),
        "form's box": (form(line), form(line, f"/BBox[0 0 {x + 20} 595]")),
        "form's layer": tuple(
            form(line, "/OC 4 0 R")
            | {"objects": [*form(line, "/OC 4 0 R")["objects"], *LAYER["objects"]]}
            | {"catalog": f"/OCProperties<</OCGs[4 0 R]/D<</{state}[4 0 R]>>>>"}
            for state in ("ON", "OFF")
        ),
        "layer off": (layered(line, "ON"), layered(line, "OFF")),
        "on a layer that is off": (layered(word, "OFF"), layered(text("A8", x, y), "OFF")),
        "image added": ("", image(dots, x, y)),
        "image moved": (image(dots, x, y), image(dots, x + 3, y)),
        "image's dot": (image(dots, x, y), image([200, *dots[1:]], x, y)),
        "image faintly": (image(dots, x, y), image([dot + 14 for dot in dots], x, y)),
        "image's decoding": (image(dots, x, y), image(dots, x, y, "/Decode[1 0]")),
        "image's mask": tuple(image(dots, x, y, "/SMask 4 0 R", objects=[stream(a, grey)]) for a in (b"\xff", b"\x40")),
        "inline image": (inline("00ff"), inline("ff00")),
        "shading": (shading("1 0 0", x, y), shading("0 1 0", x, y)),
        "shading pattern": (shading("1 0 0", x, y, True), shading("0 1 0", x, y, True)),
        "tiling": (tiled("0 0 3 6 re f"), tiled("0 0 6 3 re f")),
        "stamp's look": (stamp("0 0 9 9 re f"), stamp("20 9 9 9 re f")),
        "field's look": (stamp("0 0 9 9 re f", "Widget"), stamp("20 9 9 9 re f", "Widget")),
        "attachment": (attached("2 wires"), attached("3 wires")),
        "comment's colour": (note("Line", "/C[1 0 0]", x, y), note("Line", "/C[0 1 0]", x, y)),
        "comment's shape": tuple(note("Line", f"/L[{x} {y} {x + 30} {y + up}]", x, y) for up in (5, 15)),
        "comment hidden": (note("Text", "/F 4", x, y), note("Text", "/F 2", x, y)),
        "comment moved": (note("Caret", "", x, y), note("Caret", "", x + 9, y)),
        "tick": tuple(note("Widget", f"/FT/Btn/T(seen)/V/{state}/AS/{state}", x, y) for state in ("Off", "Yes")),
        "link": tuple(note("Link", f"/A<</S/URI/URI(sheet-{n}.pdf)>>", x, y) for n in (1, 2)),
    }.items()


def test_no_edit_of_any_kind_of_object_is_the_same(compare):
    chance, missed = random.Random(18), []
    x, y = chance.randrange(60, 500), chance.randrange(100, 250)
    for name, pair in edits(x, y):
        result = compare(*(pair if chance.random() < 0.5 else pair[::-1]))
        there = [c for c in result.changes if abs(complex(*c.at) / PIXELS - complex(x + 15, 595 - y - 10)) < 30]
        if result.result == "same" or result.gaps or not there or len(there) < len(result.changes):
            missed.append((name, [change.label for change in result.changes], result.gaps))
    assert missed == []


def test_every_kind_of_comment_is_listed_with_its_words(compare):
    kinds = "Text FreeText Line Square Circle Polygon PolyLine Highlight Underline Squiggly StrikeOut Stamp Caret Ink"
    kinds = [*kinds.split(), "FileAttachment", "Sound", "Redact", "Watermark", "Unheard"]
    notes = (
        f"<</Subtype/{k}/Rect[{30 + 40 * n} 200 {60 + 40 * n} 220]/Contents(see {k})>>" for n, k in enumerate(kinds)
    )
    assert said(compare("", {"page": f"/Annots[{''.join(notes)}]"})) == [("added", "", f"see {kind}") for kind in kinds]


def test_a_field_has_its_parents_name_and_value(compare):
    old, new = (note("Widget", "/Parent 3 0 R", objects=[f"<</FT/Tx/T(wires)/V({n})>>"]) for n in (2, 3))
    assert [change.label for change in compare(old, new).changes] == ["form field 'wires' changed from '2' to '3'"]


@pytest.mark.parametrize("size", [0.3, 2, 9, 60])
def test_a_word_of_any_size_reads_as_its_words(compare, size):
    (change,) = compare(text("A6", 100, 200, size), text("A8", 100, 200, size)).changes
    assert (change.label.partition(",")[0], change.old, change.new) == ("A6 to A8", "A6", "A8")
    assert change.box[::3] == pytest.approx((100 * PIXELS, 395 * PIXELS), abs=0.5)


@pytest.mark.parametrize(
    ("layout", "place"),
    [
        ({"page": "/Rotate 90"}, (200, 100)),
        ({"page": "/Rotate 180"}, (742, 200)),
        ({"page": "/Rotate 270/CropBox[10 10 832 590]"}, (390, 732)),
        ({"page": "/CropBox[15 5 835 585]"}, (85, 385)),
        ({"before": "0 1 -1 0 595 0 cm ", "size": (595, 842), "page": "/Rotate 90"}, (100, 395)),
        ({"before": "2.83 0 0 2.83 0 0 cm ", "size": (2384, 1684)}, (283, 1118)),
        ({"before": ".7 0 0 .7 11 30 cm ", "size": (612, 792)}, (81, 622)),
    ],
)
def test_paper_turn_and_crop_do_not_matter(compare, layout, place):
    result = compare(text("A6", 100, 200), layout | {"content": text("A8", 100, 200)})
    assert said(result) == [("changed", "A6", "A8")]
    mapped = np.array(result.sheets[0].old_to_new) @ (100 * PIXELS, 395 * PIXELS, 1)
    assert mapped / PIXELS == pytest.approx(place, abs=0.1)
    assert np.array(result.changes[0].at) / PIXELS == pytest.approx(place, abs=20)


def test_what_is_drawn_in_another_way_is_the_same(compare):
    line, word = "100 200 m 160 200 l S ", text("A6 UP", 100, 200)
    dots, look = list(range(0, 240, 15)), text("2", 2, 5)
    filled = stream(look, "/Subtype/Form/BBox[0 0 30 20]")
    ways = {
        "runs": (word, "BT /F 9 Tf 100 200 Td (A) Tj [(6) -278 (U)] TJ (P) Tj ET"),
        "runs out of order": (word, text("UP", 113.509, 200) + text("6", 106.003, 200) + text("A", 100, 200)),
        "size by matrix": (word, "BT /F 1 Tf 9 0 0 9 100 200 Tm (A6 UP) Tj ET"),
        "split and reversed": (line, "160 200 m 120 200 l S 100 200 m 120 200 l S"),
        "drawn twice": (line, f"{line} 110 200 m 130 200 l S"),
        "rounded": (line, "100.02 200.02 m 160 199.98 l S"),
        "rectangle": ("100 200 30 20 re S", "130 220 m 100 220 l 100 200 l 130 200 l s"),
        "dashes one by one": (
            f"[15 7.5] 0 d {line}",
            "100 200 m 115 200 l 122.5 200 m 137.5 200 l 145 200 m 160 200 l S",
        ),
        "outlined": (f"2 w {line}", "100 199 60 2 re f"),
        "triangles": ("100 200 30 20 re f", "100 200 m 130 200 l 130 220 l 100 200 m 130 220 l 100 220 l f"),
        "four colours": (line, f"0 0 0 1 K {line}"),
        "in a form": (line + word, form(f"1 0 0 1 -9 0 cm {line}{word}", "/Matrix[.5 0 0 .5 0 0]", "2 0 0 2 9 0")),
        "white paper": ("", {"before": "1 g 0 0 842 595 re f 0 g "}),
        "covered": ("", f"{line}{word} 1 g 90 190 90 30 re f"),
        "clipped": (line, "100 150 60 99 re W n 50 200 m 300 200 l S " + text("A6", 200, 200)),
        "off the page": ("", text("A6", 900, 200)),
        "layer that is off, not printed": (layered(line, "OFF"), ""),
        "text layer not printed": (
            stroked("A6", 100, 200) + text("A6", 100, 200, more="3 Tr"),
            stroked("A6", 100, 200),
        ),
        "another subset": (unmapped("A6", 100, 200, False), unmapped("A6", 100, 200, False, shift=7)),
        "image packed": (image(dots, 100, 200), image(dots, 100, 200, packed=True)),
        "shading": (shading("1 0 0", 100, 200), shading("1.0 0 0", 100, 200) | {"before": " "}),
        "field flattened": (
            note("Widget", "/FT/Tx/T(n)/V(2)/F 4/AP<</N 3 0 R>>", objects=[filled]),
            text("2", 102, 205),
        ),
    }
    results = {name: compare(*pair) for name, pair in ways.items()}
    assert {
        name: [c.label for c in result.changes] for name, result in results.items() if result.result != "same"
    } == {}


@pytest.mark.parametrize("password", [None, ""])
def test_a_file_saved_again_is_the_same_and_keeps_its_comments(tmp_path, password):
    old, other = (write(tmp_path / f"{n}.pdf", circuit(), **note("Text", f"/Contents({n} wires)")) for n in (2, 3))
    new = resaved(old, tmp_path / "new.pdf", password)
    assert compare_files(old, new).result == "same"
    assert said(compare_files(other, new)) == [("changed", "3 wires", "2 wires")]


def test_a_word_that_is_covered_and_written_over_has_changed(compare):
    word = text("A6", 100, 200)
    assert said(compare(word, f"{word} 1 g 98 197 20 12 re f 0 g {text('A8', 100, 200)}")) == [("changed", "A6", "A8")]


def test_stroked_lettering_reads_as_its_unseen_text_or_its_autocad_comment(compare):
    def kicad(words):
        return text(words, 100, 200, more="3 Tr") + stroked(words, 100, 200)

    def autocad(words):
        comment = (
            f"/Annots[<</Subtype/Square/T(AutoCAD SHX Text)/Contents({words})/Border[0 0 0]/Rect[99 199 121 207]>>]"
        )
        return {"content": stroked(words, 100, 200), "page": comment}

    for plotted in kicad, autocad:
        assert said(compare(plotted("12A6"), plotted("12A8"))) == [("changed", "12A6", "12A8")]
    assert compare(stroked("12A6", 100, 200), stroked("12A8", 100, 200)).result == "different"
    untrue = text("12A6", 100, 200, more="3 Tr") + stroked("12A8", 100, 200)
    assert compare(kicad("12A6"), untrue).result == "different"


def test_a_font_with_no_map_is_read_from_its_own_glyphs_or_said_to_be_unreadable(compare):
    assert said(compare(unmapped("A6", 100, 200), unmapped("A8", 100, 200))) == [("changed", "A6", "A8")]
    (change,) = compare(unmapped("A6", 100, 200, False), unmapped("A8", 100, 200, False)).changes
    assert "does not say" in change.label
    assert not change.doubtful


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("", "1 0 0 RG", ("black", "red")), (".71 w", "1.42 w", ("0.25 mm", "0.50 mm")), (".71 w", ".74 w", None)],
)
def test_a_lines_look_is_named(compare, old, new, words):
    result = compare(*(f"{look} 100 200 m 160 200 l S" for look in (old, new)))
    assert said(result) == ([("changed", *words)] if words else [])


def test_a_colour_changed_throughout_is_one_change_and_hides_no_other(compare):
    result = compare(text("A6", 100, 200), {"before": "0 0 1 RG 0 0 1 rg ", "content": text("A8", 100, 200)})
    assert said(result) == [("changed", "black", "blue"), ("changed", "A6", "A8")]


def test_ink_that_differs_where_paths_agree_is_doubtful(compare):
    result = compare(*(f"6 w {cap} J 100 200 m 160 200 l S" for cap in (0, 2)))
    assert result.result == "incomplete"
    assert [change.doubtful for change in result.changes] == [True, True]


def test_the_second_opinion_sees_a_word_go_from_a_crowded_sheet(compare):
    crowd = "".join(stroked("ABCDEFGHIJ" * 15, 40, y) for y in range(90, 280, 8))
    old, new = (
        form(stroked("12A6", 100, 40), "/OC 4 0 R")
        | {
            "before": f"q .4 0 0 .4 0 100 cm {crowd} Q ",
            "catalog": f"/OCProperties<</OCGs[4 0 R]/D<</{state}[4 0 R]>>>>",
        }
        for state in ("ON", "OFF")
    )
    old["objects"] = new["objects"] = old["objects"] + LAYER["objects"]
    assert compare(old, new).result == "incomplete"


def test_a_page_that_is_cut_short_is_a_gap(tmp_path):
    packed = zlib.compress(circuit().encode())
    old, new = (write(tmp_path / f"{n}.pdf", stream(packed[:-n], "/Filter/FlateDecode")) for n in (200, 201))
    assert "missing or damaged" in compare_files(old, new).gaps[0].reason


def test_an_attached_file_that_differs_is_a_gap(compare):
    names = "/Names<</EmbeddedFiles<</Names[(a)<</F(wires.csv)/EF<</F 3 0 R>>>>]>>>>"
    old, new = ({"catalog": names, "objects": [stream(data)]} for data in ("2", "3"))
    assert [gap.what for gap in compare(old, new).gaps] == ["The attached file 'wires.csv'"]
    assert compare(old, old).result == "same"


def test_real_revisions_are_listed_in_words(real_data):
    def between(old, new):
        return compare_files(*(real_data / "circuit-sheets" / f"ESP32-PoE_Rev_{n}.pdf" for n in (old, new)), None, True)

    def of(name, changes):
        (change,) = (change for change in changes if change.label.endswith(f"beside '{name}'") and change.old)
        return change.old.partition("/")[0], change.new.partition("/")[0]

    changes = between("D", "E").changes
    assert [of(name, changes) for name in ("C22", "R32")] == [("22uF", "47uF"), ("470k", "10k")]
    assert all(len(set(of(name, changes))) == 2 for name in ("T1", "UEXT1"))
    assert any(change.kind == "added" and "C20" in change.new for change in changes)
    result = between("L", "L1")
    assert all(len(set(of(name, result.changes))) == 2 for name in ("R6", "R50", "R51", "U2"))
    assert len(result.changes) < 15
    assert not result.gaps
    assert any("ignored" in note and "'Rev: L' changed to 'Rev: L1'" in note for note in result.notes)
