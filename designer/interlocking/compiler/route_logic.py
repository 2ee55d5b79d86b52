"""Equations for routes: setting them, holding them and the points that they lock, and proving them clear."""

from collections.abc import Iterable

from designer.interlocking.compiler.points_logic import LIES, OTHER, called, detected, keys_in, locked
from designer.interlocking.compiler.wiring import CANCEL, FLEET, REQUEST, Display, Wiring
from designer.interlocking.logic.equations import Expression, Timer, all_, any_, not_
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.layout import Passage, Points
from designer.interlocking.tables.routes import Route, Way
from designer.interlocking.tables.settings import period
from designer.interlocking.tables.timings import call_on_time, sighted_from


class RouteLogic:
    """UR is a route set. ALSR, and each section's USR, are 1 when free. OLR is an overlap held in one of its lies."""

    def __init__(self, wiring: Wiring, tables: ControlTables) -> None:
        self.wiring, self.tables, self.points = wiring, tables, tables.layout.points
        self._to_signal: dict[str, list[Route]] = {}
        self._users: dict[str, list[Route]] = {name: [] for name in self.points}
        for route in tables.routes:
            self._to_signal.setdefault(route.exit if not route.shunt else "", []).append(route)
            for name in {*route.lies, *(name for way in route.overlaps for name in way.lies)}:
                self._users[name].append(route)

    def _own(self, route: Route, function: str) -> str:
        return self.wiring.bit(route.name, function)

    def _unset(self, route: Route) -> Expression:
        return all_(not_(self._own(route, "UR")), self._own(route, "ALSR"))

    def free(self, route: Route, sections: list[str] | None = None) -> Expression:
        """The route holds none of these sections, or by default none at all."""
        own = route.way.sections
        last = [name for name in own if name in sections] if sections else []
        name = (last or own)[-1] if own else ""
        return all_(
            not_(self._own(route, "UR")),
            self.wiring.bit(f"{route.name}_{name}", "_USR") if own else self._own(route, "ALSR"),
        )

    def held(self, route: Route, number: int) -> str:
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
                beside = [end.section for end in points.ends if end.section in route.way.sections]
                protected = [until] if (until := route.way.flank_until.get(points.name)) else beside
                terms.append(self.free(route, crossed or protected or None))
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
                        elif choices and points.name in way.flank and other.lies.get(points.name) != lie:
                            # They protect only this lie of the overlap, and go when that swings.
                            swings.append(all_(self.wiring.clear(*other.sections), self._unopposed(route, other)))
                    terms.append(any_(not_(self.held(route, number)), *swings))
        return all_(*terms)

    def unused(self, points: Points) -> Expression:
        """No route or overlap lies over the points at all."""
        routes = self._users[points.name]
        overlaps = (
            not_(self.held(r, n)) for r in routes for n, way in enumerate(r.overlaps) if points.name in way.lies
        )
        return all_(*(self.free(route) for route in routes if points.name in route.lies), *overlaps)

    def calls(self, points: Points, lie: str) -> Expression:
        routes = self._users[points.name]
        overlap = [
            self.held(route, number) if points.name in self._fixed(route, way) else self._own(route, f"OSR{number + 1}")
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
                terms.append(self.free(other, sections))
            elif self.tables.against(other.way, way):
                terms.append(self.free(other))
            for number, overlap in enumerate(other.overlaps):
                if self.tables.against(way, overlap) or self.tables.against(overlap, way):
                    terms.append(not_(self.held(other, number)))
        return all_(*terms)

    def _waits_for_train(self, route: Route, other: Route) -> bool:
        """Whether it is not enough that the other route is no longer set: its train must have gone, or be standing."""
        follows = route.kind == "call-on" and self.tables.overtakes(route.way, other.way)
        return follows or self.tables.special_conflict(route, other) or other in self.tables.single_line[route]

    def _block_is_ours(self, route: Route) -> Expression:
        """On a single line, any train in the block ahead is known to be going the same way."""
        onward = self.tables.block(route)[1:]
        if not onward or not self.tables.single_line[route] or self.tables.is_automatic(route):
            return True
        empty = self.wiring.clear(*(name for each in onward for name in each.way.sections))
        return any_(empty, *(not_(self.free(each)) for each in onward))

    def _is_always_set(self, route: Route) -> bool:
        """An automatic signal that takes nothing from any other."""
        has_points = any(self.points[name].working != "hand" for way in route.overlaps for name in way.lies)
        ways = (route.way, *route.overlaps)
        unopposed = not self.tables.conflicts[route] and all(self._unopposed(route, way) is True for way in ways)
        return self.tables.is_automatic(route) and unopposed and not has_points

    def _automatic(self, route: Route) -> tuple[Expression, Expression]:
        """What calls its route, and what keeps that wanted. A cancel holds it at stop until it is set by hand.

        Where it could stand in another route's way, it is called only for a train that is on its way to it.
        """
        wiring, request = self.wiring, self.wiring.input(route.name, REQUEST)
        words = f"{route.entry} has been put back by hand"
        working = not_(wiring.stick(route.name, "RPSR", wiring.input(route.entry, CANCEL), not_(request), at_1=words))
        if self._is_always_set(route):
            return working, True
        rear = self._to_signal.get(route.entry, [])
        coming = [not_(wiring.clear(*r.way.sections) if self._is_always_set(r) else self.free(r)) for r in rear]
        calling = all_(working, any_(*coming) if rear else not_(wiring.clear(*route.approach)))
        by_hand = wiring.stick(route.name, "MSR", request, any_(request, self._own(route, "UR")))
        return calling, any_(calling, by_hand, not_(wiring.clear(*route.approach[:1])))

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
            self.free(other) if self._waits_for_train(route, other) else self._unset(other)
            for other in self.tables.conflicts[route]
        ]
        terms = (
            self._lying(route.lies, "WAR"),
            *exclusive,
            self._unopposed(route, route.way),
            any_(*usable) if usable else True,
            self._block_is_ours(route),
            not_(wiring.clear(*route.permissive)) if route.permissive else True,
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
        calling, wanted = self._automatic(route) if self.tables.is_automatic(route) else (False, True)
        kept, asked = any_(fleeting, calling), any_(request, calling)
        entered = wiring.stick(
            name,
            "TSR",
            all_(self._own(route, "HR"), not_(first)),
            all_(not_(self._own(route, "ALSR")), not_(all_(any_(request, kept), first))),
        )
        released = (not_(wiring.bit(p.name, "RQSR")) for p in every if p.working == "hand" and p.row.emergency)
        hold = all_(not_(cancel), any_(not_(entered), kept), wanted, *released)
        # If its overlap's present lie is not available, the first that is gets called.
        for number, way in enumerate(route.overlaps):
            if self._choices(route, way):
                others = (not_(each) for each in (*current, *usable[:number]))
                wiring.assign(
                    name, f"OSR{number + 1}", all_(asked, available, hold, not_(set_bit), usable[number], *others)
                )
        wiring.stick(name, "UR", all_(asked, available), hold, f"route {name} is not set", f"route {name} is set")

    # Holding.

    def _nothing_coming(self, route: Route, reach: float, passed: tuple[str, ...]) -> Expression:
        """The approach is clear, and so is that of each signal in rear that has let a train come, back to `reach`."""
        terms = [self.wiring.clear(*route.approach)]
        for rear in (
            r for r in self._to_signal.get(route.entry, ()) if r.entry in route.rear and r.entry not in passed
        ):
            further = reach - rear.way.path.length
            berth = self.wiring.clear(*rear.approach[:1])
            # With more than three aspects, the signal behind that one changes too.
            warns = len(passed) < len(self.tables.sequences.of(self.tables.design.items[rear.entry]).aspects) - 1
            behind = self._nothing_coming(rear, further, (*passed, rear.entry)) if further > 0 or warns else berth
            terms.append(any_(self._own(rear, "ALSR"), behind))
        return all_(*terms)

    def _passed(self, route: Route) -> Expression:
        """A train has gone from the berth into the first section and on into the second, and has left the berth. No
        momentary drop of one or two sections looks like that."""
        wiring, name, sections = self.wiring, route.name, route.way.sections
        locked, first, second = (
            not_(self._own(route, "ALSR")),
            wiring.clear(*sections[:1]),
            wiring.clear(*sections[1:2]),
        )
        waiting = not_(wiring.clear(route.berth)) if route.berth else True
        entered = wiring.stick(name, "ESR", all_(self._own(route, "HR"), waiting), all_(locked, not_(first)))
        onward = wiring.stick(name, "FSR", entered, all_(locked, not_(second))) if sections[1:] else entered
        return all_(onward, wiring.clear(route.berth) if route.berth else first)

    def locking(self, route: Route) -> None:
        wiring, name, sections = self.wiring, route.name, route.way.sections
        wiring.heading(f"Route {name}: approach locking and sectional release")
        unset, approach_free = not_(self._own(route, "UR")), self._own(route, "ALSR")
        reach = sighted_from(self.tables.design, self.tables.design.items[route.entry])
        nothing_coming = self._nothing_coming(route, reach, (route.entry,)) if route.approach else True
        passed = self._passed(route)
        timed = wiring.timer(name, "ALSJR", all_(unset, not_(approach_free)), Timer(route.approach_time))
        release = all_(unset, any_(nothing_coming, passed, timed))
        wiring.stick(name, "ALSR", release, not_(self._own(route, "HR")), f"route {name} is approach locked")

        before = self._unset(route)
        for section in sections:
            gone = wiring.clear(section)
            if section == sections[-1] or section in route.permissive:
                # A train that has been in the last section this long has stopped, and needs its overlap no more.
                owner = name if section == sections[-1] else f"{name}_{section}"
                gone = any_(gone, wiring.timer(owner, "UJR", all_(before, not_(gone)), Timer(route.release_time)))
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

    def clear(self, way: Way, sections: Iterable[str]) -> Expression:
        """Those sections of the way are clear, and nothing is foul of it."""
        wiring, terms = self.wiring, [self.wiring.clear(*sections)]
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
                self.clear(way, way.sections),
                *flank,
                *(proved(p) for p in way.path.passages if p.end.points not in choices),
            )
            each.append(
                all_(self.held(route, number), *(proved(p) for p in way.path.passages if p.end.points in choices), rest)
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
            *on_path,
            *others,
            self.clear(route.way, route.proved),
            wiring.clear(*route.special.clear),
            self._overlap(route),
        )
        standing = self._standing(route) if route.kind == "call-on" else True
        wiring.assign(route.name, "HR", all_(self._own(route, "UR"), proved, standing))

    def _standing(self, route: Route) -> Expression:
        """A call-on is shown only to a train that has been brought to a stand at the signal."""
        assert route.berth
        delay, words = (
            Timer(call_on_time(self.tables.layout, route.entry, route.berth)),
            f"no train is standing at {route.entry}",
        )
        return self.wiring.timer(route.name, "CJR", not_(self.wiring.clear(route.berth)), delay, words)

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
