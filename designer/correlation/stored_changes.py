"""Whatever differs in what two projects store, and has not been told in railway terms.

It walks the stored values themselves, so a field that is added later is compared without any code here.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import msgspec
from msgspec.structs import asdict, fields

from designer.correlation.changes import Change
from designer.correlation.track_changes import SAME, change_at, listing
from designer.model.project import Project
from designer.model.track import Value

Subject = tuple[str, str]
"""The field of the project that holds it, and its name there."""
_NAMED_BY = {"assumed": ("topic", "subject"), "confirmations": ("topic", "subject"), "nudges": ("subject", "name")}
_TITLES = {"assumed": ("Assumption", "assumptions"), "brakes": ("Brake table", "brake tables")}
_MOST_SHOWN = 6


def subjects(project: Project, field: str) -> dict[str, Value]:
    """The members of one of a project's lists, each by its name, which is its first field unless it has two."""
    found: dict[str, Value] = {}
    for each in getattr(project, field):
        name = " ".join(getattr(each, part) for part in _NAMED_BY.get(field, each.__struct_fields__[:1]))
        while name in found:
            name += " (another)"
        found[name] = each
    return found


def _leaves(value: object, path: str = "") -> Iterator[tuple[str, object]]:
    if isinstance(value, msgspec.Struct):
        yield f"{path} kind".strip(), type(value).__name__
        value = asdict(value)
    if isinstance(value, dict | tuple) and value:
        for name, part in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _leaves(part, f"{path} {name}".replace("_", " ").strip())
    else:
        yield path, value


def _change(title: str, was: object, now: object, point: complex) -> Change:
    before, after = dict(_leaves(was)), dict(_leaves(now))
    pairs: dict[str, tuple[Any, Any]] = {
        name: (before.get(name), after.get(name))
        for name in before | after
        if before.get(name, ()) != after.get(name, ())
    }
    names = [name or "value" for name in pairs][:_MOST_SHOWN] or ["value"]
    old, new = (
        "; ".join(
            f"{name}: {'none' if pair[side] is None else pair[side]}"
            for name, pair in zip(names, pairs.values(), strict=False)
        )
        for side in (0, 1)
    )
    more = [f"{len(pairs) - _MOST_SHOWN} more"] * (len(pairs) > _MOST_SHOWN)
    faint = bool(pairs) and all(
        isinstance(a, int | float) and isinstance(b, int | float) and abs(a - b) <= SAME for a, b in pairs.values()
    )
    how = "differs by no more than rounding in" if faint else "changed in"
    return replace(change_at("changed", f"{title} {how} {listing([*names, *more])}", [point], old, new), doubtful=faint)


def stored_changes(
    old: Project, new: Project, told: Callable[[Subject], bool], place: Callable[[Subject], complex]
) -> Iterator[Change]:
    """`told` says whether a change that is already listed accounts for a subject that differs."""
    for field in (each.name for each in fields(Project)):
        was, now = getattr(old, field), getattr(new, field)
        if was == now:
            continue
        one, many = _TITLES.get(field, (field.removesuffix("s").capitalize(), field))
        if not isinstance(now, tuple):
            if not told((field, "")):
                yield _change(one, was, now, place((field, "")))
            continue
        before, after = subjects(old, field), subjects(new, field)
        for name in before | after:
            if before.get(name) == after.get(name) or told((field, name)):
                continue
            point = place((field, name))
            if name in before and name in after:
                yield _change(f"{one} {name}", before[name], after[name], point)
            elif name in after:
                yield change_at("added", f"{one} {name} added", [point])
            else:
                yield change_at("removed", f"{one} {name} removed", [point])
        orders = [name for name in before if name in after], [name for name in after if name in before]
        if orders[0] != orders[1]:
            label = f"The {many} are in another order"
            yield change_at("changed", label, [place((field, ""))], *(", ".join(names) for names in orders))
