"""Whether two viewports show model space alike, for all that they freeze or restyle its layers."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from drawings.comparing.vector.dxf_traits import Difference, Item, Overrides, pen_of
from drawings.comparing.vector.marks import Mark


class _Layering(NamedTuple):
    """All of a pen that a viewport acts on."""

    needs: frozenset[str]
    layer: str
    by_layer: tuple[bool, ...]

    def takes(self, overrides: Overrides) -> set[tuple[int, object]]:
        return {
            (setting, value) for layer, setting, value in overrides if layer == self.layer and self.by_layer[setting]
        }


def _layering(mark: Mark) -> _Layering:
    pen = pen_of(mark)
    return _Layering(pen.needs, pen.layer, pen.by_layer)


class Views:
    """Of the old and the new model space. There are no `partners` if those cannot be laid on one another."""

    def __init__(self, old: Sequence[Mark], new: Sequence[Mark], partners: Callable[[Mark], list[Mark]] | None) -> None:
        self._sides, self._partners = (old, new), partners

    def differences(self, old: Item, new: Item) -> Iterator[Difference]:
        if old.frozen is None or new.frozen is None:
            return
        if self._freezes_otherwise(old.frozen, new.frozen):
            was, now = (", ".join(sorted(each)).upper() or "none" for each in (old.frozen, new.frozen))
            yield Difference("frozen layers", was, now)
        if old.overrides and old.overrides == new.overrides:
            layers = {
                each.layer
                for side in self._pairs
                for ours, others in side
                if all(ours.takes(old.overrides) != other.takes(old.overrides) for other in others)
                for each in (ours, *others)
                if each.takes(old.overrides)
            }
            for layer in sorted(layers):
                yield Difference(f"what takes its look for layer {layer.upper()}", "", "")

    def _freezes_otherwise(self, before: frozenset[str], after: frozenset[str]) -> bool:
        if not before and not after:
            return False
        if (before ^ after) & self._shared_layers:
            return True
        if self._partners is None:
            return before != after
        return any(
            all(bool(layering.needs & ours) != bool(other.needs & theirs) for other in others)
            for side, (ours, theirs) in zip(self._pairs, ((before, after), (after, before)), strict=True)
            for layering, others in side
        )

    @cached_property
    def _shared_layers(self) -> set[str]:
        old, new = (set[str]().union(*{pen_of(mark).needs for mark in side}) for side in self._sides)
        return old & new

    @cached_property
    def _pairs(self) -> list[set[tuple[_Layering, frozenset[_Layering]]]]:
        """For each side: a mark's layering, with that of each of its partners."""
        if (partners := self._partners) is None:
            return []
        return [
            {(_layering(mark), frozenset(map(_layering, found))) for mark in side if (found := partners(mark))}
            for side in self._sides
        ]
