import ezdxf
import numpy as np
import pytest
from PIL import Image
from reportlab.pdfgen.canvas import Canvas

from designer.errors import InputError
from drawings.comparing.books.pages import page_count, picture


def square():
    pixels = np.full((40, 60), 255, np.uint8)
    pixels[10:20, 30:40] = 0
    return pixels


@pytest.mark.parametrize(
    ("suffix", "image"),
    [
        ("png", Image.fromarray(square()).convert("P")),
        ("png", Image.fromarray(square().astype(np.uint16) * 257)),
        ("png", Image.fromarray(np.dstack([0 * square()] * 3 + [255 - square()]))),
        ("png", Image.fromarray(np.dstack([0 * square() + 255] * 2 + [square()]))),
        ("tif", Image.fromarray(square()).convert("1")),
        ("jpg", Image.fromarray(square()).convert("CMYK")),
        ("bmp", Image.fromarray(square())),
    ],
)
def test_every_kind_of_scan_is_dark_on_white(tmp_path, suffix, image):
    image.save(path := tmp_path / f"Ōtāhuhu 図.{suffix}")
    pixels = picture(path).pixels
    assert pixels.dtype == np.uint8
    assert np.array_equal(pixels < 128, square() == 0)


def test_tiff_pages(tmp_path):
    Image.new("L", (9, 9)).save(path := tmp_path / "a.tif", save_all=True, append_images=[Image.fromarray(square())])
    assert page_count(path) == 2
    assert np.array_equal(picture(path, 2).pixels, square())
    for page in (0, 3):
        with pytest.raises(InputError, match=f"no page {page}"):
            picture(path, page)


def test_pdf_is_rendered_at_200_dpi(tmp_path):
    canvas = Canvas(str(path := tmp_path / "a.pdf"), (144, 72))
    canvas.rect(0, 36, 36, 36, fill=1)
    canvas.save()
    pixels = picture(path).pixels
    assert pixels.shape == (200, 400)
    assert (pixels[50, 50], pixels[150, 50]) == (0, 255)


def test_dxf_has_its_lines_and_text_where_the_transform_says(tmp_path):
    drawing = ezdxf.new()
    drawing.modelspace().add_line((5000, 7000), (5100, 7000))
    drawing.modelspace().add_text("HH", height=5, dxfattribs={"insert": (5010, 7020)})
    drawing.saveas(path := tmp_path / "a.dxf")
    read = picture(path)
    (x, y), (left, top), (right, low) = (
        (np.array(read.to_pixels) @ (*point, 1)).round().astype(int)
        for point in [(5050, 7000), (5010, 7025), (5018, 7020)]
    )
    assert top < y
    assert read.pixels[y, x] < 128 < read.pixels[y - 5, x]
    assert (read.pixels[top:low, left:right] < 128).mean() > 0.1


@pytest.mark.parametrize("content", [b"", b"%PDF-1.4 no", b"\x89PNG no", b"II*\0no", b"\xff\xd8no", b"BMno"])
def test_damaged_file_is_named(tmp_path, content):
    (path := tmp_path / "broken").write_bytes(content)
    with pytest.raises(InputError, match="broken"):
        picture(path)


def test_empty_dxf(tmp_path):
    ezdxf.new().saveas(path := tmp_path / "a.dxf")
    with pytest.raises(InputError, match="empty"):
        picture(path)
