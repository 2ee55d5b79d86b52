"""Changes that leave a route's points and sections as they were."""

import pytest

from designer.correlation.table_changes import points_facts, route_changes
from designer.interlocking.tables.control_tables import ControlTables
from tests.support.layouts import item
from tests.support.signalling import fork, plain_line


@pytest.mark.parametrize(
    ("old", "new", "name", "words"),
    [
        (plain_line, lambda: plain_line(s1={"role": "automatic"}), "1", "changes in class"),
        (fork, lambda: fork(home={"overlap_release": 300}), "1", "changes in overlap release"),
        (fork, lambda: fork(item("51", "shunt-signal", "Main", 1980, "down")), "3A", "running shunts"),
        (fork, lambda: fork(item("S", "settings", approach_locking=200)), "5", "changes in approach locking time"),
    ],
)
def test_a_route_that_works_differently_is_reported(old, new, name, words):
    changes = {change.route.name: change.one for change in route_changes(ControlTables(old()), ControlTables(new()))}
    assert words in changes[name]


def test_points_that_are_out_of_service_or_undetected_say_so():
    facts = ({}, {"out_of_service": True}, {"detected": False})
    workings = [points_facts(ControlTables(fork(points=each)))["101"]["working"] for each in facts]
    assert workings == ["power", "out of service", "power, no detection"]
