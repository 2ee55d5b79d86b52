"""The rules that exist. A rule is a pure function from the design, or from one subject in it, to findings."""

import inspect
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar, overload

from msgspec.structs import replace

import resources
from designer.railway.design import Design
from designer.rules.checking.finding import Finding

S = TypeVar("S")
Subjects = Callable[[Design], Mapping[Any, S]]
"""What a rule is applied to, each under a key that lasts through edits."""
Whole = Callable[[Design], Iterator[Finding]]
Each = Callable[[Design, S], Iterator[Finding]]


@dataclass(frozen=True)
class Rule:
    name: str
    clause: str
    summary: str


@dataclass(frozen=True, eq=False)
class Check:
    """One of the functions that make up a rule."""

    rule: Rule
    judge: Each[Any]

    def apply(self, design: Design, subject: object) -> list[Finding]:
        name, clause = self.rule.name, self.rule.clause
        return [replace(found, rule=name, clause=found.clause or clause) for found in self.judge(design, subject)]


RULES: dict[str, Rule] = {}
CHECKS: dict[Subjects[Any], list[Check]] = {}


def _once(design: Design) -> dict[Hashable, None]:
    return {None: None}


@overload
def rule(name: str) -> Callable[[Whole], Whole]: ...
@overload
def rule(name: str, each: Subjects[S]) -> Callable[[Each[S]], Each[S]]: ...
def rule(name: str, each: Subjects[Any] | None = None) -> Callable[[Any], Any]:
    """Register a rule, or a further part of one. With `each`, it is applied to one subject at a time, so that an edit
    redoes it only for the subjects that the edit could affect.

    Its clause stands in `resources/rules.toml`, and the first paragraph of its first docstring sums it up.
    """

    def register(judge: Any) -> Any:
        summary = " ".join((inspect.getdoc(judge) or "").split("\n\n")[0].split())
        own = RULES.setdefault(name, Rule(name, resources.table("rules")[name], summary))
        CHECKS.setdefault(each or _once, []).append(Check(own, judge if each else lambda design, _: judge(design)))
        return judge

    return register
