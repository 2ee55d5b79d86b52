"""Words from a fixed list, as people type them."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from typing import TypeVar

from designer.errors import InputError

_Word = TypeVar("_Word", bound=str)


@lru_cache(maxsize=1024)
def keyword(text: str) -> str:
    """`Yard Limit`, `yard_limit` and `YARD-LIMIT` are one word."""
    return re.sub(r"[\s_\-‐‑–]+", "-", text.strip().casefold())


def choose(text: str, choices: Iterable[_Word], what: str) -> _Word:
    """The choice that `text` spells."""
    known = {keyword(choice): choice for choice in choices}
    if keyword(text) in known:
        return known[keyword(text)]
    close = get_close_matches(keyword(text), known, n=1)
    hint = f"did you mean {known[close[0]]}?" if close else f"use one of {', '.join(known.values())}"
    raise InputError(f"unknown {what} '{text}'; {hint}")
