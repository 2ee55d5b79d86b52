"""The bundled examples. Each is a folder with an alignment and a schedule, as a designer would receive them."""

from pathlib import Path

import resources
from designer.model.keywords import choose
from designer.model.project import Project
from drawings.readers.project_import import import_project

EXAMPLES: dict[str, dict[str, str]] = resources.table("examples")


def example_files(name: str) -> tuple[Path, Path]:
    name, folder = choose(name, EXAMPLES, "example"), resources.FOLDER / "examples"
    return folder / EXAMPLES[name].get("track", name) / "alignment.xml", folder / name / "equipment.csv"


def example(name: str) -> Project:
    return import_project(*example_files(name), name=EXAMPLES[choose(name, EXAMPLES, "example")]["title"])[0]


def scenarios(name: str) -> list[Path]:
    """The bundled scenarios that run on an example."""
    return sorted((resources.FOLDER / "scenarios" / choose(name, EXAMPLES, "example")).glob("*.txt"))
