import pytest

from designer.errors import InputError
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import run_scenario
from designer.interlocking.tables.control_tables import control_tables
from designer.railway.design import Design
from drawings.examples import EXAMPLES, example, scenarios
from tests.support.layouts import item, loop, project


def run(subject, text):
    return run_scenario(
        Simulation(control_tables(Design(example(subject) if isinstance(subject, str) else subject))), text
    )


@pytest.mark.parametrize(
    ("name", "path"),
    [(name, path) for name in EXAMPLES for path in scenarios(name)],
    ids=lambda v: getattr(v, "stem", v),
)
def test_bundled_scenario(name, path):
    outcome = run(name, path.read_text(encoding="utf-8"))
    assert outcome.failures == []
    assert outcome.expectations >= 3


def test_a_failure_gives_its_line_and_cause():
    outcome = run(
        "junction", "# Comment\noccupy 6T\nSET 3 5  # too\nfail 101\nexpect signal 3 proceed\nexpect signal 3 stop"
    )
    ((line, _, cause),) = outcome.failures
    assert line == 5
    assert cause.startswith("signal 3 is stop, not proceed: ")
    assert set(cause.partition(": ")[2].split("; ")) == {"6T is occupied", "101 is not detected normal"}


@pytest.mark.parametrize(
    ("name", "steps", "cause"),
    [
        ("junction", "set 3 5\nset 4 2", "route 3A is set"),
        ("junction", "occupy 3AT\ncall 101 reverse", "3AT is occupied"),
        ("junction", "key-out 101\nset 3 7", "the key of 101 is out"),
        ("junction", "set 3 5\noccupy 1T\ncancel 3\nset 3 7", "route 3A is approach locked"),
        ("foul-joints", "occupy RAT\nset 15 17", "RAT is occupied"),
        ("atms", "door-open 101\npress 101", "has not been open for 90 s"),
        ("icaps", "call 101 reverse", "no locomotive is in the strike-in"),
        ("worked-points", "call 41 reverse", "no train is standing"),
    ],
)
def test_a_refusal_says_why_and_is_no_failure(name, steps, cause):
    outcome = run(name, steps)
    assert cause in outcome.refusals[-1][2]
    assert outcome.failures == []


def test_the_controller_is_told_of_a_split_detection_failure_but_not_of_a_throw():
    assert run("double-line", "call 101 reverse\nwait 20").messages == []
    assert "adjacent line" in run("double-line", "fail 101A\nwait 2").messages[0][2]


def test_catch_points_derail_a_train_and_that_is_a_failure():
    assert "derailed by C105" in run("double-line", "train T Siding 4800 up 50 15\nwait 60").failures[0][2]


def test_the_first_of_two_indicators_shows_yellow_for_a_red_in_the_second():
    lights = [item(name, "main-line-indicator", "Main", at, "down") for name, at in (("A", 3900), ("B", 4800))]
    points = [item(name, "points", "Main", at, operation="ground-frame") for name, at in (("1", 4000), ("2", 5000))]
    steps = (
        "expect indicator A white\nkey-out 2\nexpect indicator B red\nexpect indicator A yellow\nkey-out "
        "1\nexpect signal A stop"
    )
    assert run(project(loop(), item("L", "location", kind="loop"), *lights, *points), steps).failures == []


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ("sett 3 5", "did you mean set"),
        ("set 3", "set ENTRY EXIT"),
        ("set 3 2", "no route"),
        ("occupy 9T", "unknown section"),
        ("wait -1", "a wait is"),
        ("wait soon", "not a number"),
        ("expect signal 3 green", "unknown state"),
        ('fail "101', "quotation"),
        ("train T Main 187190 down 500 40", "no room"),
    ],
)
def test_a_bad_step_names_its_line(step, cause):
    with pytest.raises(InputError, match=f"line 2: .*{cause}"):
        run("junction", f"wait 1\n{step}")
