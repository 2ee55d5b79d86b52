"""Notes, leaders and dimensions: what they measure, and that they reach every plan."""

import io
import math
from pathlib import Path

import ezdxf
import pytest
from msgspec.structs import replace

from designer.correlation.job import Job
from designer.correlation.project_changes import compare_projects
from designer.editing.annotations import (
    anchor_at,
    item_anchor,
    track_anchor,
    with_item_renamed,
    with_notes,
    with_ties_cut,
    with_track_renamed,
)
from designer.editing.items import without_items
from designer.errors import InputError
from designer.model.notes import Leader, PlacedDimension, TextNote
from designer.model.project import Project
from designer.model.track import Arc, Position, Track
from designer.railway.design import Design
from designer.railway.note_places import wording
from designer.storage import project_file
from drawings.export import rendered
from drawings.issued_plans import Issue, issued, plan_file
from drawings.plans.composing.compose import compose
from drawings.plans.composing.marks import Text
from drawings.plans.composing.view import View
from drawings.plans.scale_plan import scale_plan
from forms.package.assembly import package
from tests.support.layouts import WEDGE, item, junction, project, straight
from tests.support.pdf import pdf_text
from tests.support.storing import journal_of

BARE = project(
    junction(), item("101", "points", "Main", 100), item("J1", "joint", "Main", 80), item("J2", "joint", "Main", 150)
)
START = BARE.tracks[0].elements[0].start


def dimensioned(base, first, second):
    design = Design(base)
    ends = (item_anchor(design, end) if isinstance(end, str) else track_anchor(design, end) for end in (first, second))
    return with_notes(base, [PlacedDimension("N1", *ends, -6.0)])


def reads(noted):
    return wording(Design(noted), noted.note("N1"))[0]


def noted(text="Cable route"):
    far, tip = START + 200 - 900j, item_anchor(Design(BARE), "J1")
    return with_notes(
        dimensioned(BARE, "J1", "J2"), [TextNote("N2", text, far.real, far.imag), Leader("N3", "Renew", tip, -9, 9)]
    )


def dxf_of(project):
    return ezdxf.read(io.StringIO(rendered(Design(project), Path("a.dxf")).decode()))


def test_on_a_curve_a_dimension_follows_the_track_and_is_no_cad_dimension_of_the_chord():
    curve = dimensioned(
        Project(tracks=(Track("Bend", (Arc(0, 0, 0, 100 * math.pi, 1 / 200),)),)),
        Position("Bend", 10),
        Position("Bend", 260),
    )
    assert reads(curve) == "250.00 m along Bend"
    space = dxf_of(curve).modelspace()
    line = max(space.query("LWPOLYLINE[layer=='LS-NOTE']"), key=len)
    assert [abs(complex(x, y) - 200j) for x, y in line.get_points("xy")] == pytest.approx([206] * len(line))
    assert not space.query("DIMENSION") and space.query("MTEXT")[0].plain_text() == "250.00 m along Bend"


def test_a_dimension_runs_through_a_turnout_but_not_round_a_reversal():
    branch = BARE.tracks[1]
    assert reads(dimensioned(BARE, "J1", Position(branch.name, 50))) == f"70.00 m along Main and {branch.name}"
    chord = 100 * math.sin(branch.elements[0].heading / 2)
    figure, _, how = reads(dimensioned(BARE, "J2", Position(branch.name, 50))).split()
    assert (float(figure), how) == (pytest.approx(chord, abs=0.001), "straight")


@pytest.mark.parametrize("points", [True, False])
def test_an_end_at_a_clearance_point_follows_its_turnout(points):
    base = BARE if points else without_items(BARE, ["101"])
    tied = dimensioned(base, "J1", Position("Main", round(100 + WEDGE, 3)))
    moved = replace(tied, tracks=tuple(junction(toe=110.0)))
    moved = moved.with_items([item("101", "points", "Main", 110)] if points else [])
    assert float(reads(moved).split()[0]) == pytest.approx(30 + WEDGE, abs=0.001)
    assert reads(replace(tied, tracks=tied.tracks[:1])).startswith("No figure: the clearance point of")


def test_track_centres_follow_a_track_that_is_moved_and_renamed():
    base = project([straight("Main", 0, 200), straight("Loop", 4.5j, 200 + 4.5j)])
    tied = dimensioned(base, Position("Main", 50), Position("Loop", 50))
    wider = replace(tied, tracks=(base.tracks[0], straight("Goods", 6j, 200 + 6j)))
    assert reads(wider) == "No figure: track Loop is gone"
    assert reads(with_track_renamed(wider, "Loop", "Goods")) == "6.00 m straight"


def test_a_renamed_item_keeps_its_tie_but_a_new_one_with_a_deleted_id_does_not_take_it():
    tied = dimensioned(BARE, "J1", "J2")
    without = without_items(tied, ["J2"])
    assert reads(with_item_renamed(without.with_items([item("J7", "joint", "Main", 160)]), "J2", "J7"))[:5] == "80.00"
    another = with_ties_cut(Design(tied), without).with_items([item("J2", "joint", "Main", 300)])
    assert reads(another) == "No figure: J2 is gone"


def test_notes_are_saved_and_a_project_without_them_says_nothing_of_them():
    content = project_file.encode(noted())
    assert project_file.decode(content).notes == noted().notes and b"notes" not in project_file.encode(BARE)
    with pytest.raises(InputError, match="two notes have the same id"):
        project_file.decode(content.replace(b'"N2"', b'"N1"'))


def test_the_dxf_has_real_entities():
    drawing = dxf_of(noted())
    space = drawing.modelspace()
    assert {text.plain_text() for text in space.query("MTEXT")} == {"Cable route", "Renew"}
    assert complex(*space.query("LEADER")[0].vertices[0][:2]) == pytest.approx(START + 80)
    (dimension,) = space.query("DIMENSION[layer=='LS-NOTE']")
    assert (dimension.get_measurement(), dimension.dxf.text) == (pytest.approx(70), "70.00 m along Main")
    assert not drawing.audit().has_errors


@pytest.mark.parametrize("text", [r"C:\Pits\{new}", "50%%d <> x^2", r"\U+00B0 %<\AcVar Date>%"])
def test_awkward_text_stays_text_in_the_dxf(text):
    remarked = with_notes(noted(text), [replace(noted().note("N1"), text=text)])
    space = dxf_of(remarked).modelspace()
    assert text in [each.plain_text(fast=False) for each in space.query("MTEXT")]
    (drawn,) = space.query("DIMENSION[layer=='LS-NOTE']")[0].get_geometry_block().query("MTEXT")
    assert drawn.plain_text(fast=False).splitlines()[1] == text


def test_every_note_reaches_every_plan_even_far_from_the_track():
    design = Design(noted())
    texts = [pdf_text(rendered(design, Path("a.pdf"))), pdf_text(plan_file(design, "scale", ".pdf", Issue()))]
    texts += [rendered(design, Path("a.svg")).decode(), plan_file(design, "scale", ".dxf", Issue()).decode()]
    for text in texts:
        assert all(words in text for words in ("Cable route", "Renew", "70.00 m along Main"))
    assert issued(design, "scale", Issue()).unplaced == []


def test_a_crowd_of_notes_in_one_place_loses_none():
    at = anchor_at(START + 100)
    crowd = with_notes(BARE, [TextNote(f"N{n}", f"Remark {n} here", at.easting, at.northing) for n in range(80)])
    text = pdf_text(rendered(Design(crowd), Path("a.pdf")))
    assert all(f"Remark {n} here" in text for n in range(80))
    assert len(dxf_of(crowd).modelspace().query("MTEXT")) == 80


def test_a_project_of_notes_alone_can_be_exported():
    alone = Design(Project(notes=(TextNote("N1", "To be surveyed", 5, 5),)))
    assert "To be surveyed" in pdf_text(rendered(alone, Path("a.pdf")))


def test_a_comparison_tells_of_notes_and_of_a_figure_that_changed_with_its_joint():
    new = noted("Cable pit").with_items([item("J2", "joint", "Main", 155)])
    new = replace(new, notes=new.notes[:2])
    changes = {c.label: (c.old, c.new) for c in compare_projects(Design(noted()), Design(new)).changes}
    assert changes["Dimension N1 changed in wording"] == ("wording: 70.00 m along Main", "wording: 75.00 m along Main")
    assert changes["Note N2 changed in wording"] == ("wording: Cable route", "wording: Cable pit")
    assert changes["Leader N3 removed"] == ("Renew", "")


def test_a_close_view_of_one_end_of_a_long_dimension_still_has_its_figure():
    long = dimensioned(BARE, Position("Main", 10), Position("Main", 390))
    marks = compose(scale_plan(Design(long)), View(START + 20, 2.0, 200 + 100j)).marks
    assert "380.00 m along Main" in [mark.text for mark in marks if isinstance(mark, Text)]


def test_the_package_has_the_notes():
    made = package(Job(Design(noted()), journal_of(None)), Issue(date="2026-03-02"))
    assert "70.00 m along Main" in pdf_text(made.files["package.pdf"])
