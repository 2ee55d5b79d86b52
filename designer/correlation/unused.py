"""The parts of a delivered table that were not used."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple


class Unused(NamedTuple):
    """`reason` follows "since". One that is `doubtful` may say something of the site that was not compared."""

    kind: Literal["sheet", "row", "cell", "column", "point", "remark", "format"]
    name: str
    reason: str
    doubtful: bool = False


def grouped(unused: Iterable[Unused]) -> list[list[Unused]]:
    """Those of one kind that were left out for one reason."""
    groups: dict[tuple[str, str, bool], list[Unused]] = {}
    for each in unused:
        groups.setdefault((each.kind, each.reason, each.doubtful), []).append(each)
    return list(groups.values())


def named(names: Sequence[str], most: int | None = None) -> str:
    if most is None or len(names) <= most:
        return "; ".join(names)
    return f"{'; '.join(names[: most - 1])}; and {len(names) - most + 1:,} more"


def in_words(group: Sequence[Unused], most: int | None = None) -> str:
    kind, _, reason, _ = group[0]
    names = named([each.name for each in group], most)
    if len(group) == 1:
        return f"This {kind} was left out, since {reason}: {names}."
    return f"Each of these {len(group):,} {kind}s was left out, since {reason}: {names}."
