import pytest
from openpyxl import Workbook

from drawings.examples import example
from tests.support.pdf import pdf_text
from tests.support.storing import save


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.txt").write_text("INPUT: 1T, 2T; OUTPUT: 1HR; ASSIGN 1T * 2T TO 1HR;")
    (tmp_path / "lost.txt").write_text("INPUT: 1T, 2T; OUTPUT: 1HR; ASSIGN 1T TO 1HR;")
    (tmp_path / "new.ml2").write_text("INPUT: ATP, BOCC, OK; OUTPUT: G; ASSIGN OK AND ATP AND NOT BOCC TO G;")
    (tmp_path / "names.csv").write_text("Foreign name,Lineside name\natp,1T\nBOCC,~2T\nOK,1\nG,1HR\n")
    return tmp_path


def test_foreign_names_are_mapped_from_csv_or_xlsx(lineside):
    book = Workbook()
    for row in (("Microlok", "Layout"), ("ATP", "1T"), ("BOCC", "~2T"), ("OK", 1), ("G", "1HR")):
        book.active.append(row)
    book.save("names.xlsx")
    for names in ("names.csv", "names.xlsx"):
        outcome = lineside("equivalent", "old.txt", "new.ml2", "--names", names, "--json")
        assert (outcome.status, outcome.json["result"]) == (0, "equivalent")
    assert lineside("equivalent", "new.ml2", "old.txt", "--old-names", "names.csv").status == 0
    assert lineside("equivalent", "old.txt", "new.ml2").status == 1


def test_a_lost_condition_is_shown_and_reported(lineside):
    outcome = lineside("equivalent", "old.txt", "lost.txt", "--json")
    assert (outcome.status, outcome.json["result"]) == (1, "different")
    assert outcome.json["history"] == [{"seconds": 0, "inputs": {"1T": 1}}]
    assert outcome.json["outputs"] == [{"name": "1HR", "old": 0, "new": 1}]
    assert lineside("equivalent", "old.txt", "lost.txt", "-o", "report.pdf").status == 0
    text = pdf_text("report.pdf")
    assert all(part in text for part in ("Result: different", "1HR lost 2T", "engineering waiver", "Principles tester"))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("G,~1HR", "G is not an input"),
        ("G,ATP", "would both be called ATP"),
        ("G,1HR\nG,2HR", "row 3: G already has another name"),
        ("G,1 HR", "row 2: '1 HR' is not a bit's name"),
    ],
)
def test_a_bad_table_of_names_is_refused(lineside, folder, rows, cause):
    (folder / "names.csv").write_text(f"foreign,lineside\n{rows}\n")
    outcome = lineside("equivalent", "old.txt", "new.ml2", "--names", "names.csv")
    assert outcome.status == 2 and "names.csv" in outcome.err and cause in outcome.err


def test_logic_without_outputs_is_not_called_equivalent(lineside, folder):
    (folder / "bare.txt").write_text("ASSIGN 1 TO X;")
    assert lineside("equivalent", "bare.txt", "bare.txt").status == 2


def test_simulate_runs_foreign_logic(lineside, folder):
    save(example("junction"), folder / "j.lineside")
    lineside("logic", "j.lineside", "-o", "own.txt")
    (folder / "new.ml2").write_text((folder / "own.txt").read_text().replace("3A_SET", "PUSH"))
    (folder / "names.csv").write_text("foreign,lineside\nPUSH,3A_SET\n")
    (folder / "run.txt").write_text("set 3 5\nexpect signal 3 proceed\n")
    command = ("simulate", "j.lineside", "run.txt", "--logic", "new.ml2")
    assert (lineside(*command).status, lineside(*command, "--names", "names.csv").status) == (2, 0)
