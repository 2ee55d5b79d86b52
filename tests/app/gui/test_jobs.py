"""Saving, packing and merging a job in the window never loses or mixes work."""

import shutil

import pytest

from app.gui.correlation.job_record import JobRecord
from designer.storage.project_folder import ProjectFolder
from tests.support.jobs import numbered, record_of
from tests.support.user import show_without_blocking


@pytest.fixture
def office(tmp_path):
    (tmp_path / "office").mkdir()
    return numbered(tmp_path / "office" / "a.lineside", "A-1")


def save_as(user, *answers):
    user.answering(lambda: user.key("Ctrl+Shift+S"), *answers)


def test_save_as_over_another_job_keeps_both_apart(start, office, tmp_path):
    other = numbered(tmp_path / "b.lineside", "B-2", checked=True)
    before, user = record_of(other.path), start(path=office.path)
    save_as(user, tmp_path / "b", "Replace it", "OK")
    (kept,) = tmp_path.glob("b (replaced *).lineside")
    assert kept.name in user.told[-1]
    assert (record_of(tmp_path / "b.lineside"), record_of(kept)) == (record_of(office.path), before)


def test_save_as_with_the_source_unreachable_saves_nothing_unless_told_to(start, office, tmp_path):
    user, copy = start(path=office.path), tmp_path / "copy.lineside"
    (tmp_path / "office").rename(tmp_path / "unplugged")
    save_as(user, copy, "Go back")
    assert "the whole job cannot be read" in user.told[-1]
    assert (copy.exists(), user.document.path) == (False, office.path)

    save_as(user, copy, "Save the design alone")
    assert (record_of(copy), user.document.path) == ({}, copy)
    assert ProjectFolder.open(copy).identity == office.identity


def test_a_name_with_a_dot_gets_a_folder_of_its_own(start, office, tmp_path):
    user = start(path=office.path)
    save_as(user, tmp_path / "Stage 1.2")
    assert user.document.path.name == "Stage 1.2.lineside"
    assert (tmp_path / "Stage 1.2.files").is_dir()


def test_a_new_job_starts_with_no_record_and_is_not_taken_for_the_old(start, office, tmp_path):
    user = start(path=office.path)
    user.answering(lambda: user.menu("Save as a new job"), tmp_path / "new.lineside")
    assert record_of(tmp_path / "new.lineside") == {}
    assert ProjectFolder.open(tmp_path / "new.lineside").identity != office.identity
    assert record_of(office.path)["job"] == {"number": "A-1"}


def test_a_job_goes_to_site_and_back_as_one_file(start, office, tmp_path, monkeypatch):
    show_without_blocking(monkeypatch)
    user = start(path=office.path)
    user.answering(lambda: user.menu("Pack the job as one file"), tmp_path / "out")
    user.answering(lambda: user.key("Ctrl+O"), tmp_path / "out.lineside-job", tmp_path / "site.lineside")
    assert user.document.path == tmp_path / "site.lineside"
    user.document.raise_discrepancies([("J1 is missing", "")])
    user.answering(lambda: user.menu("Pack the job as one file"), tmp_path / "back")

    user.answering(lambda: user.key("Ctrl+O"), office.path)
    user.menu("Job record")
    merge = user.window.findChild(JobRecord).buttons["Merge…"]
    user.answering(lambda: user.push(merge), tmp_path / "back.lineside-job", "OK")
    assert user.told[-1] == "Entries added: 1. Conflicts to settle: 0."
    assert record_of(office.path) == record_of(tmp_path / "site.lineside")


@pytest.mark.parametrize(("answer", "number"), [("Set them aside", None), ("They are this job's", "A-1")])
def test_a_record_under_another_project_is_settled_in_a_click(start, office, tmp_path, monkeypatch, answer, number):
    show_without_blocking(monkeypatch)
    shutil.copy(numbered(tmp_path / "b.lineside", "B-2").path, office.path)
    user = start(path=office.path)
    user.answering(lambda: user.menu("Job record"), answer)
    assert user.window.findChild(JobRecord).job.journal.values("job").get("number") == number
