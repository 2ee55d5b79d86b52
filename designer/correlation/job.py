"""A correlation job: what may be entered, and what is still open."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

import msgspec

from designer.correlation import topics
from designer.correlation.sheets.book import MASTERS, Book
from designer.correlation.site_checks import KINDS, RESULTS, SiteCheck, objection, site_checks, terminals
from designer.correlation.topics import Topic
from designer.errors import InputError
from designer.model.keywords import choose
from designer.railway.design import Design
from designer.storage.attachments import read_attached
from designer.storage.files import is_there, read_bytes
from designer.storage.journal import Journal
from designer.storage.project_file import encode, load

CONFLICT = "two entries conflict"
STALE = "stale: what was signed has changed since"


def _person(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _digest(*content: object) -> str:
    return hashlib.sha256(msgspec.json.encode(content, order="deterministic")).hexdigest()


class Job:
    def __init__(self, design: Design, journal: Journal | None = None) -> None:
        self.live, self.journal = design, journal or Journal()
        self.book = Book(self.journal)

    @cached_property
    def design(self) -> Design:
        """What is being correlated. Once the designer has received the form, that is the project as it was then."""
        kept = self._attached(topics.RECEIVED.subject)
        return Design(load(kept).confirmed_as(self.live.project)) if kept else self.live

    def _attached(self, subject: str) -> Path | None:
        entries = self.journal.current(subject)
        if len(entries) != 1 or not entries[0].files:
            return None
        if is_there(path := self.journal.folder / entries[0].files[0]):
            read_attached(path)
        return path

    def correlation_copy(self) -> Path | None:
        return self._attached("copy")

    def refresh(self) -> None:
        """Forgets what was worked out from the record, which has changed."""
        for name in ("design", "checks"):
            self.__dict__.pop(name, None)

    @cached_property
    def checks(self) -> list[SiteCheck]:
        return site_checks(self.design, self.journal)

    def required(self) -> list[SiteCheck]:
        """Everything, until the designer says otherwise."""
        level = self.journal.values(topics.LEVEL.subject)
        return [each for each in self.checks if level.get(each.kind) != "no"]

    def records(self) -> list[Topic]:
        return [
            Topic(subject, "Master records", subject.partition("/")[2], topics.RECORD, f"SHA-256 {self.basis(subject)}")
            for subject in self.journal.subjects("record/")
        ]

    def discrepancies(self) -> list[Topic]:
        return [
            Topic(
                subject,
                "Discrepancies",
                self.journal.history(subject)[-1].values.get("description", ""),
                topics.DISCREPANCY,
            )
            for subject in self.journal.subjects("discrepancy/")
        ]

    def topics(self) -> list[Topic]:
        desk = (*topics.DESKTOP, topics.LEVEL)
        return [topics.JOB, *self.records(), *desk, *self.discrepancies(), *topics.CONFIRMATIONS, *topics.AFTERWARDS]

    def basis(self, subject: str) -> str:
        return next((entry.basis for entry in reversed(self.journal.current(subject))), "")

    def fingerprint(self, covering: str = "correlation", of_version_1: bool = False) -> str:
        """Of all that a signature covers. One of version 1 did not cover the photos that it was given with."""
        # A lost entry may have withdrawn any signature, so doing without it makes them all stale.
        lost = self.journal.done_without()
        if covering == "design":
            return _digest(self.live.project.without_assumptions, *lost)
        left_out = ("sign/", "readiness/") if covering == "correlation" else (topics.MANAGER.subject,)
        # A master record is signed for by its hash, so bringing its file into the job changes nothing.
        signed = [
            (subject, [(entry.values, entry.basis) for entry in self.journal.current(subject)])
            for subject in self.journal.subjects()
            if not subject.startswith((*left_out, topics.BOOKING.subject, MASTERS))
        ]
        entries = (entry for subject, _ in signed for entry in self.journal.history(subject))
        photos = sorted({(e.subject, name) for e in entries if e.follows or not of_version_1 for name in e.files})
        project = (self.design if covering == "correlation" else self.live).project
        return _digest(project.without_assumptions, signed, *lost, *photos)

    def signed_fingerprint(self, topic: Topic) -> str:
        """As a signature there must have it. Only the entries of version 1 follow no others."""
        return self.fingerprint(topic.signs, not any(entry.follows for entry in self.journal.current(topic.subject)))

    # What is open.

    def fault(self, topic: Topic) -> str:
        """Why it is not complete, if it is not."""
        values = self.journal.values(topic.subject)
        if len(self.journal.current(topic.subject)) > 1:
            return CONFLICT
        if values.get("withdrawn") == "yes":
            return ""
        if not values:
            return "not signed" if topic.signs else "not filled in"
        if blank := [q.title.rstrip("?") for q in topic.questions if q.needed and q.name not in values]:
            return f"still blank: {', '.join(blank)}"
        if values.get("true") == "no" and "resolution" not in values:
            return "not true, and not resolved"
        if topic.signs and self.basis(topic.subject) != self.signed_fingerprint(topic):
            return STALE
        if topic.signs and self.journal.shortfall():
            return "in doubt while entries of the job record are missing"
        return self._dependence(topic, values)

    def _dependence(self, topic: Topic, values: Mapping[str, str]) -> str:
        verifier, authors = _person(values.get("verifier", "")), [values.get("author", "")]
        if topic == topics.VERIFIER:
            verifier = _person(values.get("name", ""))
            authors = [self.journal.values(each.subject).get("author", "") for each in self.discrepancies()]
            authors += self.book.markers()
        elif verifier and topic.questions == topics.DISCREPANCY:
            authors += [mark.by for mark in self.book.raised_by(topic.subject)]
        same = verifier and verifier in map(_person, authors)
        return "the verifier cannot be the author of the mark-up" if same else ""

    def site_fault(self, each: SiteCheck) -> str:
        entries = self.journal.current(each.subject)
        if len(entries) > 1:
            return CONFLICT
        if not entries or entries[0].values.get("result") not in RESULTS:
            return "not checked"
        values = entries[0].values
        if values["result"] != "agrees":
            raised = self.journal.current(self._discrepancy_subject(self._described(each, values, entries[0].basis)))
            return "" if raised else "its discrepancy was not recorded; enter it again"
        return "" if entries[0].basis == each.design else "the design has changed since it was checked"

    def open_items(self) -> list[str]:
        """The form is a draft until there are none."""
        desk = [topic for topic in self.topics() if topic not in topics.AFTERWARDS]
        found = [f"{topic.title.rstrip('.')}: {fault}" for topic in desk if (fault := self.fault(topic))]
        if all(self.journal.values(record.subject).get("withdrawn") == "yes" for record in self.records()):
            found.insert(0, "No master record is nominated")
        counting = self.journal.values(topics.LEVEL.subject).get("wires") != "no"
        if len(self.journal.current("terminals")) > 1:
            found.append("Two terminal lists conflict: import the right one again")
        elif counting and not terminals(self.journal) and not self.book.has_counts():
            found.append("No terminal list is imported for the wire and null count")
        required = {each.subject for each in self.required()}
        faults = [(each, self.site_fault(each)) for each in self.checks]
        for kind, title in KINDS.items():
            if left := sum(e.kind == kind and e.subject in required and f == "not checked" for e, f in faults):
                found.append(f"{title}: {left} not checked on site")
        found += self.book.open_items()
        found += [damage.rstrip(".") for damage in self.journal.damage()]
        return found + [f"{each.title}: {fault}" for each, fault in faults if fault not in ("", "not checked")]

    # Entering.

    def enter(self, topic: Topic, values: Mapping[str, str]) -> None:
        """A sign-off holds only what its signer typed, and is withdrawn by blanking it."""
        if cause := self._dependence(topic, values):
            raise InputError(cause)
        filled = [question for question in topic.questions if values.get(question.name, "").strip()]
        if topic.signs and 0 < len(filled) < len(topic.questions):
            raise InputError("a sign-off needs a name, a competency and a date")
        if topic.questions == topics.DISCREPANCY and topic.questions[0] not in filled:
            raise InputError("say what the discrepancy is")
        receiving = topic == topics.RECEIVED and bool(filled)
        if receiving and self.open_items():
            raise InputError("the form is still a draft, so it cannot be received yet")
        basis = self.fingerprint(topic.signs) if topic.signs else self.basis(topic.subject)
        self.journal.add(topic.subject, values, basis, [(encode(self.design.project), ".lineside")] * receiving)
        self.refresh()

    def nominate(self, path: Path, pages: Sequence[int] = ()) -> str:
        """A record whose content has changed needs its revision again. One with `pages` to mark up is kept whole."""
        content = read_bytes(path)
        subject, digest = f"record/{path.name}", hashlib.sha256(content).hexdigest()
        if pages:
            self.book.keep(content, path.suffix, pages)
        if self.basis(subject) != digest:
            before = self.journal.values(subject)
            marked = before.get("marked", "yes") if pages else ""
            self.journal.add(subject, {"title": before.get("title", path.stem), "marked": marked}, digest)
        return subject

    def _discrepancy_subject(self, description: str) -> str:
        return f"discrepancy/{hashlib.sha256(description.encode(errors='replace')).hexdigest()[:16]}"

    def raise_discrepancies(self, found: Iterable[tuple[str, str]]) -> list[str]:
        """Each is a description and any resolution. One that is already on record is left as it is."""
        subjects = []
        for description, resolution in found:
            if not description.strip():
                raise InputError("say what the discrepancy is")
            subjects.append(self._discrepancy_subject(description))
            if not self.journal.current(subjects[-1]):
                self.journal.add(subjects[-1], {"description": description, "resolution": resolution})
        return subjects

    def _described(self, each: SiteCheck, values: Mapping[str, str], basis: str) -> str:
        site = "; ".join(values[name] for name in ("result", "value", "note") if values.get(name))
        return f"{each.title}. Design: {basis}. Site: {site}"

    def observe(
        self, each: SiteCheck, result: str, by: str, value: str = "", note: str = "", photos: Sequence[Path] = ()
    ) -> None:
        """Anything but agreement raises a discrepancy."""
        values = {"result": choose(result, RESULTS, "result"), "by": by, "value": value, "note": note}
        values = {name: text.strip() for name, text in values.items()}
        if not values["by"]:
            raise InputError("say who is checking")
        if values["result"] != "agrees":
            self.raise_discrepancies([(self._described(each, values, each.design), "")])
        elif cause := objection(self.design, each, values["value"]):
            raise InputError(f"it cannot be said to agree: {cause}")
        self.journal.add(each.subject, values, each.design, [(read_bytes(path), path.suffix) for path in photos])

    def set_terminals(self, listed: Iterable[tuple[str, str, int]]) -> None:
        self.journal.add("terminals", {f"{rack}\t{name}": str(count) for rack, name, count in listed})
        self.refresh()

    def attach_copy(self, path: Path) -> None:
        content = read_bytes(path)
        if b"%PDF-" not in content[:1024]:
            raise InputError("the marked-up correlation copy must be a PDF", path)
        self.journal.add("copy", {"name": path.name}, hashlib.sha256(content).hexdigest(), [(content, ".pdf")])
