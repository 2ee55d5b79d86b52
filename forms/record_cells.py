"""The job record as the cells of a form."""

from collections.abc import Sequence
from typing import TypeAlias

from reportlab.platypus import Flowable

from designer.correlation.job import Job
from designer.correlation.sheets.sheet import Sheet
from designer.correlation.topics import Topic
from forms.paper import Blank, table

Cell: TypeAlias = str | Flowable


def cells(job: Job, topic: Topic) -> list[Cell]:
    """Both sides of a conflict are printed."""
    entries = job.journal.current(topic.subject)
    said = (list(dict.fromkeys(entry.values.get(q.name, "") for entry in entries)) for q in topic.questions)
    return [
        "CONFLICT: " + " / ".join(text or "blank" for text in texts)
        if len(texts) > 1
        else "".join(texts) or Blank(q.title)
        for q, texts in zip(topic.questions, said, strict=True)
    ]


def signatures(job: Job, *signing: Topic) -> Flowable:
    rows = []
    for topic in signing:
        signed, fault = job.journal.values(topic.subject), job.fault(topic)
        state = (f"Not valid, {fault}" if fault else "Signed in Lineside") if signed else Blank("Signature")
        rows.append([topic.title, *cells(job, topic), state])
    return table(["Role", "Name", "Competency", "Date", "Signature"], rows, [42, 40, 34, 22, 42], writing=True)


def sheet_state(sheet: Sheet) -> str:
    state = f"NOT DONE, {sheet.fault}" if sheet.fault else sheet.state[0].upper() + sheet.state[1:]
    return "SUPERSEDED, so its marks do not count" if sheet.master.superseded else state


def sheet_table(job: Job, sheets: Sequence[Sheet]) -> Flowable:
    required = set(job.book.required())
    rows = [
        [
            sheet.title,
            "yes" if sheet in required else "no",
            ", ".join(sheet.markers),
            str(sum(mark.differs for mark in sheet.marks)),
            sheet_state(sheet),
        ]
        for sheet in sheets
    ]
    return table(["Sheet", "Required?", "Marked by", "Differences", "State"], rows, [48, 19, 33, 20, 60])
