"""Jobs that were copied, cut short or changed behind Lineside's back."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest
from msgspec.structs import replace

from app import api
from designer.correlation import topics
from designer.correlation.job import Job
from designer.errors import InputError
from designer.railway.design import Design
from designer.storage.journal import ForeignRecordError
from designer.storage.packed_job import pack, unpack
from designer.storage.project_folder import MissingRecordError, ProjectFolder
from drawings.comparing.review import Decision, Review
from drawings.issued_plans import Issue
from forms.package.assembly import package
from tests.support.jobs import complete, job_at, numbered, record_of
from tests.support.pdf import pdf_text

COVERINGS = ("design", "correlation", "readiness")
RELEASED = next(Path(__file__).with_name("released").glob("*.lineside"))


def released(folder):
    return Path(shutil.copytree(RELEASED.parent, folder), RELEASED.name)


def test_recovered_work_never_replaces_a_job_that_has_since_taken_its_name(tmp_path):
    ours, theirs = (numbered(tmp_path / f"{name}.lineside", name, checked=True) for name in "ab")
    ours.write_spare(tmp_path / "spare.lineside", ours.project)
    record = record_of(theirs.path)
    for old, new in (("a", "old"), ("b", "a")):
        for suffix in (".lineside", ".files"):
            (tmp_path / f"{old}{suffix}").rename(tmp_path / f"{new}{suffix}")
    recovered = ProjectFolder.open(tmp_path / "spare.lineside")
    recovered.return_to(ours.path, ours.known_digest)
    with pytest.raises(InputError, match="changed on disk"):
        recovered.save(recovered.project)
    recovered.save(recovered.project, overwrite=True)
    assert record_of(next(tmp_path.glob("a (replaced *).lineside"))) == record


def test_decisions_outlast_an_upgrade_of_the_project(tmp_path):
    old, new = numbered(tmp_path / "old.lineside", "1").path, released(tmp_path / "job")
    review = Review(old, new)
    review.decide(review.entries[0], Decision("New is right"))
    folder = ProjectFolder.open(new)
    folder.journal().add("job", {"number": "2"})
    assert b'"version": 2' in new.read_bytes()
    review.require_unchanged()
    assert Review(old, new).decision(review.entries[0]) == Decision("New is right")


def test_an_upgraded_project_does_not_take_over_another_record_of_version_1(tmp_path):
    ours, theirs = released(tmp_path / "ours"), released(tmp_path / "theirs")
    folder = ProjectFolder.open(ours)
    folder.save(folder.project)
    assert record_of(ours) == record_of(theirs)
    shutil.copy(ours, theirs)
    with pytest.raises(ForeignRecordError):
        record_of(theirs)
    assert ProjectFolder.open(theirs).adopt_record()
    assert record_of(ours) == record_of(theirs)


def test_a_record_that_lacks_entries_is_a_draft(tmp_path):
    job = job_at(tmp_path / "a.lineside")
    job.journal.add("note", {"text": "first"})
    complete(job, tmp_path)
    assert job.open_items() == []
    (job.journal.folder / job.journal.current("note")[0].file_name).unlink()
    folder = ProjectFolder.open(tmp_path / "a.lineside")
    assert (
        Job(job.live, folder.journal())
        .open_items()[-1]
        .startswith("Entries are missing from the job record: at least 1")
    )
    assert "missing" in folder.whole(folder.project).notes[0]
    folder.journal().add("note", {"text": "later"})
    assert folder.journal().shortfall()
    folder.start_afresh()
    assert folder.journal().shortfall() == []


@pytest.mark.parametrize("upgraded", [False, True])
def test_entries_of_version_1_are_set_aside_with_the_project_that_claimed_them(tmp_path, upgraded):
    path = released(tmp_path / "job")
    elsewhere = path.read_bytes().replace(b'"tracks"', b'"revisions": [{"name": "Z"}], "tracks"')
    folder = ProjectFolder.open(path)
    folder.save(folder.project)
    (other := tmp_path / "other.lineside").write_bytes(elsewhere)
    if upgraded:
        folder = ProjectFolder.open(other)
        folder.save(folder.project)
    shutil.copy(other, path)
    ProjectFolder.open(path).set_record_aside()
    assert record_of(path) == {}


def test_a_photo_that_was_cut_short_is_never_copied_and_a_merge_mends_it(tmp_path):
    ours = numbered(tmp_path / "a.lineside", "A-1", checked=True)
    good = ProjectFolder.open(ours.path)
    good.save_as(tmp_path / "good.lineside", good.project)
    next(tmp_path.glob("a.files/job/*.jpg")).write_bytes(b"A")
    assert "damaged" in Job(Design(ours.project), ours.journal()).open_items()[-1]
    with pytest.raises(InputError, match="cut short"):
        ours.save_as(tmp_path / "copy.lineside", ours.project)
    ours.journal().merge(good.journal())
    assert record_of(ours.path) == record_of(good.path)


def test_saving_keeps_the_word_of_a_record_that_another_began(tmp_path):
    job_at(tmp_path / "a.lineside")
    first = ProjectFolder.open(tmp_path / "a.lineside")
    ProjectFolder.open(first.path).journal().add("job", {"number": "1"})
    first.save(first.project, overwrite=True)
    with pytest.raises(MissingRecordError):
        record_of(shutil.copy(first.path, tmp_path / "alone.lineside"))


def test_the_design_in_a_package_says_that_its_record_is_elsewhere(tmp_path):
    folder = numbered(tmp_path / "a.lineside", "A-1")
    made = package(Job(Design(folder.project), folder.journal()), Issue(), ["arrangement"])
    (tmp_path / "design.lineside").write_bytes(made.files["design.lineside"])
    with pytest.raises(MissingRecordError):
        record_of(tmp_path / "design.lineside")


def test_a_form_never_shows_another_projects_signatures(tmp_path):
    complete(job_at(tmp_path / "signed.lineside"), tmp_path)
    other = numbered(tmp_path / "other.lineside", "B-2")
    with pytest.warns(UserWarning, match="another project"):
        api.write_form(api.load(other.path), "ESI0514F-01", tmp_path / "f.pdf", job_of=tmp_path / "signed.lineside")
    assert "DRAFT" in pdf_text(tmp_path / "f.pdf")


def saved_as(source, target):
    folder = ProjectFolder.open(source)
    folder.save_as(target, folder.project)


def unpacked(source, target):
    folder = ProjectFolder.open(source)
    pack(folder.whole(folder.project), source.with_suffix(".lineside-job"))
    return unpack(source.with_suffix(".lineside-job"), target)


def merged(source, target):
    folder = ProjectFolder.open(source)
    folder.save_design_as(target, folder.project)
    folder.journal().merge(ProjectFolder.open(source).journal())


def adopted(source, target):
    folder = ProjectFolder.open(source)
    folder.save_design_as(target, folder.project)
    shutil.copytree(source.with_suffix(".files"), target.with_suffix(".files"), dirs_exist_ok=True)
    ProjectFolder.open(target).adopt_record()


@pytest.mark.parametrize("carry", [saved_as, unpacked, merged, adopted])
def test_a_missing_entry_of_version_1_is_told_however_the_job_was_upgraded(tmp_path, carry):
    source, target = released(tmp_path / "old"), tmp_path / "new.lineside"
    carry(source, target)
    assert record_of(target) == record_of(source)
    journal = ProjectFolder.open(target).journal()
    assert journal.shortfall() == []
    (journal.folder / journal.history(journal.subjects()[0])[0].file_name).unlink()
    assert ProjectFolder.open(target).journal().shortfall()


def test_a_job_of_version_1_can_be_unpacked_over_itself(tmp_path):
    path = released(tmp_path / "job")
    record = record_of(path)
    assert unpacked(path, path) == []
    assert record_of(path) == record


def test_two_jobs_of_version_1_with_one_design_stay_apart(tmp_path):
    ours, theirs = released(tmp_path / "ours"), released(tmp_path / "theirs")
    entries = sorted(theirs.parent.rglob("job/*.json"))
    other = json.loads(entries[0].read_bytes()) | {"id": "1" * 32, "replaces": []}
    for entry in entries:
        entry.unlink()
    entries[0].with_stem(other["id"]).write_text(json.dumps(other))
    assert ProjectFolder.open(ours).identity != ProjectFolder.open(theirs).identity


def test_doing_without_an_entry_makes_signatures_stale(tmp_path):
    job = job_at(tmp_path / "a.lineside")
    complete(job, tmp_path)
    signed = {job.fingerprint(covering) for covering in COVERINGS}
    job.journal.add("note", {"text": "made after signing"})
    job.journal.add(topics.BOOKING.subject, {"note": "which no signature covers"})
    (job.journal.folder / job.journal.current("note")[0].file_name).unlink()
    folder = ProjectFolder.open(tmp_path / "a.lineside")
    assert "in doubt" in Job(job.live, folder.journal()).fault(topics.CONFIRMED)
    assert "signed again" in folder.start_afresh()
    assert signed.isdisjoint(map(Job(job.live, folder.journal()).fingerprint, COVERINGS))


def test_an_entry_that_came_back_is_missed_when_it_is_lost_again(tmp_path):
    whole = numbered(tmp_path / "a.lineside", "A-1")
    whole.journal().add("note", {"text": "first"})
    whole.journal().add("later", {"text": "second"})
    name = whole.journal().current("note")[0].file_name
    saved_as(whole.path, tmp_path / "b.lineside")
    (tmp_path / "b.files/job" / name).unlink()
    ProjectFolder.open(tmp_path / "b.lineside").start_afresh()
    ProjectFolder.open(tmp_path / "b.lineside").journal().merge(whole.journal())
    (tmp_path / "b.files/job" / name).unlink()
    assert ProjectFolder.open(tmp_path / "b.lineside").journal().shortfall()


def test_an_upgraded_record_can_be_copied_by_hand_over_its_own_version_1_folder(tmp_path):
    path = released(tmp_path / "job")
    record = record_of(path)
    saved_as(path, tmp_path / "site.lineside")
    shutil.copytree(tmp_path / "site.files", path.with_suffix(".files"), dirs_exist_ok=True)
    assert record_of(path) == record


def test_doing_without_the_same_entry_twice_makes_signatures_stale_twice(tmp_path):
    whole = numbered(tmp_path / "a.lineside", "A-1")
    whole.journal().add("note", {"text": "first"})
    whole.journal().add("later", {"text": "second"})
    saved_as(whole.path, copy := tmp_path / "b.lineside")
    fingerprints = set()
    for _ in range(2):
        (tmp_path / "b.files/job" / whole.journal().current("note")[0].file_name).unlink()
        ProjectFolder.open(copy).start_afresh()
        fingerprints.add(Job(Design(whole.project), ProjectFolder.open(copy).journal()).fingerprint("design"))
        ProjectFolder.open(copy).journal().merge(whole.journal())
    assert len(fingerprints) == 2


def test_the_last_entry_of_either_copy_is_missed_after_a_merge(tmp_path):
    office = numbered(tmp_path / "office.lineside", "1")
    laptop = ProjectFolder.open(office.path)
    laptop.save_as(tmp_path / "laptop.lineside", laptop.project)
    laptop.journal().add("from site", {"said": "withdrawn"})
    office.journal().add("from the office", {"said": "booked"})
    office.journal().merge(laptop.journal())
    laptop.journal().merge(office.journal())
    whole = office.journal()
    assert whole.entries == laptop.journal().entries
    assert not whole.shortfall()
    for subject in ("from site", "from the office"):
        path = whole.folder / whole.current(subject)[0].file_name
        content = path.read_bytes()
        path.unlink()
        assert ProjectFolder.open(office.path).journal().shortfall()
        path.write_bytes(content)


@pytest.mark.parametrize(("there", "wanted"), [("b.lineside", "b"), ("b", "b.lineside"), ("b.2.lineside", "b.2")])
def test_a_name_that_would_share_another_projects_folder_is_refused(tmp_path, there, wanted):
    ours, theirs = numbered(tmp_path / "a.lineside", "1"), numbered(tmp_path / there, "2")
    record = record_of(theirs.path)
    with pytest.raises(InputError, match="would share the folder"):
        ours.save_as(tmp_path / wanted, ours.project)
    assert record_of(theirs.path) == record


def test_a_project_never_replaces_a_packed_job(tmp_path):
    ours, packed = numbered(tmp_path / "a.lineside", "1"), tmp_path / "site.lineside-job"
    packed.write_bytes(b"PK\x03\x04")
    with pytest.raises(InputError, match="packed job"):
        ours.save_as(packed, ours.project)


def test_an_earlier_photo_of_a_check_is_missed_and_a_later_one_makes_signatures_stale(tmp_path):
    folder = numbered(tmp_path / "a.lineside", "1", checked=True)
    job = Job(Design(folder.project), folder.journal())
    check, before = job.checks[0], job.fingerprint()
    (first,) = job.journal.photos(check.subject)
    job.journal.add(check.subject, {"result": "agrees"}, check.design, [(b"another", ".jpg")])
    assert job.fingerprint() != before
    assert not job.journal.damage()
    first.write_bytes(b"")
    assert job.journal.damage()


def test_a_signature_covers_which_check_has_which_photo_whatever_release_entered_it(tmp_path):
    folder = numbered(tmp_path / "a.lineside", "1", checked=True)
    job = Job(Design(folder.project), folder.journal())
    other, answer = job.checks[1], {"result": "agrees"}
    job.journal.add(other.subject, answer, other.design)
    before = job.fingerprint()
    job.journal.add(other.subject, answer, other.design, [(b"1", ".jpg")])
    assert job.fingerprint() != before
    (entry,) = job.journal.current(other.subject)
    (job.journal.folder / entry.file_name).write_bytes(replace(entry, follows=()).content)
    assert Job(job.live, folder.journal()).fingerprint() == job.fingerprint()


def test_of_saves_at_the_same_moment_only_one_succeeds(tmp_path):
    path = numbered(tmp_path / "a.lineside", "1").path
    folders, ready = [ProjectFolder.open(path) for _ in range(6)], Barrier(6)

    def save(number):
        ready.wait()
        try:
            folders[number].save(replace(folders[number].project, name=f"Edit {number}"))
        except InputError:
            return None
        return f"Edit {number}"

    with ThreadPoolExecutor(6) as pool:
        saved = [name for name in pool.map(save, range(6)) if name]
    assert saved == [ProjectFolder.open(path).project.name]
