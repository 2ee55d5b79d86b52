import numpy as np
import pypdfium2
import pytest
from PIL import Image

from drawings.issued_plans import Issue
from forms.correlation_copy import correlation_copy
from forms.correlation_form import correlation_form
from forms.package.assembly import package
from tests.support.circuit_sheets import SCAN, TERMINAL, WIRE, circuit_pdf, marking
from tests.support.jobs import check_of, complete, job_at, sign
from tests.support.pdf import pdf_pages, pdf_text


@pytest.fixture
def job(tmp_path):
    job = job_at(tmp_path / "a.lineside")
    job.nominate(circuit_pdf(tmp_path / "book.pdf", 2), [1, 2])
    Image.new("RGB", (80, 60), "#ff00ff").save(tmp_path / "photo.png")
    return job


def pictures(pdf):
    pages = pypdfium2.PdfDocument(pdf)
    return [each.get_px_size() for page in pages for each in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])]


def test_the_copy_shows_its_marks_legend_markers_and_what_is_unticked(job, tmp_path, lineside):
    pen = marking(job, "Wirer <b>")
    pen.count(TERMINAL, 2, 1)
    pen.pin(300 + 300j, "Brittle & cracked", [tmp_path / "photo.png"])
    assert lineside("form", tmp_path / "a.lineside", "correlation-copy", "-o", tmp_path / "c.pdf").status == 0
    first, second, *record = pdf_pages(tmp_path / "c.pdf")
    for words in ("DRAFT", "not ticked: 1 wire", "Marked by Wirer <b>", "≠2", "Not yet ticked", "verifier", "1TR"):
        assert words in first
    assert "nothing is ticked" in second
    for words in ("may not verify it: Wirer <b>", "on the sheet: wire from R1 A1", "Brittle & cracked", "OPEN"):
        assert words in " ".join(record)
    assert pictures(tmp_path / "c.pdf") == [(80, 60)]
    # The unticked wire runs from pixel 100 to 400 at 200 dpi. The sheet lies 8 mm in, and 17 mm down.
    page = np.asarray(pypdfium2.PdfDocument(tmp_path / "c.pdf")[0].render(scale=1).to_pil().convert("RGB"))
    red, _, blue = page[round(17 * 72 / 25.4 + 100 * 0.36), round(8 * 72 / 25.4 + 250 * 0.36)].tolist()
    assert red - blue > 100


def test_it_is_a_draft_until_its_sheets_are_done_and_verified(job, tmp_path):
    complete(job, tmp_path)
    job.enter(job.records()[0], job.journal.values(job.records()[0].subject) | {"marked": "yes"})
    for number in (0, 1):
        pen = marking(job, number=number)
        pen.tick_area((0, 0, 500, 500))
        pen.count(TERMINAL, 2, 2)
        pen.declare_done()
    assert "DRAFT" in pdf_text(correlation_copy(job.live, job.journal))
    sign(job)
    text = pdf_text(correlation_copy(job.live, job.journal))
    assert ("DRAFT" in text, text.count("Independently verified by Verifier")) == (False, 2)


def test_a_superseded_scan_keeps_its_marks_and_a_lost_sheet_stops_nothing(job, tmp_path):
    job.nominate(tmp_path / "photo.png", [1])
    marking(job, wiring=SCAN, number=2).strike(20 + 20j, "No such fuse")
    job.enter(job.records()[1], {"withdrawn": "yes"})
    job.book.file(job.book.masters()[0]).unlink()
    pages = pdf_pages(correlation_copy(job.live, job.journal))
    assert ("IT CANNOT BE SHOWN" in pages[0], "SUPERSEDED" in pages[2]) == (True, True)
    assert "No such fuse" in " ".join(pages[3:])


def test_a_job_with_no_sheets_says_so():
    assert "No sheet is nominated" in pdf_text(correlation_copy(job_at(None).live))


def test_the_form_lists_unticked_sheets_and_prints_its_photos_upright(job, tmp_path):
    turned = Image.Exif()
    turned[0x0112] = 6
    Image.new("RGB", (40, 30)).save(tmp_path / "side.jpg", exif=turned)
    (tmp_path / "phone.heic").write_bytes(b"not a picture that can be read")
    job.observe(
        check_of(job, "item/J1"), "agrees", "Correlator", photos=[tmp_path / "side.jpg", tmp_path / "phone.heic"]
    )
    marking(job).tick(WIRE)
    marking(job).pin(WIRE, "", [tmp_path / "photo.png"])
    pdf = correlation_form(job.live, job.journal)
    assert pictures(pdf) == [(30, 40), (80, 60)]
    for words in ("Sheet book.pdf, page 1: not ticked: 1 terminal", "page 2: nothing is ticked", "cannot be printed"):
        assert words in pdf_text(pdf)


def test_the_package_takes_the_marked_sheets_if_no_copy_is_attached(job):
    def copy_in_package():
        return pdf_text(package(job, Issue(date="2026-03-02"), ["copy"]).files["package.pdf"])

    assert "no sheet is marked up" in copy_in_package()
    marking(job, "Wirer").count(TERMINAL, 2, 1)
    assert "Marked by Wirer" in copy_in_package()
