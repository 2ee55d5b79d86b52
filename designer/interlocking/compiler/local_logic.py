"""Equations for points that drivers work: by hand, from a control box, or by radio.

Each function returns what calls the points normal and reverse, when they are free, and what puts their indicators to
red meanwhile.
"""

from typing import NamedTuple

from designer.interlocking.compiler.points_logic import LIES, called, keys_in
from designer.interlocking.compiler.wiring import BUTTON, CANCEL, DOOR, STRIKE_IN, Wiring
from designer.interlocking.logic.equations import Expression, Timer, all_, any_, not_
from designer.interlocking.tables.layout import Layout, Points
from designer.interlocking.tables.settings import period
from designer.interlocking.tables.timings import standing_at_points


class Working(NamedTuple):
    to_normal: Expression
    to_reverse: Expression
    free: Expression
    warning: Expression = False


class LocalLogic:
    """`unlocked` is true when the section is clear, the keys are in and no route holds the points."""

    def __init__(
        self, wiring: Wiring, layout: Layout, points: Points, settings: dict[str, float], unlocked: Expression
    ) -> None:
        self.wiring, self.layout, self.points, self.settings, self.unlocked = wiring, layout, points, settings, unlocked
        self.name, end = points.name, points.ends[0]
        self.clear = wiring.clear(*(each.section for each in points.ends))
        self.door = wiring.input(
            self.name, DOOR, f"the door of {self.name} is shut", f"the door of {self.name} is open"
        )
        self.button = wiring.input(self.name, BUTTON)
        self.normal, self.reverse = (wiring.bit(self.name, f"{lie}LR") for lie in LIES)
        self.toe_side, self.through_side, self.branch_side = layout.approaches(end)

    def _stick(self, function: str, pick: Expression, hold: Expression, at_0: str = "", at_1: str = "") -> str:
        return self.wiring.stick(self.name, function, pick, hold, at_0, at_1)

    def _timer(self, function: str, coil: Expression, seconds: float, at_0: str = "") -> str:
        return self.wiring.timer(self.name, function, coil, Timer(seconds), at_0)

    def _edge(self, function: str, signal: Expression) -> str:
        """1 for one scan as `signal` rises, so that a held button acts once."""
        rising = self.wiring.assign(
            self.name, f"{function}OS", all_(signal, not_(self.wiring.bit(self.name, f"{function}PR")))
        )
        self.wiring.assign(self.name, f"{function}PR", signal)
        return rising

    def _pressed(self, allowed: Expression) -> tuple[Expression, Expression]:
        """The button calls the points to their other lie."""
        push = all_(self._edge("PB", self.button), allowed)
        return all_(push, self.reverse), all_(push, self.normal)

    def _door_timer(self, seconds: float, *more: Expression) -> str:
        return self._timer(
            "DJR", all_(self.door, *more), seconds, f"the door of {self.name} has not been open for {seconds:g} s"
        )

    def _restoring(self, seconds: float, *more: Expression) -> str:
        """After a train has been over the points reverse, and has cleared them."""
        used = self._stick("USR", not_(self.clear), self.reverse)
        return self._timer("RJR", all_(used, self.clear, not_(self.door), *more), seconds)

    def atms(self) -> Working:
        """ESD-08-01 §4.6 to §4.8. They stay where they are put."""
        released = all_(self._door_timer(period("local_control")), self.unlocked)
        remote = all_(self.unlocked, not_(self.door))
        normal, reverse = self._pressed(released)
        calls = [
            any_(push, all_(called(self.wiring, self.points, lie), remote))
            for lie, push in zip(LIES, (normal, reverse), strict=True)
        ]
        return Working(calls[0], calls[1], any_(released, remote), self.door)

    def icaps(self) -> Working:
        """ESD-08-01 §11.2 to §11.5."""
        wiring, name = self.wiring, self.name
        cancel, spent = wiring.input(name, CANCEL), wiring.bit(name, "CMSR")
        within = wiring.input(name, STRIKE_IN, f"no locomotive is in the strike-in of {name}")
        accepted = all_(called(wiring, self.points, "R"), within, self.normal, not_(self.door), self.unlocked)
        command = self._stick(
            "ICSR",
            accepted,
            all_(self.normal, self.unlocked, not_(cancel)),
            at_1=f"an ICAPS command for {name} is running",
        )
        due = self._timer("ICJR", command, period("icaps_command"))
        released = all_(
            self._door_timer(period("local_control"), not_(cancel), not_(spent)), not_(command), self.unlocked
        )
        normal, reverse = self._pressed(released)
        self._stick(
            "CMSR", any_(normal, reverse), all_(self.door, not_(cancel)), at_1=f"{name} has had its one command"
        )
        restoring = self._restoring(period("icaps_restore"))
        warning = any_(command, all_(self.door, not_(spent)), all_(wiring.bit(name, "USR"), not_(self.door)))
        free = any_(released, all_(within, not_(self.door), not_(command), self.unlocked))
        return Working(
            any_(normal, all_(restoring, self.unlocked)), any_(reverse, all_(due, self.unlocked)), free, warning
        )

    def orders(self) -> Working:
        """ESD-08-01 §5.3, §5.4 and, at a junction, §7.5."""
        wiring, design = self.wiring, self.layout.design
        callers = {design.sections.at(row.position).name for row in design.all("section") if row.calls_points}
        # A train that is approaching, or is on the main line between the ends, may have seen a proceed indication.
        holding = wiring.clear(*self.toe_side, *self.through_side)
        released = all_(self._door_timer(self.settings["approach_locking"]), self.unlocked)
        # So may one on the loop or branch, while they lie for it.
        at_once = all_(self.unlocked, holding, any_(self.normal, wiring.clear(*self.branch_side)))
        remote = all_(at_once, not_(self.door))
        normal, reverse = self._pressed(any_(released, all_(self.door, at_once)))
        arriving: Expression = False
        if self.branch_side and self.branch_side[0] in callers:
            branch = not_(wiring.clear(*self.branch_side))
            leaving = self._stick("DSR", not_(self.clear), any_(not_(self.clear), branch))
            arriving = self._stick("BASR", holding, all_(branch, not_(leaving)))
        restoring = all_(
            self._restoring(self.settings["restore_delay"], not_(arriving)), self._unawaited(), self.unlocked
        )
        calls = [all_(called(wiring, self.points, lie), remote, not_(arriving)) for lie in LIES]
        to_reverse = any_(reverse, calls[1], all_(arriving, self.unlocked, holding))
        pending = all_(wiring.bit(self.name, "USR"), self.clear)
        return Working(any_(normal, calls[0], restoring), to_reverse, any_(released, remote), any_(self.door, pending))

    def _unawaited(self) -> Expression:
        """A train that was on an approach before the points were last used may not be the one that used them. It has
        gone, or has had the time to stop."""
        wiring, used, waiting = self.wiring, self.wiring.bit(self.name, "USR"), []
        for function, side in (("TWSR", self.toe_side), ("BWSR", self.branch_side)):
            if side:
                occupied = not_(wiring.clear(*side))
                waiting.append(self._stick(function, all_(self.clear, not_(used)), occupied))
        stopped = bool(waiting) and self._timer("AJR", all_(used, self.clear), self.settings["approach_locking"])
        return any_(not_(any_(*waiting)), stopped)

    def _sequence(self) -> tuple[Expression, Expression]:
        """Arc 9022 §2, §3.3, §4.2.4: restoration is due, and its period has run, after a train passes right through."""
        wiring, over = self.wiring, not_(self.clear)
        toe, branch = not_(wiring.clear(*self.toe_side)), not_(wiring.clear(*self.branch_side))
        throughs = []
        for function, near, far in (("FSR", toe, branch), ("TSR", branch, toe)):
            entered = wiring.bit(self.name, function)
            # It must come from one side while the other is clear, and reach the other before it leaves the points.
            self._stick(function, all_(near, not_(far)), all_(over, self.reverse))
            throughs.append(all_(entered, far))
        passed = self._stick("USR", any_(*throughs), self.reverse)
        due = all_(passed, self.clear, not_(toe), not_(branch), not_(self.door), keys_in(wiring, self.points))
        return due, all_(self._timer("RJR", due, self.settings["restore_delay"]), self.unlocked)

    def _self_restoring(
        self, by_radio: Expression, by_button: Expression, warning_time: float, lock_time: float
    ) -> Working:
        wiring, name = self.wiring, self.name
        pending = [wiring.bit(name, f"{lie}CSR") for lie in LIES]
        found = any_(*(wiring.bit(name, f"{lie}WKR") for lie in LIES))
        moving = any_(*(wiring.bit(end.name, f"{lie}WR") for end in self.points.ends for lie in LIES))
        time_lock = wiring.bit(name, "TLSR")
        ready = all_(self.unlocked, not_(time_lock), *map(not_, pending))
        pushes, due = self._pressed(by_button), wiring.bit(name, "WJR2")
        for lie, push, there in zip(LIES, pushes, (self.normal, self.reverse), strict=True):
            asked = any_(push, all_(called(wiring, self.points, lie), by_radio))
            self._stick(
                f"{lie}CSR", all_(asked, ready), all_(not_(there), self.unlocked), at_1=f"{name} is about to move"
            )
        self._timer("WJR2", any_(*pending), warning_time)
        # If they fail to be detected they are free again at once (§4.2.1).
        expired = self._timer("TLJR", all_(time_lock, found), lock_time)
        self._stick(
            "TLSR",
            all_(due, any_(*pending)),
            all_(any_(found, moving, *pending, wiring.bit(name, "TLPR")), not_(expired)),
            at_1=f"{name} is time locked",
        )
        wiring.assign(name, "TLPR", any_(*pending))
        restoring, restore = self._sequence()
        free = all_(any_(by_radio, by_button), ready)
        return Working(any_(all_(due, pending[0]), restore), all_(due, pending[1]), free, any_(*pending, restoring))

    def _standing(self) -> tuple[Expression, str]:
        """A train is on an approach, and has been there long enough to have stopped."""
        approaches = [*self.toe_side, *self.through_side, *self.branch_side]
        waiting = not_(self.wiring.clear(*approaches)) if approaches else True
        return waiting, self._timer(
            "STJR",
            waiting,
            standing_at_points(self.layout, self.points.ends[0]),
            f"no train is standing on an approach to {self.name}",
        )

    def white(self) -> Working:
        """Arc 9022 §3.2."""
        waiting, standing = self._standing()
        opened = self._door_timer(period("white_free"))
        working = self._self_restoring(
            standing, all_(opened, waiting), self.settings["flashing_time"], period("white_lock")
        )
        return working._replace(warning=any_(working.warning, all_(self.door, not_(opened))))

    def colour(self) -> Working:
        """Arc 9022 §4.2. A train that passes over the points starts the five minutes again for one that is waiting."""
        _, standing = self._standing()
        busy = (not_(self.wiring.bit(self.name, function)) for function in ("TLSR", "NCSR", "RCSR"))
        lapsed = self._timer("FJR", all_(standing, self.clear, *busy), period("colour_window"))
        self.wiring.means(lapsed, at_1=f"{self.name} was not called in time, and has locked again")
        return self._self_restoring(
            all_(standing, not_(lapsed)), self.door, period("colour_warning"), period("colour_lock")
        )
