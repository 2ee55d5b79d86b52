"""Finding items in a long project without looking at each. An edit leaves nearly all of them as they were."""

from collections import deque
from collections.abc import Iterable, Mapping
from itertools import compress, count
from operator import is_not
from typing import NamedTuple

import numpy as np

from designer.model.catalogue import TYPES
from designer.model.equipment import Item

WHOLE = (-np.inf, np.inf)
_MOST_PATCHED = 1000
_TYPE_CODES = {name: code for code, name in enumerate(TYPES)}
_compared: deque[tuple[tuple[Item, ...], tuple[Item, ...], list[int]]] = deque(maxlen=4)
"""Each part of the window asks about the same edit."""


def replaced(old: tuple[Item, ...], new: tuple[Item, ...]) -> list[int]:
    """The places, as far as the shorter list goes, at which two lists do not hold the very same item."""
    if old is new:
        return []
    for one, other, places in tuple(_compared):
        if (one is old and other is new) or (one is new and other is old):
            return list(places)
    places = list(compress(count(), map(is_not, old, new)))
    _compared.append((old, new, places))
    return list(places)


class _Table(NamedTuple):
    items: tuple[Item, ...]
    codes: dict[str, int]
    tracks: np.ndarray
    distances: np.ndarray
    types: np.ndarray


_last = _Table((), {}, np.zeros(0, np.intp), np.zeros(0), np.zeros(0, np.intp))


def _table(items: tuple[Item, ...]) -> _Table:
    """No table is changed once it is made, so threads may share them."""
    global _last
    last = _last
    if last.items is items:
        return last
    places = replaced(last.items, items) if len(last.items) == len(items) else None
    if places is not None and len(places) < _MOST_PATCHED and all(items[n].track in last.codes for n in places):
        table = _Table(items, last.codes, last.tracks.copy(), last.distances.copy(), last.types.copy())
        table.tracks[places] = [last.codes[items[n].track] for n in places]
        table.distances[places] = [items[n].distance for n in places]
        table.types[places] = [_TYPE_CODES.get(items[n].type, -1) for n in places]
    else:
        codes: dict[str, int] = {}
        tracks = np.array([codes.setdefault(item.track, len(codes)) for item in items], np.intp)
        types = np.array([_TYPE_CODES.get(item.type, -1) for item in items], np.intp)
        table = _Table(items, codes, tracks, np.array([item.distance for item in items], float), types)
    _last = table
    return table


def places_within(items: tuple[Item, ...], extents: Mapping[str, tuple[float, float]]) -> list[int]:
    """Of the items that are on these tracks, between these distances, in order."""
    table = _table(items)
    low, high = np.full((2, len(table.codes)), np.nan)
    for track in extents.keys() & table.codes.keys():
        low[table.codes[track]], high[table.codes[track]] = extents[track]
    found = np.flatnonzero((low[table.tracks] <= table.distances) & (table.distances <= high[table.tracks]))
    return list(found.tolist())


def places_of(items: tuple[Item, ...], types: Iterable[str]) -> list[int]:
    """Of the items of these types, in order."""
    is_wanted = np.zeros(len(_TYPE_CODES) + 1, bool)  # The last stands for a type that is not known.
    is_wanted[[_TYPE_CODES[name] for name in types]] = True
    return list(np.flatnonzero(is_wanted[_table(items).types]).tolist())
