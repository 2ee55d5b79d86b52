"""Matches the inner bits of another's logic to Lineside's own bits that play the same part.

The panel reads those to show routes, and a proof's lemmas speak of them. A wrong match proves nothing that is false,
since each lemma is itself proved.
"""

from collections import Counter
from typing import Literal

from designer.interlocking.logic.equations import Logic, contacts, replaced

_Link = tuple[Literal["reads", "is read by"], str, bool]
"""With another bit, and the value at which that contact helps."""
_LEAST_LIKENESS = 0.4


def counterparts(logic: Logic, own: Logic) -> dict[str, str]:
    """By each bit that has a name of its own. They are matched outward from the inputs and outputs, by what they read
    and what reads them."""
    theirs = [name for name in logic.equations if name not in own.equations and name not in logic.outputs]
    ours = (
        [name for name in own.equations if name not in {*logic.equations, *logic.inputs, *own.outputs}]
        if theirs
        else []
    )
    if not ours:
        return {}
    names = {name: name for name in (*logic.inputs, *logic.equations) if name not in theirs}
    their_links, our_links = _links(logic), _links(own)
    while theirs and ours:
        known = {name: name for name in names.values()}
        left = {name: _seen(name, their_links[name], names, logic) for name in theirs}
        right = {name: _seen(name, our_links[name], known, own) for name in ours}
        if not (matched := _alike(left, right) or _most_alike(left, right)):
            break
        names |= matched
        theirs, ours = [name for name in theirs if name not in matched], list(right.keys() - matched.values())
    return {name: twin for name, twin in names.items() if name != twin}


def under_own_names(logic: Logic, own: Logic) -> Logic:
    """A bit that is assigned under the name of an input is given another, since it is not what the field says."""
    hiding = {name: f"{name}.INNER" for name in own.inputs if name in logic.equations}
    if not (names := counterparts(logic, own) | hiding):
        return logic
    outputs = [names.get(name, name) for name in logic.outputs]
    equations = {names.get(name, name): replaced(each, names) for name, each in logic.equations.items()}
    return Logic(
        [name for name in logic.inputs if name not in hiding],
        outputs,
        {names.get(name, name): t for name, t in logic.timers.items()},
        equations,
    )


def _links(logic: Logic) -> dict[str, set[_Link]]:
    found: dict[str, set[_Link]] = {name: set() for name in logic.equations}
    for name, expression in logic.equations.items():
        for bit, value in contacts(expression):
            found[name].add(("reads", bit, value))
            found.get(bit, set()).add(("is read by", name, value))
    return found


def _seen(name: str, links: set[_Link], names: dict[str, str], logic: Logic) -> frozenset[object]:
    """Its links with the bits that are matched so far. It is empty if there are none."""
    seen: set[object] = {(how, names[bit], value) for how, bit, value in links if bit in names}
    kind = name in logic.timers, ("reads", name, True) in links
    return frozenset((kind, each) for each in seen)


def _alike(left: dict[str, frozenset[object]], right: dict[str, frozenset[object]]) -> dict[str, str]:
    """Pairs with the same links, which no other bit has."""
    counts, owners = Counter([*left.values(), *right.values()]), {links: name for name, links in right.items()}
    single = Counter(left.values())
    return {
        n: owners[links]
        for n, links in left.items()
        if links and links in owners and counts[links] == 2 * single[links] == 2
    }


def _most_alike(left: dict[str, frozenset[object]], right: dict[str, frozenset[object]]) -> dict[str, str]:
    """Pairs of which each is the other's nearest. Of bits that cannot be told apart, the first goes with the first."""
    owners: dict[object, list[str]] = {}
    for name in sorted(right):
        for link in right[name]:
            owners.setdefault(link, []).append(name)
    pairs = []
    for name, links in left.items():
        shared = Counter(other for link in links for other in owners.get(link, ()))
        pairs += [(count / (len(links) + len(right[other]) - count), name, other) for other, count in shared.items()]
    best = max((likeness for likeness, _, _ in pairs), default=0.0)
    nearest = [(name, other) for likeness, name, other in pairs if likeness == best >= _LEAST_LIKENESS]
    counts = Counter(each for name, other in nearest for each in ((0, name), (1, other)))
    clear = {name: other for name, other in nearest if counts[0, name] == counts[1, other] == 1}
    return clear or dict(nearest[:1])
