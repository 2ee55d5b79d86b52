"""What an import chose or left out is kept, until it is confirmed or corrected."""

import math

import ezdxf
import openpyxl
import pytest

from benchmarks.landxml import alignment_xml, landxml, wrap
from designer.editing.confirming import all_confirmed, confirmed
from designer.errors import InputError
from designer.railway.design import Design
from designer.rules.checking.assumed import open_assumptions
from designer.storage import project_file
from drawings.examples import EXAMPLES, example, example_files
from drawings.export import export
from drawings.issued_plans import Issue, plan_file
from drawings.readers.project_import import import_project
from forms.catalogue import FORMS, rendered_form
from tests.support.corridors import lead
from tests.support.layouts import straight, track
from tests.support.pdf import pdf_text

LOOP = straight("Main", 0, 3000), track("Loop", 1000, 0, *lead(1), 800, *lead(-1))


def topics(project):
    return [each.topic for each in open_assumptions(Design(project))]


@pytest.fixture
def imported(tmp_path):
    def call(text=None, **options):
        (tmp_path / "a.xml").write_text(text or landxml(*LOOP), encoding="utf-8")
        return import_project(tmp_path / "a.xml", **options)[0]

    return call


def test_an_ordinary_loop_raises_three_assumptions(imported):
    assert topics(imported()) == ["gauge", "cant", "use"]
    assert topics(imported(gauge=1.6)) == ["cant", "use"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_raises_none(name):
    assert topics(example(name)) == []


def test_what_could_change_no_verdict_makes_no_noise(imported):
    assert topics(imported(landxml(LOOP[0]))) == []


def test_confirmations_are_saved_and_change_nothing_of_the_design(imported):
    done = project_file.decode(project_file.encode(all_confirmed(imported())))
    assert (topics(done), done.without_assumptions) == ([], imported().without_assumptions)


@pytest.mark.parametrize(("answer", "gauge"), [("1600", 1.6), ("1067 mm", 1.067), ("1435", 1.435)])
def test_a_gauge_is_corrected_on_every_track_that_was_guessed(imported, answer, gauge):
    project = imported()
    done = confirmed(project, open_assumptions(Design(project))[0], answer)
    assert ({each.gauge for each in done.tracks}, topics(done)) == ({gauge}, ["cant", "use"])
    is_same = project_file.encode(done.without_assumptions) == project_file.encode(project.without_assumptions)
    assert is_same == (gauge == 1.435)


def test_a_guess_with_no_other_answer_says_how_to_correct_it(imported):
    project = imported()
    with pytest.raises(InputError, match="track's properties"):
        confirmed(project, open_assumptions(Design(project))[1], "80")


def test_a_confirmed_use_is_asked_again_if_the_guess_changes(imported):
    done = all_confirmed(imported())
    assert "use" in topics(done.with_tracks([track("Loop", 1000, 0, *lead(1), 800)]))


def test_superelevation_is_not_taken_for_no_cant(imported):
    more = '<Superelevation staStart="0" staEnd="900"><FullSuperelev>5</FullSuperelev></Superelevation></Alignment>'
    project = imported(wrap(alignment_xml(LOOP[0]).replace("</Alignment>", more) + alignment_xml(LOOP[1])))
    assert any("superelevation" in each.statement for each in open_assumptions(Design(project)))


def test_the_cant_of_a_real_line_lies_on_its_curves(real_data):
    (line,) = import_project(real_data / "rfi-line" / "Alignment_STN02.xml")[0].tracks
    start = 0.0
    for element in line.elements:
        tag, middle = element.__struct_config__.tag, start + element.length / 2
        if tag in ("line", "arc"):
            assert (line.cant_at(middle) > 0) == (tag == "arc")
        start += element.length


def drawing_with(tmp_path, change, units=6):
    drawing = ezdxf.new(units=units)
    drawing.modelspace().add_line((0, 0), (900, 0), dxfattribs={"layer": "Track"})
    change(drawing)
    drawing.saveas(tmp_path / "a.dxf")
    return import_project(tmp_path / "a.dxf", layers=["Track"])[0]


def test_an_xref_and_missing_units_are_assumptions(tmp_path):
    def attach(drawing):
        drawing.add_xref_def("yard.dwg", "yard")
        drawing.modelspace().add_blockref("yard", (0, 0))

    assert topics(drawing_with(tmp_path, attach, units=0)) == ["units", "unread"]
    assert topics(drawing_with(tmp_path, lambda drawing: drawing.modelspace().add_circle((0, 0), 1))) == []


@pytest.mark.parametrize(("chord", "is_coarse"), [(20, True), (2.1, True), (1.9, False)])
def test_chords_are_coarse_once_they_lie_2_mm_off_the_curve(tmp_path, chord, is_coarse):
    """A chord c lies c²/8R off a curve of radius R, which is 2 mm at 2 m on 250 m."""
    angles = [step * chord / 250 for step in range(int(100 / chord))]
    points = [(100 + 250 * math.sin(angle), 250 - 250 * math.cos(angle)) for angle in angles]
    project = drawing_with(tmp_path, lambda d: d.modelspace().add_lwpolyline(points, dxfattribs={"layer": "Track"}))
    assert ("linework" in topics(project)) == is_coarse


def test_a_sheet_or_a_column_that_is_not_read_is_an_assumption_but_a_remark_is_not(imported, tmp_path):
    book = openpyxl.Workbook()
    for row in (["id", "type", "track", "chainage", "Remarks", "Fouling?"], ["J1", "joint", "Main", 5, "new", "yes"]):
        book.active.append(row)
    book.create_sheet("Signs").append(["YL1", "Main", 400])
    book.create_sheet("Empty")
    book.save(tmp_path / "s.xlsx")
    found = open_assumptions(Design(imported(landxml(LOOP[0]), equipment=tmp_path / "s.xlsx")))
    assert sorted(each.key for each in found) == ["assumption/unread/columns", "assumption/unread/s.xlsx Signs"]
    assert not any("Remarks" in each.statement for each in found)


def test_the_gauge_prints_on_every_plan_and_form(imported, tmp_path):
    design, note = Design(imported()), "Gauge 1435 mm (assumed)"
    papers = [rendered_form(design, name, tmp_path / "f.pdf", None) for name in FORMS]
    papers += [plan_file(design, kind, ".pdf", Issue()) for kind in ("arrangement", "bonding", "scale")]
    assert [note in pdf_text(paper) for paper in papers] == [True] * len(papers)
    for name in ("plan.svg", "plan.dxf"):
        export(design, tmp_path / name)
        assert note in (tmp_path / name).read_text(encoding="utf-8")
    assert all_confirmed(design.project).gauge_note == "Gauge 1435 mm"
    assert "No cant was given" in pdf_text(papers[0]) and "NOT READY" in pdf_text(papers[1])


def test_strict_commands_fail_until_the_assumptions_are_confirmed(lineside, tmp_path):
    tracks, schedule = example_files("boundary")
    (tmp_path / "a.xml").write_text(tracks.read_text(encoding="utf-8").replace("Units", "Other"), encoding="utf-8")
    path = tmp_path / "job.lineside"
    assert lineside("import", tmp_path / "a.xml", "--equipment", schedule, "-o", path, "--json").json["assumptions"]
    runs = [("check", path), ("check", path, "--strict"), ("prove", path), ("prove", path, "--strict")]
    assert [lineside(*run).status for run in runs] == [0, 1, 0, 1]
    assert (lineside("confirm", path).status, lineside("confirm", path, "gauge").status) == (2, 2)
    assert lineside("confirm", path, "units", "--json").json["files"] == [str(path)]
    assert [lineside(*run).status for run in runs] == [0, 0, 0, 0]
