import random
import shutil
from pathlib import Path

import pytest

from designer.correlation import topics
from designer.correlation.job import STALE, Job
from designer.correlation.merge import merge
from designer.errors import InputError
from designer.railway.design import Design
from designer.storage.packed_job import pack, unpack
from designer.storage.project_folder import ProjectFolder
from tests.support.circuit_sheets import SCAN, TERMINAL, WIRE, marking
from tests.support.jobs import complete, job_at, sign

RECORD = {"title": "Book", "revision": "A", "booked_out": "2026-01-02", "marked": "yes"}


@pytest.fixture
def job(tmp_path):
    (tmp_path / "book.pdf").write_bytes(b"a circuit book")
    job = job_at(tmp_path / "a.lineside")
    job.nominate(tmp_path / "book.pdf", [1])
    job.enter(job.records()[0], RECORD)
    return job


def laptop(tmp_path, name):
    office = ProjectFolder.open(tmp_path / "a.lineside")
    pack(office.whole(office.project), tmp_path / "out.lineside-job")
    unpack(tmp_path / "out.lineside-job", tmp_path / f"{name}.lineside")
    return job_at(tmp_path / f"{name}.lineside")


def sheet_items(job):
    return [each for each in job.open_items() if each.startswith("Sheet ")]


def test_a_sheet_is_done_only_when_all_is_ticked_and_a_person_says_so(job, tmp_path):
    assert sheet_items(job) == ["Sheet book.pdf: nothing is ticked"]
    pen = marking(job)
    pen.tick(WIRE)
    pen.pin(TERMINAL, "A note ticks nothing")
    with pytest.raises(InputError, match="not ticked: 1 terminal"):
        pen.declare_done()
    pen.tick(TERMINAL)
    assert sheet_items(job) == ["Sheet book.pdf: not declared done"]
    pen.declare_done()
    assert sheet_items(job_at(tmp_path / "a.lineside")) == []
    pen.reopen()
    assert sheet_items(job)


def test_a_scan_is_ticked_by_place_or_area_and_a_withdrawal_reopens_it(job):
    pen = marking(job, wiring=SCAN)
    with pytest.raises(InputError, match="nothing is ticked"):
        pen.declare_done()
    pen.tick(100 + 100j)
    with pytest.raises(InputError, match="marked already"):
        pen.tick(115 + 100j)
    pen.tick(115.1 + 100j)
    pen.tick_area((0, 200, 500, 400))
    pen.declare_done()
    assert sheet_items(job) == []
    pen.withdraw(*pen.marks_at(250 + 300j, 5))
    assert sheet_items(job) == ["Sheet book.pdf: changed since it was declared done"]


def test_an_area_ticks_only_what_lies_wholly_in_it(job):
    pen = marking(job)
    pen.tick_area((90, 90, 399.9, 125))
    assert pen.sheet.unticked == [WIRE]
    pen.tick_area((90, 90, 400, 125), wiring=False)
    assert pen.sheet.unticked == []


@pytest.mark.parametrize(
    ("count", "drawn", "listed", "said"),
    [
        (1, 1, 1, None),
        (2, 1, None, "2 wires counted at terminal R1 A1, but the drawing shows 1 wire"),
        (0, 1, 0, "0 wires counted at terminal R1 A1, but the drawing shows 1 wire"),
        (1, 1, 2, "but the terminal list gives R1 A1 2 wires"),
    ],
)
def test_a_count_that_differs_from_the_drawing_or_the_list_raises_a_discrepancy(job, count, drawn, listed, said):
    job.set_terminals([("R1", "A2", 0), *[("R1", "A1", listed)] * (listed is not None)])
    pen = marking(job)
    pen.count(TERMINAL, count, drawn, pen.listed_as(TERMINAL))
    assert [said in topic.title for topic in job.discrepancies()] == [True] * bool(said)


def test_a_count_is_held_against_something_and_a_corrected_reading_is_shown(job):
    pen = marking(job)
    with pytest.raises(InputError, match="how many wires the drawing shows"):
        pen.count(TERMINAL, 2, None)
    assert any("terminal list" in each for each in job.open_items())
    pen.count(TERMINAL, 2, 2)
    assert "Lineside read 1" in pen.sheet.marks[0].words
    assert not any("terminal list" in each for each in job.open_items())


def test_a_strike_overrules_a_tick_and_its_discrepancy_outlives_its_withdrawal(job):
    pen = marking(job)
    pen.tick(WIRE)
    pen.strike(WIRE)
    assert ([mark.kind for mark in pen.sheet.spots[WIRE.id]], pen.sheet.conflicts) == (["strike"], [])
    with pytest.raises(InputError, match="withdraw the mark"):
        pen.count(WIRE, 1, 1)
    pen.withdraw(pen.sheet.marks[-1])
    (topic,) = job.discrepancies()
    assert job.fault(topic) == "still blank: Independently verified by"
    with pytest.raises(InputError, match="cannot be the author"):
        job.enter(topic, job.journal.values(topic.subject) | {"author": "Another", "verifier": "correlator"})
    job.enter(topic, job.journal.values(topic.subject) | {"verifier": "Verifier"})
    pen.strike(WIRE)
    assert sorted(bool(job.fault(each)) for each in job.discrepancies()) == [False, True]


def test_whoever_marked_a_sheet_cannot_verify_it_and_a_later_mark_makes_signatures_stale(job, tmp_path):
    complete(job, tmp_path)
    job.enter(job.records()[0], RECORD)
    pen = marking(job, "Wirer")
    pen.tick_area((0, 0, 500, 500))
    pen.count(TERMINAL, 2, 2)
    pen.declare_done()
    with pytest.raises(InputError, match="cannot be the author"):
        job.enter(topics.VERIFIER, {"name": "wirer", "competency": "Level 2", "date": "2026-01-05"})
    sign(job)
    assert job.open_items() == []
    pen.pin(WIRE, "Frayed")
    assert job.fault(topics.VERIFIER) == STALE


def test_sheets_are_needed_only_where_the_level_has_the_wiring_checked(job):
    job.enter(topics.LEVEL, {"wires": "no", "trace": "no", "bell": "yes"})
    assert sheet_items(job)
    job.enter(job.records()[0], RECORD | {"marked": "no"})
    assert not sheet_items(job)
    job.enter(job.records()[0], RECORD)
    job.enter(topics.LEVEL, {"wires": "no", "trace": "no", "bell": "no"})
    assert not sheet_items(job)


def test_marks_belong_to_the_content_and_not_to_the_name(job, tmp_path):
    marking(job).tick(WIRE)
    (tmp_path / "book.pdf").write_bytes(b"its next revision")
    job.nominate(tmp_path / "book.pdf", [1])
    assert [(each.master.superseded, len(each.marks)) for each in job.book.sheets()] == [(True, 1), (False, 0)]
    (tmp_path / "renamed.pdf").write_bytes(b"a circuit book")
    job.nominate(tmp_path / "renamed.pdf", [1])
    assert [(each.title, len(each.marks)) for each in job.book.nominated()] == [("book.pdf", 0), ("renamed.pdf", 1)]


def test_two_laptops_agree_quietly_and_a_conflict_stays_until_one_mark_is_withdrawn(job, tmp_path):
    other = laptop(tmp_path, "b")
    assert other.book.file(other.book.masters()[0]).read_bytes() == b"a circuit book"
    ours, theirs = marking(job), marking(other, "Second")
    ours.tick_area((0, 0, 500, 500))
    ours.declare_done()
    theirs.tick(WIRE)
    theirs.count(TERMINAL, 2, 1)
    assert merge(job, tmp_path / "b.lineside").conflicts == 1
    assert sheet_items(job) == ["Sheet book.pdf: marks conflict at 1 place"]
    assert [mark.by for mark in ours.sheet.conflicts[0]] == ["Correlator", "Second"]
    ours.withdraw(ours.sheet.conflicts[0][0])
    assert (ours.sheet.conflicts, ours.sheet.unticked, len(job.discrepancies())) == ([], [], 1)


@pytest.mark.parametrize("seed", range(3))
def test_merging_either_way_gives_the_same_sheet_and_loses_no_mark(job, tmp_path, seed):
    chance, jobs, made = random.Random(seed), [job, laptop(tmp_path, "b")], set()
    for pen in (marking(jobs[0]), marking(jobs[1], "Second")):
        for spot in (WIRE, TERMINAL, 900 + 900j + chance.random()):
            pen.strike(spot, "Gone") if chance.random() < 0.4 else pen.count(spot, chance.randrange(2), 1)
        pen.withdraw(chance.choice(pen.sheet.marks))
        made |= {mark.id for mark in pen.sheet.history}
    merge(jobs[0], tmp_path / "b.lineside")
    merge(jobs[1], tmp_path / "a.lineside")
    one, other = (each.book.sheets()[0] for each in jobs)
    assert ({mark.id for mark in one.history}, len(one.marks)) == (made, 4)
    assert (one.history, one.conflicts, one.fault) == (other.history, other.conflicts, other.fault)


def test_a_lost_sheet_is_named_and_nominating_it_again_puts_it_back(job, tmp_path):
    (master,) = job.book.masters()
    job.book.file(master).write_bytes(b"cut")
    with pytest.raises(InputError, match="Nominate its file again"):
        job.book.file(master)
    job.nominate(tmp_path / "book.pdf", [1])
    assert (job.journal.damage(), job.book.file(master).read_bytes()) == ([], b"a circuit book")


def test_a_signed_version_1_job_stays_signed_when_its_record_is_brought_in_until_it_is_marked(tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "storage" / "released", tmp_path / "kept")
    folder = ProjectFolder.open(tmp_path / "kept" / "signed.lineside")
    job = Job(Design(folder.project), folder.journal())
    assert (job.open_items(), job.book.absent()) == ([], ["plan.txt"])
    (tmp_path / "plan.txt").write_bytes(b"abc")
    job.nominate(tmp_path / "plan.txt", [1])
    assert (job.open_items(), len(job.book.nominated())) == ([], 1)
    marking(job).tick(WIRE)
    assert job.fault(topics.CONFIRMED) == STALE
