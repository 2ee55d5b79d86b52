"""Control tables to logic. The order of the parts is the order in which a request passes through them."""

from collections.abc import Callable
from functools import lru_cache

from designer.interlocking.compiler.holds import Holds
from designer.interlocking.compiler.indicator_logic import IndicatorLogic
from designer.interlocking.compiler.local_logic import LocalLogic, Working
from designer.interlocking.compiler.points_logic import (
    LIES,
    OTHER,
    control,
    detection,
    drive,
    indications,
    keys_in,
    made,
)
from designer.interlocking.compiler.route_logic import RouteLogic
from designer.interlocking.compiler.signal_logic import SignalLogic
from designer.interlocking.compiler.swings import Swings
from designer.interlocking.compiler.wiring import BUTTON, CANCEL, DOOR, FLEET, KEY, RELEASE, REQUEST, STRIKE_IN, Wiring
from designer.interlocking.logic.equations import Expression, all_, any_, not_
from designer.interlocking.tables.control_tables import ControlTables, control_tables
from designer.interlocking.tables.layout import Points
from designer.interlocking.tables.ways import is_distant
from designer.railway.design import Design

_LOCAL = {
    "orders": LocalLogic.orders,
    "atms": LocalLogic.atms,
    "icaps": LocalLogic.icaps,
    "self-restoring-white": LocalLogic.white,
    "self-restoring-colour": LocalLogic.colour,
}


@lru_cache(maxsize=2)
def compiled(tables: ControlTables) -> Wiring:
    wiring, layout = Wiring(), tables.layout
    holds, every = Holds(wiring, tables), layout.points.values()
    routes = RouteLogic(holds, swings := Swings(holds))
    wiring.clear(*(section.name for section in tables.design.sections.all))
    for points in every:
        wiring.heading(f"Points {points.name}: availability")
        _availability(wiring, points, swings)
    for route in (route for route in tables.routes if route.overlaps):
        wiring.heading(f"Route {route.name}: availability of its overlaps")
        swings.availability(route)
    for points in (points for points in every if points.name in swings.swinging):
        wiring.heading(f"Points {points.name}: availability, if overlaps swing")
        _can_go(wiring, points, "WAR", swings.can_leave)
    for route in tables.routes:
        routes.setting(route)

    working: dict[str, Working] = {}
    for points in every:
        wiring.heading(f"Points {points.name}: control and detection")
        free: Expression = wiring.bit(points.name, "WZR")
        if points.working == "hand":
            free = _release(wiring, points, holds)
        elif points.working == "power":
            control(
                wiring, points, *(all_(routes.calls(points, lie), wiring.bit(points.name, f"{lie}WAR")) for lie in LIES)
            )
        else:
            local = LocalLogic(wiring, layout, points, tables.settings, all_(free, holds.unset_over(points)))
            working[points.name] = _LOCAL[points.working](local)
            free = wiring.assign(points.name, "_FREE", working[points.name].free)
            control(wiring, points, *working[points.name][:2])
        if points.working != "hand":
            drive(wiring, points, tables.settings["throw_time"])
        detection(wiring, points)
        indications(wiring, points, free)

    for route in tables.routes:
        routes.locking(route)
    for points in every if tables.routes else ():
        wiring.heading(f"Points {points.name}: detected and locked")
        routes.proving(points)
    for route in tables.routes:
        routes.aspect(route)
    SignalLogic(wiring, tables, holds).build()
    IndicatorLogic(wiring, layout, working).build()
    _spare_inputs(wiring, tables)
    return wiring


def _spare_inputs(wiring: Wiring, tables: ControlTables) -> None:
    distants = [signal.id for signal in tables.design.all("signal") if is_distant(signal)]
    for name in (*distants, *(route.name for route in tables.barred)):
        wiring.allow(name, REQUEST, FLEET)
    for name in (*distants, *(route.entry for route in tables.barred)):
        wiring.allow(name, CANCEL)
    for points in (points for points in tables.layout.points.values() if points.fixed):
        wiring.allow(points.name, "_CALLN", "_CALLR", DOOR, BUTTON, CANCEL, STRIKE_IN)
        for end in points.ends:
            wiring.allow(end.name, KEY)


def _availability(wiring: Wiring, points: Points, swings: Swings) -> None:
    """WJR is track locking, WZR is free of everything, and NWAR or RWAR is lying that way or free to go."""
    name = points.name
    if points.working == "hand":
        for lie in LIES:
            wiring.assign(name, f"{lie}LR", all_(*(made(wiring, end, lie) for end in points.ends)))
            wiring.assign(name, f"{lie}WAR", wiring.bit(name, f"{lie}WKR"))
        return
    movable = wiring.assign(
        name, "WJR", all_(wiring.clear(*(end.section for end in points.ends)), keys_in(wiring, points))
    )
    wiring.assign(name, "WZR", all_(movable, swings.holds.unused(points)))
    _can_go(wiring, points, "WFR" if name in swings.swinging else "WAR", swings.unheld)
    if name in swings.swinging:
        wiring.expect(True, any_(*(swings.unheld(points, lie) for lie in LIES)))


def _can_go(wiring: Wiring, points: Points, function: str, unheld: Callable[[Points, str], Expression]) -> None:
    """A route cannot call points that a driver works."""
    for lie in LIES:
        lying: Expression = wiring.bit(points.name, f"{lie}LR")
        if points.working == "power":
            lying = all_(any_(lying, wiring.bit(points.name, "WJR")), unheld(points, OTHER[lie]))
        wiring.assign(points.name, lie + function, lying)


def _release(wiring: Wiring, points: Points, holds: Holds) -> str:
    """Whether the key can be taken (ESS-06-02 §3.2, §4.1, §11.2.2). A loose key always can."""
    name, frame = points.name, points.frame
    electric = frame is not None and frame.frame_type == "electric"
    asked: Expression = not points.fixed
    if points.row.emergency:
        # The button, or taking a mechanical frame's key, puts the signals back and drops their routes.
        taken = any_(wiring.input(name, BUTTON), not_(keys_in(wiring, points)))
        holding = not_(all_(wiring.input(name, CANCEL), keys_in(wiring, points))) if electric else taken
        request = wiring.stick(
            name, "RQSR", taken, holding, f"the release of {name} has not been asked for", f"{name} is released"
        )
        asked = request if electric else True
    return wiring.output(name, RELEASE, all_(asked, holds.unused(points) if points.interlocked else True))


def logic_text(design: Design) -> str:
    return (
        "// Made by Lineside for simulation. It is not for controlling trains.\n\n"
        + compiled(control_tables(design)).logic.text()
    )
