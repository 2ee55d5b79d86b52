"""The catch points that a proposal adds, with their signs."""

import math

from designer.editing.clear_places import SPARE, clear_from, start_of_the_road
from designer.editing.proposal import Draft
from designer.geometry.network import Turnout
from designer.model.track import Course
from designer.railway.lines import line_at
from designer.railway.point_sets import TRAP_REACH, TRAPS
from designer.railway.protection import connections, own_traps, protection
from designer.railway.set_names import set_name


def trap_leg(draft: Draft, turnout: Turnout, leg: Course) -> None:
    """One that every road passes, or failing that, one on each."""
    name = draft.design.turnout_ids[turnout]
    if protection(draft.design, leg, turnout).exposed:
        start, clear = start_of_the_road(draft, turnout, leg)
        for course, distance in _trap_places(draft, turnout, start, clear + 8 - SPARE) if clear else ():
            if not any(seen.backing for seen in draft.found(course, TRAP_REACH, *TRAPS)):
                draft.add("catch-points", course, distance, points=None if course == leg else set_name(name))
        if clear and not protection(draft.design, leg, turnout).complete:
            draft.problems.append(f"There is no room for catch points that guard every road to {name}.")
    for trap in own_traps(draft.design, leg, turnout) if draft.site.train_order else ():
        if not draft.design.around(trap.item.position, draft.design.limits["adjacent"].value, "trap-sign"):
            draft.add("trap-sign", Course(*trap.item.position, trap.leg.start.direction), 6.0)


def traps_at_diamonds(draft: Draft) -> None:
    """Where one of the location's sidings crosses a line that trains use."""
    design = draft.design
    roads = {line_at(design, leg).run for turnout in draft.site.turnouts for leg in turnout.legs}
    for inward in (c.inward for c in connections(design) if not c.turnout and line_at(design, c.inward).run in roads):
        steps = range(2, int(TRAP_REACH), 2)
        clear = next(
            (step for step in steps if not design.fouling(design.network.advanced(inward, step).position)), None
        )
        if clear and protection(draft.design, inward, None).exposed:
            added = draft.add("catch-points", inward, clear + 8.0)
            if added and draft.site.train_order:
                draft.add("trap-sign", inward, clear + 14.0)


def _trap_places(draft: Draft, turnout: Turnout, start: Course, clear: float) -> list[tuple[Course, float]]:
    """Back to where the tracks are parallel, if that is soon. If the road divides before it is clear, on each road."""
    design = draft.design
    other_leg = turnout.through if start == turnout.branch else turnout.branch
    fork = design.facing_points(design.network.advanced(start, 0.01), TRAP_REACH)
    if fork and fork[1] < clear + 2:
        roads = ((leg, clear_from(draft, fork[0], leg, 8.0)) for leg in fork[0].legs)
        return [place for leg, distance in roads if distance for place in _trap_places(draft, fork[0], leg, distance)]
    if start not in turnout.legs:
        return [(start, clear)]
    other = design.index.centrelines[design.network.advanced(other_leg, clear).track]

    def parallel(distance: float) -> bool:
        pose = design.index.pose(design.network.advanced(start, distance))
        return abs(math.remainder(other.pose(other.foot(pose.point)[0]).heading - pose.heading, math.pi)) < 0.001

    steps = (clear + step for step in range(60) if not fork or clear + step < fork[1] - 2)
    return [(start, next(filter(parallel, steps), clear))]
