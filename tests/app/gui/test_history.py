import random

import pytest
from PySide6.QtCore import QObject

from app.gui.document.open_project import Document
from designer.editing import copies as pasting
from designer.editing import items, shapes, tracks, turnouts
from designer.editing.drawn import track_edits
from designer.model.catalogue import TYPES
from designer.model.track import Course, Position
from designer.model.turnout_sizes import NOMINAL
from designer.rules.checking.report import check
from designer.storage import project_file
from designer.storage.project_folder import ProjectFolder
from drawings.examples import example
from drawings.plans.scale_plan import scale_plan
from drawings.schedule_cells import with_cells


def random_edit(design, chance):
    project, track = design.project, chance.choice(design.project.tracks)
    here = Position(track.name, chance.uniform(0, track.length))
    course, hand, size = Course(*here, chance.choice([1, -1])), chance.choice([1, -1]), chance.choice(list(NOMINAL))
    placed = [item.id for item in project.items if item.track] or [None]
    name, end = chance.choice(placed), Course(track.name, track.length, 1)
    handle = chance.randrange(len(track.elements) + 1)
    edits = [
        lambda: project.with_items([items.new_item(design, chance.choice(list(TYPES)), here)]),
        lambda: tracks.split(project, here),
        lambda: tracks.trimmed(project, course),
        lambda: tracks.renamed(project, track.name, f"Tāne {chance.randrange(4)}"),
        lambda: tracks.extended(
            project, end, [shapes.typed(chance.choice(shapes.SHAPES), design.index.pose(end), 60, hand / 500)]
        ),
        lambda: tracks.with_new_track(project, "P", shapes.parallel(track, 0, here.distance, 4.5 * hand), here),
        lambda: track_edits.with_handle_at(project, track.name, handle, shapes.handles(track)[handle] + 2j),
        lambda: turnouts.with_turnout(design, course, hand, NOMINAL[size], size),
        lambda: turnouts.with_crossover(design, course, hand, NOMINAL[size], size),
        lambda: turnouts.with_diamond(design, here, hand, 8),
        lambda: pasting.pasted(
            design, *pasting.cutting(project, [track.name], []), design.index.point(here) + 30j, here
        ),
    ]
    if name:
        edits += [
            lambda: items.slid(design, placed[:3], name, here),
            lambda: items.without_items(project, [name]),
            lambda: with_cells(design, [(name, {"type": chance.choice(list(TYPES)), "id": f"={chance.randrange(9)}"})]),
        ]
    return chance.choice(edits)


@pytest.mark.parametrize("seed", range(15))
def test_any_run_of_edits_is_checkable_survives_saving_and_undoes_to_the_start(qapp, seed):
    chance, owner = random.Random(seed), QObject()
    document, first = Document(owner), example(chance.choice(["junction", "crossing-loop", "level-crossing"]))
    first = track_edits.taken_over(first, [track.name for track in first.tracks]).project
    document.open(ProjectFolder(first))
    for _ in range(25):
        document.edit("Edit", random_edit(document.design, chance))
        assert project_file.decode(project_file.encode(document.project)) == document.project
        scale_plan(document.design, check(document.design))
    last = document.project
    assert document.history.count() > 8
    document.history.setIndex(0)
    assert (document.project, document.modified) == (first, False)
    document.history.setIndex(document.history.count())
    assert document.project == last
