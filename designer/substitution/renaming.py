"""Giving foreign logic the layout's names."""

from collections.abc import Mapping

from designer.errors import InputError
from designer.interlocking.logic.equations import Expression, Logic, Not, not_, replaced
from designer.interlocking.logic.microlok_words import NAME


def parse_name(text: str) -> Expression:
    """What a bit may be called: a name, `~` and a name, 0 or 1."""
    name = text.strip().upper().removeprefix("~").strip()
    if not NAME.fullmatch(name):
        raise InputError(f"'{text}' is not a bit's name; use letters, digits, _ and .")
    target = name == "1" if name in ("0", "1") else name
    return not_(target) if text.strip().startswith("~") else target


def renamed(logic: Logic, names: Mapping[str, Expression]) -> Logic:
    """Each bit becomes another name. An input may also become the opposite of one, or a constant."""
    new: dict[str, str] = {}
    owners: dict[str, str] = {}
    inputs = set(logic.inputs)
    for name in dict.fromkeys([*logic.inputs, *logic.outputs, *logic.equations]):
        target = names.get(name, name)
        if not isinstance(target, str) and name not in inputs:
            raise InputError(f"{name} is not an input, so it cannot be inverted or held at 0 or 1")
        target = target.term if isinstance(target, Not) else target
        if isinstance(target, str):
            new[name] = target
            if owners.setdefault(target, name) != name and not {name, owners[target]} <= inputs:
                raise InputError(f"{owners[target]} and {name} would both be called {target}")
    return Logic(
        list(dict.fromkeys(new[name] for name in logic.inputs if name in new)),
        [new[name] for name in logic.outputs],
        {new[name]: timer for name, timer in logic.timers.items() if name in logic.equations},
        {new[name]: replaced(expression, names) for name, expression in logic.equations.items()},
    )
