import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from designer.correlation import topics
from designer.correlation.job import STALE, Job
from designer.correlation.merge import merge
from designer.errors import InputError
from designer.railway.design import Design
from designer.storage.packed_job import opened
from tests.support.jobs import LIMIT, check_of, complete, job_at, sign
from tests.support.layouts import item
from tests.support.storing import journal_of


@pytest.fixture
def job(tmp_path):
    return job_at(tmp_path / "a.lineside")


@pytest.fixture
def signed(job, tmp_path):
    complete(job, tmp_path)
    return job


def test_a_complete_job_has_nothing_open_and_reads_back(signed, tmp_path):
    again = job_at(tmp_path / "a.lineside")
    assert again.open_items() == []
    # The SHA-256 of "abc", from FIPS 180.
    assert again.basis("record/plan.txt").startswith("ba7816bf8f01cfea")


def test_no_single_entry_can_be_left_out(signed, tmp_path):
    for subject in signed.journal.subjects():
        copy = tmp_path / "b.files"
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(tmp_path / "a.files", copy)
        for entry in signed.journal.history(subject):
            (copy / "job" / f"{entry.id}.json").unlink()
        lacking = job_at(tmp_path / "b.lineside")
        if not subject.startswith("sign/"):
            sign(lacking)
        assert lacking.open_items(), subject


def test_checks_run_by_chainage_and_cover_step_three(signed):
    chainages = [signed.design.chainage(each.place) for each in signed.checks if each.place]
    assert chainages == sorted(chainages)
    assert {each.kind for each in signed.checks} == {
        "equipment",
        "rack",
        "wires",
        "trace",
        "bell",
        "clearance",
        "configuration",
    }


@pytest.mark.parametrize(
    ("ending", "good", "bad", "cause"),
    [
        ("item/J1", f"{LIMIT + 0.12}", f"{LIMIT + 0.121}", "0.10 m is allowed"),
        ("item/J1", f"{LIMIT}", f"{LIMIT - 0.03}", "3.50 m is required"),
        ("down/J1", "3,5", "3.499", "less than the 3.50 m"),
        ("down/J1", "3.52 m", "", "must be measured"),
        ("hand/101", "lhsnc", "RHSNC", "the design has LHSNC"),
        ("R1/A2", "0", "1", "the list has 0"),
    ],
)
def test_a_measurement_that_disagrees_cannot_be_entered_as_agreeing(signed, ending, good, bad, cause):
    each = check_of(signed, ending)
    with pytest.raises(InputError, match=cause):
        signed.observe(each, "agrees", "Correlator", bad)
    signed.observe(each, "agrees", "Correlator", good)
    assert signed.journal.values(each.subject)["value"] == good


def test_a_difference_stays_open_until_someone_else_verifies_its_resolution(signed):
    signed.observe(check_of(signed, "R1/A1"), "differs", "Correlator", "3")
    (topic,) = signed.discrepancies()
    sign(signed)
    assert [each for each in signed.open_items() if "Terminal R1 A1" in each]
    values = {"description": topic.title, "resolution": "Marked up", "author": "Correlator"}
    with pytest.raises(InputError, match="cannot be the author"):
        signed.enter(topic, {**values, "verifier": " correlator. "})
    signed.enter(topic, {**values, "verifier": "Verifier"})
    with pytest.raises(InputError, match="cannot be the author"):
        signed.enter(topics.VERIFIER, {"name": "Correlator", "competency": "Level 2", "date": "2026-01-05"})
    sign(signed)
    assert signed.open_items() == []


def test_a_desk_check_that_is_not_true_needs_a_resolution(job):
    job.enter(topics.DESKTOP[2], {"true": "no"})
    assert job.fault(topics.DESKTOP[2]) == "not true, and not resolved"
    job.enter(topics.DESKTOP[2], {"true": "no", "resolution": "The CCC was drawn in"})
    assert job.fault(topics.DESKTOP[2]) == ""


def test_a_change_to_the_record_or_the_design_makes_signatures_stale_but_booking_in_does_not(signed):
    signed.enter(topics.BOOKING, {"booked_in": "2026-06-01"})
    assert signed.open_items() == []
    moved = Job(Design(signed.design.project.with_items([item("J1", "joint", "Main", 300)])), signed.journal)
    assert moved.fault(topics.CONFIRMED) == STALE
    assert "the design has changed" in moved.site_fault(check_of(moved, "item/J1"))
    signed.enter(topics.JOB, {"number": "other", "designer": "Designer"})
    assert [signed.fault(topic) for topic in topics.CONFIRMATIONS] == [STALE] * 3


def test_half_a_sign_off_is_refused(job):
    with pytest.raises(InputError, match="competency"):
        job.enter(topics.CONFIRMED, {"name": "Design manager"})


def test_two_laptops_merge_with_their_conflict_shown_and_nothing_lost(signed, tmp_path):
    shutil.copytree(tmp_path / "a.files", tmp_path / "b.files")
    other, each = job_at(tmp_path / "b.lineside"), check_of(signed, "item/J1")
    (tmp_path / "IMG 1.JPG").write_bytes(b"photo")
    signed.observe(each, "agrees", "First laptop")
    other.observe(each, "missing", "Second laptop", photos=[tmp_path / "IMG 1.JPG"])
    assert str(merge(signed, tmp_path / "b.lineside")) == "Entries added: 2. Conflicts to settle: 1."
    assert {entry.values["result"] for entry in signed.journal.current(each.subject)} == {"agrees", "missing"}
    assert "Insulated joint J1: two entries conflict" in signed.open_items()
    assert [path.read_bytes() for path in signed.journal.photos(each.subject)] == [b"photo"]
    signed.observe(each, "agrees", "First laptop")
    assert str(merge(signed, tmp_path / "b.lineside")) == "Entries added: 0. Conflicts to settle: 0."
    assert len(signed.journal.history(each.subject)) == 4


def test_another_job_is_not_merged(signed, tmp_path):
    job_at(tmp_path / "b.lineside").enter(topics.JOB, {"number": "77"})
    with pytest.raises(InputError, match="that is job 77"):
        merge(signed, tmp_path / "b.lineside")


@given(st.lists(st.tuples(st.booleans(), st.sampled_from("xy"), st.sampled_from("123m")), max_size=8))
def test_merging_both_ways_leaves_both_with_every_entry(tmp_path_factory, steps):
    folder = tmp_path_factory.mktemp("laptops")
    pair = [journal_of(folder / "a.lineside"), journal_of(folder / "b.lineside")]
    for side, subject, value in steps:
        pair[side].merge(pair[not side]) if value == "m" else pair[side].add(subject, {"value": value})
    pair[0].merge(pair[1])
    pair[1].merge(pair[0])
    one, other = journal_of(folder / "a.lineside"), journal_of(folder / "b.lineside")
    assert sum(len(one.history(subject)) for subject in one.subjects()) == sum(value != "m" for *_, value in steps)
    assert [one.current(subject) for subject in "xy"] == [other.current(subject) for subject in "xy"]


def test_every_entry_that_was_acknowledged_survives_a_kill(tmp_path):
    script = (
        "import itertools, pathlib, sys\nfrom tests.support.storing import journal_of\n"
        "journal = journal_of(pathlib.Path(sys.argv[1]))\n"
        "for n in itertools.count():\n    journal.add(str(n), {'n': str(n)})\n    print(n, flush=True)"
    )
    with subprocess.Popen([sys.executable, "-c", script, tmp_path / "a.lineside"], stdout=subprocess.PIPE) as process:
        done = [process.stdout.readline().decode().strip() for _ in range(20)]
        process.kill()
    assert [journal_of(tmp_path / "a.lineside").values(n) for n in done] == [{"n": str(n)} for n in range(20)]


@pytest.mark.parametrize(("content", "cause"), [(b'{"version": 99, "x": 1}', "newer Lineside"), (b'{"ver', "damaged")])
def test_an_entry_that_cannot_be_read_is_never_skipped(signed, tmp_path, content, cause):
    (signed.journal.folder / "bad.json").write_bytes(content)
    with pytest.raises(InputError, match=f"bad.json.*{cause}"):
        journal_of(tmp_path / "a.lineside")


@pytest.mark.parametrize("name", ["version-1.lineside", "version-2.lineside", "packed-1.lineside-job"])
def test_a_record_and_its_signature_of_each_version_still_hold(name):
    with opened(Path(__file__).parents[1] / "model" / "projects" / name) as folder:
        stored = Job(Design(folder.project), folder.journal())
        assert (stored.journal.values("job")["number"], stored.fault(topics.CONFIRMED)) == ("J-1", "")
