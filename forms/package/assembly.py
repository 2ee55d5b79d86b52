"""A whole package, made in memory: cover, contents, register and parts."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

import msgspec
from reportlab.platypus import PageBreak, Spacer

from designer.correlation.job import Job
from designer.correlation.readiness import not_ready
from designer.model.keywords import choose
from designer.storage.project_file import encode
from designer.storage.register import HEADING
from drawings.issued_plans import Issue
from drawings.plans.composing.fonts import printable
from drawings.writers.spreadsheet import csv_bytes
from forms.package.binding import bound, page_count
from forms.package.parts import PARTS, TRIALS, Made
from forms.paper import document, heading, table, title, words

PDF, REGISTER = "package.pdf", "register.csv"
_FRONT = "Cover, contents and register"


@dataclass(frozen=True)
class Package:
    """`files` are by relative name. It is a draft while there are `reasons` why the design is not ready."""

    files: dict[str, bytes]
    reasons: list[str]
    notes: list[str]


def package(job: Job, issue: Issue, parts: Sequence[str] = ()) -> Package:
    """With no `parts` named, it has them all."""
    project, reasons = job.live.project, not_ready(job)
    chosen = {choose(name, PARTS, "part") for name in parts} or set(PARTS)
    tried = {name: PARTS[name][1](job, issue) for name in TRIALS if name in chosen}
    reasons += [f"{PARTS[name][0]}: {part.note}" for name, part in tried.items() if part.pdf and part.note]
    issue = replace(issue, job=job.journal.values("job").get("number", ""), draft=bool(reasons))
    revision = project.revisions[-1].name if project.revisions else "none"
    facts = [f"Job {issue.job or 'not numbered'}", *[f"Revision {revision}"] * bool(project.revisions), issue.date]
    caption = " | ".join([*facts, project.name or "Untitled"])
    made = {
        heading_: tried.get(name) or make(job, issue) if name in chosen else Made(None, note="Left out of this print.")
        for name, (heading_, make) in PARTS.items()
    }
    files = {name: content for part in made.values() for name, content in part.files.items()}
    files["design.lineside"] = encode(project, job.journal.identity, bool(job.journal.entries))
    register = [[name, revision, hashlib.sha256(content).hexdigest()] for name, content in files.items()]
    notes = _unprintable(job) + [f"{name}: {part.note}" for name, part in made.items() if part.pdf and part.note]

    # The contents give page numbers, which depend on how long the contents are.
    front, length = b"", 2
    for _ in range(4):
        front = _front(job, issue, reasons, notes, _contents(made, length), register)
        if length == (length := page_count(front)):
            break
    printed = [(_FRONT, front), *((name, part.pdf) for name, part in made.items() if part.pdf)]
    files[PDF] = bound(printed, "Package", caption, bool(reasons))
    register.append([PDF, revision, hashlib.sha256(files[PDF]).hexdigest()])
    return Package({**files, REGISTER: csv_bytes([HEADING, *register])}, reasons, notes)


def _unprintable(job: Job) -> list[str]:
    entries = [entry.values for subject in job.journal.subjects() for entry in job.journal.current(subject)]
    characters = set(msgspec.json.encode((job.live.project, entries)).decode())
    missing = sorted(printable(each) for each in characters if len(printable(each)) > 1)
    return [f"The font has no glyph for these, so they print as their codes: {' '.join(missing)}"] * bool(missing)


def _contents(made: dict[str, Made], front_pages: int) -> list[list[str]]:
    rows, page = [], front_pages + 1
    for name, part in made.items():
        count = page_count(part.pdf) if part.pdf else 0
        rows.append([name, str(page) if count else "Not included", str(count or ""), part.note])
        page += count
    return rows


def _front(
    job: Job, issue: Issue, reasons: list[str], notes: list[str], contents: list[list[str]], register: list[list[str]]
) -> bytes:
    project, name = job.live.project, job.live.project.name or "Untitled"
    status = "DRAFT: not ready. See ESI0514F-02, and any note below." if reasons else "Ready, by ESI0514F-02"
    facts = [["Engineering job number", issue.job or "Not numbered"], ["Date", issue.date], ["Status", status]]
    story = [Spacer(0, 130), title("Commissioning package"), title(name), Spacer(0, 16)]
    story += [table(None, facts, [50, 130], writing=True), *heading("Revisions")]
    revisions = [[each.name, each.date, each.description] for each in project.revisions]
    story.append(table(["Revision", "Date", "Description"], revisions, [22, 28, 130]) if revisions else words("None."))
    story += [Spacer(0, 16), *map(words, notes)]
    story += [
        words("Made with Lineside, which aids a competent designer and is not certified or approved."),
        PageBreak(),
    ]
    story += [*heading("Contents"), table(["Part", "Package page", "Pages", "Note"], contents, [70, 26, 14, 70])]
    story += [*heading("Register of files"), table(["File", "Revision", "SHA-256"], register, [52, 18, 110])]
    return document(
        f"Commissioning package: {name}",
        f"{REGISTER} also holds the hash of this PDF.",
        story,
        gauge=job.live.project.gauge_note,
    )
