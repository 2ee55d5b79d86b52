"""Which clauses of the five standards Lineside covers, and how."""

from typing import Literal

import msgspec

import resources
from designer.model.catalogue import TYPE_NAMES, TYPES
from designer.model.keywords import choose
from designer.railway.design import Design
from designer.railway.sites import operation

Status = Literal["checked", "simulated", "question", "outside"]


class Entry(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """One requirement. It has one of `rules`, `scenario`, `question` and `outside`.

    Beside `rules`, a `question` asks what a drawing cannot show.
    """

    id: str
    clause: str
    topic: str
    rules: tuple[str, ...] = ()
    scenario: str = ""
    question: str = ""
    outside: str = ""
    when: tuple[str, ...] = ()

    @property
    def status(self) -> Status:
        return "checked" if self.rules else "simulated" if self.scenario else "question" if self.question else "outside"

    @property
    def how(self) -> str:
        return ", ".join(self.rules) or self.scenario or self.question or self.outside


COVERAGE = [msgspec.convert({"id": name, **row}, Entry) for name, row in resources.table("coverage").items()]


def applies(design: Design, entry: Entry) -> bool:
    """Whether it asks a question of this project. `when` lists types of item, or `column=value`, of which the project
    must have one."""

    def present(condition: str) -> bool:
        column, _, value = condition.partition("=")
        if not value:
            return bool(design.all(choose(condition, TYPE_NAMES, "type")))
        items = design.all(*(name for name in TYPE_NAMES if column in TYPES[name].fields))
        return any((operation(item) if column == "operation" else item.cell(column)) == value for item in items)

    return bool(entry.question) and (not entry.when or any(map(present, entry.when)))


def questions(design: Design) -> list[Entry]:
    return [entry for entry in COVERAGE if applies(design, entry)]
