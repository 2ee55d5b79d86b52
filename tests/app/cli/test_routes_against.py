import pytest
from openpyxl import load_workbook

from designer.storage.project_folder import ProjectFolder
from drawings.examples import example
from tests.support.office_tables import as_csv, office_rows


@pytest.fixture
def against(lineside, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ProjectFolder(example("junction")).save_as(tmp_path / "job.lineside", example("junction"))

    def call(rows, *flags):
        (tmp_path / "table.csv").write_bytes(as_csv(rows))
        return lineside("routes", "job.lineside", "--against", "table.csv", *flags)

    return call


def test_the_exit_status_is_0_only_when_all_is_compared_and_the_same(against):
    for rows, status, result in (
        (office_rows(), 0, "same"),
        (office_rows(("3(M)A", "Tracks clear", "3AT 4T, 7T occupied")), 1, "incomplete"),
        (office_rows(("3(M)A", "Tracks clear", "3AT 7T")), 1, "different"),
    ):
        outcome = against(rows, "--json")
        assert (outcome.status, outcome.json["result"]) == (status, result)
    wanted = {"entry": "3", "exit": "5", "column": "sections", "only_existing": ["7T"], "only_derived": ["4T"]}
    assert [{key: each[key] for key in wanted} for each in outcome.json["differences"]] == [wanted]


def test_the_keys_of_routes_make_a_table_that_is_the_same(against, lineside, tmp_path):
    project = example("double-line")
    ProjectFolder.open(tmp_path / "job.lineside").save(project)
    rows = [["entry", "exit", "points", "sections", "foul_sections", "conflicts"]]
    for route in lineside("routes", "job.lineside", "--json").json["routes"]:
        route["points"] = [f"{name} {lie}" for name, lie in route["points"].items()]
        rows.append([route["entry"], route["exit"], *(", ".join(route[key]) for key in rows[0][2:])])
    outcome = against(rows, "--json")
    assert (outcome.status, outcome.json["differences"]) == (0, [])


def test_headings_that_are_not_obvious_need_a_map(against, tmp_path):
    rows = office_rows()
    rows[0][1:3] = "Lever", "Reads to"
    outcome = against(rows)
    assert (outcome.status, "Lever, Reads to" in outcome.err, "--map" in outcome.err) == (2, True, True)
    (tmp_path / "map.csv").write_text("kind,existing,lineside\ncolumn,lever,entry\ncolumn,Reads to,Exit signal\n")
    assert against(rows, "--map", "map.csv").status == 0
    (tmp_path / "map.csv").write_text("kind,existing,lineside\ncolumn,Lever,entree\n")
    assert "map.csv: row 2: 'entree' is not a column" in against(rows, "--map", "map.csv").err


def test_adopt_saves_what_it_can_and_says_why_not(against, lineside):
    rows = office_rows(
        ("3(M)A", "Tracks clear", "3AT 4T 7T, 2T or 101N"),
        ("3(M)A", "Remarks", "For the crossing"),
        ("4(M)", "Remarks", "Ask the guard"),
    )
    outcome = against(rows, "--adopt", "--json")
    assert (outcome.status, outcome.json["files"]) == (1, ["job.lineside"])
    assert [each["condition"] for each in outcome.json["adopted"]] == ["7T"]
    assert [each["condition"] for each in outcome.json["not_adopted"]] == ["2T or 101 N", "Ask the guard"]
    assert "Also clear 7T. For the crossing" in lineside("routes", "job.lineside").out
    again = against(rows, "--adopt")
    assert "Did not adopt 2T or 101 N for 3 to 5. It depends on the lie of points" in again.out
    assert "Wrote" not in again.out


def test_the_report_keeps_text_as_text(against):
    rows = office_rows(("3(M)A", "Remarks", "=1+1 <b>"))
    assert against(rows, "-o", "report.pdf").status == against(rows, "-o", "report.xlsx").status == 0
    cell = load_workbook("report.xlsx")["Differences"]["E2"]
    assert (cell.value, cell.data_type) == ("=1+1 <b>", "s")
    assert against(rows, "-o", "table.csv").status == 2


@pytest.mark.parametrize("flags", [["--adopt"], ["--map", "map.csv"]])
def test_its_flags_need_a_table(against, lineside, flags):
    outcome = lineside("routes", "job.lineside", *flags)
    assert (outcome.status, "needs --against" in outcome.err) == (2, True)
