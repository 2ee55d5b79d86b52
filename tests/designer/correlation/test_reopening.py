"""A check holds only for what it confirmed, and a terminal list loses nothing."""

import openpyxl
import pytest
from msgspec.structs import replace

from designer.correlation.job import Job
from designer.correlation.sheets.wire_count import _words
from designer.errors import InputError
from designer.railway.design import Design
from drawings.circuits.targets import _TERMINAL
from drawings.readers.tables.terminals import read_terminals
from forms.correlation_form import correlation_form
from tests.support.jobs import check_of, complete, job_at
from tests.support.pdf import pdf_text


@pytest.fixture
def job(tmp_path):
    complete(job := job_at(tmp_path / "a.lineside"), tmp_path)
    return job


def read(folder, text):
    (path := folder / "t.csv").write_text(text)
    return read_terminals(path, [])


def reopened(job):
    return {each.kind for each in job.checks if job.site_fault(each)}


def test_a_change_of_type_reopens_the_checks_of_that_item(job):
    items = tuple(replace(e, type="axle-counter") if e.id == "J1" else e for e in job.live.project.items)
    after = Job(Design(replace(job.live.project, items=items)), job.journal)
    assert "has changed" in after.site_fault(check_of(after, "item/J1"))
    assert not after.site_fault(check_of(after, "item/101"))


def test_a_revised_record_reopens_what_was_checked_against_it(job, tmp_path):
    job.nominate(path := tmp_path / "plan.txt")
    assert not reopened(job)
    path.write_bytes(b"revised")
    job.nominate(path)
    assert reopened(job) == {"rack", "trace", "bell"}
    job.observe(check_of(job, "bell/R1"), "agrees", "Checker")
    assert reopened(job) == {"rack", "trace"}


def test_a_changed_count_is_printed_and_reopens_the_wiring(job):
    job.set_terminals([("R1", "A1", 1)])
    assert reopened(job) == {"wires", "trace", "bell"}
    assert "R1 A1 from 2 to 1" in " ".join(pdf_text(correlation_form(job.live, job.journal)).split())


def test_a_location_is_part_of_the_name(tmp_path):
    text = "location,rack,terminal,wires,Notes\nHut 1,A,1-1,2,Spare\nHut 2,A,1-1,1,\nHut 2,A,1-2,0,"
    assert read(tmp_path, text) == [("Hut 1 A", "1-1", 2), ("Hut 2 A", "1-1", 1), ("Hut 2 A", "1-2", 0)]


@pytest.mark.parametrize("name", ["1-12", "A1-A12", "A1-12", "1 to 12", "1..12", "1 & 2"])
def test_a_range_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="may be several"):
        read(tmp_path, f"rack,terminal,wires\nA,{name},0")


@pytest.mark.parametrize("more", ["wires (field side)", "Terminal B", ""])
def test_a_column_that_is_not_read_is_refused(tmp_path, more):
    with pytest.raises(InputError, match="would not be read"):
        read(tmp_path, f"rack,terminal,wires,{more}\nA,1,1,1")


def test_a_sheet_that_is_not_read_is_refused_unless_it_is_a_cover(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "t.xlsx"
    for row in (["rack", "terminal", "wires"], ["A", "TB1-4", 2]):
        book.worksheets[0].append(row)
    book.create_sheet("Cover").append(["Issue 2"])
    book.save(path)
    assert read_terminals(path, []) == [("A", "TB1-4", 2)]
    book.create_sheet("Rack B").append(["B1", 2])
    book.save(path)
    with pytest.raises(InputError, match="Rack B"):
        read_terminals(path, [])


def test_a_sign_is_part_of_a_terminals_name():
    assert all(map(_TERMINAL.fullmatch, ["12+", "12-", "+12", "R1(+)", "TB1/4a"]))
    assert not any(map(_TERMINAL.fullmatch, ["1TR", "+12V", "-"]))
    assert len({_words(name) for name in ("R1 12", "R1 12+", "R1 12-", "R1-12")}) == 3
