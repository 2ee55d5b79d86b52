import random
from collections import Counter
from itertools import pairwise

import pytest
import shapely
from PIL import Image

from designer.errors import InputError
from drawings.circuits.drawn import Drawn, Lettering, Ring
from drawings.circuits.pages import open_page, sheet_pages, through
from drawings.circuits.targets import wiring_of
from drawings.circuits.wires import find_wires
from tests.support.circuit_sheets import TITLES, circuit_dxf, circuit_pdf
from tests.support.jobs import job_at


def opened(path, folder, number=0):
    job = job_at(folder / "a.lineside")
    job.nominate(path, sheet_pages(path))
    return open_page(job.book, job.book.sheets()[number])


def text(words, x, y):
    return Lettering(words, shapely.box(x, y, x + 1.6 * len(words), y + 2), 2.0)


def test_a_pdf_gives_its_wires_and_terminals_and_not_its_border_boxes_or_title(tmp_path):
    wiring = opened(circuit_pdf(tmp_path / "a.pdf"), tmp_path).wiring
    assert (sorted(each.title for each in wiring.targets), wiring.doubt) == (sorted(TITLES), "")
    # 100 mm across and 200 mm up an A3 sheet, at 200 dpi.
    assert wiring.nearest(complex(100, 297 - 200) * 200 / 25.4, 2).name == "from 1TR A2 to 2TR A1"
    assert {each.drawn for each in wiring.targets if each.kind == "terminal"} == {1}


def test_a_dxf_gives_the_same_in_model_space_and_through_a_viewport(tmp_path):
    drawing = circuit_dxf()
    drawing.saveas(tmp_path / "a.dxf")
    assert sheet_pages(tmp_path / "a.dxf") == [1]
    assert {each.title for each in opened(tmp_path / "a.dxf", tmp_path).wiring.targets} == TITLES
    layout = drawing.layout("Layout1")
    layout.page_setup((297, 210), (0, 0, 0, 0))
    layout.add_viewport((150, 100), (220, 150), (210, 148.5), 300)
    layout.add_text("PLOT", height=1).set_placement((5, 5))
    drawing.saveas(tmp_path / "a.dxf")
    assert sheet_pages(tmp_path / "a.dxf") == [2]
    page = opened(tmp_path / "a.dxf", tmp_path, 1)
    assert {each.title for each in page.wiring.targets} == TITLES
    at = 150 + 100j + (100 + 200j - (210 + 148.5j)) / 2
    assert page.wiring.nearest(at, 0.01).name == "from 1TR A2 to 2TR A1"
    pixel = through(page.plate.to_pixels)(at)
    assert page.plate.draw([((pixel.real - 2, pixel.imag - 2, pixel.real + 2, pixel.imag + 2), (8, 8))])[0].min() < 99


def test_what_cannot_be_searched_is_said(tmp_path):
    Image.new("L", (400, 300), 255).save(tmp_path / "a.pdf")
    wiring = opened(tmp_path / "a.pdf", tmp_path).wiring
    assert (wiring.targets, "scan" in wiring.doubt) == ((), True)
    drawing = circuit_dxf()
    drawing.add_xref_def("elsewhere.dxf", "RACK")
    drawing.modelspace().add_blockref("RACK", (50, 50))
    drawing.saveas(tmp_path / "b.dxf")
    assert "external reference RACK is not shown" in opened(tmp_path / "b.dxf", tmp_path, 1).wiring.doubt
    assert "No terminals" in wiring_of(Drawn([(0j, 50 + 0j)]), 2).doubt


def test_data_has_no_sheets_and_a_broken_drawing_is_refused(tmp_path):
    for name in ("data.ml2", "cut.pdf"):
        (tmp_path / name).write_text("ASSIGN A TO B;")
    assert sheet_pages(tmp_path / "data.ml2") == []
    with pytest.raises(InputError, match="damaged"):
        sheet_pages(tmp_path / "cut.pdf")


def test_a_branch_parts_a_wire_and_a_crossing_does_not():
    assert len(find_wires([(0j, 40 + 0j), (20 - 20j, 20 + 20j)], 2).wires) == 2
    assert len(find_wires([(0j, 40 + 0j), (20 + 0j, 20 + 20j)], 2).wires) == 3


def test_the_drawn_count_is_of_the_wires_at_a_terminal_and_unknown_beyond_a_branch():
    legs = [(0j, 39 + 0j), (41 + 0j, 80 + 0j), (50j, 80 + 50j), (40 + 50j, 40 + 80j)]
    drawn = Drawn(legs, [text("7", 39, 2), text("A1", 0, 52), text("A2", 0, 2)], [Ring(40 + 0j, 2)])
    found = {each.name: each.drawn for each in wiring_of(drawn, 2).targets if each.kind == "terminal"}
    assert found == {"7": 2, "A1": None, "A2": 1}


@pytest.mark.parametrize("seed", range(10))
def test_wires_are_the_same_however_their_lines_are_cut_turned_doubled_and_ordered(seed):
    chance = random.Random(seed)
    runs = [
        [complex(0, 30 * row), complex(x := chance.randrange(20, 90), 30 * row), complex(x, 30 * row + 12)]
        for row in range(5)
    ]
    legs = []
    for start, end in (leg for run in runs for leg in pairwise(run)):
        cut = start + (end - start) * chance.uniform(0.2, 0.8)
        legs += [leg[:: chance.choice((1, -1))] for leg in ((start, cut), (cut, end), (start, cut))]
    chance.shuffle(legs)
    assert {frozenset(wire) for wire in find_wires(legs, 2).wires} == set(map(frozenset, runs))


def test_the_terminal_sheet_of_the_cases_is_read_whole(real_data, tmp_path):
    """Nine circuits have 50 contacts in all. A wire leads to each contact, and one lies on each side of a coil."""
    path = real_data.parent / "cases" / "correlation" / "pdf-terminals-hide-each-other" / "old.pdf"
    kinds = Counter(each.kind for each in opened(path, tmp_path).wiring.targets)
    assert kinds == {"wire": 50 + 2 * 9, "terminal": 2 * 50 + 2 * 9, "label": 50 + 9}
