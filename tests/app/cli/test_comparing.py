import hashlib
import random

import pytest
from reportlab.pdfgen.canvas import Canvas

from app import api
from designer.correlation.changes import Sheet
from designer.errors import InputError
from drawings.comparing import sidecar as reviewing
from drawings.comparing.review import Decision, Review
from drawings.comparing.sidecar import Sidecar
from forms.correlation_form import correlation_form
from tests.support.comparisons import circuits, projects, scans, sheet
from tests.support.jobs import complete, job_at
from tests.support.pdf import pdf_text
from tests.support.reviews import DOUBT, GAP, REMOVED, book, comparing_as, folders, unsure_pair


def test_the_exit_status_and_json(lineside, tmp_path):
    old, new = circuits(tmp_path)
    assert lineside("compare", old, old).status == 0
    assert "3ATPR" in lineside("compare", old, new).out
    outcome = lineside("compare", old, new, "--json")
    found = {change["kind"]: change for change in outcome.json["changes"]}
    assert outcome.status == 1 and set(found) == {"added", "changed"}
    assert found["added"]["at"] == pytest.approx([150, 20], abs=0.1)
    assert lineside("compare", old, new, "-o", tmp_path / "m.pdf").status == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["m.pdf", "new.dxf", "old.dxf"]


def test_scans_by_picked_points(lineside, tmp_path):
    pairs = ("--points", "2:100,100=100,100", "--points", "2:900,600=900,600")
    outcome = lineside("compare", *scans(tmp_path), *pairs, "--json").json
    (change,) = outcome["changes"]
    assert change["page"] == 2 and change["at"] == pytest.approx([1050, 750], abs=10)
    assert "picked points" in " ".join(outcome["notes"])


def test_bad_input_is_refused(lineside, tmp_path):
    (old, new), (project, _) = circuits(tmp_path), projects(tmp_path)
    (tmp_path / "a.dwg").write_bytes(b"AC1032\0\0")
    (tmp_path / "a.png").write_bytes(b"nonsense")
    for seed in (1, 2):
        sheet(seed).save(tmp_path / f"{seed}.png")
    content = new.read_bytes()
    for arguments, words in (
        ((old, new, "-o", new), "choose another name"),
        ((old, new, "-o", tmp_path / "m.doc"), ".pdf or .dxf"),
        ((old, tmp_path / "a.dwg"), "save it as DXF"),
        ((old, tmp_path / "a.png"), "a.png"),
        ((old, tmp_path / "none.dxf"), "cannot be read"),
        ((project, new), "Export its plan"),
        ((old, new, "--points", "1,2"), "--points"),
        ((old, new, "--points", "1,2=3,4"), "two pairs"),
        ((tmp_path / "1.png", tmp_path / "2.png"), "could not be registered"),
    ):
        outcome = lineside("compare", *arguments, "--json")
        assert outcome.status == 2 and words in outcome.json["error"]
    assert new.read_bytes() == content


def decisions(lineside, *files):
    return [change["decision"] for change in lineside("compare", *files, "--json").json["changes"]]


def test_decisions_hold_only_for_the_same_content(lineside, tmp_path):
    files = circuits(tmp_path)
    for index, review in enumerate([Review(*files), Review(*files)]):
        review.decide(review.entries[index], Decision("New is right"))
    assert decisions(lineside, *files) == ["New is right"] * 2
    for content, words in (('{"format": "lineside-comparison", "version": 2}', "newer"), ("{", "damaged")):
        review.sidecar.path.write_text(content)
        assert words in lineside("compare", *files).err
    assert decisions(lineside, *circuits(tmp_path, "3BTR")) == ["", ""]


VERSION_1 = """{"format": "lineside-comparison", "version": 1, "old_sha256": "%s", "new_sha256": "%s", "picked": {},
  "decisions": {"page 1: added at 150.000, 20.000: circle added": {"decision": "Check on site", "note": "Hut"}}}"""


def test_decisions_of_format_version_1_are_still_found(lineside, tmp_path):
    files = circuits(tmp_path, "3ATR")
    old, new = (hashlib.sha256(path.read_bytes()).hexdigest() for path in files)
    (tmp_path / f"new.{old[:8]}-{new[:8]}.decisions.json").write_text(VERSION_1 % (old, new))
    assert decisions(lineside, *files) == ["Check on site"]


def test_decisions_on_a_read_only_master_go_to_the_data_folder(lineside, tmp_path, monkeypatch):
    write = reviewing.write_atomically
    monkeypatch.setenv("LINESIDE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(
        reviewing,
        "write_atomically",
        lambda path, data: write(files[0] / "x" if path.parent == tmp_path else path, data),
    )
    review = Review(*(files := circuits(tmp_path)))
    review.decide(review.entries[0], Decision("Old is right"))
    assert decisions(lineside, *files) == ["Old is right", ""]
    assert review.sidecar.path.is_relative_to(tmp_path / "home")


@pytest.mark.parametrize(
    ("changes", "gaps", "result", "whole"),
    [
        ((), (), "same", True),
        ((REMOVED,), (), "different", True),
        ((REMOVED, DOUBT), (), "different", False),
        ((DOUBT,), (), "incomplete", False),
        ((), (GAP,), "incomplete", False),
        ((REMOVED,), (GAP,), "incomplete", False),
    ],
)
def test_only_same_exits_0(changes, gaps, result, whole, lineside, tmp_path, monkeypatch):
    comparing_as(monkeypatch, Sheet(changes, gaps=gaps))
    files = book(tmp_path / "a.pdf"), book(tmp_path / "b.pdf")
    outcome, plain = lineside("compare", *files, "--json"), lineside("compare", *files)
    assert (outcome.json["result"], outcome.json["complete"]) == (result, whole)
    assert outcome.status == plain.status == int(result != "same") and f"{result.capitalize()}:" in plain.out
    assert [each["doubtful"] for each in outcome.json["changes"]] == [each.doubtful for each in changes]
    places = [(each["page"], each["what"], each["reason"], tuple(each["box"])) for each in outcome.json["gaps"]]
    assert places == [(1, gap.what, gap.reason, gap.box) for gap in gaps]
    assert api.compare(*files) == outcome.json


def test_writing_a_file_exits_0_and_no_decision_makes_it_same(lineside, tmp_path, monkeypatch):
    review = Review(*(files := unsure_pair(tmp_path, monkeypatch)))
    for each in review.found:
        review.decide(each, Decision(each.choices[0]))
    written = lineside("compare", *files, "-o", tmp_path / "m.pdf")
    assert written.status == 0 and "Incomplete" in written.out and "Undecided" not in written.out
    assert lineside("compare", *files).status == 1


def test_gaps_and_doubts_keep_the_form_a_draft(tmp_path, monkeypatch):
    review, job = Review(*unsure_pair(tmp_path, monkeypatch)), job_at(tmp_path / "job.lineside")
    complete(job, tmp_path)
    assert not job.open_items()
    for each in review.found:
        review.decide(each, Decision("Check on site"))
    assert [resolution for _, resolution in review.for_job()] == ["Check on site", "", ""]
    job.raise_discrepancies(review.for_job())
    text = pdf_text(correlation_form(job.live, job.journal))
    assert all(words in text for words in ("DRAFT", "(doubtful)", "(not compared)", "too coarse", "sheet: Page 3"))


def test_two_folders_keep_their_decisions_until_a_file_changes(lineside, tmp_path):
    old, new = folders(tmp_path)
    review = Review(old, new)
    review.decide(review.gaps[0], Decision("Same, by eye"))
    outcome = lineside("compare", old, new, "--json")
    found = {each["name"].split()[0]: each["status"] for each in outcome.json["sheets"]}
    assert found == {"a.pdf": "changed", "b.pdf": "incomplete", "c.dxf": "added"} and outcome.status == 1
    assert outcome.json["gaps"][0]["decision"] == "Same, by eye"
    (new / "b.pdf").write_bytes(b"%PDF-1.4 cut shorter")
    with pytest.raises(InputError, match="changed since"):
        review.require_unchanged()
    assert not Sidecar(old, new).record.decisions


def test_sheets_that_were_replaced_or_reordered_are_listed_so(tmp_path):
    for name, seeds in (("old.pdf", (1, 2, 3, 4)), ("new.pdf", (2, 1, 3, 5))):
        canvas = Canvas(str(tmp_path / name), (600, 400))
        for chance in map(random.Random, seeds):
            canvas.lines([[chance.uniform(20, 380) for _ in range(4)] for _ in range(60)])
            canvas.showPage()
        canvas.save()
    statuses = [each["status"] for each in api.compare(tmp_path / "old.pdf", tmp_path / "new.pdf")["sheets"]]
    assert (sorted(statuses[:2]), statuses[2:]) == (["reordered", "same"], ["same", "replaced"])
