"""A short run of what `python -m benchmarks.simulation` does at length."""

import re
from functools import cache

import pytest
from msgspec.structs import replace

from benchmarks.simulation import CASES, layout
from benchmarks.traffic import LENGTHS, Traffic
from benchmarks.trial_trains import stopped_short
from benchmarks.wrecks import first_incident, shortened
from designer.interlocking.compiler.assembly import logic_text
from designer.interlocking.logic.microlok_reader import read_logic
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import run_scenario
from designer.interlocking.tables.control_tables import control_tables
from designer.railway.design import Design
from drawings.examples import EXAMPLES, example

GENERATED = [f"generated-{seed}" for seed in range(3)]
LAYOUTS = [*EXAMPLES, "case study 2", "loops-2", *CASES, *GENERATED]
JUST_FITTING = [(139, 142)]
"""Trains that only just fit between the junction of case study 2 and its branch signal."""


def case_study_2():
    """The junction, with the branch signal so near that a train may stop at it with its tail still foul."""
    project = example("junction")
    moved = {"7": 190.0, "J6": 192.0, "6T": 120.0}
    return project.with_items([replace(project.item(name), distance=at) for name, at in moved.items()])


@cache
def tables(name):
    return control_tables(Design(case_study_2() if name == "case study 2" else layout(name)))


def traffic(name, seed, logic=None):
    return Traffic(Simulation(tables(name), logic), seed, JUST_FITTING if name == "case study 2" else LENGTHS)


@pytest.fixture(scope="module", params=LAYOUTS)
def name(request):
    """The tests of one layout run together, while its logic is still compiled."""
    return request.param


def test_no_train_collides_derails_or_has_points_move_under_it(name):
    run = traffic(name, seed=1)
    assert run.run(250 if len(tables(name).routes) > 15 else 500) == []
    wanted = ["trains", "drops", "failures", "signals passed"]
    wanted += ["main routes", "cancels"] * bool(tables(name).routes) + ["hand throws"] * bool(
        tables(name).layout.points
    )
    assert min(run.tally[what] for what in wanted) >= 2, run.tally


def test_every_route_carries_a_train_to_its_end(name):
    assert list(stopped_short(tables(name))) == []


def test_the_generated_layouts_are_sound_and_have_everything_between_them():
    every = [tables(name) for name in GENERATED]
    designs = [each.design for each in every]
    assert [design.near_misses for design in designs] == [[], [], []]
    assert [sum(name.startswith("Slip") for name in design.index.names) for design in designs] == [0, 1, 2]
    assert all(design.network.diamonds and design.network.crossovers for design in designs)
    assert all(len(design.turnout_of) == len(design.network.turnouts) for design in designs)
    assert {item.role for design in designs for item in design.all("signal")} >= {"distant", "automatic"}
    routes = [route for each in every for route in each.routes]
    assert {route.kind for route in routes} == {"main", "shunt", "call-on"}
    assert all(
        any(map(has, routes)) for has in (lambda r: r.presets, lambda r: r.open_line, lambda r: r.way.path.traps)
    )
    assert any(others for each in every for others in each.single_line.values())


def spoilt(name, pattern, replacement):
    text, count = re.subn(pattern, replacement, logic_text(tables(name).design), flags=re.DOTALL)
    assert count
    return read_logic(text)


@cache
def first_wreck(name, pattern, replacement):
    logic = spoilt(name, pattern, replacement)
    return next((run for seed in range(20) if (run := traffic(name, seed, logic)).run(1000)), None)


DAMAGE = {
    "no foul section": ("case study 2", r"\s\*\s+6T([^;]* TO (3A|4)HR;)", r"\1"),
    "no locking of points": ("junction", r"ASSIGN [^;]* TO (101[NR]WAR|101IR);", r"ASSIGN 1 TO \1;"),
    "no approach locking": ("junction", r"ASSIGN [^;]* TO (\w+)ALSR;", r"ASSIGN ~\1UR TO \1ALSR;"),
    "a drop frees a route": ("foul-joints", r"(\w+)[EF]SR \* \w+( \+ \w+ALSJR)", r"\1TSR\2"),
    "no road proved clear": ("junction", r"\s\*\s+4T([^;]* TO 3AHR;)", r"\1"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_logic_is_wrecked(damage):
    assert first_wreck(*DAMAGE[damage])


def test_a_wreck_is_cut_down_to_a_scenario_that_sound_logic_survives():
    name, *_ = damage = DAMAGE["no locking of points"]
    run, logic = first_wreck(*damage), spoilt(*damage)
    steps = shortened(tables(name), run.steps, incident := run.simulation.incidents[0], logic)
    assert len(steps) < 15
    assert run_scenario(Simulation(tables(name), logic), "\n".join(steps)).failures[0][2] == incident
    assert first_incident(tables(name), steps) == ""


def test_a_run_repeats_exactly_and_replays_as_a_scenario():
    runs = [traffic("loops-2", 7), traffic("loops-2", 7)]
    assert [run.run(200) for run in runs] == [[], []]
    assert runs[0].steps == runs[1].steps
    run_scenario(replayed := Simulation(tables("loops-2")), "\n".join(runs[0].steps))
    places = [[train.head for train in each.trains.all.values()] for each in (replayed, runs[0].simulation)]
    assert places[0] == places[1] != []
