"""Which routes diverge, and the turnout or route indication that a signal shows for each."""

from collections.abc import Sequence

from designer.interlocking.tables.aspects import AspectSequence
from designer.interlocking.tables.layout import Layout, Path
from designer.interlocking.tables.routes import Route
from designer.railway.lines import diverging


def _hand(layout: Layout, path: Path) -> str:
    """The side to which it first leaves the line that it is on, if it does."""
    for end, lie, facing in path.passages:
        if facing and (turnout := end.turnout):
            leg = turnout.branch if lie == "R" else turnout.through
            if leg == diverging(layout.design, turnout):
                return "left" if layout.network.hand(turnout) * (1 if lie == "R" else -1) > 0 else "right"
    return ""


def diverges(layout: Layout, path: Path) -> bool:
    return bool(_hand(layout, path))


def indications(layout: Layout, sequence: AspectSequence, routes: Sequence[Route]) -> dict[Route, str]:
    """For the routes of one signal that have one. A route indication names the exit."""
    hands = {route: _hand(layout, route.way.path) for route in routes if route.kind == "main"}
    if 0 < sequence.route_indication_from <= sum(map(bool, hands.values())):
        return {route: route.exit for route in hands}
    return {route: hand for route, hand in hands.items() if hand and sequence.turnout_indication}
