"""Equations for routes: setting them, holding them and the points that they lock, and proving them clear."""

from designer.interlocking.compiler.holds import Holds, Overlap
from designer.interlocking.compiler.points_logic import LIES, called, detected, keys_in, locked
from designer.interlocking.compiler.swings import Swings
from designer.interlocking.compiler.wiring import CANCEL, FLEET, REQUEST, Display
from designer.interlocking.logic.equations import Expression, Timer, all_, any_, not_
from designer.interlocking.tables.control_tables import agree
from designer.interlocking.tables.flanks import crossover_flanks
from designer.interlocking.tables.layout import Passage, Points
from designer.interlocking.tables.routes import Route
from designer.interlocking.tables.settings import period
from designer.interlocking.tables.timings import call_on_time, creeping_time, sighted_from


class RouteLogic:
    """AVR is a route that is available, and OAR an overlap that is. OSR chooses the overlap as the route is set."""

    def __init__(self, holds: Holds, swings: Swings) -> None:
        self.holds, self.swings, self.wiring, self.tables = holds, swings, holds.wiring, holds.tables
        self.points, self._own = holds.points, holds.own
        self._to_signal: dict[str, list[Route]] = {}
        for route in self.tables.routes:
            self._to_signal.setdefault(route.exit if not route.shunt else "", []).append(route)
        self._called_by_trains: list[Route] = []

    def _driven(self, lies: dict[str, str]) -> Expression:
        return self.holds.lying(self.tables.driven(lies))

    # What points need to know.

    def calls(self, points: Points, lie: str) -> Expression:
        holds, name, wanting = self.holds, points.name, []
        for overlap in (each for each in holds.overlaps_over[name] if each.lies[name] == lie):
            wanting.append(holds.of(overlap, "OSR") if overlap.choices else self._own(overlap.route, "UR"))
            wanting += [holds.of(overlap, "OLR")] if name in overlap.fixed else []
        by_overlap = self.wiring.assign(name, f"{lie}OLR", any_(*wanting)) if wanting else False
        against = (not_(self._own(route, "UR")) for route in holds.routes_over[name] if route.lies[name] != lie)
        by_route = (self._own(route, "UR") for route in holds.routes_over[name] if route.lies[name] == lie)
        # A call of these points alone swings no overlap that they only protect.
        guarded = (o for o in holds.overlaps_over[name] if o.lies[name] != lie and self.swings.is_only_flank(o, name))
        by_call = all_(called(self.wiring, points, lie), *(not_(holds.of(each, "OLR")) for each in guarded))
        return any_(*by_route, all_(any_(by_overlap, by_call), *against))

    # Setting.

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
        return any_(empty, *(not_(self.holds.free(each)) for each in onward))

    def _is_always_set(self, route: Route) -> bool:
        """An automatic signal that takes nothing from any other."""
        if not self.tables.is_automatic(route):
            return False
        has_points = any(self.points[name].working != "hand" for way in route.overlaps for name in way.lies)
        ways = (route.way, *route.overlaps)
        unopposed = not self.tables.conflicts[route] and all(self.holds.unopposed(route, way) is True for way in ways)
        return unopposed and not has_points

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
        coming = [not_(wiring.clear(*r.way.sections) if self._is_always_set(r) else self.holds.free(r)) for r in rear]
        calling = all_(working, any_(*coming) if rear else not_(wiring.clear(*route.approach)))
        by_hand = wiring.stick(route.name, "MSR", request, any_(request, self._own(route, "UR")))
        return calling, any_(calling, by_hand, not_(wiring.clear(*route.approach[:1])))

    def _in_its_turn(self, route: Route) -> Expression:
        """A train calls a route only in a scan in which nothing else is set or called, since each must see the
        other."""
        holds, wiring = self.holds, self.wiring
        if not self._called_by_trains:
            asking = [wiring.input(each.name, REQUEST) for each in self.tables.routes if not self._is_always_set(each)]
            asking += [called(wiring, p, lie) for p in self.points.values() if p.working == "power" for lie in LIES]
            wiring.assign("panel", "_IDLE", not_(any_(*asking)), "a request is being made")
        just_set = [all_(self._own(each, "UR"), holds.released(each)) for each in self._called_by_trains]
        self._called_by_trains.append(route)
        return all_(wiring.bit("panel", "_IDLE"), *map(not_, just_set))

    def _usable(self, overlap: Overlap, swings: list[Expression]) -> Expression:
        holds, wiring, route = self.holds, self.wiring, overlap.route
        free = all_(holds.lying(overlap.fixed, "WAR"), holds.of(overlap, "OUR"))
        available = wiring.assign(route.name, f"OAR{overlap.number}", free)
        wiring.expect(holds.of(overlap, "OLR"), self._driven(overlap.fixed), late=True)
        usable = all_(available, holds.lying(overlap.choices, "WAR"), *swings)
        return wiring.assign(route.name, f"OVR{overlap.number}", usable) if overlap.choices else usable

    def _available(self, route: Route, usable: list[Expression], swings: list[Expression]) -> str:
        holds, wiring, conflicts = self.holds, self.wiring, self.tables.conflicts[route]
        exclusive = (holds.free(o) if self._waits_for_train(route, o) else holds.unset(o) for o in conflicts)
        unopposed = holds.unopposed(route, route.way, route.way.path.lies)
        unset = (holds.unset(other) for other in conflicts if agree(self.tables.driven(route.lies), other.lies))
        wiring.expect(self._own(route, "UR"), all_(*unset, unopposed))
        # Points that only protect its flank may not swing another's overlap, unless they are of a crossover that it
        # passes.
        far_ends = {each.points for each in crossover_flanks(self.tables.layout, route.way.path)}
        aside = {name: lie for name, lie in route.way.flank.items() if name not in far_ends}
        terms = (
            holds.lying({name: lie for name, lie in route.lies.items() if name not in aside}, "WAR"),
            self.swings.free_to_go(aside),
            *exclusive,
            unopposed,
            any_(*usable) if usable else True,
            *swings,
            self._block_is_ours(route),
            not_(wiring.clear(*route.permissive)) if route.permissive else True,
        )
        return wiring.assign(
            route.name, "AVR", all_(*terms, wiring.clear(*route.special.clear), not route.special.broken)
        )

    def setting(self, route: Route) -> None:
        wiring, name, overlaps = self.wiring, route.name, self.holds.overlaps[route]
        wiring.heading(f"Route {name}, from {route.entry} to {route.exit}: setting")
        swings = [self.swings.allowed(route, overlap) for overlap in overlaps] or [self.swings.allowed(route, None)]
        shared = [term for term in swings[0] if all(term in own for own in swings)]
        own = ([term for term in terms if term not in shared] for terms in swings)
        usable = list(map(self._usable, overlaps, own))
        available = self._available(route, usable, shared)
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
        in_turn = calling is False or self._is_always_set(route) or self._in_its_turn(route)
        kept, asked = any_(fleeting, calling), any_(request, all_(calling, in_turn))
        entered = wiring.stick(
            name,
            "TSR",
            all_(self._own(route, "HR"), not_(first)),
            all_(not_(self._own(route, "ALSR")), not_(all_(any_(request, kept), first))),
        )
        released = (not_(wiring.bit(p.name, "RQSR")) for p in every if p.working == "hand" and p.row.emergency)
        hold = all_(not_(cancel), any_(not_(entered), kept), wanted, *released)
        # It keeps the overlap that the points lie for. If that is not usable, it calls the first that is.
        current = [all_(each, self.holds.lying(o.choices)) for each, o in zip(usable, overlaps, strict=True)]
        for place, overlap in enumerate(overlaps):
            if overlap.choices:
                chosen = any_(current[place], all_(usable[place], *map(not_, (*current, *usable[:place]))))
                wiring.assign(name, f"OSR{overlap.number}", all_(asked, available, hold, not_(set_bit), chosen))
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

        before = self.holds.unset(route)
        for section in sections:
            gone = wiring.clear(section)
            if section == sections[-1] or section in route.permissive:
                # A train that has been in the last section this long has stopped, and needs its overlap no more.
                owner = name if section == sections[-1] else f"{name}_{section}"
                gone = any_(gone, wiring.timer(owner, "UJR", all_(before, not_(gone)), Timer(route.release_time)))
            before = wiring.stick(f"{name}_{section}", "_USR", gone, before, f"route {name} still holds {section}")
        if any(route in against for against in self.tables.called_on_against.values()):
            self._creeping(route, before)
        for overlap in self.holds.overlaps[route]:
            held = all_(not_(before), self.holds.lying(overlap.choices))
            wiring.assign(
                name,
                f"OLR{overlap.number}",
                held,
                f"the overlap of route {name} does not lie that way",
                f"the overlap of route {name} is held",
            )

    def _creeping(self, route: Route, released: Expression) -> None:
        """A slow train needs no overlap, but may still be drawing up toward one that is called on against it."""
        wiring, section, words = self.wiring, route.way.sections[-1], f"the train of {route.name} may still be moving"
        delay = Timer(creeping_time(self.tables.layout, route.way.path, bool(route.overlaps)))
        stood = wiring.timer(route.name, "CRJR", all_(self._own(route, "CRSR"), released), delay)
        is_there = not_(wiring.clear(section))
        wiring.stick(route.name, "CRSR", not_(released), all_(is_there, not_(stood)), at_1=words)

    # Aspects.

    def _overlap(self, route: Route) -> Expression:
        """ESS-06-02 §5.2.2: facing points are detected unless every lie is clear. Trailing ones only need their
        keys in."""

        def proved(passage: Passage) -> Expression:
            points = self.points[passage.end.points]
            if passage.facing or points.split or points.working == "hand":
                return detected(self.wiring, points, passage.lie, passage.end)
            return all_(self.wiring.bit(points.name, f"{passage.lie}LR"), keys_in(self.wiring, points))

        each, every = [], []
        for overlap in self.holds.overlaps[route]:
            way, choices = overlap.way, overlap.choices
            flank = (detected(self.wiring, self.points[name], lie) for name, lie in way.flank.items())
            rest = all_(
                self.holds.clear(way, way.sections),
                *flank,
                *(proved(p) for p in way.path.passages if p.end.points not in choices),
            )
            each.append(
                all_(
                    self.holds.of(overlap, "OLR"),
                    *(proved(p) for p in way.path.passages if p.end.points in choices),
                    rest,
                )
            )
            chosen = [self.points[name] for name in choices]
            every += [
                rest,
                self.holds.of(overlap, "OAR"),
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
            self.holds.clear(route.way, route.proved),
            wiring.clear(*route.special.clear),
            self._overlap(route),
        )
        standing = self._standing(route) if route.kind == "call-on" else True
        wiring.assign(route.name, "HR", all_(self._own(route, "UR"), proved, standing))

    def _standing(self, route: Route) -> Expression:
        """A call-on is shown only to a train that has been brought to a stand at the signal, and only once any
        that came into the road from the other end must be at a stand too."""
        assert route.berth
        delay, words = (
            Timer(call_on_time(self.tables.layout, route.entry, route.berth)),
            f"no train is standing at {route.entry}",
        )
        stood = self.wiring.timer(route.name, "CJR", not_(self.wiring.clear(route.berth)), delay, words)
        return all_(stood, *(not_(self._own(r, "CRSR")) for r in self.tables.called_on_against.get(route, ())))

    def proving(self, points: Points) -> None:
        """NLKPR and RLKPR: detected, and held by a route."""
        wiring = self.wiring
        for lie in LIES:
            held = not_(self.holds.unrouted(points, lie))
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
