import ezdxf
import numpy as np
import pytest
from reportlab.lib import colors
from reportlab.pdfgen.canvas import Canvas

from drawings.comparing.blending import Paper
from drawings.comparing.plates.files import Plates
from drawings.comparing.plates.plate import corners, matrix, window_of
from tests.support.reviews import PIXELS, SIZE, book, pixels


def middle_of(picture, colour):
    return np.argwhere(np.abs(picture.astype(int) - colour).max(axis=2) < 30).mean(axis=0)[::-1] + 0.5


def test_a_form_field_is_drawn_in_its_place(tmp_path):
    canvas = Canvas(str(tmp_path / "a.pdf"), SIZE)
    canvas.acroForm.textfield("3", x=100, y=100, width=40, height=20, fillColor=colors.red, textColor=colors.red)
    canvas.showPage()
    canvas.save()
    (picture,) = Plates().plate(tmp_path / "a.pdf", 1).draw([(pixels((90, 90, 190, 140)), (200, 100))])
    assert middle_of(picture, (255, 0, 0)) == pytest.approx((60, 60), abs=2)


def test_a_page_is_laid_on_a_photo_in_perspective(tmp_path):
    through = matrix(((0.9, -0.2, 200), (0.1, 0.8, 30)), (2e-4, -1e-4))
    x, y, depth = through @ (50 * PIXELS, (SIZE[1] - 50) * PIXELS, 1)
    around = (x / depth - 100, y / depth - 100, x / depth + 100, y / depth + 100)
    (picture,) = Plates().plate(book(tmp_path / "a.pdf"), 1).draw_through(through, [window_of(around, 2)])
    assert middle_of(picture, (0, 0, 255)) == pytest.approx((200, 200), abs=1.5)


def test_a_dxf_keeps_its_colours_on_white_paper_at_grid_coordinates(tmp_path):
    drawing, east, north = ezdxf.new(), 334_000, 6_252_000
    drawing.modelspace().add_line((east, north), (east + 900, north + 300))
    drawing.modelspace().add_circle((east + 700, north + 50), 10, dxfattribs={"color": 1})
    drawing.saveas(tmp_path / "a.dxf")
    plate = Plates().plate(tmp_path / "a.dxf", 1)
    around = corners((east + 680, north + 30, east + 720, north + 70), plate.to_pixels)
    ring, whole = plate.draw([(around, (400, 400)), window_of(plate.box, 1)])
    assert middle_of(ring, (255, 0, 0)) == pytest.approx((200, 200), abs=1) and (whole.max(axis=2) < 40).any()


def test_a_shadow_is_not_ink():
    picture = np.broadcast_to(np.linspace(230, 90, 900).astype(np.uint8)[None, :, None], (600, 900, 3)).copy()
    picture[300:303] //= 5
    part = ((700, 250, 800, 350), (100, 100))
    white = Paper(picture, (0, 0, 900, 600)).whitened(picture[250:350, 700:800], part)
    assert white[:45].min() > 250 and white[50:53].max() < 70
