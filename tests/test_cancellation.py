"""Cancelled work stops, and PDFium is never entered twice at once."""

import io
import subprocess
import sys
import threading
from pathlib import Path

import ezdxf
import pypdfium2
import pytest
from reportlab.pdfgen.canvas import Canvas

from designer.cancellation import Cancelled, until
from designer.correlation.job import Job
from designer.interlocking.tables.control_tables import control_tables
from designer.proving.proof import prove
from designer.railway.design import Design
from designer.rules.checking.checker import Checker
from designer.rules.checking.report import check
from drawings import pdfium
from drawings.comparing.review import Review
from drawings.examples import example, example_files
from drawings.export import rendered
from drawings.issued_plans import Issue
from drawings.readers import pdf_file
from drawings.readers.project_import import import_project
from drawings.readers.underlay import read_underlay
from forms.check_report import check_report
from forms.package.assembly import package


class After(threading.Event):
    """Cancels work once it has asked so many times, and counts every asking."""

    def __init__(self, askings):
        super().__init__()
        self.allowed, self.asked = askings, 0

    def is_set(self):
        self.asked += 1
        return self.asked > self.allowed


def design():
    return Design(PROJECT)


def drawing(folder, name="a.dxf"):
    made = ezdxf.new()
    for number in range(50):
        made.modelspace().add_line((number, 0), (number * 2, 9))
    made.saveas(folder / name)
    return folder / name


def pdf(words):
    canvas = Canvas(stream := io.BytesIO(), pagesize=(200, 100))
    canvas.drawString(20, 40, words)
    canvas.save()
    return stream.getvalue()


PROJECT = example("double-line")
WORK = {
    "import": lambda _: import_project(*example_files("double-line")),
    "check": lambda _: check(design()),
    "tables": lambda _: control_tables(design()),
    "proof": lambda _: prove(design()),
    "plan": lambda _: rendered(design(), Path("plan.dxf")),
    "schedule": lambda _: rendered(design(), Path("schedule.xlsx")),
    "report": lambda _: check_report([design()], Path("report.pdf")),
    "package": lambda _: package(Job(design()), Issue()),
    "underlay": lambda folder: read_underlay(drawing(folder).read_bytes(), "a.dxf", 1),
    "comparison": lambda folder: Review(drawing(folder), drawing(folder, "b.dxf")),
}


@pytest.mark.parametrize("name", WORK)
def test_work_stops_at_its_first_asking_after_a_cancel(name, tmp_path):
    cancel = After(10)
    with pytest.raises(Cancelled):
        until(cancel, lambda: WORK[name](tmp_path))
    assert cancel.asked == 11


@pytest.mark.parametrize("askings", [3, 40, 200])
def test_a_check_that_was_stopped_leaves_no_stale_result(askings):
    checker = Checker()
    checker.check(example("junction"))
    with pytest.raises(Cancelled):
        until(After(askings), lambda: checker.check(PROJECT))
    assert checker.check(PROJECT)[1] == check(design())


def test_the_process_that_draws_a_pdf_is_killed(monkeypatch):
    children, start = [], subprocess.Popen

    def endless(_, **options):
        children.append(start([sys.executable, "-c", "import time; time.sleep(100)"], **options))
        return children[-1]

    monkeypatch.setattr(subprocess, "Popen", endless)
    with pytest.raises(Cancelled):
        until(After(2), lambda: pdf_file.count_pages(pdf("A")))
    assert children[0].poll() is not None


def test_pdfium_is_opened_and_closed_by_one_thread_at_a_time(monkeypatch):
    inside, most, guard, pages = set(), [], threading.Lock(), [pdf("A6"), pdf("A8")]

    class Watched(pypdfium2.PdfDocument):
        def __enter__(self):
            with guard:
                inside.add(threading.get_ident())
                most.append(len(inside))
            threading.Event().wait(0.001)
            return self

        def __exit__(self, *_):
            self.close()
            inside.discard(threading.get_ident())

    alone, drawn = [pdfium.page_image(page, 0, 1).tobytes() for page in pages], []

    def work():
        for _ in range(10):
            both = pdfium.joined(*pages)
            drawn.append([pdfium.page_image(both, n, 1).tobytes() for n in range(len(pdfium.page_sizes(both)))])

    monkeypatch.setattr(pypdfium2, "PdfDocument", Watched)
    threads = [threading.Thread(target=work) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert set(most) == {1}
    assert drawn == [alone] * 40
