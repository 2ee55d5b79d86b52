"""A route that the designer adds can end where no warning is measured to."""

import pytest

from designer.rules.checking.report import check
from tests.support.layouts import item
from tests.support.signalling import plain_line, signal


@pytest.mark.parametrize(
    ("stop", "kind", "is_doubted"), [("H", None, True), ("H", "main", True), ("H", "shunt", False), ("5", None, False)]
)
def test_a_main_route_to_a_shunt_signal_is_not_checked(stop, kind, is_doubted):
    row = item("R", "route", entry="3", exit=stop, added=True, route_class=kind)
    findings = check(plain_line(row, *signal("H", "Main", 3000, kind="shunt-signal"))).findings
    own = [each.severity for each in findings if each.rule == "signal-spacing" and "R" in each.items]
    assert own == ["not-checked"] * is_doubted
