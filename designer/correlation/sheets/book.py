"""All the sheets of a job. Their files are kept in its record, so that they go wherever it does."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from designer.correlation import topics
from designer.correlation.sheets.marks import Mark
from designer.correlation.sheets.sheet import Master, Sheet
from designer.errors import InputError
from designer.storage.attachments import is_intact
from designer.storage.journal import Journal

MASTERS, SHEETS = "master/", "sheet/"
_WIRING_CHECKS = ("wires", "trace", "bell")
_MOST_LISTED = 10


class Book:
    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self._seen = -1
        self._sheets: dict[tuple[Master, int, int], Sheet] = {}

    def keep(self, content: bytes, suffix: str, pages: Sequence[int]) -> None:
        """The file of a master record. A copy of it that was lost or damaged is put back."""
        digest = hashlib.sha256(content).hexdigest()
        if not any(map(is_intact, self.journal.photos(MASTERS + digest))):
            self.journal.add(MASTERS + digest, {"pages": " ".join(map(str, pages))}, digest, [(content, suffix)])

    def file(self, master: Master) -> Path:
        if path := next(filter(is_intact, self.journal.photos(MASTERS + master.digest)), None):
            return path
        raise InputError("the job's copy of this record is missing or damaged. Nominate its file again", master.name)

    def masters(self) -> list[Master]:
        """Each content once, in the order of their names."""
        found: list[Master] = []
        for subject in self.journal.subjects("record/"):
            standing = [entry for entry in self.journal.current(subject) if entry.values.get("withdrawn") != "yes"]
            for digest in dict.fromkeys(entry.basis for entry in self.journal.history(subject)):
                listed = " ".join(entry.values.get("pages", "") for entry in self.journal.current(MASTERS + digest))
                if pages := tuple(sorted({int(page) for page in listed.split() if page.isdecimal()})):
                    said = [entry.values.get("marked") for entry in standing if entry.basis == digest]
                    found.append(Master(subject.partition("/")[2], digest, pages, "yes" in said, not said))
        best = {each.digest: each for each in sorted(found, key=lambda each: (each.marked, not each.superseded))}
        return [each for each in found if best[each.digest] is each]

    def absent(self) -> list[str]:
        """The names of the nominated records whose files are not in the job."""
        kept = {master.digest for master in self.masters()}
        return [
            subject.partition("/")[2]
            for subject in self.journal.subjects("record/")
            if any(e.basis not in kept and e.values.get("withdrawn") != "yes" for e in self.journal.current(subject))
        ]

    def sheets(self) -> list[Sheet]:
        """Those of superseded records too. Only a sheet whose entries have changed is worked out again."""
        if self._seen != len(self.journal.entries):
            subjects, counts = dict[str, dict[str, None]](), Counter[str]()
            for entry in self.journal.entries.values():
                if entry.subject.startswith(SHEETS):
                    key = "/".join(entry.subject.split("/", 3)[1:3])
                    subjects.setdefault(key, {})[entry.subject] = None
                    counts[key] += 1
            before, self._sheets = self._sheets, {}
            for master in self.masters():
                for page in master.pages:
                    state = master, page, counts[key := f"{master.digest}/{page}"]
                    self._sheets[state] = before.get(state) or Sheet(
                        self.journal, master, page, [*subjects.get(key, ())]
                    )
            self._seen = len(self.journal.entries)
        return list(self._sheets.values())

    def sheet(self, key: str) -> Sheet:
        return next(each for each in self.sheets() if each.key == key)

    def nominated(self) -> list[Sheet]:
        return [each for each in self.sheets() if not each.master.superseded]

    @property
    def wanted(self) -> bool:
        """Whether the level of site correlation has the wiring checked. It does, until the designer says otherwise."""
        level = self.journal.values(topics.LEVEL.subject)
        return any(level.get(kind) != "no" for kind in _WIRING_CHECKS)

    def required(self) -> list[Sheet]:
        return [each for each in self.sheets() if each.master.marked] if self.wanted else []

    def markers(self) -> list[str]:
        return list(dict.fromkeys(name for sheet in self.sheets() for name in sheet.markers))

    def raised_by(self, discrepancy: str) -> list[Mark]:
        return [sheet.differing[discrepancy] for sheet in self.sheets() if discrepancy in sheet.differing]

    def open_items(self) -> list[str]:
        found = [
            f"{name} is to be marked up on site, but its sheets are not in the job: nominate its file again"
            for name in self.absent()
            if self.wanted and self.journal.values(f"record/{name}").get("marked") == "yes"
        ]
        required = set(self.required())
        faulty = [each for each in self.nominated() if each.conflicts or (each in required and each.fault)]
        found += [f"Sheet {each.title}: {each.fault}" for each in faulty[:_MOST_LISTED]]
        return found + [f"More sheets that are not done: {len(faulty) - _MOST_LISTED}"] * (len(faulty) > _MOST_LISTED)
