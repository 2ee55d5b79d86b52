"""Projects, logic and scenarios as version 1 wrote them."""

from pathlib import Path

import pytest

from drawings.examples import scenarios

FOLDER = Path(__file__).with_name("version-1")


def its_own(name):
    """Those in the folder have changed since. The other bundled ones are as they were."""
    return {path.name: path for path in (*scenarios(name), *(FOLDER / name).glob("*.txt"))}.values()


@pytest.mark.parametrize("name", ["junction", "double-line", "worked-points"])
def test_its_scenarios_pass_on_its_logic(lineside, name):
    for scenario in its_own(name):
        outcome = lineside("simulate", FOLDER / name / "job.lineside", scenario, "--logic", FOLDER / name / "logic.ml2")
        assert outcome.status == 0, outcome.out + outcome.err


def test_its_logic_is_still_read_and_fails_only_where_a_section_drops_for_a_moment(lineside):
    folder = FOLDER / "junction"
    outcome = lineside("prove", folder / "job.lineside", "--logic", folder / "logic.ml2", "--every", "--json")
    assert any("The logic has no route 5" in note for note in outcome.json["notes"])
    assert {each["result"] for each in outcome.json["properties"]} == {"proved", "violated"}
    assert all("occupy 3AT\nclear 3AT" in each["scenario"] for each in outcome.json["properties"] if each["scenario"])


@pytest.mark.parametrize(
    ("name", "steps"),
    [
        (
            "spiked-points",
            "set 3 7\ncall 101 reverse\nwait 10\nexpect points 101 normal\nset 3 5\nexpect signal 3 proceed",
        ),
        ("distant-signal", "set 1 3\nroute 1\nset 3 5\nexpect signal 3 proceed"),
        ("trap-turnout", "set 4 BS\nset 3 5\nexpect signal 3 proceed\ncancel 3\nroute 3\nexpect signal 3 proceed"),
        ("balloon-one-alignment", "set 3 4\nexpect signal 3 stop\nset 3 5\nexpect signal 3 proceed"),
    ],
)
def test_logic_with_routes_that_no_longer_exist_still_runs(lineside, tmp_path, name, steps):
    (scenario := tmp_path / "steps.txt").write_text(steps)
    outcome = lineside("simulate", FOLDER / name / "job.lineside", scenario, "--logic", FOLDER / name / "logic.ml2")
    assert outcome.status == 0, outcome.out + outcome.err


def test_a_scenario_that_expects_a_moving_train_to_count_as_standing_runs_and_is_told_why_not(lineside):
    folder = FOLDER / "worked-points"
    outcome = lineside("simulate", folder / "job.lineside", folder / "self-restoring-white.txt")
    assert (outcome.status, "no train is standing" in outcome.out + outcome.err) == (1, True)


def test_a_route_that_has_another_name_now_is_matched_by_its_signal_and_points_and_that_is_said(lineside):
    folder = FOLDER / "balloon-one-alignment"
    outcome = lineside("prove", folder / "job.lineside", "--logic", folder / "logic.ml2", "--seconds", "0", "--json")
    assert "The logic's route 3 is now 3A, from 3 to 5." in outcome.json["notes"]
    assert "The logic's section U1T is not in the layout, and always reads clear." in outcome.json["notes"]
