"""Every place at which a train must be able to stop, with its calculations, for listing and printing."""

from typing import NamedTuple

from designer.cancellation import cancellable
from designer.model.equipment import Item, natural_order
from designer.model.location import Location
from designer.railway.advance_warnings import STOPPING_INDICATORS, has_warning
from designer.railway.braking import Braking, Calculation, braking_before
from designer.railway.braking_locations import braking_locations, typed_for
from designer.railway.design import Design
from designer.railway.sites import sites
from designer.rules.train_order.braking_needs import at_home_signal


class Stopping(NamedTuple):
    item: Item
    location: Location
    braking: Braking

    @property
    def by_train(self) -> list[Calculation]:
        """Each train's worst approach. One that is not checked is worse than any."""
        worst: dict[str, Calculation] = {}
        for each in self.braking.calculations:
            earlier = worst.setdefault(each.train.name, each)
            if earlier.distance is not None and (each.distance is None or each.distance > earlier.distance):
                worst[each.train.name] = each
        return list(worst.values())

    @property
    def other_doubt(self) -> str:
        """Why it is not checked, if no calculation says so."""
        return "" if any(each.reason == self.braking.reason for each in self.by_train) else self.braking.reason

    def governs(self, calculation: Calculation) -> bool:
        return self.braking.distance is not None and calculation.train.name == self.braking.train


def stopping_places(design: Design) -> list[Stopping]:
    """Yard Limit signs, Stop signs, stop signals and indicators that have a landmark, in the order of their ids."""
    found = []
    items = design.all("yard-limit", "stop-sign", "signal")
    items += [item for item in design.all(*STOPPING_INDICATORS) if has_warning(design, item)]
    for item in cancellable(sorted(items, key=lambda item: natural_order(item.id))):
        location = design.location_of(item) if item.type == "yard-limit" else sites(design).of(item).location
        is_distant = item.type == "signal" and item.role == "distant"
        if is_distant or (item.type == "yard-limit" and at_home_signal(design, location, item)):
            continue
        course, held_to = item.course, braking_locations(design, item)
        braking = braking_before(design, course, *held_to) if course else Braking(None, reason="it has no direction")
        found.append(Stopping(item, typed_for(held_to) or location, braking))
    return found
