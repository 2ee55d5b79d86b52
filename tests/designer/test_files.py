import os
import time
from pathlib import Path

import pytest

from designer.errors import InputError
from designer.storage import files
from designer.storage.files import read_bytes, write_atomically
from tests.support.faults import files_limited_to


@pytest.fixture
def path(tmp_path):
    (tmp_path / "plan.pdf").write_bytes(b"old")
    return tmp_path / "plan.pdf"


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir()}


def hold(monkeypatch, method, times):
    """As Windows answers while another program has the file open."""
    real, refusals = getattr(Path, method), iter(range(times))

    def held(*arguments):
        if next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return real(*arguments)

    monkeypatch.setattr(Path, method, held)
    monkeypatch.setattr(time, "sleep", lambda _: None)


def test_a_file_held_for_a_moment_is_waited_for(path, monkeypatch):
    hold(monkeypatch, "replace", 3)
    hold(monkeypatch, "read_bytes", 3)
    write_atomically(path, b"new")
    assert read_bytes(path) == b"new"


def test_a_file_held_open_is_left_whole_and_the_cause_is_told(path, monkeypatch):
    hold(monkeypatch, "replace", 1000)
    with pytest.raises(InputError, match=r"plan\.pdf: cannot be written: .*another program has it open"):
        write_atomically(path, b"new")
    assert contents(path.parent) == {"plan.pdf": b"old"}


def test_a_write_that_the_system_cuts_short_leaves_the_old_file(path):
    with pytest.raises(InputError, match="cannot be written"), files_limited_to(5000):
        write_atomically(path, bytes(100_000))
    assert contents(path.parent) == {"plan.pdf": b"old"}


def test_only_our_own_drafts_are_swept(path):
    for name in (".lineside-0123456789ab.tmp", ".lineside-notes.tmp", "a.tmp"):
        path.with_name(name).touch()
    write_atomically(path, b"new")
    assert set(contents(path.parent)) == {"plan.pdf", ".lineside-notes.tmp", "a.tmp"}


def test_a_draft_that_another_process_sweeps_is_written_again(path, monkeypatch):
    real = Path.replace

    def swept(draft, target):
        monkeypatch.undo()
        draft.unlink()
        return real(draft, target)

    monkeypatch.setattr(Path, "replace", swept)
    write_atomically(path, b"new")
    assert contents(path.parent) == {"plan.pdf": b"new"}


def test_a_read_only_file_is_kept(path):
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_atomically(path, b"new")
    assert contents(path.parent) == {"plan.pdf": b"old"}


@pytest.mark.skipif(os.name == "nt", reason="needs a named pipe")
def test_what_is_not_a_file_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="not a file"):
        write_atomically(tmp_path / "pipe", b"new")
    assert (tmp_path / "pipe").is_fifo()


@pytest.mark.parametrize(
    "name", ["CON", "nul.pdf", "Aux .tar.gz", "COM1.csv", "101:A.pdf", "why?", "end.", "prn/a.pdf"]
)
def test_names_that_windows_reserves_are_refused_there(tmp_path, monkeypatch, name):
    monkeypatch.setattr(files, "_WINDOWS", True)
    with pytest.raises(InputError, match="Windows does not allow"):
        write_atomically(tmp_path / name, b"new")
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("name", ["Conargo.pdf", "COM10.csv", "Ōtāhuhu §6.dxf", "a/../b.pdf"])
def test_like_names_are_allowed(tmp_path, monkeypatch, name):
    monkeypatch.setattr(files, "_WINDOWS", True)
    write_atomically(tmp_path / name, b"new")
    assert (tmp_path / name).resolve().read_bytes() == b"new"
