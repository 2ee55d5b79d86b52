"""The design against a survey: which item is which, and how they differ."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from msgspec.structs import replace

from designer.cancellation import cancellable
from designer.correlation.observation import (
    FIGURES,
    Observation,
    Status,
    is_of_the_centreline,
    other_names,
    sighting,
    tolerance,
)
from designer.correlation.standing import Aside
from designer.correlation.stray_cells import might_contradict
from designer.errors import InputError
from designer.model.equipment import Item, natural_order
from designer.model.numbers import metres
from designer.model.project import Project
from designer.railway.design import Design

__all__ = ["UNSEEN", "Match", "Observation", "Status", "accepted", "matches", "sighted", "tolerance"]

UNSEEN: tuple[str, ...] = tuple(FIGURES["unseen"])


@dataclass(frozen=True)
class Match:
    """`found` is the item as it is on site. `candidates` are the design's items that an unexpected one might be."""

    id: str
    status: Status
    words: str
    found: Item | None = None
    distance: float | None = None
    accuracy: float = 0.0
    surveyed_as: str = ""
    candidates: tuple[str, ...] = ()
    aside: Aside = field(default_factory=Aside)
    not_compared: tuple[str, ...] = ()
    """What the design or the survey says of it, and the other does not."""
    unread: Mapping[str, str] = field(default_factory=dict)
    """The survey's cells among those, by column."""
    other_shot: Item | None = None
    """The item at the shot that is furthest from `found`."""
    is_renamed: bool = False
    """Whether the site calls it something else. Accepting it does not change its id."""


def matches(design: Design, survey: Sequence[Observation], told: Mapping[str, str] | None = None) -> list[Match]:
    """`told` gives a surveyed id its design id, or a blank to say that it is new."""
    designed = {name.casefold(): item for name, item in design.items.items() if item.track}
    answers = {name.casefold(): other for name, other in (told or {}).items()}
    if strangers := answers.keys() - {seen.item.id.casefold() for seen in survey}:
        raise InputError(f"the survey has no item '{min(strangers)}' to match")
    pairs: dict[str, Observation] = {}
    loose = []
    for seen in survey:
        name = answers.get(seen.item.id.casefold(), seen.item.id)
        if item := designed.get(name.casefold()):
            if item.id in pairs:
                raise InputError(f"{pairs[item.id].item.id} and {seen.item.id} cannot both be {item.id}")
            pairs[item.id] = seen
        elif name and seen.item.id.casefold() in answers:
            raise InputError(f"the design has no item '{name}' to match")
        else:
            loose.append(seen)

    centred = is_of_the_centreline(design, survey)
    spare = [item for item in designed.values() if item.id not in pairs and item.type not in UNSEEN]
    near = _candidates(design, [seen for seen in loose if seen.item.id.casefold() not in answers], spare)
    typed = [seen for seen in loose if seen.item.type and near.get(seen.item.id)]
    # One that stands just where an item of its type was designed is that item, whatever else is near.
    in_place = {
        seen.item.id: [n for n in near[seen.item.id] if _is_at(design, design.items[n], seen, centred)]
        for seen in typed
    }
    pairs |= _sole(typed, in_place)
    taken = {seen.item.id for seen in pairs.values()}
    near = {key: [name for name in names if name not in pairs] for key, names in near.items() if key not in taken}
    pairs |= _sole([seen for seen in typed if seen.item.id not in taken], near)
    taken, results = {seen.item.id for seen in pairs.values()}, []
    for seen in (seen for seen in loose if seen.item.id not in taken):
        names = near.get(seen.item.id, [])
        words = f"{sighted(design, seen)}, is not in the design."
        words += f" Is it {' or '.join(names)}?" if names else ""
        found = seen.item if seen.item.type else None
        results.append(Match(seen.item.id, "unexpected", words, found, None, seen.accuracy, seen.item.id, tuple(names)))
    results += [_compared(design, design.items[name], seen, centred) for name, seen in cancellable(pairs.items())]
    results += [Match(i.id, "missing", f"{i.id} is not in the survey.") for i in spare if i.id not in pairs]
    return sorted(results, key=lambda match: natural_order(match.id))


def sighted(design: Design, seen: Observation) -> str:
    return f"{seen.item.id}, at {design.where(seen.item.position)}"


def _candidates(design: Design, loose: Sequence[Observation], spare: Sequence[Item]) -> dict[str, list[str]]:
    """By surveyed id, nearest first."""
    if not (loose and spare):
        return {}
    points, found = design.index.points([item.position for item in spare]), {}
    for seen in cancellable(loose):
        gaps = np.abs(points - design.index.point(seen.item.position))
        within = np.flatnonzero(gaps <= FIGURES["nearness"] + seen.accuracy).tolist()
        alike = sorted((gaps[n], spare[n].id) for n in within if seen.item.type in ("", spare[n].type))
        found[seen.item.id] = [name for _, name in alike]
    return found


def _is_at(design: Design, item: Item, seen: Observation, centred: bool) -> bool:
    return any(not sighting(design, item, shot, centred).is_moved for shot in seen.shots)


def _sole(loose: Sequence[Observation], near: Mapping[str, list[str]]) -> dict[str, Observation]:
    """Those that have one candidate, which no other has."""
    claims = Counter(name for names in near.values() for name in names)
    return {names[0]: seen for seen in loose if len(names := near[seen.item.id]) == 1 and claims[names[0]] == 1}


def _compared(design: Design, item: Item, seen: Observation, centred: bool) -> Match:
    """Of several shots the worst counts, since a mean could hide that one rail's joint has moved."""
    try:
        shots = [(sighting(design, item, shot, centred), shot) for shot in seen.shots]
    except InputError as error:
        raise InputError(error.cause, place=f"{seen.item.id}, taken as {item.id}") from error
    worst, shot = max(shots, key=lambda pair: (pair[0].is_moved, pair[0].distance))
    differences = list(dict.fromkeys(words for each, _ in shots for words in each.differences))
    if renamed := other_names(item, seen):
        differences.append(f"the survey calls it {' and '.join(renamed)}, not {item.id}")
    status: Status = "differs" if differences else "moved" if worst.is_moved else "agrees"
    found = next((each.found for each, _ in shots if each.differences), worst.found).at(worst.found.position)
    point, said = design.index.point(found.position), [*worst.remarks, *differences]
    spread, other = max((abs(design.index.point(each.found.position) - point), n) for n, (each, _) in enumerate(shots))
    if len(shots) > 1:
        said.insert(0, f"that is the worst of {len(shots)} shots, up to {metres(spread)} apart along the track")
    called = " and ".join(dict.fromkeys(each.shot or each.item.id for each in seen.shots))
    name = item.id if called.casefold() == item.id.casefold() else f"{item.id} (surveyed as {called})"
    place = f"is at {design.where(found.position)}, {metres(worst.distance)} from its design position"
    unread: dict[str, str] = {}
    for column, cell in (pair for each, _ in shots for pair in each.unread.items()):
        # One shot's harmless cell must not hide another's.
        if column not in unread or might_contradict(design, item, column, cell):
            unread[column] = cell
    not_given = frozenset.intersection(*(each.not_given for each, _ in shots))
    return Match(
        item.id,
        status,
        f"{name} {'; '.join([place, *said])}.",
        found,
        worst.distance,
        shot.accuracy,
        seen.item.id,
        aside=worst.aside,
        not_compared=(*sorted(not_given), *unread),
        unread=unread,
        other_shot=found.at(shots[other][0].found.position) if round(spread, 3) else None,
        is_renamed=bool(renamed),
    )


def accepted(project: Project, chosen: Iterable[Match]) -> Project:
    """With these items as they are on site."""
    chosen, present = list(chosen), {item.id.casefold() for item in project.items}
    for match in (match for match in chosen if match.status == "unexpected"):
        if match.found is None:
            raise InputError(f"the survey gives {match.id} no type, so it cannot be added")
        if match.id.casefold() in present:
            raise InputError(f"the design already has a different item called {match.id}")
    gone = {match.id for match in chosen if match.status == "missing"}
    kept = replace(project, items=tuple(item for item in project.items if item.id not in gone))
    return kept.with_items(match.found for match in chosen if match.found)
