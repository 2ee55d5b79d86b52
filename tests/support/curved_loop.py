"""A crossing loop on a curve with a siding off it, drawn and equipped as a user would."""

from functools import cache

from designer.editing.drawn.track_edits import with_length
from designer.editing.placement import propose
from designer.editing.templates import Template, with_template
from designer.editing.tracks import renamed
from designer.editing.turnouts import with_turnout
from designer.model.project import Project
from designer.model.track import DOWN, Course
from designer.model.turnout_sizes import NOMINAL, USUAL
from designer.railway.design import Design
from tests.support.layouts import item


@cache
def curved_loop_with_siding():
    project = with_template(Project(name="Wattle"), Template("loop", "Wattle", radius=1500))
    project = with_turnout(Design(project), Course("Loop", 300.0, DOWN), 1, NOMINAL[USUAL], USUAL)
    project = with_length(renamed(project, "Branch", "Siding"), "Siding", 250).project
    points = project.item("103").with_details(operation="ground-frame", fpl=True, detected=True, back_drives=1.0)
    stop = item("BS1", "buffer-stop", "Siding", project.track("Siding").length, location="Wattle")
    project = project.with_items([points, stop])
    return project.with_items(propose(Design(project), "Wattle").items)
