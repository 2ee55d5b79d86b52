import re

import pytest

from designer.interlocking.compiler.assembly import logic_text
from designer.interlocking.logic.microlok_reader import read_logic
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.function_tests import function_test, scenario_of
from designer.interlocking.simulation.scenario import run_scenario
from designer.interlocking.tables.control_tables import control_tables
from designer.railway.design import Design
from drawings.examples import example


@pytest.mark.parametrize("name", ["junction", "double-line", "foul-joints"])
def test_each_test_passes_on_the_logic_and_replays_as_a_scenario(name):
    tables = control_tables(Design(example(name)))
    for route in tables.routes:
        steps = function_test(tables, route)
        assert [(route.name, step.action, step.failure) for step in steps if step.failure] == []
    outcome = run_scenario(Simulation(tables), scenario_of(steps))
    assert (outcome.failures, outcome.expectations >= len(steps)) == ([], True)


def test_logic_without_the_foul_section_of_case_study_2_fails_that_step():
    design = Design(example("junction"))
    route = next(route for route in control_tables(design).routes if route.name == "3A")
    faulty = re.sub(r"(ASSIGN [^;]*) \* 6T\b([^;]* TO 3AHR;)", r"\1\2", logic_text(design))
    steps = function_test(control_tables(design), route, read_logic(faulty))
    assert [step.action for step in steps if step.failure] == ["Occupy 6T."]
