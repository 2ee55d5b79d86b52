"""Nothing that was acknowledged is lost to a kill or a full disk."""

import itertools
import json
import os
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

from app.gui.document.exports import suggested_name
from app.gui.files import autosave as recovery
from designer.errors import InputError
from designer.model.project import Project
from designer.storage.project_file import load
from designer.storage.project_folder import ProjectFolder
from tests.support import killing
from tests.support.faults import before_step, files_limited_to, no_space, unfinished
from tests.support.layouts import item, junction, project
from tests.support.storing import journal_of, save

ORIGINAL = project(junction(), item("J1", "joint", "Main", 20), item("J2", "joint", "Main", 300))
FULL = "No space left on device. Free some space"


@pytest.mark.skipif(sys.platform != "linux", reason="forks a process that has started Qt")
def test_400_kills_lose_nothing():
    command = [sys.executable, "-m", "tests.support.killing", "100"]
    results = json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[3]))
    assert list(results) == ["Saving", "Autosaving", "Entering", "Packaging"]
    for result in results.values():
        assert result["left a draft"] >= 15, "too few kills landed inside a write"
        assert result["most drafts at once"] <= 3


@pytest.mark.parametrize("kind", [killing.Saving, killing.Entering, killing.Packaging])
def test_a_disk_that_fills_at_each_step_in_turn(kind, qapp, tmp_path, monkeypatch):
    def tell(_, text):
        raise InputError(text)

    monkeypatch.setenv("LINESIDE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr("app.gui.files.open_and_save.tell", tell)
    work, acknowledged, refused = kind(tmp_path), [0], 0
    work.start()
    work.prepare(0)
    work.write(0)
    for number in itertools.count(1):
        # Each try differs from what is there, whichever of three packages that is.
        version = 3 * number + (acknowledged[-1] + 1) % 3
        work.prepare(version)
        try:
            with before_step(number - 1, no_space) as steps:
                work.write(version)
            acknowledged.append(version)
        except InputError as error:
            assert FULL in str(error)
            assert unfinished(tmp_path) == []
            refused += 1
        work.check(acknowledged, acknowledged[-1])
        if len(steps) < number:
            break
    assert refused >= 10


@pytest.fixture
def edited(start, tmp_path):
    save(ORIGINAL, tmp_path / "p.lineside")
    user = start(ORIGINAL, tmp_path / "p.lineside")
    user.click("J1")
    user.key("Del")
    assert user.window.files.autosave.write()
    return user


def test_a_failed_autosave_is_explained_once_keeps_the_last_and_is_tried_again(edited, qtbot, tmp_path, monkeypatch):
    (copy,) = tmp_path.rglob("autosave.lineside")
    monkeypatch.setattr(recovery, "RETRY", 50)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", lambda _: no_space())
        edited.click("J2")
        edited.answering(lambda: edited.key("Del"), "OK")
        assert "Autosave failed" in edited.told[0] and FULL in edited.told[0]
        edited.answering(lambda: qtbot.wait(200))
        assert edited.window.notice.text() == "Autosave failed, so save your work soon."
        assert (len(load(copy).items), unfinished(tmp_path)) == (1, [])
    qtbot.waitUntil(lambda: load(copy).items == ())


def test_work_is_offered_back_on_a_full_disk(start, tmp_path):
    code = """
import os, sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from tests.support.killing import Autosaving
application, work = QApplication([]), Autosaving(Path(sys.argv[1]))
work.start()
work.prepare(7)
work.write(7)
os._exit(0)
"""
    start()
    subprocess.check_call([sys.executable, "-c", code, tmp_path], cwd=Path(__file__).parents[3])
    with files_limited_to(0):
        found = recovery.leftovers()
    assert [load(each.copy).name for each in found] == ["7"]


def test_discarded_work_cannot_be_recovered_as_the_next_project(edited, tmp_path):
    edited.window.files.adopt(ProjectFolder(Project()), modified=True)
    assert [each for each in tmp_path.rglob("autosave.lineside") if load(each) != Project()] == []


def test_save_as_never_leaves_a_project_without_its_job_record(edited, tmp_path, monkeypatch):
    journal_of(tmp_path / "p.lineside").add("check", {"result": "differs"})
    monkeypatch.setattr("designer.storage.job_copy.write_atomically", Mock(side_effect=InputError(FULL)))
    edited.answering(edited.window.files.save_as, tmp_path / "copy.lineside", "OK")
    assert FULL in edited.told[-1]
    assert (edited.document.modified, (tmp_path / "copy.lineside").exists()) == (True, False)


def test_a_merge_cut_short_never_shows_a_withdrawn_answer(tmp_path):
    theirs = journal_of(tmp_path / "theirs.lineside")
    for result in ("agrees", "agrees", "differs"):
        theirs.add("check", {"result": result})
    for step in range(60):
        path = tmp_path / f"{step}.lineside"
        try:
            with before_step(step, no_space):
                journal_of(path).merge(theirs)
        except InputError:
            assert journal_of(path).values("check") != {"result": "agrees"}
    assert journal_of(path).values("check") == {"result": "differs"}


def test_a_name_that_windows_reserves_is_never_suggested(start):
    assert suggested_name(start(Project(name="Aux")).document) == "Aux_"
