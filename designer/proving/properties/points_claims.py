"""When points may move. Those that drivers work may move only for a cause that their standard gives."""

from designer.interlocking.compiler.points_logic import LIES, OTHER
from designer.interlocking.compiler.wiring import BUTTON, CANCEL, DOOR, STRIKE_IN
from designer.interlocking.logic.equations import Expression, all_, any_, not_
from designer.interlocking.tables.layout import PointEnd, Points
from designer.interlocking.tables.settings import period
from designer.interlocking.tables.timings import standing_at_points
from designer.proving.properties.claims import Claim, Claims, was

_NEAR = 80
"""How many of the bits behind a motor its notes are compared with."""


def points_claims(claims: Claims, showing: dict[str, list[Expression]]) -> None:
    """`showing` has, by points, the indications that tell a driver that they are set."""
    for points in claims.layout.points.values():
        for end in points.ends if points.working != "hand" else ():
            motors = [claims.bit(end.name, f"{lie}WR") for lie in LIES]
            starts = any_(*(all_(motor, not_(was(motor))) for motor in motors))
            name = f"{points.name} never start to move with their section occupied"
            claims.never(name, "ESS-06-02 §9.3.1", starts, not_(claims.clear(end.section)))
            name = f"{points.name} are never driven with a key out, or both ways"
            claims.never(name, "ESD-05-21 §3.1", any_(all_(*motors), all_(any_(*motors), not_(claims.key_in(end)))))
        _detection(claims, points)
        if (
            points.working == "power"
            and points.name in showing
            and not any(points.name in r.lies for r in claims.tables.routes)
        ):
            name = f"No train that an indicator lets past runs through {points.name}"
            cure = (
                f"Nothing gives {points.name} any approach locking. Add its location, or the signals that protect it."
            )
            claims.all[name] = Claim(name, "ESS-06-02 §9.2", doubts=[cure])
        if working := _WORKING.get(points.working):
            earlier = len(claims.notes)
            worked = _Worked(claims, points, not_(any_(*showing.get(points.name, ()))))
            working(worked)
            claims.related.append((list(claims.notes)[earlier:], worked.behind[:_NEAR]))


def _detection(claims: Claims, points: Points) -> None:
    for owner, ends in [(end.name, (end,)) for end in points.ends] if points.split else [(points.name, points.ends)]:
        for lie, word in LIES.items():
            shown = claims.lit("detection", owner, word)
            if shown in claims.logic.equations:
                name = f"The controller sees {owner} detected only as they lie"
                clause = "ESD-05-21 §2" if points.split else "ESS-06-02 §5.2.3"
                claims.never(name, clause, shown, not_(all_(*(claims.made(end, lie) for end in ends))))


class _Worked:
    """`dark` is that no indicator shows the points set. `thrown` is, by lie, that a new throw has just begun."""

    def __init__(self, claims: Claims, points: Points, dark: Expression) -> None:
        self.claims, self.points, self.name, self.dark = claims, points, points.name, dark
        self.door, self.button = claims.bit(self.name, DOOR), claims.bit(self.name, BUTTON)
        self.call = {lie: claims.bit(self.name, f"_CALL{lie}") for lie in LIES}
        self.clear = claims.clear(*(end.section for end in points.ends))
        self.toe, self.through, self.branch = (claims.clear(*side) for side in claims.layout.approaches(points.ends[0]))
        self.motor = {lie: any_(*(claims.motor(end, lie) for end in points.ends)) for lie in LIES}
        self.behind = claims.behind(*self.motor.values())
        self.thrown = {lie: any_(*(self._begun(end, lie) for end in points.ends)) for lie in LIES}

    def _begun(self, end: PointEnd, lie: str) -> Expression:
        """A throw that a key broke off is not new when the motor takes it up again."""
        claims, name, motor = self.claims, f"{end.name} going {lie}", self.claims.bit(end.name, f"{lie}WR")
        broken_off = any_(not_(claims.key_in(end)), not_(was(motor)))
        claims.note(name, any_(motor, all_(was(name), broken_off, not_(self.motor[OTHER[lie]]))))
        return all_(motor, not_(was(name)))

    def _stick(self, name: str, pick: Expression, hold: Expression) -> str:
        return self.claims.stick(f"{self.name} {name}", pick, hold)

    def _lasted(self, name: str, condition: Expression, seconds: float) -> Expression:
        timers = [bit for bit in self.behind if bit in self.claims.timers]
        return self.claims.lasted(f"{self.name} {name}", condition, seconds, timers)

    def _door_timed(self, seconds: float, *more: Expression) -> Expression:
        """The door has stayed open since it was open, with the indicators dark, for this long."""
        stays = all_(self.door, *more)
        return self._stick("released", self._lasted("open", all_(stays, self.dark), seconds), stays)

    def _restored(self, passed: Expression, clear: Expression, seconds: float) -> Expression:
        """A train has been over them since they went reverse, and they have long been clear and shown as not set."""
        used = self._stick("used", passed, not_(any_(self.thrown["R"], self.motor["N"])))
        return all_(self._lasted("left", all_(used, clear, not_(self.door), self.dark), seconds), clear)

    def _only(self, clause: str, called: dict[str, Expression], restored: Expression, seconds: float) -> None:
        name = f"{self.name} go reverse only on a call that is allowed, and after any warning"
        self.claims.never(name, clause, self.thrown["R"], not_(called["R"]))
        name = f"{self.name} go normal only on such a call"
        name += "" if restored is False else f", or {seconds:g} s after a train has cleared them"
        self.claims.never(name, clause, self.thrown["N"], not_(any_(called["N"], restored)))

    def _red_with_door(self, clause: str, *more: Expression) -> None:
        name = f"Opening the door of {self.name} puts their indicators to red"
        self.claims.never(name, clause, not_(self.dark), self.door, *more)

    def atms(self) -> None:
        pushed = all_(self.button, self._door_timed(period("local_control")))
        called = {lie: any_(pushed, all_(self.call[lie], not_(self.door))) for lie in LIES}
        self._only("ESD-08-01 §4.6 to §4.8", called, False, 0)
        self._red_with_door("ESD-08-01 §4.7")

    def icaps(self) -> None:
        claims, cancel = self.claims, self.claims.bit(self.name, CANCEL)
        accepted = all_(self.call["R"], claims.bit(self.name, STRIKE_IN))
        command = self._stick("commanded", accepted, not_(any_(cancel, self.motor["R"])))
        due = self._lasted("warned", all_(command, self.dark), period("icaps_command"))
        here = all_(self.button, any_(*self.thrown.values()), not_(due))
        spent = self._stick("commanded here", here, all_(self.door, not_(cancel)))
        pushed = all_(self.button, self._door_timed(period("local_control"), not_(cancel)), not_(was(spent)))
        restored = self._restored(not_(self.clear), self.clear, period("icaps_restore"))
        self._only("ESD-08-01 §11.2 to §11.5", {"N": pushed, "R": any_(pushed, due)}, restored, period("icaps_restore"))
        self._red_with_door("ESD-08-01 §11.4", not_(self._stick("pushed", self.button, self.door)))

    def orders(self) -> None:
        settings, design = self.claims.settings, self.claims.design
        unseen, waited = all_(self.toe, self.through), self._door_timed(settings["approach_locking"])
        # Points that go normal lay for the branch, so a train there may have seen them set.
        at_once = {"N": all_(unseen, self.branch), "R": unseen}
        pushed = {lie: all_(self.button, self.door, any_(at_once[lie], waited)) for lie in LIES}
        called = {lie: any_(pushed[lie], all_(self.call[lie], at_once[lie])) for lie in LIES}
        callers = (design.sections.at(row.position).name for row in design.all("section") if row.calls_points)
        if self.branch in map(self.claims.clear, callers):
            called["R"] = any_(called["R"], all_(not_(self.branch), unseen))
        # A train that saw them set, and is still on its approach, must have had the time to stop.
        sides = (("toe", self.toe), ("branch", self.branch))
        seen = [
            self._stick(f"seen from the {name}", all_(self.clear, not_(self.dark)), not_(side)) for name, side in sides
        ]
        stopped = self._lasted("dark", all_(self.clear, self.dark), settings["approach_locking"])
        restored = self._restored(not_(self.clear), self.clear, settings["restore_delay"])
        restored = all_(restored, any_(not_(any_(*seen)), stopped))
        self._only("ESD-08-01 §5.3, §5.4, §7.5", called, restored, settings["restore_delay"])

    def _standing(self) -> tuple[Expression, Expression]:
        """A train is on an approach, and has been for long enough to have stopped."""
        empty = all_(self.toe, self.through, self.branch)
        waiting = empty is True or not_(empty)
        return waiting, self._lasted("approached", waiting, standing_at_points(self.claims.layout, self.points.ends[0]))

    def white(self) -> None:
        waiting, standing = self._standing()
        pushed = all_(self.button, waiting, self._door_timed(period("white_free")))
        self._self_restoring(
            "§3.2, §3.3", standing, pushed, self.claims.settings["flashing_time"], period("white_lock")
        )

    def colour(self) -> None:
        pushed = all_(self.button, self.door)
        self._self_restoring("§4.2", self._standing()[1], pushed, period("colour_warning"), period("colour_lock"))

    def _self_restoring(
        self, clause: str, standing: Expression, pushed: Expression, warning: float, lock: float
    ) -> None:
        claims, clause, over, delay = (
            self.claims,
            f"Arc 9022 §2, {clause}",
            not_(self.clear),
            self.claims.settings["restore_delay"],
        )
        sides = (("toe", self.toe, self.branch), ("branch", self.branch, self.toe))
        through = [
            all_(self._stick(f"entered from the {side}", all_(not_(near), far), over), not_(far))
            for side, near, far in sides
        ]
        restored = self._restored(any_(*through), all_(self.clear, self.toe, self.branch), delay)
        asked = {}
        for lie in LIES:
            name, moved = f"{self.name} called {lie}", (was(claims.bit(e.name, f"{lie}WR")) for e in self.points.ends)
            now = any_(pushed, all_(self.call[lie], standing))
            asked[lie] = claims.note(name, any_(now, all_(was(name), not_(any_(*moved)))))
        warned = self._lasted("warned", all_(any_(*asked.values()), self.dark), warning) if warning else True
        self._only(clause, {lie: all_(asked[lie], warned) for lie in LIES}, restored, delay)

        keys = all_(*map(claims.key_in, self.points.ends))
        made = {lie: all_(keys, *(claims.made(end, lie) for end in self.points.ends)) for lie in LIES}
        free = self._lasted("at rest", all_(any_(*made.values()), not_(any_(*self.motor.values()))), lock)
        on_call = {each: all_(self.thrown[each], each == "R" or not_(restored)) for each in LIES}
        for lie, other in OTHER.items():
            hold = all_(any_(self.motor[lie], made[lie]), any_(self.motor[lie], not_(free)), not_(self.motor[other]))
            locked = self._stick(f"time locked {lie}", on_call[lie], hold)
            name = f"{self.name} stay locked for {lock:g} s after a call has moved them"
            claims.never(name, clause, on_call[other], was(locked), made[lie], not_(free))


_WORKING = {
    "atms": _Worked.atms,
    "icaps": _Worked.icaps,
    "orders": _Worked.orders,
    "self-restoring-white": _Worked.white,
    "self-restoring-colour": _Worked.colour,
}
