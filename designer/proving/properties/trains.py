"""Abstract trains. Each is a note that some train may now be at that place, so every train is followed at once.

A train obeys signals, but one that has seen a proceed aspect may be too close to stop when that is taken away. It then
runs on to the next signal, and may overrun that. It occupies each section that it is in, and any section may show
occupied with no train in it. The notes read the field and the outputs, and of the logic only that time has passed.
"""

from dataclasses import dataclass, field
from functools import cache

from designer.interlocking.compiler.points_logic import OTHER
from designer.interlocking.compiler.wiring import CANCEL, CLEAR
from designer.interlocking.logic.equations import Expression, all_, any_, not_
from designer.interlocking.tables.layout import Passage, Path, PointEnd
from designer.interlocking.tables.timings import (
    approach_time,
    approaches_of,
    call_on_time,
    creeping_time,
    release_time,
    sighted_from,
)
from designer.model.equipment import Item
from designer.proving.properties.claims import ran_out, was
from designer.proving.properties.signal_claims import Authority, SignalClaims


@dataclass(eq=False)
class Move:
    """The trains that one authority lets past its signal. Each list has an entry for each of its sections."""

    authority: Authority
    entered: str = ""
    """A train has gone from the berth into the first section."""
    onward: str = ""
    """It has gone on into the second."""
    warned: str = ""
    """A train that saw proceed has neither passed the signal nor had time to stop."""
    coming: str = ""
    """Such a train may still be on the approach."""
    standing: str = ""
    """For a call-on, a train has been in the berth for long enough to have stopped."""
    inside: list[str] = field(default_factory=list)
    """A train is moving in the section."""
    on_its_way: list[str] = field(default_factory=list)
    """A train is in the section or short of it, and no signal can now keep it out."""
    may_reach: list[str] = field(default_factory=list)
    """That, or a signal invites one."""

    @property
    def signal(self) -> str:
        return self.authority.signal.id

    def stage(self, passage: Passage) -> int:
        """The number of the section that holds those points."""
        sections = self.authority.sections
        return sections.index(passage.end.section) if passage.end.section in sections else len(sections) - 1


class Trains:
    def __init__(self, signals: SignalClaims) -> None:
        self.claims, self.layout, self.design = signals.claims, signals.layout, signals.design
        self.moves = [Move(each) for each in signals.authorities if each.sections]
        self.sent: dict[tuple[PointEnd, str], Expression] = {}
        self.creeping: dict[Move, str] = {}
        self._approaches = cache(lambda name: approaches_of(self.layout, self.design.items[name]))
        self._sighted_from = cache(lambda name: sighted_from(self.design, self.design.items[name]))
        self._approach_time = cache(lambda name, shunt: approach_time(self.layout, self.design.items[name], shunt))
        self._leading_to: dict[str, list[Move]] = {}
        for move in self.moves:
            if (stop := move.authority.path.stop) and not move.authority.shunt:
                self._leading_to.setdefault(stop.id, []).append(move)
        for step in (self._warn, self._approach, self._run):
            for move in self.moves:
                step(move)
        for move in self.moves:
            for route in move.authority.routes:
                self.claims.of_route[route.name] = [move.may_reach[-1], move.warned, move.entered, move.onward]

    def _warn(self, move: Move) -> None:
        """A train has passed once it has left the berth by way of the first two sections."""
        claims, each = self.claims, move.authority
        first, second = claims.clear(*each.sections[:1]), claims.clear(*each.sections[1:2])
        waiting = not_(claims.clear(each.berth)) if each.berth else True
        lying = (claims.made(end, lie) for end, lie, _ in each.path.passages)
        shown = claims.note(f"{each.given} shown", all_(claims.lit("signal", move.signal, "caution"), *lying))
        move.entered = move.onward = claims.stick(f"{each.given} entered", all_(was(shown), waiting), not_(first))
        if each.sections[1:]:
            move.onward = claims.stick(f"{each.given} gone on", move.entered, not_(second))
        passed = all_(move.onward, claims.clear(each.berth) if each.berth else first)
        timers = claims.timers_for([(route.name, "ALSJR") for route in each.routes], claims.bit(move.signal, CANCEL))
        seconds = self._approach_time(move.signal, each.shunt)
        stopped = claims.long_after(f"{each.given} put back", each.given, seconds, timers)
        if each.permissive and each.berth:
            empty, seconds = claims.clear(each.berth), call_on_time(self.layout, move.signal, each.berth)
            timers = claims.timers_for([(route.name, "CJR") for route in each.routes], claims.bit(each.berth, CLEAR))
            waited = claims.long_after(f"{each.given} berth taken", empty, seconds, timers)
            move.standing = claims.stick(f"{each.given} train standing", waited, not_(empty))
        move.warned = claims.note(f"{each.given} warned", all_(was(f"{each.given} seen"), not_(passed), not_(stopped)))

    def _approach(self, move: Move) -> None:
        claims, each = self.claims, move.authority
        reach, signals = self._sighted_from(move.signal), (move.signal,)
        move.coming = claims.note(f"{each.given} coming", all_(move.warned, self._near(signals, reach, False)))
        claims.note(f"{each.given} seen", any_(move.coming, all_(each.given, self._near(signals, reach, True))))
        claims.trains += [(move.coming, each.berth)] if each.berth else []

    def _near(self, signals: tuple[str, ...], reach: float, invited: bool) -> Expression:
        """A train may be heading for the last of these signals: on its approach, or within `reach` behind a signal in
        rear that will not stop it. With `invited`, that one may also be showing proceed now."""
        name = f"train near {' behind '.join(reversed(signals))} within {reach:.3f}{' or invited' * invited}"
        if name in self.claims.notes:
            return name
        paths = self._approaches(signals[-1])
        places = [each for path in paths for each in self._occupied(path)]
        for rear in self._leading_to.get(signals[-1], ()):
            further = min(reach - rear.authority.path.length, self._sighted_from(rear.signal))
            if further > 0 and rear.signal not in signals and any(_is(path.stop, rear.signal) for path in paths):
                let_come = any_(rear.warned, invited and rear.authority.given)
                places.append(all_(let_come, self._near((*signals, rear.signal), further, invited)))
        return self.claims.note(name, any_(*places))

    def _occupied(self, back: Path) -> list[Expression]:
        """Each section of a way back from a signal, unless facing points would turn a train in it aside."""
        claims, found, aside = self.claims, [], list[Expression]()
        for section in self.layout.sections(back.runs):
            found.append(all_(not_(claims.clear(section)), *map(not_, aside)))
            facing = (p for p in back.passages if p.end.section == section and p.end.turnout and not p.facing)
            aside += [claims.made(end, OTHER[lie]) for end, lie, _ in facing]
        return found

    def _run(self, move: Move) -> None:
        claims, each = self.claims, move.authority
        behind, ahead, invited = any_(each.given, move.coming), move.coming, [each.given]
        for section in each.sections:
            # A running shunt that shows proceed lets on a train that stands at it.
            presets = [shown for shown, berth in each.presets if berth == section]
            invited = [*invited, *presets]
            came = any_(*map(was, (*claims.reads(behind), *presets)))
            moving = all_(not_(claims.clear(section)), not_(self._at_a_stand(move, section, behind)))
            inside = claims.stick(f"{each.given} train in {section}", came, moving)
            claims.trains += [(note, section) for note in (*claims.reads(behind), inside)]
            ahead, behind = claims.note(f"{each.given} train bound for {section}", any_(ahead, inside)), inside
            move.inside.append(inside)
            move.on_its_way.append(ahead)
            move.may_reach.append(claims.note(f"{each.given} may reach {section}", any_(ahead, *invited)))

    def _at_a_stand(self, move: Move, section: str, behind: Expression) -> Expression:
        """A train that has long been wholly in the last section, or in a road that it was called into, has stopped."""
        claims, each = self.claims, move.authority
        if section != each.sections[-1] and section not in each.permissive:
            return False
        owners = (route.name if section == each.sections[-1] else f"{route.name}_{section}" for route in each.routes)
        timers = claims.timers_for([(owner, "UJR") for owner in owners], claims.bit(section, CLEAR))
        seconds = release_time(self.layout, each.path, each.shunt, bool(each.overlaps))
        return claims.long_after(f"{each.given} wholly in {section}", behind, seconds, timers)

    def may_creep(self, move: Move) -> str:
        """A train may still be drawing up in the last section, too slowly to need its overlap."""
        if move not in self.creeping:
            claims, each, inside = self.claims, move.authority, move.inside[-1]
            road = claims.bit(each.sections[-1], CLEAR)
            timers = claims.timers_for([(route.name, "CRJR") for route in each.routes], road)
            seconds = creeping_time(self.layout, each.path, bool(each.overlaps))
            stood = claims.long_after(f"{each.given} slow in its road", inside, seconds, timers)
            self.creeping[move] = claims.stick(f"{each.given} train creeping", inside, all_(not_(road), not_(stood)))
            claims.trains.append((self.creeping[move], each.sections[-1]))
        return self.creeping[move]

    def sent_along(self, move: Move, overlap: Path) -> Expression:
        """The facing points that choose among a move's overlaps were last driven for this one."""
        return all_(*(self.sent_to(end, lie) for end, lie, _ in move.authority.choosing(overlap)))

    def sent_to(self, end: PointEnd, lie: str) -> Expression:
        """It is forgotten if they are found the other way, or if their motor is cut off."""
        if (end, lie) not in self.sent:
            claims, motor = self.claims, self.claims.motor(end, lie)
            cut_off = map(ran_out, claims.timers_for([(end.name, "WTJR")], claims.bit(end.name, f"{lie}WR")))
            upset = any_(claims.motor(end, OTHER[lie]), claims.made(end, OTHER[lie]), *cut_off)
            if lie == "R":
                self.sent[end, lie] = claims.stick(f"{end.name} sent R", motor, any_(motor, not_(upset)))
            else:  # Notes start at 0, and points start normal.
                self.sent[end, lie] = not_(claims.stick(f"{end.name} not sent N", upset, not_(motor)))
        return self.sent[end, lie]


def _is(item: Item | None, name: str) -> bool:
    return item is not None and item.id == name
