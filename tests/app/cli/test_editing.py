"""new, set, remove, take-over and revise."""

import pytest

from app import api
from benchmarks.landxml import landxml
from drawings.examples import example
from tests.support.layouts import junction


@pytest.fixture
def loop(lineside, tmp_path):
    assert lineside("new", "loop", "--radius", "1500", "-o", tmp_path / "loop.lineside").status == 0
    return tmp_path / "loop.lineside"


@pytest.mark.parametrize("kind", ["loop", "siding", "block", "crossover"])
def test_a_new_location_has_no_error(lineside, tmp_path, kind):
    assert lineside("new", kind, "-o", tmp_path / "new.lineside").status == 0
    assert lineside("check", tmp_path / "new.lineside").status == 0


@pytest.mark.parametrize(
    "words",
    [
        ("101", "chainage", "100+030"),
        ("102", "size", "Tangential 250:10.5"),
        ("101", "hand", "right"),
        ("Loop", "centres", "5.5"),
        ("Loop", "length", "1400"),
        ("Main", "radius", "-900"),
        ("Main", "chainage", "412+000"),
    ],
)
def test_a_change_moves_the_clearance_points_and_leaves_the_loop_compliant(lineside, loop, words):
    before = lineside("clearances", loop, "--json").json["clearance_points"]
    assert lineside("set", loop, *words, "--json").json["files"] == [str(loop)]
    after = lineside("clearances", loop, "--json").json["clearance_points"]
    assert len(after) == 4 and after != before
    assert lineside("check", loop, "--strict").status == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("set", "Loop", "centres", "3"), "never get clear"),
        (("set", "101", "sise", "x"), "no column 'sise'"),
        (("set", "Main", "colour", "red"), "column of a track"),
        (("remove", "Lop"), "no item or track called 'Lop'"),
    ],
)
def test_a_refusal_leaves_the_file_as_it_was(lineside, loop, words, cause):
    before = loop.read_bytes()
    outcome = lineside(words[0], loop, *words[1:])
    assert (outcome.status, cause in outcome.err, loop.read_bytes()) == (2, True, before)


def test_removing_points_removes_their_turnout(lineside, loop):
    assert "GF2" in lineside("remove", loop, "102", "--json").json["notes"][0]
    assert {point["turnout"] for point in lineside("clearances", loop, "--json").json["clearance_points"]} == {"101"}


def test_imported_track_changes_only_when_it_is_taken_over(lineside, tmp_path):
    api.save(example("crossing-loop"), path := tmp_path / "job.lineside")
    assert "--take-over" in lineside("set", path, "Loop", "centres", "5").err
    notes = lineside("set", path, "Loop", "centres", "5", "--take-over", "--json").json["notes"]
    assert notes[0].startswith("Loop is now beside Main at 4.5 m")


def test_a_revision_keeps_a_gauge_that_was_corrected_and_asks_again_about_cant(lineside, tmp_path):
    (tmp_path / "a.xml").write_text(landxml(*junction()))
    (tmp_path / "b.xml").write_text(landxml(*junction(toe=102)))
    path = tmp_path / "job.lineside"
    lineside("import", tmp_path / "a.xml", "--gauge", "1600", "-o", path)
    lineside("confirm", path, "--all")
    assert any("moved 2.00 m" in note for note in lineside("revise", path, tmp_path / "b.xml", "--json").json["notes"])
    assert {track.gauge for track in api.load(path).tracks} == {1.6}
    assert [finding["topic"] for finding in api.check(api.load(path)) if finding["topic"]] == ["cant"]
