"""Equations for the indicators and level crossings of ESD-08-01 and Arc 9022."""

from collections.abc import Mapping

from designer.interlocking.compiler.local_logic import Working
from designer.interlocking.compiler.points_logic import detected, keys_in, made
from designer.interlocking.compiler.wiring import BUTTON, CANCEL, Display, Wiring
from designer.interlocking.logic.equations import Expression, all_, any_, not_
from designer.interlocking.tables.layout import Layout, Passage, Path, Points
from designer.interlocking.tables.timings import warned_from
from designer.model.catalogue import TypeName
from designer.model.equipment import Item
from designer.model.track import DOWN, UP, Course
from designer.railway.ownership import LOCATION_REACH
from designer.railway.sites import SELF_RESTORING, sites


class IndicatorLogic:
    def __init__(self, wiring: Wiring, layout: Layout, working: Mapping[str, Working]) -> None:
        self.wiring, self.layout, self.design, self.working = wiring, layout, layout.design, working
        self._at_crossings: set[str] = set()

    def _set(self, points: Points, lie: str) -> Expression:
        working = self.working.get(points.name)
        return all_(
            detected(self.wiring, points, lie), not_(working.warning) if working else True, not points.undetected
        )

    def _passing(self, passages: list[Passage]) -> Expression:
        return all_(*(self._set(self.layout.points[p.end.points], p.lie) for p in passages))

    def _ahead(self, indicator: Item, *stops: TypeName) -> tuple[Path, list[Passage]]:
        """The straight path to the next indicator or Stop sign, and the location's own points on it."""
        assert indicator.course
        path = next(
            self.layout.paths(
                indicator.course, LOCATION_REACH, lambda s: s.facing and s.distance > 1 and s.item.type in stops
            )
        )
        found = sites(self.design)
        own = found.of(indicator).location
        return path, [p for p in path.passages if not p.end.turnout or found.location_of.get(p.end.turnout, own) is own]

    def _lit(self, name: str, *aspects: str) -> Expression:
        return any_(*(self.wiring.bit(name, f"_{aspect.upper()}") for aspect in aspects))

    def _main_line(self, indicator: Item) -> None:
        """§2.9, §3.4, §3.7 and §6.3."""
        path, passages = self._ahead(indicator, "main-line-indicator", "stop-sign")
        location, straight, band = sites(self.design).of(indicator).location, self._passing(passages), all_(False)
        if passages and passages[0].facing:
            first = self.layout.points[passages[0].end.points]
            band = self._set(first, "R") if first.working != "hand" or first.row.both_ways_lock else False
        if indicator.id in self._at_crossings:
            straight = all_(straight, self._frames_locked(indicator))
        onward: Expression = True
        if path.stop and path.stop in location.members:
            onward = path.stop.type != "stop-sign" and self._lit(path.stop.id, "white", "yellow", "turnout")
        for aspect, value in (
            ("white", all_(straight, onward)),
            ("yellow", all_(straight, not_(onward))),
            ("turnout", band),
        ):
            self.wiring.output(indicator.id, f"_{aspect.upper()}", value)
        aspects = tuple(
            (name, self.wiring.bit(indicator.id, f"_{name.upper()}")) for name in ("white", "yellow", "turnout")
        )
        self.wiring.displays["indicator", indicator.id] = Display(aspects, "red")

    def _light(self, indicator: Item) -> None:
        """§2.10 and §4.5."""
        _, passages = self._ahead(indicator)
        facing = self.layout.points[passages[0].end.points] if passages else None
        clear = self.wiring.clear(passages[0].end.section) if passages else False
        normal, trailing = all_(self._passing(passages[:1]), clear), self._passing(passages[1:])
        loop = all_(self._set(facing, "R"), clear) if facing and passages[0].facing else False
        self.wiring.display(
            "indicator",
            indicator.id,
            "red",
            green=all_(normal, trailing),
            yellow=all_(normal, not_(trailing)),
            flashing_yellow=loop,
        )

    def _repeater(self, repeater: Item) -> None:
        wanted: TypeName = "main-line-indicator" if repeater.type == "repeater" else "light-indicator"
        parent = self._ahead(repeater, wanted)[0].stop
        shown = dict(self.wiring.displays["indicator", parent.id].aspects) if parent else {}
        if repeater.type == "repeater":
            proceed = any_(shown.get("white", False), shown.get("yellow", False))
            self.wiring.display(
                "indicator", repeater.id, "yellow", white=proceed, flashing_yellow=shown.get("turnout", False)
            )
        else:
            self.wiring.display(
                "indicator", repeater.id, "red", **{name.replace("-", "_"): bit for name, bit in shown.items()}
            )

    def _at_points(self, item: Item) -> Points | None:
        here = self.design.index.point(item.position)
        gaps = [(abs(self.design.index.point(end.place) - here), end.points) for end in self.layout.ends.values()]
        return self.layout.points[min(gaps)[1]] if gaps and min(gaps)[0] < 50 else None

    def _mechanical(self, item: Item, points: Points) -> None:
        normal, reverse = (detected(self.wiring, points, lie) for lie in "NR")
        if item.type == "mechanical-point-indicator":
            self.wiring.display(
                "indicator", item.id, "horizontal", inclined=any_(normal, bool(points.row.both_ways_lock) and reverse)
            )
        else:
            self.wiring.display("indicator", item.id, "normal", reverse=made(self.wiring, points.ends[0], "R"))

    def _self_restoring(self, name: str, points: Points) -> None:
        normal, reverse = self._set(points, "N"), self._set(points, "R")
        if points.working == "self-restoring-colour":
            self.wiring.display("indicator", name, "red", white=normal, yellow=reverse)
        else:
            self.wiring.display("indicator", name, "flashing", vertical=normal, inclined=reverse)

    def _frames_locked(self, item: Item) -> Expression:
        found = sites(self.design)
        sets = {self.layout.end_at[turnout].points for turnout in found.of(item).turnouts}
        return all_(
            *(
                keys_in(self.wiring, self.layout.points[name])
                for name in sorted(sets)
                if self.layout.points[name].working == "hand"
            )
        )

    def _controlling(self, crossing: Item, direction: int) -> list[Item]:
        reach = warned_from(self.design, crossing, direction)
        return [
            s.item
            for s in self.design.every(Course(*crossing.position, direction), reach, "main-line-indicator")
            if s.backing
        ]

    def _crossing(self, crossing: Item) -> None:
        """§6.3: it works for an approaching train but not a departing one, and only by its button during a shunt."""
        wiring, name = self.wiring, crossing.id
        island = self.design.sections.at(crossing.position).name
        sides = {
            way: wiring.clear(
                *self.layout.beyond(
                    Course(*crossing.position, way), island, warned_from(self.design, crossing, way) - 0.01
                )
            )
            for way in (UP, DOWN)
        }
        over, quiet = not_(wiring.clear(island)), []
        for way, function, opposite in ((UP, "USR", "DSR"), (DOWN, "DSR", "USR")):
            arriving = all_(over, not_(sides[-way]), sides[way], not_(wiring.bit(name, opposite)))
            departing = wiring.stick(name, function, arriving, any_(over, not_(sides[way])))
            shunting = not_(self._frames_locked(crossing)) if self._controlling(crossing, way) else False
            quiet.append(any_(sides[way], departing, shunting))
        by_hand = wiring.stick(name, "PBSR", wiring.input(name, BUTTON), not_(wiring.input(name, CANCEL)))
        wiring.display("crossing", name, "operating", idle=all_(not_(over), *quiet, not_(by_hand)))

    def build(self) -> None:
        design, wiring = self.design, self.wiring
        crossings = [item for item in design.all("level-crossing") if item.protection != "passive"]
        self._at_crossings = {
            item.id for crossing in crossings for way in (UP, DOWN) for item in self._controlling(crossing, way)
        }
        for types, build in (
            (("main-line-indicator",), self._main_line),
            (("light-indicator",), self._light),
            (("repeater", "light-indicator-repeater"), self._repeater),
        ):
            for item in design.all(*types):
                if item.course:
                    wiring.heading(f"{item.kind.title} {item.id}")
                    build(item)
        for item in design.all("point-indicator"):
            if item.course:
                wiring.heading(f"{item.kind.title} {item.id}")
                passages = self._ahead(item)[1][:1]
                wiring.display("indicator", item.id, "red", white=bool(passages) and self._passing(passages))
        for item in design.all("mechanical-point-indicator", "points-setting-indicator", "srp-indicator"):
            if points := self._at_points(item):
                wiring.heading(f"{item.kind.title} {item.id}")
                self._self_restoring(item.id, points) if item.type == "srp-indicator" else self._mechanical(
                    item, points
                )
        for points in self.layout.points.values():
            if points.working in SELF_RESTORING:
                self._self_restoring(points.name, points)
        for crossing in crossings:
            wiring.heading(f"Level crossing {crossing.id}")
            self._crossing(crossing)
