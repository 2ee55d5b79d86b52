"""The proof against real trains, and against edits that a data designer might make."""

import random
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from benchmarks.ambushes import wreck
from benchmarks.mutants import Slips, dropped_terms
from benchmarks.mutation import verdict
from benchmarks.yards import yard
from designer.interlocking.compiler.assembly import compiled
from designer.interlocking.logic.equations import Logic, Not, Timer, replaced
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import run_scenario
from designer.interlocking.tables.control_tables import control_tables
from designer.proving.proof import SETTLES, Prover, prove
from designer.railway.design import Design
from drawings.examples import example
from drawings.readers.project_import import import_project
from tests.support.layouts import item
from tests.support.signalling import fork, plain_line, signal

CASES = Path(__file__).parents[2] / "cases" / "interlocking"
COLLIDES = "No train that {} lets past meets or fouls another"
DERAILS = "No train that {} lets past runs through points that are moving or set against it"


@cache
def own(name):
    folder = CASES / name
    project = (
        import_project(folder / "alignment.xml", folder / "equipment.csv")[0] if folder.is_dir() else example(name)
    )
    return (design := Design(project)), compiled(control_tables(design)).logic


def without(logic, *titles):
    for title in titles:
        logic = next(each.logic for each in dropped_terms(logic, title.split()[0]) if each.title == title)
    return logic


def results(design, logic):
    return {each.name: each for each in prove(design, logic, every=True).properties}


def assert_violated(design, logic, name):
    """Its scenario fails on that logic alone."""
    found, tables = results(design, logic)[name], control_tables(design)
    assert found.result == "violated"
    assert run_scenario(Simulation(tables, logic), found.scenario).failures
    assert not run_scenario(Simulation(tables), found.scenario).failures


NO_FLANK = ("10AVR without 101RWFR", "10HR without 101RLKPR", "101RLR without 10UR")
"""All that keeps route 10 from crossing the diamond in the way of route 3A, or of the overlap of route 1."""


@pytest.mark.parametrize(
    ("case", "titles", "name"),
    [
        ("diamond-route-holding", [*NO_FLANK, "102RWAR without 3A_D4T_USR"], COLLIDES.format(10)),
        ("route-through-overlap", NO_FLANK, COLLIDES.format(1)),
        ("green-without-hr", ["1DR without 1HR"], "1 lights no aspect unless it shows proceed"),
    ],
)
def test_each_slip_that_was_once_proved_is_violated(case, titles, name):
    design, logic = own(case)
    scenario, tables = (CASES / case / "scenario.txt").read_text(), control_tables(design)
    assert prove(design).proved and not run_scenario(Simulation(tables), scenario).failures
    assert run_scenario(Simulation(tables, without(logic, *titles)), scenario).failures
    assert_violated(design, without(logic, *titles), name)


def test_approach_locking_must_read_the_outer_section():
    design, logic = own("outer-approach-section")
    slip = without(logic, "3AALSR without 2T")
    scenario, tables = (CASES / "outer-approach-section" / "scenario.txt").read_text(), control_tables(design)
    timings = [scenario.replace("wait 12", f"wait {seconds}") for seconds in range(10, 30)]
    assert any(run_scenario(Simulation(tables, slip), each).failures for each in timings)
    assert not any(run_scenario(Simulation(tables), each).failures for each in timings)
    assert_violated(design, slip, DERAILS.format(3))


def test_a_call_on_must_wait_for_its_train_to_stand():
    design, logic = own("station")
    route = next(each for each in control_tables(design).routes if each.kind == "call-on")
    timer = compiled(control_tables(design)).bit(route.name, "CJR")
    slip = replace(logic, timers=logic.timers | {timer: Timer(logic.timers[timer].set - 1)})
    violated = {each.name for each in prove(design, slip).properties if each.result == "violated"}
    assert violated == {COLLIDES.format(route.entry), f"{route.entry} calls on only a train that is at a stand"}


def test_trailing_points_must_be_set_for_an_overlap():
    design, logic = own("diamond-route-holding")
    equations = {"102NOLR": False, "2HR": replaced(logic.equations["2HR"], {"102NLR": True})}
    assert_violated(design, replace(logic, equations=logic.equations | equations), DERAILS.format(2))


def test_a_running_shunt_in_the_last_section_of_a_route_is_no_harm():
    assert prove(plain_line(item("51", "shunt-signal", "Main", 2010, "down"), *signal("8", "Main", 4000, "up"))).proved


def test_a_train_is_called_on_at_sight_whatever_the_inner_bits_are_called():
    design, logic = own("station")
    tables = control_tables(design)
    route = next(each for each in tables.routes if each.kind == "call-on")
    simulation = Simulation(tables, anonymous(logic, 3))
    steps = f"occupy {route.berth}\noccupy {route.permissive[-1]}\nwait 900\nroute {route.name}\nwait 20"
    assert not run_scenario(simulation, steps).refusals
    assert simulation.is_set(route) and simulation.trains.on_sight(route.entry)


def test_a_trap_that_opens_before_a_train_is_found():
    design, logic = own("trap-on-through-leg")
    route = next(each for each in control_tables(design).routes if each.way.path.traps)
    slip = replace(logic, equations=logic.equations | {f"{route.name}ALSR": Not(f"{route.name}HR")})
    assert_violated(design, slip, f"No train that {route.entry} lets past enters a trap")


@pytest.mark.parametrize(("timer", "name"), [("3AALSJR", DERAILS.format(3)), ("6UJR", COLLIDES.format(3))])
@pytest.mark.parametrize("change", [-1, 0, 1])
def test_a_release_may_be_later_than_a_train_needs_but_not_sooner(timer, name, change):
    design, logic = own("junction")
    changed = replace(logic, timers=logic.timers | {timer: Timer(logic.timers[timer].set + change)})
    if change < 0:
        assert_violated(design, changed, name)
    assert prove(design, changed).proved == (change >= 0)


def test_a_timer_that_starts_too_soon_proves_nothing():
    design, logic = own("junction")
    assert_violated(design, without(logic, "3AALSJR without ~3AUR"), DERAILS.format(3))


def test_an_output_that_drives_nothing_known_is_not_passed():
    design, logic = own("junction")
    extra = replace(logic, outputs=[*logic.outputs, "3XR"], equations=logic.equations | {"3XR": "1T"})
    unproved = [each for each in prove(design, extra).properties if each.result != "proved"]
    assert [(each.name, each.result) for each in unproved] == [("Output 3XR is safe", "unknown")]


@pytest.mark.parametrize("seed", range(3))
def test_yards_with_a_diamond_and_slips_are_proved(seed):
    """In the first, the drawing ends too near to one signal for its braking to be worked."""
    prover = Prover(Design(yard(seed)))
    assert all("beyond the end of the track" in reason for reason in prover.prove().reasons)
    assert {each.result for each in prover.ledger.all.values()} == {"proved"}


def test_a_route_waits_for_a_train_that_has_left_the_points_between_them_but_has_still_to_cross():
    tables = control_tables(Design(yard(2)))
    steps = "route 1F\nwait 20\noccupy A5T\noccupy A6T\nclear A5T\ncancel 1\nwait 600\nroute 1D\nwait 20\n"
    assert not run_scenario(Simulation(tables), steps + "expect signal 1 stop").failures
    assert not run_scenario(
        Simulation(tables), steps + "clear A6T\nroute 1D\nwait 20\nexpect signal 1 proceed"
    ).failures


def anonymous(logic, seed):
    inner = [name for name in logic.equations if name not in logic.outputs]
    names = {name: f"X{number}" for number, name in enumerate(random.Random(seed).sample(inner, len(inner)))}
    equations = {names.get(name, name): replaced(each, names) for name, each in logic.equations.items()}
    return Logic(logic.inputs, logic.outputs, {names.get(name, name): t for name, t in logic.timers.items()}, equations)


@pytest.mark.parametrize("name", ["junction", "double-line", "station"])
def test_logic_is_proved_whatever_its_inner_bits_are_called(name):
    design, logic = own(name)
    assert prove(design, anonymous(logic, 1), seconds=60).proved


def test_a_slip_is_found_whatever_the_inner_bits_are_called():
    design, logic = own("diamond-route-holding")
    assert_violated(design, anonymous(without(logic, *NO_FLANK), 2), COLLIDES.format(10))


def test_logic_that_oscillates_only_with_a_route_set_is_caught():
    design, logic = own("junction")
    restless = replace(logic, equations=logic.equations | {"X": replaced(logic.equations["3AHR"], {"4T": Not("X")})})
    found = results(design, restless)
    assert (found[SETTLES].result, found[COLLIDES.format(3)].result) == ("violated", "unknown")


def test_every_slip_that_real_trains_wreck_is_violated():
    design, logic = own("diamond-route-holding")
    tables, chance = control_tables(design), random.Random(0)
    tried = [Slips(compiled(tables)).mutant(chance) for _ in range(60)]
    wrecked = [each for each in tried if wreck(tables, each.logic, each.about, 12)]
    assert len(wrecked) >= 3 and not wreck(tables, logic, (), 60)
    assert {verdict(design, each.logic) for each in wrecked} == {"violated"}


def test_a_section_that_is_released_early_at_the_far_end_of_a_long_route_is_found():
    design = Design(yard(1))
    logic = compiled(control_tables(design)).logic
    early = replace(logic, equations=logic.equations | {"14E_B24T_USR": "14E_A5T_USR"})
    assert verdict(design, early, seconds=20) == "violated"


def test_logic_cannot_tell_the_proof_that_a_section_is_clear():
    design, logic = own("junction")
    inputs = [name for name in logic.inputs if name != "4T"]
    assert_violated(
        design, replace(logic, inputs=inputs, equations={"4T": True, **logic.equations}), COLLIDES.format(3)
    )


def test_motor_points_must_not_go_normal_before_a_train_on_the_branch():
    design, logic = own("worked-points")
    slip = next(each for each in dropped_terms(logic, "46RLR") if each.title.startswith("46RLR without 46NLR + "))
    assert_violated(design, slip.logic, "46 go normal only on such a call, or 30 s after a train has cleared them")


def test_points_that_drivers_work_are_held_by_a_route_over_them():
    assert prove(fork(points={"operation": "self-restoring-colour"}), seconds=60).proved


def test_routes_over_a_ground_frame_wait_for_each_other_s_trains():
    frame = item("F", "ground-frame", "Main", 2005, release="releasing-switch")
    opposing = (*signal("4", "Main", 2100, "up"), *signal("6", "Branch", 100, "up"), *signal("2", "Main", 600, "up"))
    assert prove(fork(frame, *opposing, points={"operation": "ground-frame"}), seconds=60).proved
