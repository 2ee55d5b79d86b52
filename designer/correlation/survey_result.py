"""The whole result of setting a survey against the design: same, different or incomplete."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from designer.correlation.as_surveyed import SURVEY_RULE, site_report
from designer.correlation.common_shift import Shift, common_shifts, without
from designer.correlation.stray_cells import might_contradict
from designer.correlation.survey import Match, Observation, matches
from designer.correlation.unused import Unused, grouped, in_words, named
from designer.railway.design import Design
from designer.rules.checking.finding import Finding
from designer.rules.checking.report import Report, check

_MOST_NAMED = 12


@dataclass
class Survey:
    name: str
    observations: list[Observation] = field(default_factory=list)
    unused: list[Unused] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    harmless: frozenset[str] = frozenset()
    """The remarks that a person has said to ignore, in lower case."""


@dataclass(frozen=True)
class Correlation:
    """If the `shifts` are `applied`, the rest is of the survey without them. If not, they alone explain `shifted`."""

    design: Design
    survey: Survey
    matches: list[Match]
    shifts: list[Shift]
    applied: bool
    shifted: frozenset[str]

    @cached_property
    def report(self) -> Report:
        return site_report(self.design, self.matches)

    @cached_property
    def new_errors(self) -> list[Finding]:
        """Those that only the site has."""
        known = {finding.key for finding in check(self.design).errors}
        return [error for error in self.report.errors if error.key not in known]

    @cached_property
    def doubts(self) -> list[tuple[str, str, str]]:
        """The item, column and text of each cell that was not compared, and is not known to be harmless."""
        return [
            (match.id, column, cell)
            for match in self.matches
            for column, cell in match.unread.items()
            if cell.casefold() not in self.survey.harmless
            and might_contradict(self.design, self.design.items[match.id], column, cell)
        ]

    @cached_property
    def unused(self) -> list[Unused]:
        """With each column that has a cell which the design has nothing to compare with."""
        doubts: dict[str, list[str]] = {column: [] for match in self.matches for column in match.unread}
        for name, column, cell in self.doubts:
            doubts[column].append(f"'{cell[:60]}' for {name}")
        for seen in self.survey.observations:
            doubts |= {column: [] for column in seen.texts if column not in doubts and column in self._of_strangers}
        columns = [
            Unused(
                "column",
                f"{column} ({named(cells, _MOST_NAMED)})",
                "it is not understood, and may disagree with the design",
                True,
            )
            if cells
            else Unused("column", column, "the design holds nothing to compare it with")
            for column, cells in doubts.items()
        ]
        return [*self.survey.unused, *columns]

    @cached_property
    def _of_strangers(self) -> set[str]:
        """The columns that items which are not in the design have."""
        names = {match.surveyed_as for match in self.matches if match.status == "unexpected"}
        return {column for seen in self.survey.observations if seen.item.id in names for column in seen.texts}

    @cached_property
    def left_open(self) -> list[str]:
        """The parts that were not used, and might say that the site differs."""
        return [in_words(group, _MOST_NAMED) for group in grouped(self.unused) if group[0].doubtful]

    @cached_property
    def gaps(self) -> list[str]:
        """What was not compared, or could not be decided, and might differ."""
        found = list(self.left_open)
        agreeing = {match.id for match in self.matches if match.status == "agrees"}
        known = {finding.key: finding.severity for finding in check(self.design).findings}
        coarse = dict.fromkeys(
            name
            for finding in self.report.findings
            if finding.rule == SURVEY_RULE
            or (finding.doubt.startswith("The survey is too coarse") and finding.key not in known)
            for name in finding.items
            if name in agreeing
        )
        if coarse:
            found.append(f"The survey is too coarse to confirm these items: {named(list(coarse), _MOST_NAMED)}.")
        return found

    @property
    def complete(self) -> bool:
        return not self.gaps

    @property
    def different(self) -> list[Match]:
        """Without those that a common shift explains."""
        return [match for match in self.matches if match.status != "agrees" and match.id not in self.shifted]

    @property
    def result(self) -> Literal["same", "different", "incomplete"]:
        if self.different or self.shifted or self.new_errors:
            return "different"
        return "same" if self.complete else "incomplete"

    @property
    def summary(self) -> str:
        agreeing = sum(match.status == "agrees" for match in self.matches)
        also = ", and incomplete" if self.result == "different" and not self.complete else ""
        once = ", once the common shift is taken out" * self.applied
        return f"Result: {self.result}{also}. {agreeing} of {len(self.matches)} items agree in what was compared{once}."

    @property
    def notes(self) -> list[str]:
        """How the survey was read, and everything that was left out."""
        found = [*self.survey.notes, *(in_words(group) for group in grouped(self.unused))]
        absent = Counter(name for m in self.matches for name in m.not_compared if name not in m.unread)
        if absent:
            counts = (f"{name.replace('_', ' ')} of {n} item{'s' * (n > 1)}" for name, n in absent.most_common())
            found.append(f"These were not compared, since the survey does not give them: {', '.join(counts)}.")
        return [note for note in found if note not in self.left_open]

    def discrepancies(self, taken: Sequence[Match] = ()) -> list[tuple[str, str]]:
        """For the job record, each with any resolution. One is open unless the result is `same`, or all is taken."""
        source, ids = self.survey.name, {match.id for match in taken}
        resolution = "It was taken out before the survey was compared." if self.applied else ""
        if self.shifted and self.shifted <= ids:
            resolution = "The design now shows the site."
        found = [(f"In {source}, {shift.words}", resolution) for shift in self.shifts]
        listed = {match.id for match in self.different} | ids
        ids -= {match.id for match in taken if match.is_renamed}
        found += [(m.words, "The design now shows the site." * (m.id in ids)) for m in self.matches if m.id in listed]
        found += [(f"As surveyed: {error.message}", "") for error in self.new_errors]
        return found + [(f"Not compared in {source}. {gap}", "") for gap in self.gaps]


def correlated(
    design: Design, survey: Survey, told: Mapping[str, str] | None = None, apply: bool = False
) -> Correlation:
    """`told` is as for `matches`. With `apply`, any common shift is taken out of the survey."""
    seen = survey.observations
    found, by_id = matches(design, seen, told), {each.item.id: each for each in seen}
    # A shift can leave it open which item a coded point is. The nearest will do as evidence.
    named_as = [(m.candidates[0] if m.candidates else m.id, m) for m in found if m.found]
    pairs = [(design.items[n], by_id[m.surveyed_as]) for n, m in named_as if m.status != "unexpected" or m.candidates]
    if not (shifts := common_shifts(design, pairs)):
        return Correlation(design, survey, found, [], False, frozenset())
    for shift in shifts:
        seen = [without(design, shift, each) for each in seen]
    after = matches(design, seen, told)
    if apply:
        return Correlation(design, survey, after, shifts, True, frozenset())
    cured = {name for match in after if match.status == "agrees" for name in (match.id, match.surveyed_as)}
    shifted = frozenset(match.id for match in found if match.status != "agrees" and match.id in cured)
    return Correlation(design, survey, found, shifts, False, shifted)
