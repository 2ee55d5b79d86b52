"""Making and withdrawing marks. Each is on disk when its method returns."""

import uuid
from collections.abc import Sequence
from pathlib import Path

import msgspec
from msgspec.structs import replace

from designer.correlation.sheets.book import Book
from designer.correlation.sheets.marks import Kind, Mark, place_of
from designer.correlation.sheets.sheet import Sheet, contradict
from designer.correlation.sheets.wire_count import row_of
from designer.correlation.sheets.wiring import Box, Target, Wiring, gap_to_box
from designer.errors import InputError
from designer.storage.files import read_bytes

Spot = Target | complex
"""What a tap snapped to, or else its place."""
Listed = tuple[str, str, int]
"""A row of the terminal list."""
MOST_WIRES = 99


class Marking:
    """One person at one sheet. `found` is what was found on it, unless the record holds that already."""

    def __init__(self, book: Book, key: str, found: Wiring, by: str) -> None:
        if not by.strip():
            raise InputError("say who is working")
        self.book, self.journal, self.key, self.by = book, book.journal, key, by.strip()
        self.wiring = self.sheet.wiring or found

    @property
    def sheet(self) -> Sheet:
        return self.book.sheet(self.key)

    def tick(self, spot: Spot) -> None:
        if said := self._said_of(spot):
            raise InputError(f"it is marked already. {said[0].words}, by {said[0].by}")
        self._add(self._mark("tick", spot))

    def tick_area(self, area: Box, wiring: bool = True) -> None:
        """All that lies wholly in it and has no mark yet. Without `wiring`, that is said to need no tick."""
        inside, spots = self.wiring.within(area), self.sheet.spots
        targets = [each.id for each in inside if each.id not in spots]
        if inside and not targets:
            raise InputError("all that is in that area is marked already")
        place = place_of(complex(*area[:2]), complex(*area[2:]))
        self._add(Mark("tick" if wiring else "skip", self.by, place, " ".join(targets)))

    def skip(self, spot: Spot) -> None:
        if not isinstance(spot, Target):
            raise InputError("nothing was found there. Drag over an area that is not wiring")
        if said := self._said_of(spot):
            raise InputError(f"it is marked already. {said[0].words}, by {said[0].by}")
        self._add(self._mark("skip", spot))

    def count(self, spot: Spot, count: int, drawn: int | None, listed: Listed | None = None, note: str = "") -> None:
        """One that differs from the drawing or from the list raises a discrepancy."""
        if drawn is None and listed is None:
            raise InputError("say how many wires the drawing shows, or choose the terminal in the list")
        if not all(0 <= number <= MOST_WIRES for number in (count, drawn or 0)):
            raise InputError(f"a number of wires is from 0 to {MOST_WIRES}")
        if isinstance(spot, Target) and spot.drawn not in (None, drawn):
            # So that the verifier can see it, should a difference have been entered away.
            note = f"{note} (Lineside read {spot.drawn} from the drawing)"
        mark = replace(self._mark("count", spot, note), count=count, drawn=drawn)
        self._add_over(replace(mark, terminal=" ".join(listed[:2]), listed=listed[2]) if listed else mark, spot)

    def strike(self, spot: Spot, note: str = "") -> None:
        """It is not there, or not as drawn. That raises a discrepancy."""
        if not isinstance(spot, Target) and not note.strip():
            raise InputError("say what is struck out")
        self._add_over(self._mark("strike", spot, note), spot)

    def pin(self, spot: Spot, note: str, photos: Sequence[Path] = ()) -> None:
        if not note.strip() and not photos:
            raise InputError("write a note or add a photo")
        self._add(self._mark("note", spot, note), [(read_bytes(path), path.suffix) for path in photos])

    def withdraw(self, mark: Mark) -> None:
        """It stays on record. So does any discrepancy that it raised, whose withdrawal is for the verifier to see."""
        self.journal.add(self.sheet.subject_of(mark), {"withdrawn": self.by}, self.sheet.master.digest)
        raised = self.journal.values(mark.discrepancy)
        if raised and "resolution" not in raised:
            resolution = f"The mark was wrong, and {self.by} withdrew it."
            self.journal.add(mark.discrepancy, raised | {"resolution": resolution, "verifier": ""})

    def declare_done(self) -> None:
        """The person's word that nothing on the sheet is left, whether Lineside found it or not."""
        if obstacle := self.sheet.obstacle:
            raise InputError(f"the sheet is not done: {obstacle}")
        self.journal.add(f"{self.key}/done", {"by": self.by}, self.sheet.withdrawals)

    def reopen(self) -> None:
        self.journal.add(f"{self.key}/done", {"reopened": self.by})

    def marks_at(self, place: complex, reach: float) -> list[Mark]:
        """Those that a tap there could mean, the nearest first."""
        target = self.wiring.nearest(place, reach)
        found = [
            mark
            for mark in self.sheet.marks
            if (target and target.id in mark.targets.split())
            or (not gap_to_box(place, mark.area) if mark.area else not mark.targets and abs(mark.at - place) <= reach)
        ]
        return sorted(found, key=lambda mark: (bool(mark.area), abs(mark.at - place)))

    def listed_as(self, spot: Spot) -> Listed | None:
        """The row of the terminal list that it must be. A guess is not offered, since the count completes that row."""
        if not isinstance(spot, Target) or spot.kind == "wire":
            return None
        return row_of(self.book, spot, () if self.sheet.wiring else self.wiring.targets)

    def _said_of(self, spot: Spot) -> list[Mark]:
        if isinstance(spot, Target):
            return self.sheet.spots.get(spot.id, [])
        placed = (marks for marks in self.sheet.spots.values() if not marks[0].targets)
        return next((marks for marks in placed if any(abs(m.at - spot) <= self.wiring.size for m in marks)), [])

    def _mark(self, kind: Kind, spot: Spot, note: str = "") -> Mark:
        if isinstance(spot, Target):
            return Mark(kind, self.by, place_of(spot.at), spot.id, spot.title, note.strip())
        said = self._said_of(spot)
        return Mark(kind, self.by, place_of(said[0].at if said else spot), note=note.strip())

    def _add_over(self, mark: Mark, spot: Spot) -> None:
        """A closer look may overrule a tick. Any other mark that it contradicts must be withdrawn."""
        said = self._said_of(spot)
        for other in (other for other in said if other.kind in ("count", "strike")):
            if contradict([mark, other]) or mark.differs:
                raise InputError(f"withdraw the mark that is there first. {other.words}, by {other.by}")
        self._add(replace(mark, over=" ".join(other.id for other in said if other.kind in ("tick", "skip"))))

    def _add(self, mark: Mark, files: Sequence[tuple[bytes, str]] = ()) -> None:
        """The discrepancy goes first, so that no kill can leave a difference without one."""
        sheet, mark = self.sheet, replace(mark, id=uuid.uuid4().hex)
        if sheet.wiring is None:
            found = {"wiring": msgspec.json.encode(self.wiring).decode()}
            self.journal.add(f"{self.key}/found", found, sheet.master.digest)
        if mark.differs:
            description = f"{sheet.title}, mark {mark.reference}. {mark.words}"
            self.journal.add(mark.discrepancy, {"description": description, "author": self.by})
        self.journal.add(sheet.subject_of(mark), mark.values, sheet.master.digest, files)
