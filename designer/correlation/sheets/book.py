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
_NO_SHEETS = "NOT DONE: its sheets are not in the job"
_EXCUSED = "The designer does not require it to be marked up on site"
_NOT_ASKED = "Signed in version 1, which did not mark up sheets"


class Book:
    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self._seen = -1
        self._sheets: dict[tuple[Master, int, int], Sheet] = {}

    def keep(self, content: bytes, suffix: str, pages: Sequence[int]) -> None:
        """The file of a master record. A copy of it that was lost or damaged is put back."""
        digest = hashlib.sha256(content).hexdigest()
        kept = self._pages(digest)
        if not set(pages) <= set(kept) or not any(map(is_intact, self.journal.photos(MASTERS + digest))):
            listed = " ".join(map(str, sorted({*kept, *pages})))
            self.journal.add(MASTERS + digest, {"pages": listed}, digest, [(content, suffix)])

    def _pages(self, digest: str) -> tuple[int, ...]:
        listed = " ".join(entry.values.get("pages", "") for entry in self.journal.current(MASTERS + digest))
        return tuple(sorted({int(page) for page in listed.split() if page.isdecimal()}))

    def is_of_version_1(self) -> bool:
        """Whether all three sign-offs were given in version 1. Such a record stands by the rules that it met then."""
        signed = [self.journal.current(topic.subject) for topic in topics.CONFIRMATIONS]
        return all(entries and all(e.values and not e.follows for e in entries) for entries in signed)

    def _is_to_be_marked(self, said: str | None) -> bool:
        """A blank is never a no, but version 1 did not ask."""
        return said == "yes" or (said != "no" and not self.is_of_version_1())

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
                if pages := self._pages(digest):
                    said = [entry.values.get("marked") for entry in standing if entry.basis == digest]
                    marked = any(map(self._is_to_be_marked, said))
                    found.append(Master(subject.partition("/")[2], digest, pages, marked, not said))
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

    def unmarked(self) -> list[tuple[str, str]]:
        """Each record with no sheets to be marked up, although the level has the wiring checked, and why."""
        found, marked = [], {master.digest for master in self.masters() if master.marked}
        for subject in self.journal.subjects("record/") if self.wanted else []:
            for entry in self.journal.current(subject):
                if entry.basis not in marked and entry.values.get("withdrawn") != "yes":
                    said = entry.values.get("marked")
                    why = _NO_SHEETS if self._is_to_be_marked(said) else _EXCUSED if said == "no" else _NOT_ASKED
                    found.append((subject.partition("/")[2], why))
        return list(dict.fromkeys(found))

    def unseen(self) -> list[topics.Topic]:
        """A sheet that was marked with a part of it missing needs a reason, and another person's word."""
        found = []
        for sheet in self.required():
            if lacking := sheet.wiring.lacking if sheet.wiring else "":
                digest = hashlib.sha256(f"{sheet.key} {lacking}".encode()).hexdigest()
                title = f"Sheet {sheet.title} is incomplete. {lacking}"
                found.append(topics.Topic(f"unseen/{digest[:16]}", "Incomplete sheets", title, topics.UNSEEN))
        return found

    def open_items(self) -> list[str]:
        found = [
            f"{name} is not marked up, since its sheets are not in the job: nominate its file again in a form that "
            "Lineside can open, or set Mark up on site to no"
            for name, why in self.unmarked()
            if why == _NO_SHEETS
        ]
        required = set(self.required())
        faulty = [each for each in self.nominated() if each.conflicts or (each in required and each.fault)]
        found += [f"Sheet {each.title}: {each.fault}" for each in faulty[:_MOST_LISTED]]
        return found + [f"More sheets that are not done: {len(faulty) - _MOST_LISTED}"] * (len(faulty) > _MOST_LISTED)
