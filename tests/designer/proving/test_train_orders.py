"""Motor points under train orders, which only their approach sections protect."""

import pytest

from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import run_scenario
from designer.interlocking.tables.control_tables import control_tables
from designer.proving.proof import prove
from tests.support.layouts import ANGLE, design, item, straight, track


def junction(approach=1200, indicator=100):
    """A train at 115 km/h needs 1020.4 m to stop at 0.5 m/s². The branch's approach starts 80 m from the toe."""
    at = {"location": "Alpha"}
    return design(
        (straight("Main", 0, 6000), track("Branch", 3000, ANGLE, 2900)),
        item("Alpha", "location", kind="junction", system="TOW"),
        item("101", "points", "Main", 3000, operation="power", **at),
        item("P", "point-indicator", "Branch", indicator, "up", **at),
        *(item(f"J{place}", "joint", "Main", place) for place in (2980, 3080)),
        *(item(f"JB{place}", "joint", "Branch", place) for place in (80, 80 + approach)),
        item("S", "settings", line_speed=115),
        item("PT", "section", "Main", 3010),
        item("BT", "section", "Branch", 90),
    )


@pytest.mark.parametrize(
    ("approach", "indicator", "reason"),
    [(1021, 100, ""), (1020, 100, "Make BT that long"), (1200, 1300, "P stands beyond the sections")],
)
def test_a_train_must_lock_them_while_it_can_still_stop(approach, indicator, reason):
    proof = prove(junction(approach, indicator))
    assert proof.proved == (not reason) and reason in " ".join(proof.reasons)


def test_they_do_not_restore_before_a_train_that_was_waiting_has_had_time_to_stop():
    tables = control_tables(junction())
    dropped = "call 101 reverse\nwait 10\noccupy BT\noccupy PT\nclear PT\nwait 119\nexpect points 101 reverse\n"
    departed = "call 101 reverse\nwait 10\noccupy PT\noccupy BT\nclear PT\nwait 29\nexpect points 101 reverse\n"
    for scenario in (dropped, departed):
        assert not run_scenario(Simulation(tables), scenario + "wait 6\nexpect points 101 normal").failures
