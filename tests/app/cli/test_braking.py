import csv
from pathlib import Path

import pytest

from app import api
from benchmarks.landxml import landxml
from designer.errors import InputError
from tests.support.braking import closed_form, line, running, speed, table_csv, train
from tests.support.layouts import item, project, straight
from tests.support.pdf import pdf_text

STOPS = (
    item("YL", "yard-limit", "Main", 9000, "down"),
    item("3", "signal", "Main", 9000, "up"),
    item("D", "signal", "Main", 12_000, "up", role="distant"),
    item("5", "signal", "Main", 100, "down"),
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("brakes.csv").write_text(table_csv(train(), train("Railcar", rate=0.9)), encoding="utf-8")
    api.save(running(line(-10), speed(100), *STOPS, trains=[train("<b>Goods"), train("Car", rate=0.9)]), "job.lineside")


def test_from_files_to_a_distance(lineside):
    Path("line.xml").write_text(landxml(straight("Main", 0, 20_000)))
    Path("items.csv").write_text(
        "id,type,track,chainage,direction,speed,level,trains,train_length\nV,speed,Main,0,,100\nA,level,Main,0,,,300\n"
        'B,level,Main,20000,,,100\nYL,yard-limit,Main,9000,down\nL,location,,,,,,"Goods, Railcar",800\n'
    )
    made = lineside("import", "line.xml", "--equipment", "items.csv", "--brakes", "brakes.csv", "-o", "new.lineside")
    assert "have no length" in made.err
    Path("brakes.csv").unlink()
    found = lineside("braking", "new.lineside", "--json").json["calculations"]
    assert [(each["item"], each["train"], each["speed"], each["length"], each["governs"]) for each in found] == [
        ("YL", "Goods", 100, 800, True),
        ("YL", "Railcar", 100, 800, False),
    ]
    assert found[0]["distance"] == pytest.approx(closed_form(100, -10), abs=0.002)


def test_each_stop_signal_is_listed_and_what_is_not_checked_says_why(lineside):
    printed = lineside("braking", "job.lineside", "--json").json
    assert {each["item"]: each["distance"] for each in printed["calculations"] if each["train"] != "Car"} == {
        "3": pytest.approx(closed_form(100, 10), abs=0.002),
        "5": None,
        "YL": pytest.approx(closed_form(100, -10), abs=0.002),
    }
    assert [each["item"] for each in printed["not_checked"]] == ["5"]
    assert "5 is not checked: the train would have to brake" in lineside("braking", "job.lineside").out


def test_the_calculations_print_alone_and_in_the_package(lineside):
    for name in ("b.pdf", "b.csv", "b.xlsx"):
        assert lineside("braking", "job.lineside", "-o", name).status == 0
    assert lineside("braking", "job.lineside", "-o", "b.doc").status == 2
    lineside("package", "job.lineside", "--part", "braking", "-o", "out")
    for text in map(pdf_text, ("b.pdf", "out/package.pdf")):
        for words in ("does not replace ESD-05-03", "<b>Goods", "1911 m. Governs", "Starts to brake", "Not checked"):
            assert words in text
    rows = list(csv.DictReader(Path("b.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [(row["item"], row["mean_grade"]) for row in rows if row["governs"]] == [
        ("3", "1 in 100 rising"),
        ("YL", "1 in 100 falling"),
    ]


def test_a_table_is_added_given_lengths_nominated_replaced_and_removed(lineside):
    api.save(project(line(0)), "bare.lineside")
    given = "--length", "goods=1200", "--top-speed", "Goods=80", "--nominate", "goods"
    assert lineside("trains", "bare.lineside", "--brakes", "brakes.csv", *given).status == 0
    Path("new.csv").write_text(table_csv(train(rate=0.4)), encoding="utf-8")
    (goods,) = lineside("trains", "bare.lineside", "--brakes", "new.csv", "--remove", "Railcar", "--json").json[
        "trains"
    ]
    assert (goods["length"], goods["top_speed"], goods["nominated_by"]) == (1200, 80, ["SETTINGS1"])
    assert api.load("bare.lineside").brakes[0].distances == train(rate=0.4).distances


@pytest.mark.parametrize(
    "flags",
    [("--length", "Car=0"), ("--length", "Car"), ("--length", "X=5"), ("--nominate", "X"), ("--brakes", "absent.csv")],
)
def test_a_bad_change_changes_nothing(lineside, flags):
    before = Path("job.lineside").read_bytes()
    assert lineside("trains", "job.lineside", *flags).status == 2
    assert Path("job.lineside").read_bytes() == before


def test_a_damaged_table_in_a_project_is_refused():
    path = Path("job.lineside")
    path.write_bytes(path.read_bytes().replace(b'"speeds": [10.0, ', b'"speeds": [', 1))
    with pytest.raises(InputError, match="lacks a place for each speed"):
        api.load(path)
