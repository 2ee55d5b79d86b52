"""The words and expressions of Microlok II source."""

import re

from designer.errors import InputError
from designer.interlocking.logic.equations import All, Any, Expression, Not

DEEPEST = 60
LARGEST = 20_000
"""Terms in one equation, once XOR is written out."""
MOST_TERMS = 3_000_000
"""In all, counting an equation again for each of its targets."""
MOST_WORDS = 4_000_000
LONGEST_NAME = 1000
NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.]*")
_PIECE = re.compile(rf'(\s+|\x1a\s*\Z|//[^\n]*|/\*.*?\*/|%[^\\]*\\)|{NAME.pattern}|"[^"\n]*"|/\*|.', re.DOTALL)
_TOO_LARGE = "this equation is too large or nests too deep; split it with an internal bit"
_OPERATORS = {"*": "AND", "AND": "AND", "+": "OR", "OR": "OR", "@": "XOR", "XOR": "XOR"}
_UNCLOSED = {"/*": "*/", "%": "a backslash"}
_SWALLOWED = re.compile(r"^[ \t]*(NV\.)?ASSIGN[\s(~]", re.IGNORECASE | re.MULTILINE)


class Words:
    """A cursor over the source, in capitals and without comments."""

    def __init__(self, text: str, notes: list[str]) -> None:
        self._words: list[tuple[str, int]] = []
        self._at, self._terms, self._size, line = 0, 0, 0, 1
        for count, piece in enumerate(_PIECE.finditer(text.replace("\r\n", "\n").replace("\r", "\n")), 1):
            word = piece[0]
            if count > MOST_WORDS:
                raise InputError(f"it has more than {MOST_WORDS:,} words, signs and spaces", place=f"line {line}")
            if len(word) > LONGEST_NAME and not piece[1]:
                raise InputError(f"a word is longer than {LONGEST_NAME:,} characters", place=f"line {line}")
            if word in _UNCLOSED:
                raise InputError(f"this comment is never closed with {_UNCLOSED[word]}", place=f"line {line}")
            if not piece[1]:
                self._words.append((word.upper() if word.isascii() else word, line))
            elif word[0] == "%" and _SWALLOWED.search(word):
                notes.append(f"line {line}: this % comment runs over an ASSIGN, so its backslash may be missing")
            line += word.count("\n")

    def peek(self, ahead: int = 0) -> str:
        """Blank at the end."""
        return self._words[self._at + ahead][0] if self._at + ahead < len(self._words) else ""

    def _line(self, at: int) -> int:
        return self._words[min(at, len(self._words) - 1)][1] if self._words else 1

    @property
    def line(self) -> int:
        return self._line(self._at)

    @property
    def last_line(self) -> int:
        return self._line(self._at - 1)

    def skip(self) -> str:
        word = self.peek()
        self._at += 1
        return word

    def sees(self, phrase: str) -> bool:
        return all(self.peek(n) == word for n, word in enumerate(phrase.split()))

    def take(self, *phrases: str) -> str:
        """Passes over whichever phrase comes next, and returns it."""
        word = self.peek()
        for phrase in phrases:
            if phrase == word or (phrase.startswith(word + " ") and self.sees(phrase)):
                self._at += phrase.count(" ") + 1
                return phrase
        return ""

    def fault(self, cause: str) -> InputError:
        return InputError(cause, place=f"line {self.line}")

    def puzzled(self, wanted: str) -> InputError:
        word = self.peek()[:40]
        cause = f"{word!r} is not understood here" if word else "it stops in the middle of a statement"
        return self.fault(f"{cause}; expected {wanted}")

    def need(self, phrase: str) -> None:
        for word in phrase.split():
            if not self.take(word):
                raise self.puzzled(f"'{word}'")

    def name(self, wanted: str = "a bit's name") -> str:
        if not NAME.fullmatch(self.peek()):
            raise self.puzzled(wanted)
        return self.skip()

    def names(self) -> list[str]:
        names: list[str] = []
        while not names or self.take(","):
            if self.peek() in ("0", "1"):
                raise self.puzzled("a bit's name")
            names.append(self.name())
        return names

    def expression(self) -> Expression:
        self._size = 0
        expression = self._either(0)
        waiting, size = [(expression, 0)], 0
        while waiting:
            term, depth = waiting.pop()
            size += 1
            if size > LARGEST or depth > DEEPEST + 1:
                raise self.fault(_TOO_LARGE)
            inner = (term.term,) if isinstance(term, Not) else term.terms if isinstance(term, All | Any) else ()
            waiting += [(each, depth + 1) for each in inner]
        self._size = size
        return expression

    def targets(self) -> list[str]:
        """Of the expression before them."""
        self.need("TO")
        names = self.names()
        self._terms += self._size * len(names)
        if self._terms > MOST_TERMS:
            raise self.fault(f"the equations have more than {MOST_TERMS:,} terms in all")
        return names

    def _either(self, depth: int) -> Expression:
        """AND binds before OR. No public source shows where XOR ranks, so it is read only on its own."""
        groups, used = [[self._factor(depth)]], set()
        while operator := _OPERATORS.get(self.peek()):
            self.skip()
            used.add(operator)
            if "XOR" in used and len(used) > 1:
                raise self.fault(f"{min(used)} and XOR are mixed; add brackets to show which comes first")
            if operator != "AND":
                groups.append([])
            groups[-1].append(self._factor(depth))
        terms = [All(tuple(group)) if len(group) > 1 else group[0] for group in groups]
        return Any(tuple(terms)) if "OR" in used else _odd(terms)

    def _factor(self, depth: int) -> Expression:
        if depth > DEEPEST:
            raise self.fault(f"brackets nest more than {DEEPEST} deep")
        if self.take("~", "NOT"):
            return Not(self._factor(depth + 1))
        if self.take("("):
            inner = self._either(depth + 1)
            self.need(")")
            return inner
        name, self._size = self.name(), self._size + 1
        if self._size > LARGEST:
            raise self.fault(_TOO_LARGE)
        return {"0": False, "1": True}.get(name, name)


def _odd(terms: list[Expression]) -> Expression:
    if len(terms) == 1:
        return terms[0]
    left, right = _odd(terms[: len(terms) // 2]), _odd(terms[len(terms) // 2 :])
    return Any((All((left, Not(right))), All((Not(left), right))))
