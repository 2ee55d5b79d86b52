"""Gathering marks into the things that a person would see."""

from collections.abc import Iterable, Iterator, Sequence

import shapely

from drawings.comparing.vector.marks import Mark
from drawings.readers.dxf.limits import near_pairs

NEIGHBOURLY = 20
"""A mark more than this many details long joins only what it touches."""


def connected(count: int, links: Iterable[tuple[int, int]]) -> list[list[int]]:
    parents = list(range(count))

    def root(i: int) -> int:
        while parents[i] != i:
            parents[i] = parents[parents[i]]
            i = parents[i]
        return i

    for a, b in links:
        parents[root(a)] = root(b)
    groups: dict[int, list[int]] = {}
    for i in range(count):
        groups.setdefault(root(i), []).append(i)
    return list(groups.values())


def close_pairs(marks: Sequence[Mark], gap: float) -> list[tuple[int, int]]:
    outlines = [mark.outline for mark in marks]
    return [(i, j) for i, j in near_pairs(shapely.STRtree(outlines), outlines, gap).T.tolist() if i < j]


def clusters(marks: Sequence[Mark], detail: float) -> list[list[Mark]]:
    """Marks join their symbol, what they touch, and small neighbours. A symbol with attributes stays by itself."""
    labelled = {mark.block for mark in marks if mark.tag and mark.block is not None}
    firsts: dict[int, int] = {}
    links = [(i, firsts.setdefault(m.block, i)) for i, m in enumerate(marks) if m.block is not None]
    for i, j in close_pairs(marks, detail):
        a, b = marks[i], marks[j]
        if a.block in labelled or b.block in labelled:
            continue
        if max(a.size, b.size) <= NEIGHBOURLY * detail or a.outline.distance(b.outline) <= detail / 20:
            links.append((i, j))
    links += _captions(marks, detail, labelled)
    return [[marks[i] for i in group] for group in connected(len(marks), links)]


def _captions(marks: Sequence[Mark], detail: float, apart: set[int]) -> Iterator[tuple[int, int]]:
    """Each text with the one small stroke nearest it."""
    free = [i for i, mark in enumerate(marks) if mark.block not in apart]
    strokes = [i for i in free if not marks[i].text and marks[i].size <= NEIGHBOURLY * detail]
    texts = [i for i in free if marks[i].text]
    if strokes and texts and detail:
        tree = shapely.STRtree([marks[i].outline for i in strokes])
        for i, j in tree.query_nearest([marks[i].outline for i in texts], 2 * detail, all_matches=False).T.tolist():
            yield texts[i], strokes[j]
