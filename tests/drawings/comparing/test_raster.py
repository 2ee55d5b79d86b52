import cv2
import ezdxf
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from benchmarks.scan_noise import scanned
from designer.errors import InputError
from drawings.comparing.books.comparison import RegistrationError, compare_pictures
from drawings.comparing.books.pages import picture

FONT = ImageFont.load_default(24)


def circuit(first=10, labels=None):
    """Five like rungs. Contact (row, column) has its label at 120 + 200 column, 60 + 110 row."""
    image = Image.new("L", (1000, 700), 255)
    pen = ImageDraw.Draw(image)
    for row in range(5):
        y = 110 + 110 * row
        pen.line([(60, y), (880, y)], 0, 2)
        pen.rectangle([880, y - 20, 930, y + 20], None, 0, 2)
        for column in range(4):
            x = 120 + 200 * column
            pen.line([(x + 10, y), (x + 20, y - 14), (x + 30, y)], 0, 2)
            pen.text((x, y - 50), (labels or {}).get((row, column), f"{first + 4 * row + column}TPR"), 0, FONT)
    return np.array(image)


def scribble(seed):
    random = np.random.default_rng(seed)
    pixels = np.full((500, 700), 255, np.uint8)
    for centre in random.integers(60, (640, 440), (25, 2)):
        cv2.polylines(pixels, [(centre + random.integers(-35, 35, (4, 2))).astype(np.int32)], True, 0, 2)
    return pixels


@pytest.fixture
def compare(tmp_path):
    def call(old, new, picked=None):
        for name, pages in (("old.tif", old), ("new.tif", new)):
            first, *rest = map(Image.fromarray, pages if isinstance(pages, list) else [pages])
            first.save(tmp_path / name, save_all=True, append_images=rest)
        return compare_pictures(tmp_path / "old.tif", tmp_path / "new.tif", picked)

    return call


def holds(change, x, y, slack=0):
    left, top, right, low = change.box
    return left - slack <= x <= right + slack and top - slack <= y <= low + slack


@pytest.mark.parametrize("quarter", range(4))
def test_one_character_on_a_noisy_turned_scan(compare, quarter):
    scan, matrix = scanned(circuit(labels={(2, 0): "13TPR"}), np.random.default_rng(quarter), quarter)
    (sheet,) = compare(circuit(), scan).sheets
    assert np.array(sheet.old_to_new) @ (500, 350, 1) == pytest.approx(matrix[:2] @ (500, 350, 1), abs=2)
    assert any(holds(change, *matrix[:2] @ (140, 295, 1), 6) for change in sheet.changes)
    assert [(each.old, each.new) for each in sheet.changes if not each.doubtful] == [("18TPR", "13TPR")]
    assert len(sheet.changes) <= 1 + 3


@pytest.mark.parametrize("label", ["16TPR", "1BTPR", "18TFR"])
def test_like_characters_are_told_apart(compare, label):
    (change,) = compare(circuit(), circuit(labels={(2, 0): label})).changes
    assert holds(change, 150, 295, 25)
    assert (change.old, change.new, change.doubtful) == ("18TPR", label, False)


def test_full_stops_on_a_clean_page_are_not_speckle(compare):
    labels = {(row, column): f"{10 + 4 * row + column}TPR." for row in range(5) for column in range(4)}
    assert [change.doubtful for change in compare(circuit(), circuit(labels=labels)).changes] == [False] * 20


def test_kinds(compare):
    old, new = circuit(), circuit(labels={(0, 0): "", (3, 3): "XYZ"})
    cv2.circle(new, (500, 620), 12, 0, 2)
    cv2.putText(old, "B50", (100, 640), 0, 0.8, 0, 2)
    cv2.putText(new, "B50", (700, 650), 0, 0.8, 0, 2)
    changes = compare(old, new).changes
    assert sorted(change.kind for change in changes) == ["added", "changed", "moved", "removed"]
    places = {"removed": (150, 75), "changed": (750, 405), "added": (500, 620), "moved": (722, 642)}
    assert all(change.at == pytest.approx(places[change.kind], abs=12) for change in changes)


def test_what_is_cropped_off_is_a_gap(compare):
    result = compare(circuit(), circuit()[:470])
    (gap,) = result.gaps
    assert "beyond the edge of the new picture" in gap.reason and holds(gap, 500, 550)
    assert (result.changes, result.result) == ([], "incomplete")


def test_a_shift_of_one_rung_is_not_taken_for_the_fit(compare):
    (sheet,) = compare(circuit(), np.roll(circuit(), 110, axis=0)).sheets
    assert sheet.changes == ()
    assert sheet.old_to_new[1][2] == pytest.approx(110, abs=0.5)


@pytest.mark.parametrize("other", [scribble(1), np.full((700, 1000), 255, np.uint8), np.zeros((1, 1), np.uint8)])
def test_unrelated_or_blank_page_is_an_error(compare, other):
    for pair in ((circuit(), other), (other, circuit())):
        with pytest.raises(RegistrationError, match=r"new\.tif: page 1") as caught:
            compare(*pair)
        assert caught.value.page == 1


def test_two_blank_files_are_the_same_only_if_identical(compare):
    assert compare(*[np.full((99, 99), 255, np.uint8)] * 2).result == "same"
    with pytest.raises(RegistrationError, match="blank"):
        compare(np.full((99, 99), 255, np.uint8), np.full((99, 90), 255, np.uint8))


def test_rough_picked_points_are_refined(compare):
    result = compare(circuit(), np.rot90(circuit()), {1: [((60, 110), (113, 936)), ((880, 550), (547, 122))]})
    assert result.changes == []
    assert np.array(result.sheets[0].old_to_new) @ (60, 110, 1) == pytest.approx((110, 939), abs=0.5)
    assert "picked" in result.notes[0]


@pytest.mark.parametrize(
    "picked",
    [
        {1: [((60, 110), (60, 220)), ((880, 330), (880, 440))]},
        {1: [((60, 110), (60, 110)), ((880, 330), (400, 600))]},
        {1: [((60, 110), (60, 110))]},
        {1: [((60, 110), (60, 110)), ((880, 330), (float("nan"), 0))]},
        {2: [((60, 110), (60, 110)), ((880, 330), (880, 330))]},
    ],
)
def test_wrong_picked_points_are_an_error(compare, picked):
    with pytest.raises(InputError, match="pick"):
        compare(circuit(), circuit(), picked)


def test_like_pages_pair_by_content(compare):
    result = compare([circuit(10), circuit(30)], [circuit(70), circuit(10, {(0, 0): "10TR"}), circuit(30)])
    assert [(each.old_page, each.new_page, len(each.changes)) for each in result.sheets] == [
        (None, 1, 1),
        (1, 2, 1),
        (2, 3, 0),
    ]


def test_removed_page(compare):
    result = compare([scribble(1), scribble(2), scribble(3)], [scribble(1), scribble(3)])
    assert [(each.old_page, each.new_page) for each in result.sheets] == [(1, 1), (2, None), (3, 2)]
    assert [change.kind for change in result.changes] == ["removed"]


def test_one_failed_page_among_good_ones_is_a_gap(compare):
    result = compare([scribble(1), scribble(2)], [scribble(1), scribble(3)])
    assert [sheet.result for sheet in result.sheets] == ["same", "incomplete"]


def test_changes_in_a_dxf_are_in_drawing_units(tmp_path):
    drawing = ezdxf.new()
    space = drawing.modelspace()
    for index, (x, y) in enumerate(np.random.default_rng(1).uniform((1000, 500), (1300, 560), (30, 2))):
        space.add_text(f"S{index}", height=4, dxfattribs={"insert": (x, y)})
    space.add_line((1000, 480), (1300, 480))
    drawing.saveas(new := tmp_path / "new.dxf")
    Image.fromarray(picture(new).pixels).reduce(2).save(old := tmp_path / "old.png")
    space.add_circle((1100, 490), 3)
    drawing.saveas(new)
    (change,) = compare_pictures(old, new).changes
    assert change.kind == "added"
    assert change.box == pytest.approx((1097, 487, 1103, 493), abs=1.2)
