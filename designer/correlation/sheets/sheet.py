"""One sheet as it is marked: what is ticked, what is not, and where two laptops disagree."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import msgspec

from designer.correlation.sheets.marks import Mark, mark_from
from designer.correlation.sheets.wiring import Target, Wiring
from designer.errors import InputError
from designer.storage.journal import Entry, Journal


@dataclass(frozen=True)
class Master:
    """A master record whose file is in the job. It is `superseded` once withdrawn, or nominated with other content."""

    name: str
    digest: str
    pages: tuple[int, ...]
    marked: bool
    superseded: bool


class Sheet:
    """As it stood when this was made. Its entries are filed under its content's hash and its page."""

    def __init__(self, journal: Journal, master: Master, page: int, subjects: Sequence[str]) -> None:
        self.journal, self.master, self.page = journal, master, page
        self.key = f"sheet/{master.digest}/{page}"
        self.title = master.name + f", page {page}" * (len(master.pages) > 1)
        found = (mark_from(journal.history(each)) for each in subjects if each.startswith(f"{self.key}/mark/"))
        self.history = sorted(filter(None, found), key=lambda mark: (mark.time, mark.id))
        self.marks = [mark for mark in self.history if not mark.withdrawn]
        self.differing = {mark.discrepancy: mark for mark in self.history if mark.differs}
        self._found, self._declared = journal.current(f"{self.key}/found"), journal.current(f"{self.key}/done")

    @cached_property
    def wiring(self) -> Wiring | None:
        """As it was found when the sheet was first marked. Should two laptops have found it differently, all counts."""
        if not (found := [_wiring(entry) for entry in self._found]):
            return None
        targets = {target.id: target for each in found for target in each.targets}
        doubts = dict.fromkeys(each.doubt for each in found if each.doubt)
        return Wiring(found[0].size, tuple(targets.values()), " ".join(doubts))

    @cached_property
    def spots(self) -> dict[str, list[Mark]]:
        """The marks that say something of each target, by its id. Those made by place go by the id of the first."""
        spots, places = dict[str, list[Mark]](), dict[str, complex]()
        size = self.wiring.size if self.wiring else 0.0
        for mark in (mark for mark in self.marks if mark.kind != "note"):
            keys = mark.targets.split()
            if not keys and not mark.area:
                at = mark.at
                keys = [next((key for key, place in places.items() if abs(place - at) <= size), mark.id)]
                places.setdefault(keys[0], at)
            for key in keys:
                spots.setdefault(key, []).append(mark)
        return {key: _uppermost(marks) for key, marks in spots.items()}

    @cached_property
    def conflicts(self) -> list[list[Mark]]:
        """Marks on one spot that were made apart, and cannot both be right."""
        return [marks for marks in self.spots.values() if contradict(marks)]

    @cached_property
    def unticked(self) -> list[Target]:
        return [each for each in self.wiring.targets if each.id not in self.spots] if self.wiring else []

    @property
    def set_aside(self) -> list[Target]:
        """What was found, and is said only to be not wiring."""
        found = self.wiring.targets if self.wiring else ()
        return [each for each in found if {mark.kind for mark in self.spots.get(each.id, [])} == {"skip"}]

    @property
    def markers(self) -> list[str]:
        """Everybody who has had a hand in it."""
        names = [name for mark in self.history for name in (mark.by, *mark.withdrawn.split(" and "))]
        return list(dict.fromkeys(filter(None, [*names, *(entry.values.get("by", "") for entry in self._declared)])))

    @property
    def withdrawals(self) -> str:
        """A declaration holds this, so that it lapses when any tick that it rested on is withdrawn."""
        withdrawn = sorted(mark.id for mark in self.history if mark.withdrawn and mark.kind != "note")
        return hashlib.sha256(" ".join(withdrawn).encode()).hexdigest()

    @property
    def declarations(self) -> list[Entry]:
        """Those that still hold. One laptop's reopening of the sheet outweighs another's declaration."""
        if any("by" not in entry.values for entry in self._declared):
            return []
        return [entry for entry in self._declared if entry.basis == self.withdrawals]

    @property
    def obstacle(self) -> str:
        """Why it cannot be declared done, if it cannot."""
        if self.wiring is None or all(mark.kind == "note" for mark in self.marks):
            return "nothing is ticked"
        clashes = len(self.conflicts)
        found = [f"marks conflict at {clashes} place{'s' * (clashes > 1)}"] * bool(clashes)
        return "; ".join(found + [f"not ticked: {tally(self.unticked)}"] * bool(self.unticked))

    @property
    def fault(self) -> str:
        """Why it is not done, if it is not. What Lineside finds is never proof that there is no more."""
        if self.obstacle or self.declarations:
            return self.obstacle
        return "changed since it was declared done" if self._declared else "not declared done"

    @property
    def state(self) -> str:
        declared = (f"{entry.values['by']}, {entry.time[:10]}" for entry in self.declarations)
        return self.fault or f"declared done by {' and '.join(declared)}"

    def subject_of(self, mark: Mark) -> str:
        return f"{self.key}/mark/{mark.id}"


def tally(targets: Sequence[Target]) -> str:
    counts = Counter[str](target.kind for target in targets)
    kinds = (kind for kind in ("wire", "terminal", "label") if counts[kind])
    return ", ".join(f"{counts[kind]} {kind}{'s' * (counts[kind] > 1)}" for kind in kinds)


def contradict(marks: Sequence[Mark]) -> bool:
    verdicts = {mark.kind if mark.differs else "agrees" for mark in marks}
    return len(verdicts) > 1 or len({mark.count for mark in marks if mark.kind == "count"}) > 1


def _uppermost(marks: list[Mark]) -> list[Mark]:
    beneath = {name for mark in marks for name in mark.over.split()}
    return [mark for mark in marks if mark.id not in beneath]


def _wiring(entry: Entry) -> Wiring:
    try:
        return msgspec.json.decode(entry.values.get("wiring", ""), type=Wiring)
    except msgspec.DecodeError as error:
        cause = f"this entry of the job record is damaged ({error}); restore it or move it away"
        raise InputError(cause, entry.file_name) from error
