from datetime import date, timedelta

import ezdxf
import pytest

from designer.correlation import topics
from designer.correlation.sheets.wiring import Wiring
from designer.errors import InputError
from drawings.circuits.pages import open_page
from forms.correlation_copy import correlation_copy
from forms.correlation_form import correlation_form
from tests.support.circuit_sheets import circuit_pdf, marking
from tests.support.jobs import check_and_sign, complete, job_at, sign
from tests.support.pdf import pdf_text

RECORD = {"title": "Book", "revision": "A", "booked_out": "2026-01-02"}


@pytest.fixture
def job(tmp_path):
    complete(job := job_at(tmp_path / "a.lineside"), tmp_path)
    return job


def both_say(job, words):
    return all(words in pdf_text(write(job.live, job.journal)) for write in (correlation_form, correlation_copy))


@pytest.mark.parametrize("pages", [[], [1]])
def test_a_blank_is_never_a_no(job, tmp_path, pages):
    job.nominate(circuit_pdf(tmp_path / "book.pdf"), pages)
    job.enter(job.records()[0], RECORD)
    check_and_sign(job)
    assert ["book.pdf" in each for each in job.open_items()] == [True]
    job.enter(job.records()[0], RECORD | {"marked": "no"})
    sign(job)
    assert job.open_items() == []
    assert both_say(job, "book.pdf The designer does not require")


def test_a_revision_that_cannot_be_opened_is_still_to_be_marked_up(job, tmp_path):
    subject = job.nominate(circuit_pdf(tmp_path / "book.pdf", 2), [1])
    job.nominate(tmp_path / "book.pdf", [2])
    assert [sheet.page for sheet in job.book.required()] == [1, 2]
    (tmp_path / "book.pdf").write_bytes(b"locked")
    job.nominate(tmp_path / "book.pdf")
    assert job.journal.values(subject)["marked"] == "yes"
    assert both_say(job, "book.pdf NOT DONE")


def test_a_missing_reference_is_open_until_another_person_settles_it(job, tmp_path):
    drawing = ezdxf.new()
    drawing.modelspace().add_line((0, 0), (100, 0))
    drawing.add_xref_def("rack.dxf", "RACK")
    drawing.modelspace().add_blockref("RACK", (0, -50))
    drawing.saveas(tmp_path / "book.dxf")
    job.nominate(tmp_path / "book.dxf", [1])
    job.enter(job.records()[0], RECORD)
    pen = marking(job, "Wirer", wiring=open_page(job.book, job.book.sheets()[0]).wiring)
    pen.tick_area((-500, -500, 500, 500))
    pen.declare_done()
    check_and_sign(job)
    assert ["RACK is not shown" in each for each in job.open_items()] == [True]
    (topic,) = job.book.unseen()
    with pytest.raises(InputError, match="cannot be the author"):
        job.enter(topic, {"reason": "Only a border", "verifier": "Wirer"})
    job.enter(topic, {"reason": "Only a border", "verifier": "Verifier"})
    sign(job)
    assert job.open_items() == []
    assert both_say(job, "book.dxf is incomplete")


def test_a_sign_off_may_be_dated_today_but_not_later(job):
    signed = {"name": "Manager", "competency": "Level 2", "date": str(date.today())}
    job.enter(topics.CONFIRMED, signed)
    assert job.open_items() == []
    signed["date"] = str(date.today() + timedelta(1))
    with pytest.raises(InputError, match="in the future"):
        job.enter(topics.CONFIRMED, signed)
    job.journal.add(topics.CONFIRMED.subject, signed, job.fingerprint())
    assert "dated later" in job.fault(topics.CONFIRMED)


def test_a_damaged_page_is_incomplete_but_a_scan_is_not():
    damaged = "Part of what it draws is missing or damaged."
    assert Wiring(2, (), f"It holds a scan or picture, in which nothing can be found. {damaged}").lacking == damaged
