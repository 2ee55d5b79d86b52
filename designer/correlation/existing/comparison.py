"""Each condition that an existing control table has and ours lacks, and the reverse."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from designer.cancellation import cancellable
from designer.correlation.existing.choices import derived_choice, unmatched
from designer.correlation.existing.entries import EntryReader, says_nothing
from designer.correlation.existing.listed import Listed, Listing
from designer.correlation.existing.names import Names
from designer.correlation.existing.needs import EITHER, PERMISSIVE, Need, derived_needs, oppose
from designer.correlation.existing.statement import Statement, StatementReader, figures
from designer.correlation.existing.table import COLUMNS, NAME_KINDS, Cell, ExistingTable, TableMap, Unread
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.routes import Route

_FACETS = {facet: column.topic for column in COLUMNS.values() for facet in column.facets}
"""The topic of each."""
_SPECIAL = {"section": "also_clear", "points": "also_points", "route": "also_conflicts"}
_SAME_ENTRY, _BY_POINTS = "start at the same signal", "need the same points in opposite lies"


class Lock(NamedTuple):
    """What to add to a column of a route's `route` item, and the Remarks that go with it."""

    route: str
    column: str
    text: str
    remarks: str


class Extra(NamedTuple):
    """What only the existing table has. Either `lock` adopts it, or `why_not` says why nothing can."""

    text: str
    lock: Lock | None = None
    why_not: str = ""


class Difference(NamedTuple):
    """`column` is `route` where only one side has the route. `route` is our name for it, and `existing` theirs."""

    entry: str
    exit: str
    route: str
    existing: str
    place: str
    column: str
    only_existing: tuple[Extra, ...] = ()
    only_derived: tuple[str, ...] = ()


class Reading(NamedTuple):
    """How a route of the existing table was understood, in our names. `route` is the one of ours that it is."""

    place: str
    existing: str
    entry: str
    exit: str
    route: str
    conditions: dict[str, list[str]]


@dataclass(frozen=True)
class TableComparison:
    """`absent` is the topics of which the table says nothing. `choices` has our names, by kind."""

    table: ExistingTable
    readings: list[Reading]
    differences: list[Difference]
    not_compared: list[Unread]
    absent: list[str]
    notes: list[str]
    choices: dict[str, list[str]]

    @property
    def matched(self) -> int:
        return sum(bool(each.route) for each in self.readings)

    @property
    def result(self) -> str:
        return "different" if self.differences else "incomplete" if self.not_compared else "same"

    @property
    def extras(self) -> list[tuple[Difference, Extra]]:
        return [(each, extra) for each in self.differences for extra in each.only_existing]

    @property
    def locks(self) -> list[Lock]:
        """All that can be adopted unread. Remarks alone lock nothing, so they wait for someone to read them."""
        return [extra.lock for _, extra in self.extras if extra.lock and extra.lock.text]


def _among_sentences(part: str, whole: str) -> bool:
    """A few words of a sentence may mean the opposite of it."""
    return bool(part and re.search(rf"(^|\. ){re.escape(part.casefold().rstrip('.'))}(\.( |$)|$)", whole.casefold()))


class _Comparer:
    def __init__(self, tables: ControlTables, table: ExistingTable, printed: ExistingTable, mapping: TableMap) -> None:
        self.tables, self.table, self.printed, self.names = tables, table, printed, Names(tables, mapping)
        self.unread, self.notes = list(table.unread), list(table.notes)
        self.listing = Listing(table.rows, tables.routes, self.names, self.unread)
        self.named = {route.name: route for route in tables.routes}
        self.own_rows = {row.text("name"): row.cells for row in printed.rows}
        self.ours = {
            route: list(derived_needs(route, tables.conflicts[route], self.names.split_ends))
            for route in self.listing.of
        }
        reader = EntryReader(self.names, self.listing.routes_called)
        self.said = {
            each: StatementReader(reader, each.route.lies if each.route else {}, self._own(each.route)).read(each.rows)
            for each in cancellable(self.listing.all)
        }
        self.unread += [each for said in self.said.values() for each in said.unread]
        self.overlap_apart = {need.kind for said in self.said.values() for need in said.needs["overlap"]}
        """The kinds of condition for which the table keeps the overlap in columns of its own."""
        columns = {name for each in self.listing.all for name in each.columns if name}
        self.covered = {facet for name in columns for facet in COLUMNS[name].facets}
        """The facets that have a column on any sheet. Every route is held to them, whichever sheet it is on."""
        given = ((topic, each) for said in self.said.values() for topic, own in said.figures.items() for each in own)
        self.figured = {(topic, each[-1]) for topic, each in given}
        """Each topic and unit in which the table gives a figure, or has a column for one. No route may then lack it."""
        self.figured |= {(COLUMNS[name].topic, COLUMNS[name].unit) for name in columns if COLUMNS[name].unit}
        self.also_lists = {facet for route in self.listing.of for facet in self._listed_elsewhere(route)}
        self.spells_out = {
            self._implied(route, self.named[need.name])
            for route, each in self.listing.of.items()
            for need in self.said[each].needs["conflicts"]
            if need.known
        }

    def _own(self, route: Route | None) -> Sequence[Cell]:
        return self.own_rows.get(route.name, ()) if route else ()

    def _answers(self, topic: str, facet: str, need: Need) -> bool:
        """Whether an entry under that topic can be our condition of that facet."""
        if "approach" in (topic, facet):
            return topic == facet
        return need.kind not in self.overlap_apart or (topic == "overlap") == (_FACETS[facet] == "overlap")

    def _listed_elsewhere(self, route: Route) -> Iterator[str]:
        """The facets that its row lists in a wider column, such as foul sections among those of the route."""
        for topic, needs in self.said[self.listing.of[route]].needs.items():
            for need in needs:
                facets = (f for f, ours in self.ours[route] if ours == need and self._answers(topic, f, need))
                yield next(facets, "")

    def _implied(self, route: Route, other: Route) -> str:
        """Why the table's own entries keep these routes apart, whether or not it lists the conflict."""
        one, two = self.listing.of[route], self.listing.of.get(other)
        return _SAME_ENTRY if route.entry == other.entry else _BY_POINTS if two and oppose(one.lies, two.lies) else ""

    def _excused(self, route: Route, need: Need) -> bool:
        """Whether the table need not list a condition of ours."""
        if need.kind != "route":
            return need.lie in (EITHER, PERMISSIVE)
        other = self.named[need.name]
        if other not in self.listing.of:
            return True  # The whole route is a difference already.
        if route.name in other.special.conflicts:
            return Need("route", route.name) in self.said[self.listing.of[other]].needs["conflicts"]
        if (why := self._implied(route, other)) and why not in self.spells_out:
            self.notes.append(f"The table lists no conflict between routes that {why}. Those are taken as implied.")
            return True
        return False

    def _as_bare_names(self, listed: Listed, route: Route) -> None:
        """A table with the heading `foul_sections` has, like `routes --json`, names alone and no exceptions."""
        if any(cell.heading == "foul_sections" for cell in listed.rows[0].cells):
            for topic in ("sections", "foul_sections"):
                ours = [need for facet, need in self.ours[route] if facet == topic]
                full = {bare: need for need in ours if (bare := Need("section", need.name)) not in ours}
                needs = self.said[listed].needs[topic]
                if not full.keys().isdisjoint(needs):
                    self.notes.append("The table gives only the names of sections, and not when they may be occupied.")
                needs[:] = [full.get(need, need) for need in needs]

    def _conditions(self, listed: Listed, route: Route) -> Iterator[tuple[str, Extra | str]]:
        self._as_bare_names(listed, route)
        said, ours, covered = self.said[listed], self.ours[route], self.covered
        theirs = [(topic, need) for topic, needs in said.needs.items() for need in needs]
        for topic, need in theirs:
            # What the whole route needs is more than enough for an entry of its overlap.
            facets = [facet for facet, each in ours if each == need]
            wider = topic == "overlap" and any(facet != "approach" for facet in facets)
            if not (wider or any(self._answers(topic, f, need) for f in facets)):
                yield topic, self._extra(route, topic, need, said)
        special = {*route.special.clear, *route.special.lies}
        for facet, need in ours:
            topics = [topic for topic, each in theirs if each == need]
            wider = "overlap" in topics and need.name in special and facet != "approach"
            printed = _FACETS[facet] in said.as_printed and need.name not in special
            in_choice = said.loose and _FACETS[facet] == "overlap"
            if wider or printed or in_choice or any(self._answers(t, facet, need) for t in topics):
                continue
            shares = "points" if need.kind == "points" else "sections"
            elsewhere = facet in self.also_lists and shares in covered and facet not in ("approach", "conflicts")
            if (facet in covered or elsewhere) and not self._excused(route, need):
                yield _FACETS[facet], str(need)

    def _choice(self, said: Statement, route: Route) -> Iterator[Extra | str]:
        theirs, ours = unmatched(said.choice, derived_choice(route, self.names.split_ends), whole=said.loose)
        yield from (Extra(str(each), None, "Special locking cannot change a choice of overlaps.") for each in theirs)
        yield from map(str, ours)

    def _extra(self, route: Route, topic: str, need: Need, said: Statement) -> Extra:
        why = self._why_not(route, topic, need, said)
        return Extra(str(need), None if why else Lock(route.name, _SPECIAL[need.kind], str(need), said.remarks), why)

    def _why_not(self, route: Route, topic: str, need: Need, said: Statement) -> str:
        if not need.known:
            return f"The project has no {need.kind} {need.name}."
        if need.unless:
            return "It depends on the lie of points, and special locking always applies."
        if topic == "approach":
            return "Special locking cannot add a section to approach locking."
        if need.lie == PERMISSIVE:
            return "Special locking only adds conditions, and cannot waive one."
        if need.lie == EITHER:
            return "Special locking holds points in one lie, not in either."
        if need.kind == "points" and route.lies.get(need.name, need.lie) != need.lie:
            return f"The route needs {need.name} {route.lies[need.name]}."
        theirs = [(each.name, each.lie) for needs in said.needs.values() for each in needs if not each.unless]
        if need.kind == "points" and oppose([(need.name, need.lie)], theirs):
            return f"The table asks for {need.name} in both lies."
        if need.kind == "route" and need.name == route.name:
            return "A route cannot conflict with itself."
        if need.kind == "section" and not any(s.rows for s in self.tables.design.sections.all if s.name == need.name):
            return f"No section item names {need.name}. Add one first."
        return ""

    def _figures(self, listed: Listed, route: Route) -> Iterator[tuple[str, Extra | str]]:
        for topic in sorted({topic for topic, _ in self.figured}):
            theirs = self.said[listed].figures[topic]
            cells = [cell for cell in self._own(route) if cell.column and COLUMNS[cell.column].topic == topic]
            ours = [each for cell in cells for each in figures(cell.text) if (topic, each[-1]) in self.figured]
            why = "A length or a time is a setting, not special locking."
            yield from ((topic, Extra(each, None, why)) for each in theirs if each not in ours)
            yield from ((topic, each) for each in ours if each not in theirs)

    def _words(self, listed: Listed, route: Route) -> Iterator[tuple[str, Extra | str]]:
        """Remarks, and any further column of Lineside's own, are compared as text."""
        theirs, ours = self.said[listed].remarks, " ".join(route.special.remarks.split())
        own = self._own(route)
        cells = [cell for row in listed.rows for cell in row.cells]
        if "remarks" in listed.columns and not all(cell in own for cell in cells if cell.column == "remarks"):
            if theirs.casefold() not in ours.casefold():
                yield "remarks", Extra(theirs, Lock(route.name, "remarks", "", theirs))
            elif ours and not _among_sentences(theirs, ours):
                yield "remarks", ours
        is_automatic = self.tables.is_automatic(route)
        for cell in (each for each in cells if each.column == "class" and "auto" in each.text.casefold()):
            yield from () if is_automatic else [("class", Extra(cell.text, None, "That is the role of its signal."))]
        printed = {cell.heading: cell.text for cell in own}
        for heading, column, text in cells:
            if not column and heading in self._own_headings and text != printed.get(heading, ""):
                yield from [(heading, Extra(text, None, "This column is compared as text."))] if text else ()
                yield from [(heading, printed[heading])] if printed.get(heading) else ()

    @property
    def _own_headings(self) -> set[str]:
        """Those that Lineside prints, if the table has them all."""
        own = set(self.printed.headings)
        return own if own <= set(self.table.headings) else set()

    def _differences(self) -> Iterator[Difference]:
        for listed in cancellable(self.listing.all):
            route, place = listed.route, listed.rows[0].place
            if route is None:
                extra = Extra(listed.title, None, "A whole route is not special locking. Add the route itself.")
                yield Difference(listed.entry, listed.exit, "", listed.name, place, "route", (extra,))
                continue
            found: dict[str, dict[Extra | str, None]] = defaultdict(dict)
            for part in (self._conditions, self._figures, self._words):
                for topic, each in part(listed, route):
                    found[topic][each] = None
            said = self.said[listed]
            if said.choice and "overlap" not in said.as_printed and (said.loose or "overlap" not in found):
                for each in self._choice(said, route):
                    found["overlap"][each] = None
            for topic, both in found.items():
                extras = tuple(each for each in both if isinstance(each, Extra))
                lacking = tuple(each for each in both if isinstance(each, str))
                yield Difference(route.entry, route.exit, route.name, listed.name, place, topic, extras, lacking)
        for route in self.tables.routes:
            if route not in self.listing.of:
                yield Difference(route.entry, route.exit, route.name, "", "", "route", (), (route.name,))

    def _unread_parts(self) -> Iterator[Unread]:
        first: dict[str, str] = {}
        for row in self.table.rows:
            for cell in row.cells:
                if not cell.column and not says_nothing(cell.text):
                    first.setdefault(cell.heading, row.place)
        for heading in first.keys() - self._own_headings:
            yield Unread("column", heading, f"from {first[heading]}", "its heading is not understood")
        for title, rows in self.table.other_sheets.items():
            if rows != self.printed.other_sheets.get(title):
                own = title in self.printed.other_sheets and self._own_headings
                reason = "it is not as Lineside prints it now" if own else "it has no columns for entry and exit"
                yield Unread("sheet", title, f"sheet {title}", reason)

    def _reading(self, listed: Listed) -> Reading:
        needs = {topic: [*map(str, needs)] for topic, needs in self.said[listed].needs.items() if needs}
        ours = listed.route.name if listed.route else ""
        return Reading(listed.rows[0].place, listed.name, listed.entry, listed.exit, ours, needs)

    def compared(self) -> TableComparison:
        differences = list(self._differences())
        absent = [facet for facet in _FACETS if facet not in self.covered | self.also_lists]
        self.notes += [f"{row.id} of the project is orphaned: {why}." for row, why in self.tables.orphans]
        if respelt := ", ".join(f"{theirs} as {ours}" for theirs, ours in self.names.respelt.items()):
            self.notes.append(f"Read {respelt}.")
        if any(said.remarks for said in self.said.values()):
            self.notes.append("Remarks are compared as words. Check by eye that the locking does what they say.")
        return TableComparison(
            self.table,
            [self._reading(each) for each in self.listing.all],
            differences,
            list(dict.fromkeys([*sorted(self._unread_parts()), *self.unread])),
            absent,
            list(dict.fromkeys(self.notes)),
            {kind: self.names.choices(kind) for kind in NAME_KINDS},
        )


def compare_tables(
    tables: ControlTables, table: ExistingTable, printed: ExistingTable, mapping: TableMap
) -> TableComparison:
    """`printed` is our own tables, read back from their workbook. It gives the wording and figures that we print."""
    return _Comparer(tables, table, printed, mapping).compared()
