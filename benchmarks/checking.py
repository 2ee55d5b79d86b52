"""Times importing the corridor, checking it, and checking it again after an edit."""

import random
import time
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from benchmarks.corridor import corridor, corridor_files
from benchmarks.memory import peak_megabytes
from designer.railway.design import Design
from designer.rules.checking.checker import Checker
from designer.rules.checking.report import check
from designer.storage import project_file
from designer.storage.project_folder import ProjectFolder
from drawings.readers.project_import import import_project

_MOVES = 200


def inputs(folder: Path, locations: int) -> tuple[Path, Path, Path]:
    """LandXML, a schedule and a project."""
    project = corridor(locations)
    ProjectFolder(project).save_as(path := folder / f"corridor-{locations}.lineside", project)
    return *corridor_files(folder, locations), path


def import_and_check(tracks: Path, schedule: Path) -> tuple[float, float]:
    """Seconds and megabytes, less those of starting Python, which would flatter a ratio."""
    before, start = peak_megabytes(), time.perf_counter()
    check(Design(import_project(tracks, schedule)[0]))
    return time.perf_counter() - start, peak_megabytes() - before


def full_check(path: Path) -> float:
    project, start = project_file.load(path), time.perf_counter()
    check(Design(project))
    return time.perf_counter() - start


def joint_moves(path: Path) -> tuple[float, float]:
    """The median and the 95th percentile, in seconds, over seeded moves of any joint by up to 15 m."""
    project, checker, chance, times = project_file.load(path), Checker(), random.Random(1), []
    _, report = checker.check(project)
    for joint in chance.sample([item for item in project.items if item.type == "joint"], _MOVES):
        moved, start = replace(joint, distance=joint.distance + chance.uniform(-15, 15)), time.perf_counter()
        _, report = checker.check(project := project.with_items([moved]))
        times.append(time.perf_counter() - start)
    if report != check(Design(project)):
        raise AssertionError("the findings after the moves are not those of a fresh check")
    return float(np.median(times)), float(np.percentile(times, 95))
