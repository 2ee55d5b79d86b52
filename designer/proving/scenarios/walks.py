"""Walks a train through a route, asking at each step for what should be refused.

A fault at the far end of a long route needs a scenario that is too long for a search to reach soon.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise

from designer.errors import InputError
from designer.interlocking.compiler.points_logic import LIES, OTHER
from designer.interlocking.simulation.scenario import line_of
from designer.interlocking.tables.routes import Route
from designer.proving.properties.claims import Claim, Claims
from designer.proving.scenarios.goals import attempt
from designer.proving.scenarios.replay import Watch, shown


def walked(claims: Claims, watched: list[Claim], routes: list[Route]) -> Iterator[tuple[Claim, str]]:
    """Claims that break as a train takes one of these routes while the others are asked for, with their scenarios."""
    watch = Watch(claims, watched)
    for route in routes:
        requests = list(_requests(claims, route, routes))
        steps = [*attempt(claims, route), *(step for move in _moves(route) for step in (move, *requests))]
        watch.restart()
        with suppress(InputError):
            played = watch.play(steps)
            short = [*(step for step in played[:-1] if step not in requests), *played[-1:]]
            for claim in (claim for claim in watched if claim.name in watch.broken):
                if scenario := shown(claims, claim, short) or shown(claims, claim, played):
                    yield claim, scenario


def _moves(route: Route) -> Iterator[str]:
    sections = [*([route.berth] if route.berth else []), *route.way.sections]
    yield from (line_of("occupy", first) for first in sections[:1])
    for behind, ahead in pairwise(sections):
        yield from (line_of("occupy", ahead), line_of("clear", behind))


def _requests(claims: Claims, route: Route, routes: Iterable[Route]) -> Iterator[str]:
    yield from (line_of("route", other.name) for other in routes if other.entry != route.entry)
    for name, lie in route.lies.items():
        if claims.layout.points[name].working == "power":
            yield line_of("call", name, LIES[OTHER[lie]])
