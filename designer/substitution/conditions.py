"""What the new logic's equations lost or gained. This compares their wording, not their behaviour."""

from collections.abc import Hashable
from typing import NamedTuple

from designer.interlocking.logic.counterparts import counterparts
from designer.interlocking.logic.equations import All, Contact, Expression, Logic, Not, Timer, contacts, notation


class Condition(NamedTuple):
    """`change` is lost, gained or changed. `old` and `new` are the equations, where there are any."""

    bit: str
    change: str
    condition: str
    old: str = ""
    new: str = ""


def _traced(logic: Logic, name: str, known: dict[str, str]) -> set[Contact]:
    """An equation's contacts, looking through bits that the other logic does not have."""
    waiting, seen, found = list(contacts(logic.equations[name])), set(), set()
    while waiting:
        bit, value = contact = waiting.pop()
        if bit in known or bit not in logic.equations or bit in logic.timers:
            found.add((known.get(bit, bit), value))
        elif contact not in seen:
            seen.add(contact)
            waiting += contacts(logic.equations[bit], value)
    return found


def _shape(expression: Expression, known: dict[str, str], value: bool = True) -> Hashable:
    """The same for any order of terms."""
    if isinstance(expression, bool):
        return expression == value
    if isinstance(expression, str):
        return known.get(expression, expression), value
    if isinstance(expression, Not):
        return _shape(expression.term, known, not value)
    return isinstance(expression, All) == value, frozenset(_shape(term, known, value) for term in expression.terms)


def _delays(logic: Logic, name: str) -> str:
    timer = logic.timers.get(name, Timer())
    return f"set {timer.set:.10g} s, clear {timer.clear:.10g} s"


def changed_conditions(old: Logic, new: Logic) -> list[Condition]:
    """Bits go by their old names."""
    in_old = {*old.inputs, *old.outputs, *old.equations}
    theirs = {name: name for name in (*new.inputs, *new.outputs, *new.equations) if name in in_old}
    theirs |= counterparts(new, old)
    ours, new_names = {name: name for name in theirs.values()}, {name: other for other, name in theirs.items()}
    rows = []
    for change, one, other, known in (("lost", old, new, ours), ("gained", new, old, theirs)):
        rows += [Condition(name, change, "the input") for name in one.inputs if name not in other.inputs]
        rows += [Condition(name, change, "the output") for name in one.outputs if name not in other.outputs]
        # A timer that is never assigned does nothing, so it is no condition.
        running = [name for name in one.timers if name in one.equations and name not in known]
        rows += [Condition(name, change, f"the timer: {_delays(one, name)}") for name in running]
    for name, expression in old.equations.items():
        if (twin := new_names.get(name, "")) not in new.equations:
            continue
        texts = notation(expression), notation(new.equations[twin])
        before, after = _traced(old, name, ours), _traced(new, twin, theirs)
        for change, counted in (("lost", before - after), ("gained", after - before)):
            rows += [Condition(name, change, bit if value else f"~{bit}", *texts) for bit, value in sorted(counted)]
        if before == after and _shape(expression, ours) != _shape(new.equations[twin], theirs):
            rows.append(Condition(name, "changed", "the same conditions, combined another way", *texts))
        if _delays(old, name) != _delays(new, twin):
            rows.append(Condition(name, "changed", "the delays", _delays(old, name), _delays(new, twin)))
    return rows
