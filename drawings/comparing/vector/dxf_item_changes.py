"""Changes to viewports, wipeouts, images and the like, and the gaps that they leave."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from designer.cancellation import cancellable
from designer.correlation.changes import Box, Change, Gap
from drawings.comparing.vector.dxf_traits import Difference, Fit, Item, differences, pen_of, worded
from drawings.comparing.vector.marks import Mark, bounds, same
from drawings.comparing.vector.wording import change

_NEAREST = 50

Viewing = Callable[[Item, Item], Iterator[Difference]]
"""How the layers of model space show otherwise in an old and a new viewport."""


def _item(mark: Mark) -> Item:
    item = pen_of(mark).item
    assert item is not None
    return item


def title(mark: Mark) -> str:
    return f"{_item(mark).kind} {_item(mark).title}".strip()


class ItemChanges:
    """The old items are already laid on the new sheet. One whose place is not known is put at the whole `sheet`."""

    def __init__(self, old: list[Mark], new: list[Mark], fit: Fit, model: Fit, viewing: Viewing, sheet: Box) -> None:
        self._fit, self._model, self._viewing, self._sheet = fit, model, viewing, sheet
        self._old, self._new = dict.fromkeys(old), dict.fromkeys(new)
        self.pairs: list[tuple[Mark, Mark]] = []
        self._pair_identical()
        self._pair(lambda a, b: self._stayed(a, b) and self._is_alike(a, b))
        self._pair(self._stayed)
        self._pair(self._is_alike)
        self._pair(lambda a, b: title(a) == title(b) and (self._overlap(a, b) or self._is_last(a)))
        self._pair(self._overlap)

    def _take(self, old: Mark, new: Mark) -> None:
        del self._old[old], self._new[new]
        self.pairs.append((old, new))

    def _pair_identical(self) -> None:
        """Thousands of objects may have no known place, and so all be equally near."""
        waiting: dict[object, list[Mark]] = {}
        for mark in self._new:
            waiting.setdefault((mark.points, pen_of(mark).item, mark.pen.look, pen_of(mark).traits), []).append(mark)
        for mark in list(self._old):
            if found := waiting.get((mark.points, pen_of(mark).item, mark.pen.look, pen_of(mark).traits)):
                self._take(mark, found.pop(0))

    def _pair(self, suits: Callable[[Mark, Mark], bool]) -> None:
        for kind in dict.fromkeys(_item(mark).kind for mark in self._old):
            news = [mark for mark in self._new if _item(mark).kind == kind]
            centres = np.array([mark.centre for mark in news], complex)
            for old in cancellable([mark for mark in self._old if _item(mark).kind == kind]):
                nearest = np.argsort(np.abs(centres - old.centre), kind="stable")[:_NEAREST].tolist()
                index = next((i for i in nearest if news[i] in self._new and suits(old, news[i])), None)
                if index is not None:
                    self._take(old, news[index])
                    centres[index] = np.inf

    def _stayed(self, old: Mark, new: Mark) -> bool:
        return same(old, new, self._fit.tolerance)

    def _is_alike(self, old: Mark, new: Mark) -> bool:
        sized = abs(old.size - new.size) <= 10 * self._fit.tolerance
        return sized and _item(old).data == _item(new).data and not any(self._differences(old, new))

    def _overlap(self, old: Mark, new: Mark) -> bool:
        return bool(old.outline.envelope.intersects(new.outline.envelope))

    def _is_last(self, old: Mark) -> bool:
        return all(sum(title(mark) == title(old) for mark in side) == 1 for side in (self._old, self._new))

    def _differences(self, old: Mark, new: Mark) -> Iterator[Difference]:
        if old.pen.look != new.pen.look:
            yield Difference("", old.pen.look, new.pen.look)
        yield from differences(old, new, self._fit, self._model)
        yield from self._viewing(_item(old), _item(new))

    def changes(self) -> Iterator[Change]:
        for mark in self._old:
            yield self._at(change("removed", f"{title(mark)} removed", [mark], "", ""), mark)
        for mark in self._new:
            yield self._at(change("added", f"{title(mark)} added", [mark], "", ""), mark)
        for old, new in self.pairs:
            found = list(self._differences(old, new))
            comparable = _item(old).data == _item(new).data or _item(new).title
            how = "" if self._stayed(old, new) or not comparable else self._displacement(old, new)
            if how or (found := [each for each in found if comparable or each.name != "turn or scale"]):
                label, before, after = worded(f"{title(new)} {how}".strip(), found)
                if how.startswith("moved") and not found:
                    yield self._at(change("moved", label, [new], "", ""), new)
                else:
                    yield self._at(change("changed", label, [old, new], before, after), new)

    def _displacement(self, old: Mark, new: Mark) -> str:
        start, step = old.centre, new.centre - old.centre
        shifted = replace(old, points=tuple(point + step for point in old.points))
        if self._stayed(shifted, new):
            return f"moved {abs(step):.4g} from {start.real:.3f}, {start.imag:.3f}"
        before, after = (f"{r - left:.4g} by {t - b:.4g}" for left, b, r, t in (bounds([old]), bounds([new])))
        return "reshaped" if before == after else f"resized from {before} to {after}"

    def _at(self, made: Change, mark: Mark) -> Change:
        left, bottom, right, top = self._sheet
        return (
            made if _item(mark).known else replace(made, at=((left + right) / 2, (bottom + top) / 2), box=self._sheet)
        )

    def gaps(self) -> Iterator[Gap]:
        for old, new in self.pairs:
            a, b = _item(old), _item(new)
            if a.data != b.data and not (a.lacking or b.lacking):
                held = "file" if b.title else "data"
                yield _gap(new, f"its {held} is not the same in both, and cannot be compared by what it draws")
        for mark in *self._old, *self._new:
            yield from lacking([mark])
        for old, new in self.pairs:
            reasons = dict.fromkeys(filter(None, (_item(old).lacking, _item(new).lacking)))
            if reasons:
                yield _gap(new, "; ".join(reasons))


def lacking(items: list[Mark]) -> Iterator[Gap]:
    return (_gap(mark, _item(mark).lacking) for mark in items if _item(mark).lacking)


def _gap(mark: Mark, reason: str) -> Gap:
    return Gap(title(mark), reason, bounds([mark]) if _item(mark).known else None)
