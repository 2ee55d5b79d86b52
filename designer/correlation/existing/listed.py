"""The routes that an existing table lists, and which of ours each one is."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from designer.cancellation import cancellable
from designer.correlation.existing.entries import EntryReader, says_nothing
from designer.correlation.existing.names import Names, plain_name
from designer.correlation.existing.needs import Lie, Need, fixed_lies, oppose
from designer.correlation.existing.table import COLUMNS, TableRow, Unread
from designer.interlocking.tables.routes import Route

_CLASSES = {
    **dict.fromkeys(("M", "MAIN", "RUNNING", "AUTO", "AUTOMATIC"), "main"),
    **dict.fromkeys(("S", "SH", "SHUNT"), "shunt"),
    **dict.fromkeys(("C", "CO", "CALLON", "CALLINGON"), "call-on"),
}
_CLASS_IN_NAME = re.compile(r"\(([MSC])\)", re.I)
_CLASS_WORD = re.compile(r"\(([^()]*)\)|(?<![a-z])(shunt|call(?:ing)?[ -]?on)\s*$", re.I)
_AS_ROUTE = re.compile(r"(.*\d) ?[A-Z]? ?\([MSC]\) ?[A-Z]?", re.I)
_OPEN_LINE = ("OPENLINE", "LINE", "SECTION", "BLOCK")
_BY_ENDS = re.compile(r"(.+?)(?: to | ?[->\u2013\u2192]+ ?)(.+)", re.I)


def _stem(name: str) -> str:
    return plain_name(_CLASS_IN_NAME.sub("", name))


def _spelling(name: str) -> str:
    """The same for 3(M)A and 3A(M)."""
    stated = _CLASS_IN_NAME.search(name)
    return _stem(name) + (stated[0].upper() if stated else "")


def _classes_in(name: str) -> set[str]:
    words = (plain_name(inner or last) for inner, last in _CLASS_WORD.findall(name))
    return {_CLASSES[word] for word in words if word in _CLASSES}


@dataclass(eq=False)
class Listed:
    """`entry` and `exit` are our names where they have any. `kind` is blank unless the table gives a class."""

    rows: list[TableRow]
    entry: str
    exit: str
    name: str
    kind: str
    lies: set[Lie] = field(default_factory=set)
    sections: set[str] = field(default_factory=set)
    route: Route | None = None

    @property
    def title(self) -> str:
        return self.name or f"{self.entry} to {self.exit}"

    @property
    def columns(self) -> set[str]:
        return {cell.column for row in self.rows for cell in row.cells}

    def absorb(self, other: "Listed") -> None:
        self.rows += other.rows
        self.lies |= other.lies
        self.sections |= other.sections


class Listing:
    """`all` is in the table's order, and `of` has those that are one of our routes. `unread` gains what is unknown."""

    def __init__(self, rows: Sequence[TableRow], routes: Sequence[Route], names: Names, unread: list[Unread]) -> None:
        self._names, self._unread, self._reader = names, unread, EntryReader(names, lambda _: ())
        self._named = {route.name: route for route in routes}
        self._from: dict[str, list[Route]] = defaultdict(list)
        for route in routes:
            self._from[route.entry].append(route)
        self.all = self._across_sheets(self._gathered(rows))
        self.of: dict[Route, Listed] = {}
        self._match()
        self._spelt: dict[str, list[Listed]] = defaultdict(list)
        self._stems: dict[str, list[Listed]] = defaultdict(list)
        for each in self.all:
            if each.name:
                self._spelt[_spelling(each.name)].append(each)
                self._stems[_stem(each.name)].append(each)

    def _gathered(self, rows: Sequence[TableRow]) -> list[Listed]:
        found: list[Listed] = []
        for row in cancellable(rows):
            listed = self._listed(row)
            if row.continues and found and not oppose(listed.lies, found[-1].lies):
                if listed.kind and listed.kind != found[-1].kind:
                    self._contradicts(listed, f"it gives the class {listed.kind}, but carries on a row that does not")
                found[-1].absorb(listed)
            else:
                found.append(listed)
        return found

    @staticmethod
    def _across_sheets(found: list[Listed]) -> list[Listed]:
        """One route may have its points on one sheet and its sections on another."""
        keys = [(each.entry, each.exit, _spelling(each.name), each.kind) for each in found]
        on_sheet = Counter((key, each.rows[0].sheet) for key, each in zip(keys, found, strict=True))
        first: dict[tuple[str, ...], Listed] = {}
        kept = []
        for key, each in zip(keys, found, strict=True):
            earlier = first.setdefault(key, each) if on_sheet[key, each.rows[0].sheet] == 1 else each
            shared = earlier.columns & each.columns
            if earlier is not each and not any(name and COLUMNS[name].facets for name in shared - {"remarks"}):
                earlier.absorb(each)
            else:
                kept.append(each)
        return kept

    def _listed(self, row: TableRow) -> Listed:
        entry, exit_, name, stated = (row.text(column) for column in ("entry", "exit", "name", "class"))
        as_route = _AS_ROUTE.fullmatch(entry)
        in_entry = set[str]()
        if as_route and not self._names.find("signal", entry):
            in_entry = _classes_in(entry)
            entry, name = as_route[1], name or entry
        if re.fullmatch(r"[A-Z]?|[A-Z]? ?\([MSC]\) ?[A-Z]?", name, re.I) and name not in self._named:
            name = name and entry + name
        kind = _CLASSES.get(plain_name(stated.strip("()")), "")
        if not kind and not says_nothing(stated):
            self._unread.append(Unread("cell", stated, row.place, "the class is not main, shunt or call-on"))
        entry = self._signal(entry, row)
        classes = sorted(in_entry | _classes_in(name))
        listed = Listed([row], entry, "", name, kind or next(iter(classes), ""))
        if others := [each for each in classes if each != listed.kind]:
            self._contradicts(listed, f"its row makes it both a {listed.kind} route and a {others[0]} route")
        named = _AS_ROUTE.fullmatch(name)
        if named and (signal := self._names.find("signal", named[1])) and signal != entry and self._from[entry]:
            self._contradicts(listed, f"it is named after {signal}, but its entry is {entry}")
        for cell in row.cells:
            if cell.column in ("points", "normal", "reverse", "sections"):
                needs = self._reader.read(cell.text, COLUMNS[cell.column]).needs
                listed.lies |= fixed_lies(needs)
                listed.sections |= {need.name for need in needs if need.kind == "section"}
        onto_line = plain_name(exit_) in _OPEN_LINE and not self._names.find("signal", exit_)
        lines = [route for route in self._from[entry] if onto_line and route.open_line]
        listed.exit = min(lines, key=lambda r: _misfit(listed, r)).exit if lines else self._signal(exit_, row)
        return listed

    def _contradicts(self, listed: Listed, reason: str) -> None:
        self._unread.append(Unread("cell", listed.title, listed.rows[0].place, reason))

    def _signal(self, text: str, row: TableRow) -> str:
        if ours := self._names.find("signal", text):
            return ours
        self._unread.append(Unread("signal", text, row.place, "no signal or end of a route has this name"))
        return text

    def _mapped(self, name: str) -> Route | None:
        return self._named.get(self._names.spelt("route", self._names.mapping.get("route", name)) or "")

    def _match(self) -> None:
        """The closest pairs first. A letter in a route's name settles only a tie, since offices letter differently."""
        pairs = []
        for number, each in enumerate(self.all):
            chosen = self._mapped(each.name) if each.name else None
            for place, route in enumerate(self._from[each.entry]):
                if route.exit == each.exit and (route is chosen if chosen else _may_be(each, route)):
                    pairs.append(((not chosen, *_misfit(each, route), number, place), each, route))
        for _, each, route in sorted(pairs, key=lambda pair: pair[0]):
            if each.route is None and route not in self.of:
                each.route, self.of[route] = route, each
                if each.kind not in ("", route.kind):
                    self._contradicts(each, f"it is a {each.kind} route, but is mapped to a {route.kind} route")

    def routes_called(self, text: str) -> list[Need]:
        """By the table's own name, or else by ours, by both ends, or by the signal that they start from."""
        if theirs := self._spelt.get(_spelling(text)) or (
            None if _CLASS_IN_NAME.search(text) else self._stems.get(_stem(text))
        ):
            return [self._need(each) for each in theirs]
        if self._names.mapping.get("route", text):
            return [Need("route", route.name)] if (route := self._mapped(text)) else []
        route = self._named.get(self._names.spelt("route", text) or "")
        if route and not (route in self.of and self.of[route].name):
            return [Need("route", route.name)]
        ends = _BY_ENDS.fullmatch(text)
        entry = self._names.find("signal", text)
        exit_ = None
        if not entry and ends and (exit_ := self._names.find("signal", ends[2])):
            entry = self._names.find("signal", ends[1])
        if not entry:
            return []
        theirs = [each for each in self.all if each.entry == entry and exit_ in (None, each.exit)]
        ours = [Need("route", each.name) for each in self._from[entry] if exit_ in (None, each.exit)]
        return [self._need(each) for each in theirs] or ours

    def _need(self, listed: Listed) -> Need:
        if listed.route:
            return Need("route", listed.route.name)
        # It must not be taken for a route of ours that happens to have its name.
        clash = listed.title in self._named
        return Need("route", f"{listed.title} to {listed.exit}" if clash else listed.title, known=False)


def _same_name(listed: Listed, route: Route) -> bool:
    return _spelling(listed.name) == _spelling(route.name)


def _may_be(listed: Listed, route: Route) -> bool:
    """A row is a call-on route only if it says so, or has that route's name."""
    if listed.kind:
        return listed.kind == route.kind
    return route.kind != "call-on" or _same_name(listed, route)


def _misfit(listed: Listed, route: Route) -> tuple[int, ...]:
    lies = set(route.way.path.lies.items())
    return (
        oppose(listed.lies, lies),
        len(lies - listed.lies) if listed.lies else 0,
        len(set(route.way.sections) ^ listed.sections) if listed.sections else 0,
        not _same_name(listed, route),
        route.kind != "main",
    )
