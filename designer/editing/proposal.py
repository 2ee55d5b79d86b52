"""A proposal in the making."""

from designer.editing.items import free_id
from designer.model.catalogue import TYPES, Detail, TypeName
from designer.model.equipment import Item, direction_name
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.sites import Site, sites
from designer.rules.checking.verdicts import whole_millimetre


class Draft:
    """`design` always includes what has been proposed so far."""

    def __init__(self, design: Design, location: str) -> None:
        self.design, self.location = design, location
        self.items: list[Item] = []
        self.problems: list[str] = []
        self.provisional: set[str] = set()
        """The ids of signs that are right only once the next location has its own."""

    @property
    def site(self) -> Site:
        return sites(self.design).named(self.location)

    def keep(self, item: Item) -> Item:
        self.items.append(item)
        self.design = Design(self.design.project.with_items([item]))
        return item

    def amend(self, item: Item) -> None:
        """In place of the proposed item that has its id."""
        self.items = [each for each in self.items if each.id != item.id]
        self.keep(item)

    def room(self, outward: Course, reach: float) -> float:
        """How far the line goes, up to `reach`."""
        return list(self.design.laid.lines.line(outward, reach, leaving=True))[-1].total

    def found(self, outward: Course, reach: float, *types: TypeName, own: bool = False) -> list[Sighting]:
        """What is already on the line ahead. With `own`, only the location's."""
        legs = self.design.laid.lines.line(outward, reach, leaving=True)
        seen = (each for leg in legs for each in self.design.on(leg, *types))
        return [each for each in seen if not own or self.design.location_id(each.item) == self.location]

    def add(
        self, type_name: TypeName, outward: Course, distance: float, leaving: bool = False, **details: Detail | None
    ) -> Item | None:
        """An item `distance` along the line, read by arriving trains or, with `leaving`, by departing ones."""
        kind, room = TYPES[type_name], self.room(outward, distance)
        if room < distance - 1e-6:
            way = direction_name(outward.direction).title()
            self.problems.append(
                f"There is no room for the {kind.title} {metres(distance)} toward {way} of "
                f"{self.design.where(outward)}: the line ends after {metres(room)}."
            )
            return None
        course = self.design.laid.lines.advanced(outward, distance) if distance else outward
        direction = direction_name(course.direction if leaving else -course.direction) if kind.faces else None
        item = Item(free_id(self.design.items, kind.prefix), type_name, direction=direction, location=self.location)
        return self.keep(item.at(whole_millimetre(self.design, course)).with_details(**details))

    def ensure(
        self,
        type_name: TypeName,
        outward: Course,
        distance: float,
        reach: float,
        leaving: bool = False,
        **details: Detail | None,
    ) -> Item | None:
        """As `add`, unless one is already within `reach` and not facing away."""
        there = [s for s in self.found(outward, reach, type_name) if not (s.backing if leaving else s.facing)]
        return there[0].item if there else self.add(type_name, outward, distance, leaving, **details)

    def next_number(self) -> str:
        """For a Control Point sign."""
        return free_id((f"N{sign.number}" for sign in self.site.location.all("control-point")), "N")[1:]
