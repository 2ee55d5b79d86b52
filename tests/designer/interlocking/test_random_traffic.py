import re

import pytest
from msgspec.structs import replace

from benchmarks.traffic import Traffic, signalled_loops
from designer.interlocking.compiler.assembly import logic_text
from designer.interlocking.logic.microlok_reader import read_logic
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.tables.control_tables import control_tables
from designer.railway.design import Design
from drawings.examples import example


def incidents(project, seed, logic=None, steps=1200):
    """Odd seeds run trains that only just fit between the junction and its branch signal."""
    traffic = Traffic(Simulation(control_tables(Design(project)), logic), seed, (120, 160) if seed % 2 else (20, 400))
    for _ in range(steps):
        traffic.step()
    return traffic.simulation.incidents, traffic.tally


def case_study_2():
    """The junction, with the branch signal so near that a train may stop at it with its tail still foul."""
    project = example("junction")
    return project.with_items(
        [
            replace(project.item("7"), distance=190.0),
            replace(project.item("J6"), distance=192.0),
            replace(project.item("6T"), distance=120.0),
        ]
    )


STATIONS = {
    "case study 2": case_study_2(),
    "loops": signalled_loops(2),
    **{name: example(name) for name in ("double-line", "foul-joints")},
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", STATIONS)
def test_trains_that_obey_the_signals_never_foul_or_have_points_move_under_them(name, seed):
    found, tally = incidents(STATIONS[name], seed)
    assert found == []
    assert min(tally[what] for what in ("trains", "routes", "calls", "failures", "signals passed")) >= 5, tally


def spoilt(project, pattern, replacement):
    text, count = re.subn(pattern, replacement, logic_text(Design(project)))
    assert count
    return read_logic(text)


def test_without_its_foul_section_case_study_2_collides():
    logic = spoilt(case_study_2(), r" \* 6T(.* TO (3A|4)HR;)", r"\1")
    assert any("collided" in each for seed in range(4) for each in incidents(case_study_2(), seed, logic)[0])


def test_without_approach_and_track_locking_the_same_test_finds_harm():
    logic = spoilt(case_study_2(), r"ASSIGN .* TO (101[NR]WAR|101IR);", r"ASSIGN 1 TO \1;")
    found = " ".join(each for seed in range(4) for each in incidents(case_study_2(), seed, logic)[0])
    assert "has moved under" in found


def test_a_run_repeats_exactly():
    assert incidents(STATIONS["loops"], 7, steps=300) == incidents(STATIONS["loops"], 7, steps=300)
