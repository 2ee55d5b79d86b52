import random
from dataclasses import replace

import pytest

from benchmarks.mutants import dropped_terms
from designer.errors import InputError
from designer.interlocking.compiler.assembly import compiled
from designer.interlocking.logic.equations import All, Any, Logic, Not, Timer
from designer.interlocking.logic.evaluator import Evaluator
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import run_scenario
from designer.interlocking.tables.control_tables import control_tables
from designer.proving.model_checker.circuit import Circuit
from designer.proving.model_checker.scans import Settling
from designer.proving.proof import Prover, prove
from designer.proving.scenarios.replay import Watch
from designer.railway.design import Design
from drawings.examples import EXAMPLES, example

CROSSING = "Crossing LX1 operates for a train that is on it or approaching it"


def own(name):
    design = Design(example(name))
    return design, compiled(control_tables(design)).logic


def mutant(name, title):
    design, logic = own(name)
    return design, next(each.logic for each in dropped_terms(logic, title.split()[0]) if each.title == title)


def violation(design, logic, name):
    prover = Prover(design, logic)
    prover.prove(60, cancelled=lambda: prover.ledger.all[name].result != "unknown", every=True)
    assert prover.ledger.all[name].result == "violated"
    return prover.ledger.all[name].scenario


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_proved(name):
    proof = prove(Design(example(name)), seconds=300)
    assert [each.name for each in proof.properties if each.result != "proved"] == []
    assert len(proof.properties) > 2


@pytest.mark.parametrize(
    ("name", "title", "claim"),
    [
        pytest.param("junction", "3AHR without 6T", "3 clears only with nothing foul", id="case study 2"),
        pytest.param("foul-joints", "15HR without RAT", "Route 15 keeps its special locking", id="case study 3"),
        ("junction", "3AHR without 4T", "3 clears only with its path clear"),
        ("junction", "101WJR without 3AT", "101 never start to move with their section occupied"),
        ("junction", "101RWAR without 3A_3AT_USR", "Points stay locked while a train approaches 3"),
    ],
)
def test_a_lost_condition_gives_a_scenario_that_only_the_faulty_logic_fails(name, title, claim):
    design, logic = mutant(name, title)
    scenario, tables = violation(design, logic, claim), control_tables(design)
    assert len(scenario.splitlines()) <= 9
    assert run_scenario(Simulation(tables, logic), scenario).failures
    assert not run_scenario(Simulation(tables), scenario).failures


def shown_only_by(design, logic, claim):
    """The claim's scenario breaks it on this logic, and breaks nothing on the layout's own."""
    steps = [line for line in violation(design, logic, claim).splitlines() if not line.startswith(("#", "expect"))]
    broken = []
    for prover in Prover(design, logic), Prover(design):
        watch = Watch(prover.claims, [prover.claims.all[claim]])
        watch.play(steps)
        broken.append(list(watch.broken))
    return broken == [[claim], []]


@pytest.mark.parametrize(
    ("name", "title", "claim"),
    [
        ("junction", "6UR without ~6_CANCEL", "6 clears only on a request that was not refused, cancelled or used"),
        ("junction", "101NWAR without 3B_3AT_USR", "Points stay locked while a train approaches 3"),
        ("double-line", "105_REL without 11_11BT_USR", "Points stay locked ahead of a train that has passed 11"),
        ("double-line", "102RWAR without ~3BOLR1", "Points stay locked in the overlap of a route from 3"),
        ("double-line", "1FLR without ~101_ALARM", "Lost detection of 101 ends fleeting, with an alarm"),
        ("level-crossing", "LX1_CROSSING_IDLE without XT", CROSSING),
        ("level-crossing", "LX1_CROSSING_IDLE without XAT + LX1USR", CROSSING),
    ],
)
def test_lost_locking_is_caught(name, title, claim):
    assert shown_only_by(*mutant(name, title), claim)


@pytest.mark.parametrize(
    ("timer", "seconds", "claim"),
    [
        ("41TLJR", 120, "41 stay locked for 120 s after a call has moved them"),
        ("42TLJR", 30, "42 stay locked for 30 s after a call has moved them"),
        ("41WJR2", 30, "41 go reverse only on a call that is allowed, and after any warning"),
        ("43RJR", 30, "43 go normal only on such a call, or 30 s after a train has cleared them"),
    ],
)
def test_a_period_one_second_short_is_caught(timer, seconds, claim):
    design, logic = own("worked-points")
    assert logic.timers[timer] == Timer(set=seconds)
    assert violation(design, replace(logic, timers=logic.timers | {timer: Timer(set=seconds - 1)}), claim)


@pytest.mark.parametrize(
    ("name", "bits", "goal"),
    [
        ("junction", ["3AHR"], "Route 3A can be set and its signal cleared"),
        ("atms", ["101RWR"], "101 can be driven reverse"),
        ("atms", ["101NWR"], "101 can be driven normal"),
        ("atms", ["LI1_GREEN", "LI1_YELLOW", "LI1_FLASHING_YELLOW"], "Indicator LI1 can show proceed"),
    ],
)
def test_dead_logic_does_not_pass(name, bits, goal):
    design, logic = own(name)
    assert logic.equations.keys() >= set(bits)
    dead = replace(logic, equations=logic.equations | dict.fromkeys(bits, False))
    scenario, tables = violation(design, dead, goal), control_tables(design)
    assert run_scenario(Simulation(tables, dead), scenario).failures
    assert not run_scenario(Simulation(tables), scenario).failures


def test_nothing_is_proved_safe_of_logic_that_may_not_settle():
    design, logic = own("atms")
    restless = replace(logic, equations=logic.equations | {"X": All(("101_DOOR", Not("X")))})
    settles, *rest = prove(design, restless).properties
    assert (settles.result, {each.result for each in rest if " can " not in each.name}) == ("violated", {"unknown"})
    with pytest.raises(InputError, match=r"line 2: the logic never settles.*X"):
        run_scenario(Simulation(control_tables(design), restless), settles.scenario)


def test_what_is_cancelled_is_unknown():
    assert {each.result for each in prove(own("junction")[0], cancelled=lambda: True).properties} == {"unknown"}


def test_the_circuit_follows_the_evaluator():
    equations = {"C": "B", "B": Any(("A", All(("B", Not("T"))))), "T": "C", "D": Not("A")}
    logic = Logic(["A"], [], {"T": Timer(set=2), "D": Timer(clear=3)}, equations)
    circuit, real, chance = Circuit(), Evaluator(logic), random.Random(0)
    given = circuit.input()
    settling, trace, expected = Settling(circuit, logic, {"A": given}), [], []
    for second in range(200):
        step = {settling.expiries[name] for name, due in real.running().items() if due == second * 1000}
        real.advance(second * 1000)
        real.put("A", chance.random() < 0.2)
        real.settle()
        trace.append(step | ({given} if real["A"] else set()))
        expected.append([*(real[name] for name in equations), False])
    assert circuit.run(trace, [*(settling.after[name] for name in equations), settling.unsettled]) == expected
