"""Ways in which the form or the copy must not read as final."""

import shutil

import pytest
from msgspec.structs import replace

from designer.correlation import topics
from designer.correlation.job import Job
from designer.correlation.merge import merge
from designer.correlation.sheets.wiring import Target, Wiring
from designer.errors import InputError
from designer.storage.journal import Journal
from forms.correlation_copy import correlation_copy
from forms.correlation_form import correlation_form
from tests.support.circuit_sheets import SCAN, circuit_pdf, marking
from tests.support.jobs import ROLES, check_of, complete, job_at, sign
from tests.support.pdf import pdf_text

NAMES, ALL = ("R1 A1", "A2", "B1"), (0, 0, 900, 900)
A1, A2, B1 = (Target("terminal", name, ((90.0, 99.0 * n), (120.0, 99.0 * n + 15)), 1) for n, name in enumerate(NAMES))
THREE = Wiring(15.0, (A1, A2, B1))
SIGNED = {"competency": "Level 2", "date": "2026-01-05"}


@pytest.fixture
def job(tmp_path):
    """Only the wire and null count is required, on one sheet."""
    job = job_at(tmp_path / "a.lineside")
    job.nominate(circuit_pdf(tmp_path / "book.pdf"), [1])
    for topic in (topics.JOB, *job.records(), *topics.DESKTOP):
        answers = {q.name: "yes" if q.choices else "given" for q in topic.questions if q.name != "withdrawn"}
        job.enter(topic, answers)
    job.enter(topics.LEVEL, {q.name: "no" for q in topics.LEVEL.questions} | {"wires": "yes"})
    return job


@pytest.fixture
def signed(tmp_path):
    complete(job := job_at(tmp_path / "a.lineside"), tmp_path)
    return job


def finished(job, pen, wiring=True):
    pen.tick_area(ALL, wiring)
    pen.declare_done()
    return open_once_signed(job)


def open_once_signed(job):
    sign(job)
    return job.open_items()


def printed(job):
    return [" ".join(pdf_text(form(job.live, job.journal)).split()) for form in (correlation_form, correlation_copy)]


def close(job, topic, verifier="Verifier"):
    job.enter(topic, job.journal.values(topic.subject) | {"resolution": "Put right", "verifier": verifier})


def test_every_terminal_is_counted_and_a_tick_is_no_count(job):
    pen = marking(job, wiring=THREE)
    assert finished(job, pen) == ["Wire and null count: 0 of 3 terminals counted"]
    assert all("DRAFT" in text and "0 of 3 terminals counted" in text for text in printed(job))
    pen.count(A1, 1, 1)
    pen.count(A2, 1, 1)
    assert open_once_signed(job) == ["Wire and null count: 2 of 3 terminals counted"]
    pen.count(B1, 1, 1)
    assert open_once_signed(job) == []
    pen.withdraw(pen.sheet.marks[-1])
    pen.declare_done()
    assert open_once_signed(job) == ["Wire and null count: 2 of 3 terminals counted"]


def test_terminals_set_aside_need_a_reason_and_another_person(job):
    pen, account = marking(job, wiring=THREE), "1 of 3 terminals counted. Terminals set aside as not wiring: 2"
    pen.count(A1, 1, 1)
    assert f"Wire and null count: {account}" in finished(job, pen, wiring=False)
    (topic,) = job.wire_count.topics()
    with pytest.raises(InputError, match="cannot be the author"):
        job.enter(topic, {"reason": "A table", "verifier": "Correlator"})
    job.enter(topic, {"reason": "A table", "verifier": "Verifier"})
    assert open_once_signed(job) == []
    assert all("DRAFT" not in text and account in text and "A table" in text for text in printed(job))
    pen.withdraw(pen.sheet.marks[0])
    pen.count(A2, 1, 1)
    pen.skip(A1)
    pen.declare_done()
    assert f"Wire and null count: {account}" in open_once_signed(job)


def test_one_count_on_a_scan_does_not_prove_that_there_are_no_more(job):
    pen = marking(job, wiring=SCAN)
    pen.count(50 + 50j, 1, 1)
    assert "Sheets whose terminals could not be found: 1: not filled in" in finished(job, pen)


def test_a_terminal_is_counted_once_on_either_page(job):
    job.set_terminals([("R1", "A1", 1), ("R1", "A2", 1), ("R2", "X", 1)])
    pen = marking(job, wiring=THREE)
    pen.count(A1, 1, 1)
    pen.count(B1, 1, 1, ("R2", "X", 1))
    assert finished(job, pen) == ["Wire and null count: 2 of 3 terminals counted"]
    job.observe(check_of(job, "R1/A2"), "agrees", "Correlator", "1")
    assert (open_once_signed(job), job.site_state(check_of(job, "R2/X"))) == ([], "agrees")
    job.set_terminals([("R2", "X", 2)])
    assert open_once_signed(job) == ["Terminal R2 X: its count on a sheet is 1, which is not what the list gives"]


@pytest.mark.parametrize("listed", [[("R1", "A2", 2)], [("R1", "A2", 1), ("R2", "A2", 1)], [("R", "1A1", 1)]])
def test_a_check_is_no_count_of_a_terminal_that_is_drawn_otherwise_or_may_be_another(job, listed):
    job.set_terminals(listed)
    for each in job.required():
        job.observe(each, "agrees", "Correlator", str(each.expected))
    assert finished(job, marking(job, wiring=THREE))
    assert job.wire_count.on(job.book.nominated()[0]).left == [A1, A2, B1]


def test_a_row_is_not_offered_for_another_relays_terminal_of_the_same_lettering(job):
    job.set_terminals([("R9", "A1", 1), ("R9", "A2", 1)])
    pen = marking(job, wiring=THREE)
    assert (pen.listed_as(A1), pen.listed_as(A2)) == (None, ("R9", "A2", 1))


def test_a_count_on_a_superseded_sheet_completes_nothing(job, tmp_path):
    job.set_terminals([("R1", "A1", 1)])
    marking(job, wiring=THREE).count(A1, 1, 1)
    job.nominate(circuit_pdf(tmp_path / "book.pdf", 2), [1, 2])
    assert job.site_fault(check_of(job, "R1/A1")) == "not checked"


def test_the_copy_is_a_draft_while_a_difference_from_the_checks_is_open(job):
    job.set_terminals([("R1", "A1", 1)])
    job.observe(check_of(job, "R1/A1"), "differs", "Correlator", "3")
    assert len(finished(job, marking(job, wiring=Wiring(15.0, (A1,))))) == 1
    copy = printed(job)[1]
    assert ("DRAFT" in copy, "other checks: 1" in copy, "verified by Verifier" in copy) == (True, True, False)


def test_a_difference_that_is_found_again_once_resolved_is_a_new_discrepancy(signed):
    each = check_of(signed, "rack/R1")
    for by in ("First", "Second"):
        signed.observe(each, "differs", by)
    signed.raise_discrepancies([("A spare core", "")] * 2)
    for topic in signed.discrepancies():
        signed.enter(topic, {"description": topic.title, "resolution": "Done", "author": "First", "verifier": "V"})
    assert (len(signed.discrepancies()), open_once_signed(signed)) == (2, [])
    signed.observe(each, "differs", "First")
    signed.raise_discrepancies([("A spare core", "")] * 2)
    assert (len(signed.discrepancies()), len(open_once_signed(signed))) == (4, 2)


def test_a_difference_found_again_on_another_laptop_is_not_closed_by_the_merge(signed, tmp_path):
    signed.observe(each := check_of(signed, "rack/R1"), "differs", "First")
    shutil.copytree(tmp_path / "a.files", tmp_path / "b.files")
    close(signed, signed.discrepancies()[0])
    job_at(tmp_path / "b.lineside").observe(each, "differs", "Second")
    merge(signed, tmp_path / "b.lineside")
    assert [text.endswith("two entries conflict") for text in open_once_signed(signed)] == [True]


def test_who_did_the_work_is_taken_from_the_record(signed):
    signed.observe(check_of(signed, "rack/R1"), "differs", "Finder")
    signed.observe(check_of(signed, "rack/R1"), "agrees", "Checker")
    (topic,) = signed.discrepancies()
    with pytest.raises(InputError, match="cannot be the author"):
        signed.enter(topic, {"description": "It", "resolution": "Done", "author": "Another", "verifier": "finder"})
    signed.enter(topic, {"description": "It", "resolution": "Done", "author": "Another", "verifier": "Verifier"})
    assert signed.journal.values(topic.subject)["author"] == "Finder"
    with pytest.raises(InputError, match="cannot be the author"):
        signed.enter(topics.VERIFIER, {"name": "Checker", **SIGNED})
    sign(signed)
    signed.enter(topics.SITE_SIGN, {"name": ROLES[1], **SIGNED})
    assert "cannot be the author" in signed.fault(topics.VERIFIER)


def test_a_resolution_that_is_changed_must_be_verified_again(signed):
    signed.observe(check_of(signed, "rack/R1"), "differs", "Finder")
    close(signed, topic := signed.discrepancies()[0])
    signed.enter(topic, signed.journal.values(topic.subject) | {"resolution": "Left as it is"})
    assert signed.fault(topic) == "still blank: Independently verified by"


def test_a_version_1_record_whose_checker_was_its_verifier_stays_signed(signed):
    signed.journal.add(topics.VERIFIER.subject, {"name": ROLES[0], **SIGNED}, signed.fingerprint())
    assert signed.open_items()
    older = Journal()
    for entry in signed.journal.entries.values():
        older._keep(replace(entry, version=1, project="", follows=()))
    assert Job(signed.live, older).open_items() == []


def test_a_second_list_adds_to_the_first_and_what_a_replacement_drops_is_printed(job):
    job.set_terminals([("R1", "A1", 1), ("R1", "A2", 1)])
    job.set_terminals([("R2", "X1", 2), ("R1", "A2", 0)])
    assert [each.expected for each in job.required()] == [1, 0, 2]
    job.set_terminals([("R2", "X1", 2)], replacing=True)
    assert all("need no count: 2. R1 A1, R1 A2." in text for text in printed(job))


def test_an_attached_copy_that_lacks_a_later_mark_is_open(job, tmp_path):
    pen = marking(job, wiring=Wiring(15.0, (A1, Target("label", "1TR", ((5.0, 5.0), (9.0, 9.0))))))
    pen.count(A1, 1, 1)
    finished(job, pen)
    job.attach_copy(tmp_path / "book.pdf")
    assert open_once_signed(job) == []
    pen.pin(A1, "Frayed")
    assert [text.endswith("attach it again") for text in open_once_signed(job)] == [True]
