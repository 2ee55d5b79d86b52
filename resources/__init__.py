"""Data that an engineer may review: limits, catalogues, symbols, fonts and examples."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent


@cache
def table(name: str) -> dict[str, Any]:
    """The content of `name`.toml."""
    return tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def manual() -> Path:
    """The folder of the manual's pages and pictures. The wheel holds it in here, and a checkout as `docs`."""
    return FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parent / "docs"
