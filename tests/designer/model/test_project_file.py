import json
import os
from pathlib import Path

import pytest
from msgspec.structs import astuple, replace

from designer.errors import InputError
from designer.storage.project_file import VERSION, encode, label_of, load
from drawings.examples import example
from tests.support.storing import IDENTITY, save

STORED = Path(__file__).with_name("projects")


@pytest.fixture
def saved(tmp_path):
    save(example("crossing-loop"), tmp_path / "a.lineside")
    return tmp_path / "a.lineside"


def test_a_project_comes_back_whole_and_saves_to_the_same_bytes(saved):
    assert load(saved) == example("crossing-loop")
    assert encode(load(saved), IDENTITY) == saved.read_bytes()


def _within(stored, now):
    if isinstance(stored, dict):
        return all(key in now and _within(value, now[key]) for key, value in stored.items() if key != "version")
    if isinstance(stored, list):
        return len(stored) == len(now) and all(map(_within, stored, now))
    return stored == now


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_file_of_each_version_opens_whole(version):
    path = STORED / f"version-{version}.lineside"
    stored = json.loads(path.read_bytes())
    assert stored["version"] == version
    assert _within(stored, json.loads(encode(load(path), *astuple(label_of(path.read_bytes())))))


def test_the_order_is_stable_and_a_move_changes_one_line():
    project = example("junction")
    assert encode(replace(project, items=project.items[::-1])) == encode(project)
    moved = project.with_items([replace(project.item("J3"), distance=70.0)])
    assert sum(a != b for a, b in zip(encode(project).splitlines(), encode(moved).splitlines(), strict=True)) == 1


def test_a_newer_file_is_refused_untouched(saved):
    newer = saved.read_bytes().replace(b'"version": %d' % VERSION, b'"version": 99, "future": 1')
    saved.write_bytes(newer)
    for attempt in (lambda: load(saved), lambda: save(example("junction"), saved)):
        with pytest.raises(InputError, match="newer Lineside"):
            attempt()
    assert saved.read_bytes() == newer


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'"format"', b'"format', "line 2"),
        (b'"lineside"', b'"other"', "not a Lineside project"),
        (b'"length": ', b'"length": -', r"tracks\[0\].elements\[0\].length"),
        (b'"start_chainage": 408000.0', b'"start_chainage": NaN', r"line \d+"),
        (b'"start_chainage": 408000.0', b'"start_chainage": 1e999', "start_chainage"),
        (b'"id": "J2"', rb'"id": "\ud800"', r"line \d+"),
        (b'"track": "Loop"', b'"track": "Gone"', "no track 'Gone'"),
        (b'"type": "joint"', b'"type": "joist"', "item J1: unknown type"),
        (b'"id": "J2"', b'"id": "J1"', "two items"),
        (b'"braking_distance": 1800.0', b'"braking_distance": "far"', "braking_distance"),
        (b'"items"', b'"itemz"', "unknown field"),
    ],
)
def test_a_damaged_file_is_refused_with_the_place(saved, old, new, cause):
    assert old in saved.read_bytes()
    saved.write_bytes(saved.read_bytes().replace(old, new))
    with pytest.raises(InputError, match=cause) as error:
        load(saved)
    assert str(saved) in str(error.value)


def test_a_failed_save_leaves_the_old_file_and_no_litter(saved, monkeypatch):
    before = saved.read_bytes()

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        save(example("junction"), saved)
    assert saved.read_bytes() == before
    assert list(saved.parent.iterdir()) == [saved]
