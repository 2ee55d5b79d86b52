"""Whether each word is the same on both pages: by its ink where that is plain, and otherwise by reading it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import cv2
import numpy as np

from designer.cancellation import stop_if_cancelled
from drawings.comparing.raster.ink import Floats, Ink
from drawings.comparing.raster.ocr import ROWS, Reader, Reading
from drawings.comparing.raster.overlay import Overlay
from drawings.comparing.raster.residue import Residue
from drawings.comparing.raster.words import Word

QUIET = 0.08
"""Residue below which a crisp word is the same without being read."""
NOTICED = 0.11
"""The least residue that a change between like characters was seen to leave."""
SMALLEST = 10
"""Pixels of height."""
CRISP = 14
LEGIBLE = 7
"""A word's height, over the size of the finest detail in it."""
CERTAIN = 0.995
SURE = 0.9
LIKELY = 0.5
_SMUDGED = 11
_TWINS = set("0OoQD1Il|")
"""The reader tells these apart partly by their neighbours, so it can read two of them as one."""
_TWINS_DIFFER = 0.15
_ROUND = 16
"""Pixels of height below which a rough scan hides 0 against O from both the ink and the reader."""
_ONE_SHAPE = str.maketrans("cosuvwxz", "COSUVWXZ", " ")

Outcome = Literal["same", "changed", "doubtful", "unread"]


@dataclass(frozen=True)
class Verdict:
    outcome: Outcome
    old: str = ""
    new: str = ""


class Lettering:
    def __init__(self, words: list[Word], overlay: Overlay, residue: Residue) -> None:
        self.words, self.overlay = words, overlay
        self._peaks: dict[Word, tuple[float, complex]] = {}
        for word in words:
            within = residue.within(word.corners())
            peak = within[np.abs(residue.gained[within]).argmax()] if len(within) else None
            found = (0.0, word.centre) if peak is None else (abs(residue.gained[peak]), complex(*residue.points[peak]))
            self._peaks[word] = found
        self._up: complex | None = None

    @cached_property
    def _noise(self) -> float:
        """The most residue that this pair of pictures commonly leaves on an unchanged word."""
        usual = np.percentile([peak for peak, _ in self._peaks.values()], 40)
        return float(np.clip(2 * usual, NOTICED, 0.4))

    def stands_out(self, word: Word) -> bool:
        return self._peaks[word][0] >= self._noise

    def is_text(self, word: Word) -> bool:
        """Marks in a row, or a smudge that may have been. Not a dashed line, which is one section all along."""
        smudge = word.height >= SMALLEST and word.length > 1.3 * word.height and self._clarity(word) < _SMUDGED
        if not (word.in_a_row or smudge):
            return False
        picture = np.maximum(*(word.cut(ink, word.along, 12) for ink in self.overlay.sharp))
        strengths = np.linalg.svd(picture.astype(float), compute_uv=False) ** 2
        return bool(strengths[0] < (0.997 if smudge else 0.98) * strengths.sum())

    def too_coarse(self, word: Word) -> bool:
        return (word.height < SMALLEST or self._clarity(word) < LEGIBLE) and self.is_text(word)

    def plainly_same(self, word: Word) -> bool:
        return self._peaks[word][0] < QUIET and (self._clarity(word) >= CRISP or not self.is_text(word))

    def _clarity(self, word: Word) -> float:
        rows = round(1.5 * word.height)
        both = (word.cut(ink, word.along, rows).astype(np.float32) for ink in (self.overlay.old, self.overlay.new))
        picture = sum(both, np.zeros(1, np.float32))
        slopes = float((np.diff(picture, axis=0) ** 2).sum() + (np.diff(picture, axis=1) ** 2).sum())
        return float(word.height * np.sqrt((cv2.Laplacian(picture, cv2.CV_32F) ** 2).sum() / max(slopes, 1)))

    def judged(self, word: Word, reader: Reader, marked: bool) -> Verdict:
        """`marked` says that its ink is already known to differ."""
        along, old, new = self._read(word, reader)
        sureness = min((each.sureness for each in (old, new) if each.text), default=0)
        peak, at = self._peaks[word]
        differs = marked or self.stands_out(word)
        if not any(letter.isalnum() for letter in old.text + new.text) or sureness < LIKELY:
            quiet = peak < NOTICED and self._clarity(word) >= CRISP
            return Verdict("doubtful" if differs else "unread" if self.is_text(word) and not quiet else "same")
        if old.text.translate(_ONE_SHAPE) == new.text.translate(_ONE_SHAPE):
            offset = ((at - word.centre) / along).real / word.pixel(along, ROWS)
            twins = (marked or peak > _TWINS_DIFFER) and not _TWINS.isdisjoint(old.near(offset) + new.near(offset))
            unsure = sureness < SURE or twins
            if not differs and self._noise > 2 * NOTICED and word.height < _ROUND and {"0", "O"} & set(old.text):
                return Verdict("unread")
            return Verdict("doubtful" if differs and unsure else "same", old.text, new.text)
        if sureness < SURE and not self.is_text(word):
            return Verdict("doubtful" if differs else "same")
        called = sureness >= (SURE if differs else CERTAIN) and (
            differs or (peak >= NOTICED and self._noise < 2 * NOTICED)
        )
        return Verdict("changed" if called else "doubtful", old.text, new.text)

    def may_be_a_point(self, dots: Floats, reader: Reader | None) -> Floats:
        """Which dots lie on the line of the lettering, with a character on each side."""
        spots = dots[:, 0] + 1j * dots[:, 1]
        before, after = np.zeros((2, len(dots)), bool)
        for word in self.words if len(dots) else []:
            if word.size < SMALLEST or np.abs(spots - word.centre).min() > word.length + 2 * word.height:
                continue
            along = self._ways(word, reader)[0] if reader else word.along
            length, height = word.extent(along)
            place = (spots - word.centre) / along
            down = place.imag if reader else np.abs(place.imag)
            level = (down > 0.15 * height) & (down < 0.6 * height) & (np.abs(place.real) < length / 2 + 1.1 * height)
            before |= level & (place.real > -length / 2 + 0.15 * height)
            after |= level & (place.real < length / 2 - 0.15 * height)
        return np.asarray(before & after)

    def _ways(self, word: Word, reader: Reader) -> list[complex]:
        """The directions in which it may read, the likeliest first."""
        if self._up is None:
            self._up = self._usual_way(reader)
        usual = self._up
        ways = [word.along * turn for turn in (1, -1, 1j, -1j)[: 2 if word.length > 1.6 * word.height else 4]]
        if word.length < 2.5 * word.height:
            # A short word's own slant comes from the shapes of its letters.
            ways = [
                next((usual * turn for turn in (1, -1, 1j, -1j) if (way / usual / turn).real > 0.85), way)
                for way in ways
            ]
        return sorted(ways, key=lambda way: -(way / usual * (1 + 0.3j)).real)

    def _usual_way(self, reader: Reader) -> complex:
        """Found by reading a few of the longer words each way up."""
        rows = [word for word in self.words if word.marks > 2 and 2 < word.length / word.height < 8]
        votes = []
        for word in sorted(rows, key=lambda word: -min(word.height, 20) * min(word.marks, 5))[:5]:
            for way in (word.along, -word.along):
                reading = reader.read(word.cut(self.overlay.sharp[0], way, ROWS))
                votes.append((way, reading.sureness * sum(map(str.isalnum, reading.text))))
        if not votes:
            return 1
        best = max(votes, key=lambda vote: sum(worth for way, worth in votes if (way / vote[0]).real > 0.9))[0]
        return complex(
            np.exp(1j * np.median([np.angle(way / best) for way, _ in votes if (way / best).real > 0.9])) * best
        )

    def _read(self, word: Word, reader: Reader) -> tuple[complex, Reading, Reading]:
        tried = []
        for along in self._ways(word, reader)[: 3 if word.in_a_row else 1]:
            stop_if_cancelled()
            old, new = (_reading(word.cut(ink, along, ROWS), reader) for ink in self.overlay.sharp)
            tried.append((along, old, new))
            if max(old.sureness, new.sureness) >= 0.7:
                break
        return max(tried, key=lambda each: each[1].sureness + each[2].sureness)


def _reading(picture: Ink, reader: Reader) -> Reading:
    return reader.read(picture) if (picture[ROWS // 4 : -ROWS // 4] > 60).mean() > 0.03 else Reading("", 0, ())
