"""A command that fills a folder replaces only what Lineside can show that it wrote."""

import pytest

from designer.storage.project_folder import ProjectFolder
from tests.support.jobs import numbered, record_of
from tests.support.storing import contents

PARTS = ("--part", "tables", "--part", "schedules")


@pytest.fixture
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return numbered(tmp_path / "job.lineside", "A-1").path


@pytest.mark.parametrize("name", ["design.lineside", "logic.txt", "schedule.csv", "register.csv", "package.pdf"])
def test_a_package_never_replaces_a_users_own_file(job, lineside, tmp_path, name):
    (tmp_path / name).write_text("mine")
    before, outcome = contents(tmp_path), lineside("package", job, "-o", ".", *PARTS)
    assert (outcome.status, name in outcome.err, contents(tmp_path)) == (2, True, before)


def test_a_package_replaces_the_last_one_and_leaves_the_rest(job, lineside, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert lineside("package", job, "-o", ".", *PARTS).status == 0
    assert lineside("package", job, "-o", ".", "--part", "tables").status == 0
    assert ((tmp_path / "notes.txt").read_text(), (tmp_path / "schedule.csv").exists()) == ("mine", False)


@pytest.mark.parametrize("name", ["logic.txt", "package.pdf", "register.csv"])
def test_a_packages_file_that_was_edited_is_the_users(job, lineside, tmp_path, name):
    lineside("package", job, "-o", "out", *PARTS)
    with (tmp_path / "out" / name).open("ab") as file:
        file.write(b"checked\n")
    before = contents(tmp_path)
    assert (lineside("package", job, "-o", "out", *PARTS).status, contents(tmp_path)) == (2, before)


def test_a_packages_project_is_not_replaced_once_a_job_is_begun_on_it(job, lineside, tmp_path):
    lineside("package", job, "-o", "out", *PARTS)
    ProjectFolder.open(tmp_path / "out" / "design.lineside").start_afresh()
    ProjectFolder.open(tmp_path / "out" / "design.lineside").journal().add("check", {"result": "agrees"})
    other = numbered(tmp_path / "other.lineside", "B-2").path
    assert "design.lineside" in lineside("package", other, "-o", "out", *PARTS).err
    assert record_of(tmp_path / "out" / "design.lineside") == {"check": {"result": "agrees"}}


def test_finishing_a_killed_delivery_never_replaces_a_file_made_since(job, lineside, tmp_path):
    (tmp_path / "unfinished-package-0123abcd" / "ready").mkdir(parents=True)
    (tmp_path / "unfinished-package-0123abcd" / "ready" / "logic.txt").write_text("ours")
    (tmp_path / "logic.txt").write_text("mine")
    assert lineside("package", job, "-o", ".", *PARTS).status == 2
    assert (tmp_path / "logic.txt").read_text() == "mine"


def test_the_demo_runs_again_but_never_over_the_users_work(lineside, tmp_path):
    demo = ("demo", "-o", tmp_path, "--example", "boundary")
    assert lineside(*demo).status == 0
    ProjectFolder.open(tmp_path / "boundary.lineside").journal().add("check", {"result": "agrees"})
    assert lineside(*demo).status == 0
    assert record_of(tmp_path / "boundary.lineside") == {"check": {"result": "agrees"}}

    lineside("override", tmp_path / "boundary.lineside", "joint_offset", "4", "--reason", "R")
    (tmp_path / "equipment.csv").write_text("mine")
    before, outcome = contents(tmp_path), lineside(*demo)
    assert (outcome.status, contents(tmp_path)) == (2, before)
    assert "boundary.lineside, equipment.csv" in outcome.err
