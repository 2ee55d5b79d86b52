"""The entries of a cell, such as `101N 102R`, `3BT or 101N` and `(5T w 102R)`.

A clause is what lies between commas or within brackets. It is understood whole, or not at all.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from designer.correlation.existing.names import LONGEST_WORD, Names
from designer.correlation.existing.needs import EITHER, PERMISSIVE, Need, opposite
from designer.correlation.existing.table import Column

RouteNamer = Callable[[str], Sequence[Need]]
"""The routes that a name stands for, if any."""

_LONGEST_NAME = 5
"""In words."""
_NOTHING = re.compile(r"[-\u2013\u2014.]*|nil|none|n/?a|no further section", re.I)
_CLASS = re.compile(r"(?<=\w) ?\(([MSC])\)(?: (?=[A-Z]\b(?<![NRW])))?", re.I)
_CLAUSE = re.compile(r"(?:\bfoul ?)?\([^()]*\)|(?:(?!\bfoul ?\()[^,;()])+|[()]", re.I)
_LIE = re.compile(r"(.+?)[ :=-]*(N ?/ ?R|N|R|normal|reverse|reversed|nor|norm|rev)", re.I)
_LIKE_A_NAME = re.compile(r"[\w./-]*\d[\w./{}-]*|[A-Z]{1,3}T")
_OCCUPIED = "may-be-occupied"
_LINKS = {"or": "or", "unless": "or", "w": "when", "when": "when", "with": "when", "if": "when"}


class _Puzzle(Exception):
    """Why a clause was not understood."""


@dataclass
class Entries:
    """`unknown` has the kind and text of each name that is none of ours. `puzzles` has clauses, with the reasons."""

    needs: list[Need] = field(default_factory=list)
    unknown: list[tuple[str, str]] = field(default_factory=list)
    puzzles: list[tuple[str, str]] = field(default_factory=list)


def says_nothing(text: str) -> bool:
    return bool(_NOTHING.fullmatch(text.strip()))


def _shown(text: str) -> str:
    return text.replace("{", "(").replace("}", ")")


def _clauses(text: str) -> Iterator[str]:
    """The brackets of a route's class become braces, so that they part nothing."""
    text = _CLASS.sub(r"{\1}", text.translate(str.maketrans("[]{}", "()()")))
    text = re.sub(re.escape(PERMISSIVE), f" {_OCCUPIED}", text, flags=re.I)
    text = re.sub(r"\(([NR])\)", r" \1", text, flags=re.I)
    text = re.sub(r"\b([NR]) or ([NR])\b", "N/R", text, flags=re.I)
    text = re.sub(rf"(?<![^\s,;()])([^\s,;()]+) ?\(((?:{'|'.join(_LINKS)})\b[^()]*)\)", r"(\1 \2)", text, flags=re.I)
    if re.search(rf"\) ?(?:{'|'.join(_LINKS)})\b|\b(?:{'|'.join(_LINKS)}) ?\(|\([^)]*\(", text, re.I):
        yield text  # Its brackets are part of a larger condition, so no part of it stands alone.
    else:
        yield from (clause.strip() for clause in _CLAUSE.findall(text) if not says_nothing(clause))


class EntryReader:
    def __init__(self, names: Names, routes: RouteNamer) -> None:
        self._names, self._routes = names, routes

    def read(self, text: str, column: Column) -> Entries:
        found = Entries()
        for clause in _clauses(text):
            unknown: list[tuple[str, str]] = []
            try:
                found.needs += self._clause(clause, column, unknown)
                found.unknown += unknown
            except _Puzzle as puzzle:
                if re.fullmatch(r"[^\W\d]+( [^\W\d]+){0,3}", clause) and column.holds[0] != "points":
                    found.unknown.append((column.holds[0], clause))
                else:
                    found.puzzles.append((_shown(clause), str(puzzle)))
        return found

    def _clause(self, clause: str, column: Column, unknown: list[tuple[str, str]]) -> list[Need]:
        inner = re.fullmatch(r"(foul ?)?\(([^()]*)\)", clause, re.I)
        if not inner and re.search("[()]", clause):
            raise _Puzzle("its brackets are not understood")
        words = [word for word in re.split(r"[\s,;&+]+", inner[2] if inner else clause) if word]
        links = [_LINKS.get(word.lower()) for word in words]
        if inner and not inner[1] and not any(links):
            raise _Puzzle("its brackets give no condition")
        if any(len(word) > LONGEST_WORD for word in words):
            raise _Puzzle("it is too long for a name")
        if {"or", "when"} <= set(links):
            raise _Puzzle("it mixes 'or' with 'when'")
        needs: list[Need] = []
        subjects = 0
        while words:
            if words[0].lower() == "and":
                del words[0]
            elif words[0] == _OCCUPIED and needs and needs[-1].kind == "section":
                del words[0]
                needs[-1] = replace(needs[-1], lie=PERMISSIVE)
            elif link := _LINKS.get(words[0].lower()):
                del words[0]
                if not needs or not words:
                    raise _Puzzle("its condition is not complete")
                subjects = 0 if inner else subjects
                lies = self._exceptions(words, link, bool(inner), column, unknown)
                needs[subjects:] = [self._excepted(need, lies) for need in needs[subjects:]]
            else:
                subjects = len(needs)
                needs += self._subject(words, column, unknown)
        return needs

    def _exceptions(
        self, words: list[str], link: str, bracketed: bool, column: Column, unknown: list[tuple[str, str]]
    ) -> list[Need]:
        """The lies that waive an entry. Takes their words off the front."""
        lies: list[Need] = []
        while words and not (lies and link == "or"):
            if lies and words[0].lower() == "and":
                del words[0]
            elif lie := self._lie(words, "", by_end=True) or self._strange_lie(words, unknown):
                lies.append(lie)
            else:
                break
        if not lies or any(lie.lie == EITHER for lie in lies):
            raise _Puzzle("only a lie of points is understood as a condition")
        if bracketed and words and words[0].lower() not in _LINKS:
            raise _Puzzle("the end of its condition is not understood")
        if not bracketed and ((len(lies) > 1 and "points" in column.holds) or (words and words[0].lower() == "and")):
            raise _Puzzle("it needs brackets to show where its condition ends")
        return lies if link == "or" else [replace(lie, lie=opposite((lie.name, lie.lie))[1]) for lie in lies]

    @staticmethod
    def _excepted(need: Need, lies: list[Need]) -> Need:
        unless = need.unless | {(lie.name, lie.lie) for lie in lies}
        if need.kind == "points" and unless == {opposite((need.name, need.lie))}:
            return replace(need, lie=EITHER)
        return replace(need, unless=unless)

    def _subject(self, words: list[str], column: Column, unknown: list[tuple[str, str]]) -> Sequence[Need]:
        """Takes its words off the front."""
        for kind in column.holds:
            if found := self._known(kind, words, column.lie):
                break
        else:
            found = [self._stranger(words, column, unknown)]
        if column.lie and found[0].lie != column.lie:
            raise _Puzzle("its lie is not that of its column")
        return found

    def _known(self, kind: str, words: list[str], lie: str) -> Sequence[Need]:
        if kind == "points":
            return [need] if (need := self._lie(words, lie)) else []
        for count in range(min(_LONGEST_NAME, len(words)), 0, -1):
            text = _shown(" ".join(words[:count]))
            if kind == "route":
                found = self._routes(text)
            else:
                ours = self._names.find(kind, text)
                found = [Need(kind, ours)] if ours else []
            if found and not (words[count:] and _is_lie(words[count]) and kind == "section"):
                del words[:count]
                return found
        return []

    def _lie(self, words: list[str], usual: str, by_end: bool = False) -> Need | None:
        for count in range(min(_LONGEST_NAME, len(words)), 0, -1):
            text = " ".join(words[:count])
            stated = _LIE.fullmatch(text)
            for name, lie in ([(stated[1], _lie_of(stated[2]))] if stated else []) + [(text, usual)]:
                if lie and (ours := self._names.find("points", name)):
                    del words[:count]
                    return Need("points", (by_end and self._names.split_end(name)) or ours, lie)
        return None

    @staticmethod
    def _strange_lie(words: list[str], unknown: list[tuple[str, str]]) -> Need | None:
        count = 2 if words[1:] and _is_lie(words[1]) else 1
        stated = _LIE.fullmatch(" ".join(words[:count]))
        if not stated or not _LIKE_A_NAME.fullmatch(stated[1]):
            return None
        del words[:count]
        unknown.append(("points", stated[1]))
        return Need("points", stated[1], _lie_of(stated[2]), known=False)

    def _stranger(self, words: list[str], column: Column, unknown: list[tuple[str, str]]) -> Need:
        kind = column.holds[0]
        if "points" not in column.holds and self._lie(list(words), ""):
            raise _Puzzle("points do not belong in this column")
        if "points" in column.holds and (lie := self._strange_lie(words, unknown)):
            return lie
        if not _LIKE_A_NAME.fullmatch(words[0]):
            raise _Puzzle(f"'{_shown(words[0])}' is not understood")
        if kind == "points" and not column.lie:
            raise _Puzzle(f"{words[0]} has no lie")
        unknown.append((kind, name := _shown(words.pop(0))))
        return Need(kind, name, column.lie, known=False)


def _is_lie(word: str) -> bool:
    stated = _LIE.fullmatch(f"1 {word}")
    return stated is not None and stated[1] == "1"


def _lie_of(word: str) -> str:
    return EITHER if "/" in word else word[0].upper()
