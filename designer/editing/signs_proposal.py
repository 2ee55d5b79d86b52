"""What a proposal puts on each approach to a location."""

from designer.editing.proposal import Draft
from designer.model.catalogue import TYPES, TypeName
from designer.model.numbers import metres
from designer.model.track import DOWN, UP, Course, Position
from designer.rules.checking.verdicts import SIGN_REACH
from designer.rules.train_order.limit_signs import location_ahead_limit
from designer.rules.train_order.locations import open_ends

SHUNTING_ROOM = 300.0
"""From the outermost toe to the Shunt Limit sign, where there is room for that."""
_Sign = tuple[TypeName, float]
"""A type of sign, and its least distance beyond the one before."""
_LEAST_ROOM = 100.0
_STRIKE_IN = 4000.0


def sign_ends(draft: Draft) -> None:
    site, limits = draft.site, draft.design.limits
    if not site.train_order:
        return
    ahead: _Sign = ("location-ahead", location_ahead_limit(draft.design, site.location).value)
    if site.location.kind == "block":
        middle, half = _middle(draft), limits["block_overlap"].value / 2
        for direction in (UP, DOWN):
            _chain(draft, Course(*middle, direction), [("yard-limit", half), ahead], half)
        return
    if not site.ends:
        draft.problems.append(f"No signs are placed: {draft.location} has no turnout on a running line.")
    for end in open_ends(draft.design, site):
        shunting = not site.atms or draft.found(end.course, SIGN_REACH, "shunt-limit", own=True)
        inner: list[_Sign] = [("shunt-limit", _LEAST_ROOM), ("yard-limit", limits["shunt_overlap"].value)]
        if not shunting:
            inner = [("yard-limit", _LEAST_ROOM)]
        _chain(draft, end.course, [*inner, ahead], SHUNTING_ROOM)
        if end.facing and site.location.row.icaps and not draft.found(end.course, SIGN_REACH, "strike-in", own=True):
            draft.add("strike-in", end.course, limits["strike_in_distance"].value, length=_STRIKE_IN)


def _middle(draft: Draft) -> Position:
    """Of a plain block location: half an overlap inside a Yard Limit sign that it has, or else where it is marked."""
    design, location = draft.design, draft.site.location
    for sign in location.all("yard-limit"):
        if sign.course:
            return design.network.advanced(sign.course, design.limits["block_overlap"].value / 2).position
    longest = max(design.project.tracks, key=lambda track: track.length)
    return location.row.position if location.row.track else Position(longest.name, round(longest.length / 2))


def _chain(draft: Draft, outward: Course, signs: list[_Sign], first_at: float) -> None:
    """Each sign, from the innermost, with its least distance beyond the one before. Those already there hold the
    rest."""
    there = [next(iter(draft.found(outward, SIGN_REACH, name, own=True)), None) for name, _ in signs]
    others = [s for s in draft.found(outward, SIGN_REACH, "yard-limit") if s.item not in draft.site.location.members]
    # A Location Ahead sign stays out of the next location (ESD-08-01 §3.6).
    room = min([draft.room(outward, SIGN_REACH), *(seen.distance for seen in others)])
    latest = [room] * len(signs)
    for number in reversed(range(len(signs) - 1)):
        outer = there[number + 1]
        latest[number] = (outer.distance if outer else latest[number + 1]) - signs[number + 1][1]

    previous = 0.0
    for number, ((name, gap), existing) in enumerate(zip(signs, there, strict=True)):
        earliest = previous + round(gap, 3)
        wanted = max(min(first_at, latest[number]), earliest) if number == 0 else earliest
        held_back = any(there[number + 1 :]) and wanted > latest[number] + 0.0005
        if existing:
            previous, item = existing.distance, existing.item
        elif wanted > room + 0.0005 or held_back:
            why = (
                "a sign that is already there leaves"
                if held_back
                else "the next location leaves"
                if others
                else "the line leaves"
            )
            space = max(latest[number] if held_back else room, 0.0)
            draft.problems.append(
                f"There is no room for the {TYPES[name].title} beyond {draft.design.where(outward)}: it "
                f"needs {metres(wanted)}, and {why} {metres(space)}."
            )
            previous, item = wanted, None
        else:
            item = draft.add(name, outward, wanted, leaving=name == "shunt-limit")
            previous = next((s.distance for s in draft.found(outward, SIGN_REACH, name) if s.item is item), wanted)
        same_post = draft.design.limits["same_post"].value
        if (
            item
            and name == "yard-limit"
            and draft.site.atms
            and not draft.design.around(item.position, same_post, "control-point")
        ):
            draft.add("control-point", outward, previous, number=draft.next_number())
