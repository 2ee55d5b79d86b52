"""The design against a survey: which item is which, and how they differ."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from msgspec.structs import replace

import resources
from designer.errors import InputError
from designer.model.catalogue import FIELDS, TYPES, TypeName
from designer.model.equipment import Item, natural_order
from designer.model.numbers import metres
from designer.model.project import Project
from designer.railway.design import Design

_FIGURES = resources.table("correlation")
UNSEEN: tuple[str, ...] = tuple(_FIGURES["unseen"])
Status = Literal["agrees", "moved", "differs", "missing", "unexpected"]


def tolerance(type_name: TypeName) -> float:
    return float(_FIGURES["tolerances"].get(type_name) or _FIGURES["tolerances"][TYPES[type_name].place])


@dataclass(frozen=True)
class Observation:
    """`item` has only what the survey says, so its type may be blank. It is within `accuracy` of its position."""

    item: Item
    accuracy: float = 0.0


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

    spare = [item for item in designed.values() if item.id not in pairs and item.type not in UNSEEN]
    near = [[] if seen.item.id.casefold() in answers else _candidates(design, seen, spare) for seen in loose]
    claims, results = Counter(name for names in near for name in names), []
    for seen, names in zip(loose, near, strict=True):
        if seen.item.type and len(names) == 1 and claims[names[0]] == 1:
            pairs[names[0]] = seen
            continue
        words = f"{sighted(design, seen)}, is not in the design."
        words += f" Is it {' or '.join(names)}?" if names else ""
        found = seen.item if seen.item.type else None
        results.append(Match(seen.item.id, "unexpected", words, found, None, seen.accuracy, seen.item.id, tuple(names)))
    results += [_compared(design, design.items[name], seen) for name, seen in pairs.items()]
    results += [Match(i.id, "missing", f"{i.id} is not in the survey.") for i in spare if i.id not in pairs]
    return sorted(results, key=lambda match: natural_order(match.id))


def sighted(design: Design, seen: Observation) -> str:
    return f"{seen.item.id}, at {design.where(seen.item.position)}"


def _straight(design: Design, one: Item, other: Item) -> float:
    return abs(design.index.point(one.position) - design.index.point(other.position))


def _candidates(design: Design, seen: Observation, spare: Sequence[Item]) -> list[str]:
    alike = (item for item in spare if seen.item.type in ("", item.type))
    gaps = sorted((_straight(design, item, seen.item), item.id) for item in alike)
    return [name for gap, name in gaps if gap <= _FIGURES["nearness"] + seen.accuracy]


def _compared(design: Design, item: Item, seen: Observation) -> Match:
    site = seen.item
    found = replace(
        item.at(site.position),
        type=site.type or item.type,
        direction=site.direction or item.direction,
    )
    given = {name: value for name, value in site.details.items() if name in found.kind.fields}
    found = found.with_details(**given)
    differences = [
        f"its {name} is {now}, not {was or 'blank'}"
        for name, was, now in (
            ("type", item.type, found.type),
            ("direction", item.direction, found.direction),
            *((f"'{FIELDS[name].title}'", item.cell(name), found.cell(name)) for name in given),
        )
        if was != now and not (now == "no" and not was)
    ]
    along = (
        abs(item.distance - site.distance)
        if item.track == site.track
        else design.network.distance(item.position, site.position, _FIGURES["nearness"])
    )
    distance = round(_straight(design, item, site) if along is None else along, 3)
    # Points stand where their tracks meet, so either track may be named.
    elsewhere = along is None and item.type != "points"
    moved = elsewhere or distance > round(tolerance(item.type) + seen.accuracy, 6)
    status: Status = "differs" if differences else "moved" if moved else "agrees"
    place = f"is at {design.where(site.position)}, {metres(distance)} from its design position"
    name = item.id if site.id.casefold() == item.id.casefold() else f"{item.id} (surveyed as {site.id})"
    return Match(
        item.id, status, f"{name} {'; '.join([place, *differences])}.", found, distance, seen.accuracy, site.id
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
