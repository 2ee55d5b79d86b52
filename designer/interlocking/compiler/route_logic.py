"""Equations for routes, the points that they lock, and the signals that they clear."""

from designer.interlocking.compiler.points_logic import LIES, OTHER, called, detected, keys_in, locked
from designer.interlocking.compiler.wiring import CANCEL, FLEET, REQUEST, Display, Wiring
from designer.interlocking.logic.equations import Expression, Timer, all_, any_, not_
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.layout import Passage, Points
from designer.interlocking.tables.routes import SIGNALS, Route, Way
from designer.interlocking.tables.settings import period


class RouteLogic:
    """UR is a route set. ALSR, and each section's USR, are 1 when free. OLR is an overlap held in one of its lies."""

    def __init__(self, wiring: Wiring, tables: ControlTables) -> None:
        self.wiring, self.tables, self.points = wiring, tables, tables.layout.points
        self.from_signal: dict[str, list[Route]] = {}
        self._users: dict[str, list[Route]] = {name: [] for name in self.points}
        for route in tables.routes:
            self.from_signal.setdefault(route.entry, []).append(route)
            for name in {*route.lies, *(name for way in route.overlaps for name in way.lies)}:
                self._users[name].append(route)

    def _own(self, route: Route, function: str) -> str:
        return self.wiring.bit(route.name, function)

    def _unset(self, route: Route) -> Expression:
        return all_(not_(self._own(route, "UR")), self._own(route, "ALSR"))

    def _free(self, route: Route, sections: list[str] | None = None) -> Expression:
        """The route holds none of these sections, or by default none at all."""
        own = route.way.sections
        last = [name for name in own if name in sections] if sections else []
        name = (last or own)[-1] if own else ""
        return all_(
            not_(self._own(route, "UR")),
            self.wiring.bit(f"{route.name}_{name}", "_USR") if own else self._own(route, "ALSR"),
        )

    def _held(self, route: Route, number: int) -> str:
        return self._own(route, f"OLR{number + 1}")

    def _choices(self, route: Route, way: Way) -> dict[str, str]:
        """The facing points that choose this overlap from the route's others."""
        facing = {passage.end.points for passage in way.path.passages if passage.facing}
        return {
            n: lie
            for n, lie in way.lies.items()
            if n in facing and any(o.lies.get(n) == OTHER[lie] for o in route.overlaps)
        }

    def _fixed(self, route: Route, way: Way) -> dict[str, str]:
        return {name: lie for name, lie in way.lies.items() if name not in self._choices(route, way)}

    def _lying(self, lies: dict[str, str], function: str = "LR") -> Expression:
        return all_(*(self.wiring.bit(name, lie + function) for name, lie in lies.items()))

    # What points need to know.

    def unheld(self, points: Points, lie: str) -> Expression:
        """Nothing holds the points in this lie. Facing points in an overlap may swing to another that is clear."""
        terms: list[Expression] = []
        for route in self._users[points.name]:
            if route.lies.get(points.name) == lie:
                crossed = [
                    passage.end.section for passage in route.way.path.passages if passage.end.points == points.name
                ]
                terms.append(
                    self._free(
                        route, crossed or [e.section for e in points.ends if e.section in route.way.sections] or None
                    )
                )
            for number, way in enumerate(route.overlaps):
                if way.lies.get(points.name) == lie:
                    choices, swings = self._choices(route, way), []
                    for other_number, other in enumerate(route.overlaps):
                        rest = {name: own for name, own in self._choices(route, other).items() if name != points.name}
                        if points.name in choices and other.lies.get(points.name) == OTHER[lie]:
                            swings.append(
                                all_(
                                    self._own(route, f"OAR{other_number + 1}"),
                                    self._lying(rest),
                                    self.wiring.clear(*other.sections),
                                )
                            )
                    terms.append(any_(not_(self._held(route, number)), *swings))
        return all_(*terms)

    def unused(self, points: Points) -> Expression:
        """No route or overlap lies over the points at all."""
        routes = self._users[points.name]
        overlaps = (
            not_(self._held(r, n)) for r in routes for n, way in enumerate(r.overlaps) if points.name in way.lies
        )
        return all_(*(self._free(route) for route in routes if points.name in route.lies), *overlaps)

    def calls(self, points: Points, lie: str) -> Expression:
        routes = self._users[points.name]
        overlap = [
            self._held(route, number)
            if points.name in self._fixed(route, way)
            else self._own(route, f"OSR{number + 1}")
            for route in routes
            for number, way in enumerate(route.overlaps)
            if way.lies.get(points.name) == lie
        ]
        by_overlap = self.wiring.assign(points.name, f"{lie}OLR", any_(*overlap)) if overlap else False
        against = (not_(self._own(route, "UR")) for route in routes if route.lies.get(points.name) == OTHER[lie])
        by_route = (self._own(route, "UR") for route in routes if route.lies.get(points.name) == lie)
        return any_(*by_route, all_(any_(by_overlap, called(self.wiring, points, lie)), *against))

    # Setting.

    def _unopposed(self, route: Route, way: Way) -> Expression:
        terms: list[Expression] = []
        for other in self.tables.neighbours[route]:
            if sections := self.tables.against(way, other.way):
                terms.append(self._free(other, sections))
            elif self.tables.against(other.way, way):
                terms.append(self._free(other))
            for number, overlap in enumerate(other.overlaps):
                if self.tables.against(way, overlap) or self.tables.against(overlap, way):
                    terms.append(not_(self._held(other, number)))
        return all_(*terms)

    def setting(self, route: Route) -> None:
        wiring, name = self.wiring, route.name
        wiring.heading(f"Route {name}, from {route.entry} to {route.exit}: setting")
        usable, current = [], []
        for number, way in enumerate(route.overlaps, 1):
            available = wiring.assign(
                name, f"OAR{number}", all_(self._lying(self._fixed(route, way), "WAR"), self._unopposed(route, way))
            )
            usable.append(all_(available, self._lying(self._choices(route, way), "WAR")))
            current.append(all_(available, self._lying(self._choices(route, way))))
        exclusive = [
            self._free(other) if self.tables.special_conflict(route, other) else self._unset(other)
            for other in self.tables.conflicts[route]
        ]
        terms = (
            self._lying(route.lies, "WAR"),
            *exclusive,
            self._unopposed(route, route.way),
            any_(*usable) if usable else True,
        )
        available = wiring.assign(
            name, "AVR", all_(*terms, wiring.clear(*route.special.clear), not route.special.broken)
        )

        request, cancel = wiring.input(name, REQUEST), wiring.input(route.entry, CANCEL)
        first, set_bit = wiring.clear(*route.way.sections[:1]), self._own(route, "UR")
        every = [self.points[n] for n in dict.fromkeys([*route.lies, *(n for way in route.overlaps for n in way.lies)])]
        split = [points for points in every if points.split]
        alarms = (not_(wiring.bit(points.name, "_ALARM")) for points in split)
        fleeting = (
            wiring.stick(name, "FLR", wiring.input(name, FLEET), all_(set_bit, *alarms)) if not route.shunt else False
        )
        wiring.displays["fleeting", name] = Display((("on", fleeting),) if isinstance(fleeting, str) else (), "off")
        entered = wiring.stick(
            name,
            "TSR",
            all_(self._own(route, "HR"), not_(first)),
            all_(not_(self._own(route, "ALSR")), not_(all_(any_(request, fleeting), first))),
        )
        released = (not_(wiring.bit(p.name, "RQSR")) for p in every if p.working == "hand" and p.row.emergency)
        hold = all_(not_(cancel), any_(not_(entered), fleeting), *released)
        # If its overlap's present lie is not available, the first that is gets called.
        for number, way in enumerate(route.overlaps):
            if self._choices(route, way):
                others = (not_(each) for each in (*current, *usable[:number]))
                wiring.assign(
                    name, f"OSR{number + 1}", all_(request, available, hold, not_(set_bit), usable[number], *others)
                )
        wiring.stick(name, "UR", all_(request, available), hold, f"route {name} is not set", f"route {name} is set")

    # Holding.

    def locking(self, route: Route) -> None:
        wiring, name, sections = self.wiring, route.name, route.way.sections
        wiring.heading(f"Route {name}: approach locking and sectional release")
        delay = Timer(self.tables.settings["shunt_approach_locking" if route.shunt else "approach_locking"])
        unset, approach_free = not_(self._own(route, "UR")), self._own(route, "ALSR")
        # A train beyond the signal in rear counts too, if that signal has let it come.
        rear = (
            any_(self._own(r, "ALSR"), wiring.clear(*r.approach[:1]))
            for s in route.rear
            for r in self.from_signal.get(s, [])
            if r.exit == route.entry
        )
        nothing_coming = all_(wiring.clear(*route.approach), *rear) if route.approach else True
        first, second = wiring.clear(*sections[:1]), wiring.clear(*sections[1:2])
        passed = all_(
            self._own(route, "TSR"),
            any_(all_(not_(first), wiring.clear(route.berth) if route.berth else True), all_(first, not_(second))),
        )
        timed = wiring.timer(name, "ALSJR", all_(unset, not_(approach_free)), delay)
        release = all_(unset, any_(nothing_coming, passed, timed))
        wiring.stick(name, "ALSR", release, not_(self._own(route, "HR")), f"route {name} is approach locked")

        before = self._unset(route)
        for section in sections:
            gone = wiring.clear(section)
            if section == sections[-1]:
                # A train that has been in the last section this long has stopped, and needs its overlap no more.
                gone = any_(gone, wiring.timer(name, "UJR", all_(before, not_(gone)), delay))
            before = wiring.stick(f"{name}_{section}", "_USR", gone, before, f"route {name} still holds {section}")
        for number, way in enumerate(route.overlaps):
            held = all_(not_(before), self._lying(self._choices(route, way)))
            wiring.assign(
                name,
                f"OLR{number + 1}",
                held,
                f"the overlap of route {name} does not lie that way",
                f"the overlap of route {name} is held",
            )

    # Aspects.

    def _clear(self, way: Way) -> Expression:
        wiring, terms = self.wiring, [self.wiring.clear(*way.sections)]
        for foul in way.fouls:
            points = self.points[foul.unless.points] if foul.unless else None
            excuse = (
                wiring.bit(foul.unless.name if points.split else points.name, "NWKR")
                if foul.unless and points
                else False
            )
            terms.append(any_(excuse, wiring.clear(foul.section)))
        return all_(*terms)

    def _overlap(self, route: Route) -> Expression:
        """ESS-06-02 §5.2.2: facing points are detected unless every lie is clear. Trailing ones only need their
        keys in."""

        def proved(passage: Passage) -> Expression:
            points = self.points[passage.end.points]
            if passage.facing or points.split or points.working == "hand":
                return detected(self.wiring, points, passage.lie, passage.end)
            return all_(self.wiring.bit(points.name, f"{passage.lie}LR"), keys_in(self.wiring, points))

        each, every = [], []
        for number, way in enumerate(route.overlaps):
            choices = self._choices(route, way)
            flank = (detected(self.wiring, self.points[name], lie) for name, lie in way.flank.items())
            rest = all_(
                self._clear(way), *flank, *(proved(p) for p in way.path.passages if p.end.points not in choices)
            )
            each.append(
                all_(
                    self._held(route, number), *(proved(p) for p in way.path.passages if p.end.points in choices), rest
                )
            )
            chosen = [self.points[name] for name in choices]
            every += [
                rest,
                self._own(route, f"OAR{number + 1}"),
                *(not (p.split or p.working == "hand") and keys_in(self.wiring, p) for p in chosen),
            ]
        return any_(*each, len(each) > 1 and all_(*every)) if each else True

    def aspect(self, route: Route) -> None:
        wiring, passages = self.wiring, route.way.path.passages
        wiring.heading(f"Route {route.name}: aspect")
        on_path = (locked(wiring, self.points[p.end.points], p.lie, p.end) for p in passages)
        others = (locked(wiring, self.points[n], lie) for n, lie in route.lies.items() if n not in route.way.path.lies)
        proved = all_(
            *on_path, *others, self._clear(route.way), wiring.clear(*route.special.clear), self._overlap(route)
        )
        wiring.assign(route.name, "HR", all_(self._own(route, "UR"), proved))

    def signals(self) -> None:
        wiring = self.wiring
        for signal in self.tables.design.all(*SIGNALS):
            routes = self.from_signal.get(signal.id, [])
            wiring.heading(f"Signal {signal.id}")
            shared = any(route.name == signal.id for route in self.tables.routes)
            if shared and [route.name for route in routes] == [signal.id]:
                proceed = wiring.bit(signal.id, "HR")
                wiring.logic.outputs.append(proceed)
            else:
                proceed = wiring.output(
                    signal.id, "_HR" if shared else "HR", any_(*(self._own(route, "HR") for route in routes))
                )
            clear = []
            for route in (route for route in routes if not route.shunt):
                onward = any_(*(self._own(r, "HR") for r in self.from_signal.get(route.exit, []) if not r.shunt))
                # ESD-05-21 §2, principles 6 and 7: a key out at the flank end allows only caution.
                keys = [keys_in(wiring, self.points[n]) for n in route.lies if self.points[n].split]
                keys += [
                    any_(not_(self._held(route, k)), keys_in(wiring, self.points[n]))
                    for k, way in enumerate(route.overlaps)
                    for n in way.lies
                    if self.points[n].split
                ]
                clear.append(all_(self._own(route, "HR"), onward, *keys))
            wiring.displays["signal", signal.id] = Display(
                (("clear", wiring.output(signal.id, "DR", any_(*clear))), ("caution", proceed)), "stop"
            )

    def proving(self, points: Points) -> None:
        """NLKPR and RLKPR: detected, and held by a route."""
        wiring = self.wiring
        for lie in LIES:
            held = not_(self.unheld(points, lie))
            if points.split and lie == "N":
                ends = [
                    wiring.assign(end.name, "NLKPR", all_(detected(wiring, points, lie, end), held))
                    for end in points.ends
                ]
                wiring.assign(points.name, "NLKPR", all_(*ends))
            else:
                wiring.assign(points.name, f"{lie}LKPR", all_(detected(wiring, points, lie), held))
        if points.split:
            lost = (
                all_(*(not_(wiring.bit(end.name, function)) for function in ("NKPR", "RWKR", "NWR", "RWR")))
                for end in points.ends
            )
            alarm = wiring.timer(
                points.name, "_ALARM", any_(*lost), Timer(period("bob")), at_1=f"{points.name} has lost detection"
            )
            wiring.logic.outputs.append(alarm)
            wiring.displays["alarm", points.name] = Display((("on", alarm),), "off")
