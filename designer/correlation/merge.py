"""Taking in the record of another copy of the job, such as the one that went to site."""

from pathlib import Path
from typing import NamedTuple

from designer.correlation import topics
from designer.correlation.job import Job
from designer.correlation.sheets.book import MASTERS, SHEETS
from designer.errors import InputError
from designer.storage.identity import is_inherited
from designer.storage.journal import Journal
from designer.storage.packed_job import opened


class AnotherProjectError(InputError):
    """Nothing shows that the two are one job. The user may know that they are."""


class Merged(NamedTuple):
    added: int
    conflicts: int
    notes: list[str]

    def __str__(self) -> str:
        return " ".join([f"Entries added: {self.added}. Conflicts to settle: {self.conflicts}.", *self.notes])


def merge(job: Job, path: Path, same_job: bool = False) -> Merged:
    """`path` is a project with its folder, or a packed job. `same_job` is the user's word that it is this job."""
    ours, notes = job.journal, []
    with opened(path) as other:
        theirs = other.journal()
        if not theirs.subjects():
            raise InputError("it has no job record. If it is a project file, copy its .files folder too", path)
        numbers, own_numbers = _numbers(theirs), _numbers(ours)
        if numbers and own_numbers and numbers.isdisjoint(own_numbers):
            raise InputError(f"that is job {min(numbers)}, and this is job {min(own_numbers)}", path)
        if not (same_job or _one_project(ours, theirs)):
            raise AnotherProjectError(f"that is another project ({other.project.name or 'untitled'})", path)
        before = _said(ours)
        if lost := ours.merge(theirs):
            notes.append(f"Photos that the other copy lacks: {len(lost)}.")
        if other.project.without_assumptions != job.live.project.without_assumptions:
            notes.append("Its design differs from this one, and is not merged. Compare the two projects to see how.")
        elif other.project != job.live.project:
            notes.append("Its assumptions are not confirmed as they are here, and confirmations are not merged.")
    job.refresh()
    answers = (subject for subject in ours.subjects() if not subject.startswith((SHEETS, MASTERS)))
    conflicts = sum(len(ours.current(subject)) > 1 for subject in answers)
    conflicts += sum(len(sheet.conflicts) for sheet in job.book.nominated())
    return Merged(_said(ours) - before, conflicts, notes)


def _said(journal: Journal) -> int:
    return sum(len(journal.history(subject)) for subject in journal.subjects())


def _numbers(journal: Journal) -> set[str]:
    """More than one if the job number is in conflict."""
    return {entry.values["number"] for entry in journal.current(topics.JOB.subject) if "number" in entry.values}


def _one_project(ours: Journal, theirs: Journal) -> bool:
    """Two copies of a version 1 project differ in identity if their designs had parted. Their records tie them."""
    if ours.identity == theirs.identity:
        return True
    related = bool(ours.entries.keys() & theirs.entries.keys() or _numbers(ours) & _numbers(theirs))
    return related and is_inherited(ours.identity) and is_inherited(theirs.identity)
