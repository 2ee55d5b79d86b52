"""Small signalled layouts, and a way to work them."""

from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import run_scenario
from designer.interlocking.tables.control_tables import control_tables
from tests.support.layouts import ANGLE, design, item, straight, track


def signal(name, on, at, way="down", kind="signal", **facts):
    """With its joint."""
    return item(name, kind, on, at, way, **facts), item(f"J{name}", "joint", on, at)


def sections(on, **places):
    return [item(name, "section", on, at) for name, at in places.items()]


def plain_line(*more, **facts):
    """Signals 1, 3, 5 and 7 are 1500 m apart. `facts` gives further columns for each, as s3={...}."""
    signals = (row for n in (1, 3, 5, 7) for row in signal(str(n), "Main", 250 + 750 * n, **facts.get(f"s{n}", {})))
    named = sections("Main", T0=500, T1=1500, T3=3000, T5=4500, T7=6000)
    return design([straight("Main", 0, 7000)], *signals, *named, *more)


def fork(*more, points=None, home=None):
    """Signal 3 reads over 101, at 2000 m, to 5 on the main line and 7 on the branch. Signal 1 is in rear."""
    return design(
        (straight("Main", 0, 4000), track("Branch", 2000, ANGLE, 1800)),
        item("101", "points", "Main", 2000, **points or {}),
        *signal("1", "Main", 700),
        *signal("3", "Main", 1900, **home or {}),
        *signal("5", "Main", 3200),
        *signal("7", "Branch", 1200),
        item("JM", "joint", "Main", 2080),
        item("JB", "joint", "Branch", 80),
        *sections("Main", T0=300, T1=1200, PT=2010, MT=2600, T5=3600),
        *sections("Branch", BT=600, T7=1500),
        *more,
    )


def route(subject, entry, stop, kind=None):
    routes = control_tables(subject).routes
    return next((r for r in routes if (r.entry, r.exit) == (entry, stop) and kind in (None, r.kind)), None)


def run(subject, steps, logic=None):
    """Steps are parted by semicolons. No expectation may fail."""
    simulation = Simulation(control_tables(subject), logic)
    outcome = run_scenario(simulation, steps.replace(";", "\n"))
    assert outcome.failures == []
    return simulation
