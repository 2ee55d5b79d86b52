"""Parts of a large plan that are drawn only when a view first shows them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from designer.cancellation import cancellable, stop_if_cancelled
from designer.geometry.curves import Indices, Points, Reals
from drawings.plans.composing.compose import BLEED
from drawings.plans.composing.excerpt import CROWD, ELBOW_ROOM, Indexed, firsts
from drawings.plans.composing.plan import DETAIL_FROM, Plan
from drawings.plans.composing.straightening import Straightening
from drawings.plans.composing.view import View


@dataclass(frozen=True, eq=False)
class OnDemand:
    """Each array has a row for each subject: a circle round its marks, the least scale at which any of them shows, and
    its kind. From far off, a small subject gives way to another of its kind in the same place.

    `grid` is where each is on the ground, and `centres` where it is shown.
    """

    grid: Points
    centres: Points
    radii: Reals
    scales: Reals
    kinds: Indices
    draw: Callable[[int], Plan]

    @staticmethod
    def of(
        points: Points,
        draw: Callable[[int], Plan],
        straightening: Straightening | None,
        radii: Reals | float = 0.0,
        scales: Reals | float = 0.0,
        kinds: Indices | int = 0,
    ) -> "OnDemand":
        stretch, ones = straightening.stretch if straightening else 1.0, np.ones(len(points), np.intp)

        @cache
        def shown(number: int) -> Plan:
            return straightening.of(draw(number)) if straightening else draw(number)

        centres = straightening.forward(points) if straightening else points
        # Detail appears sooner on a stretched plan. Its marks say just when.
        return OnDemand(points, centres, ones * (radii + 2.0) * stretch, ones * scales / stretch, ones * kinds, shown)

    def only(self, wanted: np.ndarray) -> "OnDemand":
        return replace(self, scales=np.where(wanted, self.scales, np.inf))

    def excerpt(self, view: View, hidden: Collection[str] = ()) -> Plan:
        stop_if_cancelled()
        chosen = np.flatnonzero(self.scales <= view.scale)
        chosen = chosen[view.shows(self.centres[chosen], BLEED + self.radii[chosen] * view.scale)]
        if view.scale < DETAIL_FROM and len(chosen) > CROWD:
            is_small = self.radii[chosen] * view.scale < ELBOW_ROOM / 2
            small = chosen[is_small]
            apart = small[firsts(view.paper(self.centres[small]), ELBOW_ROOM, self.kinds[small])]
            chosen = np.union1d(chosen[~is_small], apart)
        return Indexed.of(Plan.joined(map(self.draw, cancellable(chosen.tolist())))).excerpt(view, hidden)
