"""A job's record stays with its own project: never lost, never mixed, and never taken for empty."""

import itertools
import os
import pickle
import shutil
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from app import api
from designer.correlation.job import Job
from designer.correlation.merge import AnotherProjectError, merge
from designer.correlation.readiness import not_ready
from designer.editing.confirming import all_confirmed
from designer.errors import InputError
from designer.model.project import Underlay
from designer.railway.design import Design
from designer.rules.checking.report import check
from designer.storage import packed_job
from designer.storage.journal import ForeignRecordError
from designer.storage.project_folder import MissingRecordError, ProjectFolder, UnreadableJobError
from drawings.examples import example_files
from tests.support.faults import EVERY_STEP, before_step, no_space
from tests.support.jobs import numbered, record_of
from tests.support.pdf import pdf_text
from tests.support.storing import contents

RELEASED = Path(__file__).with_name("released")


@pytest.fixture
def a(tmp_path):
    return numbered(tmp_path / "a.lineside", "A-1", checked=True)


@pytest.fixture
def b(tmp_path):
    return numbered(tmp_path / "b.lineside", "B-2", checked=True)


def job_in(path):
    folder = ProjectFolder.open(path)
    return Job(Design(folder.project), folder.journal())


def set_aside(folder):
    (kept,) = folder.glob("* (replaced *).lineside")
    return kept


# Saving under a name.


def test_save_as_over_another_job_takes_none_of_its_checks_and_keeps_it_whole(a, b, tmp_path):
    ours, theirs = record_of(a.path), record_of(b.path)
    (note,) = a.save_as(b.path, a.project)
    assert record_of(b.path) == ours
    assert (record_of(kept := set_aside(tmp_path)), ProjectFolder.open(kept).project) == (theirs, b.project)
    assert kept.name in note


def test_save_as_over_a_copy_that_became_another_job_mixes_nothing(a, tmp_path):
    copy = ProjectFolder.open(a.path)
    copy.save_as(tmp_path / "copy.lineside", a.project)
    copy.journal().add("site/item/J9", {"result": "agrees"})
    ours = record_of(a.path)
    a.save_as(copy.path, a.project)
    assert record_of(copy.path) == ours
    assert "site/item/J9" in record_of(set_aside(tmp_path))


def test_save_as_over_an_older_copy_of_the_job_sets_nothing_aside(a, tmp_path):
    ProjectFolder.open(a.path).save_as(tmp_path / "copy.lineside", a.project)
    a.journal().add("later", {"said": "yes"})
    assert a.save_as(tmp_path / "copy.lineside", a.project) == []
    assert record_of(tmp_path / "copy.lineside") == record_of(tmp_path / "a.lineside")


def test_an_import_over_an_old_name_never_prints_the_old_job_number(lineside, b, tmp_path):
    theirs, form = record_of(b.path), tmp_path / "form.pdf"
    notes = lineside("import", example_files("junction")[0], "-o", b.path, "--json").json["notes"]
    assert lineside("form", b.path, "ESI0514F-01", "-o", form).status == 0
    assert "B-2" not in pdf_text(form)
    assert record_of(set_aside(tmp_path)) == theirs
    assert set_aside(tmp_path).name in notes[-1]


def test_an_import_of_the_same_job_keeps_its_record(lineside, b, tmp_path):
    assert lineside("import", example_files("junction")[0], "-o", b.path, "--same-job").status == 0
    lineside("form", b.path, "ESI0514F-01", "-o", tmp_path / "form.pdf")
    assert "B-2" in pdf_text(tmp_path / "form.pdf")


def test_a_project_with_another_ending_never_takes_its_namesakes_folder(a, b, tmp_path):
    ours, theirs = record_of(a.path), record_of(b.path)
    assert b.save_as(tmp_path / "a.rev2", b.project) == []
    assert (record_of(a.path), record_of(tmp_path / "a.rev2")) == (ours, theirs)


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege on Windows")
def test_a_link_to_a_project_leads_to_its_record(a, tmp_path):
    (tmp_path / "link.lineside").symlink_to(a.path)
    assert record_of(tmp_path / "link.lineside") == record_of(a.path)


def test_a_disk_that_fills_at_any_step_of_a_save_as_leaves_all_as_it_was(a, tmp_path):
    refused = 0
    for step in itertools.count():
        other = numbered(tmp_path / str(step) / "b.lineside", "B-2", checked=True).path
        before, source = contents(other.parent), ProjectFolder.open(a.path)
        try:
            with before_step(step, no_space) as steps:
                source.save_as(other, a.project)
            assert record_of(other) == record_of(a.path)
        except InputError:
            assert contents(other.parent) == before
            refused += 1
        if len(steps) <= step:
            break
    assert refused > 20


def test_a_kill_at_any_step_of_a_save_as_leaves_the_other_job_whole(a, b, tmp_path):
    theirs, ours, seen = record_of(b.path), record_of(a.path), []

    def readable(path):
        with suppress(MissingRecordError):
            return record_of(path)

    def look():
        seen.append([readable(path) for path in tmp_path.glob("b*.lineside")])

    with before_step(EVERY_STEP, look):
        a.save_as(b.path, a.project)
    assert len(seen) > 10
    assert all(theirs in records and all(each in (theirs, ours, None) for each in records) for records in seen)


# What cannot be read.


def _unplugged(folder):
    folder.rename(folder.with_name("elsewhere"))


def _record_gone(folder):
    shutil.rmtree(folder / "a.files")


def _a_file_in_its_place(folder):
    _record_gone(folder)
    (folder / "a.files").write_text("")


def _a_broken_link(folder):
    _record_gone(folder)
    (folder / "a.files").symlink_to(folder / "share")


def _one_entry_gone(folder):
    next(folder.glob("a.files/job/*.json")).unlink()


def _one_entry_cut_short(folder):
    next(folder.glob("a.files/job/*.json")).write_text('{"vers')


def _a_photo_gone(folder):
    next(folder.glob("a.files/job/*.jpg")).unlink()


def _an_underlay_gone(folder):
    next(folder.glob("a.files/*.png")).unlink()


@pytest.mark.parametrize(
    "mishap",
    [
        _unplugged,
        _record_gone,
        _a_file_in_its_place,
        _a_broken_link,
        _one_entry_gone,
        _one_entry_cut_short,
        _a_photo_gone,
        _an_underlay_gone,
    ],
)
def test_a_job_that_cannot_be_read_whole_is_never_copied(mishap, tmp_path):
    made = numbered(tmp_path / "stick" / "a.lineside", "A-1", checked=True)
    made.save(replace(made.project, underlays=(Underlay("scan", made.attachments.add(b"ink", ".png")),)))
    opened, loaded = ProjectFolder.open(made.path), api.load(made.path)
    mishap(tmp_path / "stick")
    with pytest.raises(UnreadableJobError):
        opened.save_as(tmp_path / "copy.lineside", opened.project)
    with pytest.raises(InputError):
        api.save(loaded, tmp_path / "copy.lineside")
    assert list(tmp_path.glob("copy*")) == []


@pytest.mark.parametrize("mishap", [_record_gone, _a_file_in_its_place, _a_broken_link, _one_entry_cut_short])
def test_a_form_is_never_printed_blank_for_a_record_that_cannot_be_read(mishap, a, lineside, tmp_path):
    mishap(tmp_path)
    outcome = lineside("form", a.path, "ESI0514F-01", "-o", tmp_path / "form.pdf")
    assert (outcome.status, "a.files" in outcome.err) == (2, True)
    assert lineside("check", a.path).status == 0


def test_nothing_is_entered_where_the_job_no_longer_is(tmp_path):
    journal = numbered(tmp_path / "stick" / "a.lineside", "A-1").journal()
    _unplugged(tmp_path / "stick")
    with pytest.raises(InputError, match="can no longer be reached"):
        journal.add("check", {"result": "agrees"})
    assert not (tmp_path / "stick").exists()


def test_saving_in_place_says_that_the_record_has_gone(a, tmp_path):
    _record_gone(tmp_path)
    (note,) = a.save(replace(a.project, name="Changed"))
    assert "have gone" in note
    assert ProjectFolder.open(a.path).project.name == "Changed"


def test_a_project_that_changed_on_disk_is_not_saved_over(a):
    ProjectFolder.open(a.path).save(replace(a.project, name="Theirs"))
    with pytest.raises(InputError, match="changed on disk"):
        a.save(replace(a.project, name="Ours"))


def test_overwriting_a_job_that_took_the_name_sets_that_aside(a, b, tmp_path):
    theirs = record_of(b.path)
    b.save_as(a.path, b.project)
    with pytest.raises(InputError, match="another project has taken"):
        a.journal()
    a.save(a.project, overwrite=True)
    assert record_of(a.path) == {}
    assert theirs in [record_of(path) for path in tmp_path.glob("a (replaced *).lineside")]


# Files that were copied by hand.


def test_another_projects_record_is_refused_until_it_is_settled(a, b, lineside, tmp_path):
    ours, theirs = record_of(a.path), contents(tmp_path / "b.files")
    shutil.copytree(tmp_path / "b.files", tmp_path / "a.files", dirs_exist_ok=True)
    for command in (
        ["form", a.path, "ESI0514F-01", "-o", tmp_path / "f.pdf"],
        ["package", a.path, "-o", tmp_path / "p"],
    ):
        assert "2 of the 4 entries" in lineside(*command).err
    assert lineside("record", a.path, "--set-aside").status == 0
    assert record_of(a.path) == ours
    assert contents(*tmp_path.glob("a (replaced *).files")) == theirs


def test_a_record_can_be_adopted(a, b, lineside):
    ours = record_of(a.path)
    shutil.copy(b.path, a.path)
    assert lineside("record", a.path, "--adopt").out == "Entries adopted: 2.\n"
    assert record_of(a.path) == ours


def test_a_project_that_was_copied_without_its_folder_says_so_until_it_starts_afresh(a, lineside, tmp_path):
    alone = shutil.copy(a.path, tmp_path / "alone.lineside")
    assert "has a job record, but it is not here" in lineside("pack", alone, "-o", tmp_path / "x.lineside-job").err
    assert lineside("record", alone, "--start-afresh").status == 0
    assert record_of(alone) == {}
    assert merge(job_in(alone), a.path).added == 2


def test_a_project_and_its_folder_can_be_renamed_together(a, tmp_path):
    ours = record_of(a.path)
    (tmp_path / "a.files").rename(tmp_path / "z.files")
    assert record_of(a.path.rename(tmp_path / "z.lineside")) == ours


def test_another_projects_record_is_merged_only_on_the_users_word(a, tmp_path):
    other = ProjectFolder(a.project)
    other.save_as(tmp_path / "other.lineside", a.project)
    other.journal().add("check", {"result": "agrees"})
    with pytest.raises(AnotherProjectError):
        merge(job_in(a.path), other.path)
    assert merge(job_in(a.path), other.path, same_job=True).added == 1
    assert record_of(a.path)["check"] == {"result": "agrees"}


# Scripts.


def test_a_script_saves_the_whole_job_wherever_it_saves(a, tmp_path):
    project = api.load(a.path)
    for name in ("x", "y", "a"):
        api.save(project, tmp_path / f"{name}.lineside")
        assert record_of(tmp_path / f"{name}.lineside")["job"] == {"number": "A-1"}
    api.save(pickle.loads(pickle.dumps(project)), a.path)
    assert list(tmp_path.glob("*replaced*")) == []


def test_a_script_is_warned_when_it_prints_another_projects_record(a, b, tmp_path):
    with pytest.warns(UserWarning, match="another project"):
        api.write_form(api.load(a.path), "ESI0514F-01", tmp_path / "form.pdf", job_of=b.path)


# What version 1 stored.


@pytest.fixture
def released(tmp_path):
    """Written by the released version: signed, received and reviewed, with a photo, an underlay and waivers."""
    return shutil.copytree(RELEASED, tmp_path / "released") / "signed.lineside"


def lapses(path):
    """Why a job is not ready, leaving out what version 1 passed over in silence."""
    job = job_in(path)
    findings = check(job.live).findings
    assert sum(finding.waiver is not None for finding in findings) == len(job.live.project.waivers)
    return [reason for reason in not_ready(job) if not reason.startswith("Not checked, and not waived")]


def test_confirming_what_a_version_1_job_assumed_leaves_its_signatures_good(released):
    folder = ProjectFolder.open(released)
    assert check(Design(folder.project)).assumptions
    folder.save(all_confirmed(folder.project))
    assert (lapses(released), check(job_in(released).live).assumptions) == ([], [])


def test_a_version_1_job_opens_signed_and_untouched(released):
    assert lapses(released) == []
    assert contents(released.parent) == contents(RELEASED)


@pytest.mark.parametrize("way", ["save", "save as", "pack"])
def test_version_1_signatures_stay_good_through_an_upgrade(released, tmp_path, way):
    folder, path = ProjectFolder.open(released), released if way == "save" else tmp_path / "new.lineside"
    if way == "pack":
        packed_job.pack(folder.whole(folder.project), tmp_path / "job.lineside-job")
        assert packed_job.unpack(tmp_path / "job.lineside-job", path) == []
    else:
        assert folder.save_as(path, folder.project) == []
    assert b'"version": 2' in path.read_bytes()
    assert lapses(path) == []
    assert record_of(path) == record_of(RELEASED / "signed.lineside")
    assert ProjectFolder.open(path).attachments.read(folder.project.underlays[0].file).startswith(b"\x89PNG")


def test_a_change_after_an_upgrade_still_makes_a_signature_stale(released):
    folder = ProjectFolder.open(released)
    folder.save(replace(folder.project, name="Changed"))
    assert any("stale" in reason for reason in not_ready(job_in(released)))


def test_a_version_1_record_is_never_a_new_projects(released, a):
    shutil.copy(a.path, released)
    with pytest.raises(ForeignRecordError):
        job_in(released)


def test_an_upgraded_record_is_never_another_version_1_projects(released):
    other, folder = released.read_bytes().replace(b"Signed", b"Other"), ProjectFolder.open(released)
    folder.save(folder.project)
    released.write_bytes(other)
    with pytest.raises(ForeignRecordError):
        job_in(released)


def test_line_endings_do_not_change_a_version_1_identity(released):
    identity = ProjectFolder.open(released).identity
    released.write_bytes(released.read_bytes().replace(b"\n", b"\r\n"))
    assert ProjectFolder.open(released).identity == identity


def test_two_version_1_laptops_whose_designs_parted_still_merge(released, tmp_path):
    site = shutil.copytree(RELEASED, tmp_path / "site") / "signed.lineside"
    site.write_bytes(site.read_bytes().replace(b"Signed", b"On site"))
    ProjectFolder.open(site).journal().add("note", {"said": "yes"})
    assert merge(job_in(released), site).added == 1
    assert record_of(released)["note"] == {"said": "yes"}


# Any sequence.

NAMES = st.sampled_from("abc")


@given(
    st.lists(st.tuples(st.sampled_from(["new", "enter", "save as", "new job", "travel"]), NAMES, NAMES), max_size=12)
)
def test_no_sequence_of_saves_loses_an_entry_or_gives_it_to_another_job(tmp_path_factory, steps):
    folder, project = tmp_path_factory.mktemp("jobs"), api.load(RELEASED / "signed.lineside")
    expected, made = {}, set()
    for number, (step, one, other) in enumerate(steps):
        source, target = folder / f"{one}.lineside", folder / f"{other}.lineside"
        if step == "new" or one not in expected:
            ProjectFolder(project).save_as(source, project)
            expected[one] = set()
        elif step == "enter":
            ProjectFolder.open(source).journal().add(str(number), {"said": "yes"})
            expected[one].add(str(number))
            made.add(str(number))
        elif step == "travel":
            packed_job.pack(ProjectFolder.open(source).whole(project), folder / "x.lineside-job")
            packed_job.unpack(folder / "x.lineside-job", target)
            expected[other] = set(expected[one])
        elif step == "save as":
            ProjectFolder.open(source).save_as(target, project)
            expected[other] = set(expected[one])
        else:
            ProjectFolder.open(source).save_design_as(target, project, new_job=True)
            expected[other] = set()
        assert {name: set(record_of(folder / f"{name}.lineside")) for name in expected} == expected
        assert {subject for path in folder.glob("*.lineside") for subject in record_of(path)} == made
