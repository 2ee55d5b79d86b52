"""How the ends of one set of points are named."""

import re


def set_name(end: str) -> str:
    """`101A` and `101B` are ends of set `101`."""
    return re.sub(r"(?<=\d)[A-Za-z]$", "", end)
