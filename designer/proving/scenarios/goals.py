"""What the logic must be able to do, so that logic which does nothing does not pass."""

from contextlib import suppress

from designer.errors import InputError
from designer.interlocking.compiler.points_logic import LIES, OTHER
from designer.interlocking.compiler.wiring import REQUEST
from designer.interlocking.logic.equations import Expression, all_, any_, bits
from designer.interlocking.simulation.scenario import line_of
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.routes import Route
from designer.proving.properties.claims import Claim, Claims, was
from designer.proving.properties.signal_claims import SignalClaims
from designer.proving.scenarios.replay import Watch

_LONG_ENOUGH = 3600


def attempt(claims: Claims, route: Route) -> list[str]:
    """Steps that should clear its signal."""
    setting = [line_of("route", route.name), line_of("wait", 2 * claims.settings["throw_time"] + 1)]
    if route.kind != "call-on":
        return setting
    occupied = [line_of("occupy", section) for section in (route.berth, route.permissive[-1])]
    return [*occupied, line_of("wait", _LONG_ENOUGH), *setting]


class Goals:
    """Each is a claim turned round: it is met once its hazard has been made true in the simulation."""

    def __init__(self, tables: ControlTables, signals: SignalClaims, showing: dict[str, list[Expression]]) -> None:
        """`showing` has, by indicator, its proceed aspects."""
        self.tables, self.claims = tables, (claims := signals.claims)
        self.absent = [
            r for r in tables.routes if r.open_line and claims.bit(r.name, REQUEST) not in claims.logic.inputs
        ]
        """Routes onto open line that the logic knows nothing of, as that of an earlier release does not."""
        routes = (route for route in tables.routes if route not in self.absent)
        self.routes = {f"Route {route.name} can be set and its signal cleared": route for route in routes}
        wanted = {name: signals.given(route) for name, route in self.routes.items()}
        for points in claims.layout.points.values():
            for lie, word in LIES.items() if points.working not in ("hand", "power") else ():
                leaving = (was(claims.bit(end.machines[0], f"{OTHER[lie]}KR")) for end in points.ends)
                motors = (claims.motor(end, lie) for end in points.ends)
                wanted[f"{points.name} can be driven {word}"] = all_(*leaving, *motors)
        for owner, aspects in showing.items():
            if (shown := any_(*aspects)) is not False:
                wanted[f"Indicator {owner} can show proceed"] = shown
        self.all = {name: Claim(name, "", [goal]) for name, goal in wanted.items()}

    def withdrawal(self, route: Route) -> list[str]:
        """Undoes the attempt."""
        cancel = line_of("cancel", route.entry)
        if route.kind != "call-on":
            return [cancel]
        cleared = (line_of("clear", section) for section in (route.berth, route.permissive[-1]))
        return [cancel, *cleared, line_of("wait", route.approach_time)]

    def expected(self, route: Route) -> list[str]:
        lying = (line_of("expect", "points", end.name, LIES[lie]) for end, lie, _ in route.way.path.passages)
        return [line_of("expect", "signal", route.entry, "proceed"), *lying]

    def met_by(self, goal: Claim, steps: list[str]) -> list[str]:
        """A scenario that expects the goal, or nothing if these steps do not meet it."""
        with suppress(InputError):
            watch = Watch(self.claims, [goal])
            played = watch.play(steps)
            if goal.name in watch.broken:
                outputs = (bit for bit in bits(goal.hazards[0]) if bit in self.claims.wiring.logic.outputs)
                return [*played, *(line_of("expect", "bit", bit, 1) for bit in outputs if watch.value(bit))]
        return []
