import openpyxl

from designer.storage.project_file import load
from tests.support.layouts import item, loop, project
from tests.support.pdf import pdf_text
from tests.support.storing import save


def test_place_previews_and_then_accepts(lineside, tmp_path):
    path = tmp_path / "p.lineside"
    save(project(loop()), path)
    before, arguments = path.read_bytes(), ("place", path, "--location", "Here", "--kind", "loop")
    shown = lineside(*arguments, "--json")
    assert (shown.status, path.read_bytes()) == (0, before)
    assert {"joint", "clearance-post", "yard-limit", "main-line-indicator"} <= {
        row["type"] for row in shown.json["items"]
    }
    assert lineside(*arguments, "-o", path).status == lineside("check", path).status == 0
    assert len(load(path).items) == len(shown.json["items"]) + 1


def test_place_exits_1_when_there_is_no_room(lineside, tmp_path):
    save(project(loop(500, 1500, 2000), item("L", "location", kind="loop")), tmp_path / "p.lineside")
    outcome = lineside("place", tmp_path / "p.lineside")
    assert (outcome.status, "no room" in outcome.out) == (1, True)


def test_a_waived_error_is_listed_but_does_not_fail_the_check(lineside, junction_file):
    assert lineside("waive", junction_file, "joint-offset/J3").status == 2
    assert lineside("waive", junction_file, "joint-offset/J3", "--reference", "EW-4", "--reason", "Culvert").status == 0
    outcome = lineside("check", junction_file, "--json")
    assert (outcome.status, outcome.json["findings"][-1]["waiver"]) == (
        0,
        {"reference": "EW-4", "reason": "Culvert", "severity": "error"},
    )
    assert lineside("waive", junction_file, "joint-offset", "--remove").status == 0
    assert lineside("check", junction_file).status == 1


def test_every_report_shows_an_override(lineside, junction_file, tmp_path):
    assert lineside("override", junction_file, "joint_offset", "4", "--reason", "Long wagons").status == 0
    lineside("check", junction_file, "-o", tmp_path / "report.pdf")
    lineside("export", junction_file, "-o", tmp_path / "plan.pdf")
    lineside("form", junction_file, "ESI0514F-01", "-o", tmp_path / "form.pdf")
    texts = [
        lineside("check", junction_file).out,
        *(pdf_text(tmp_path / f"{name}.pdf") for name in ("report", "plan", "form")),
    ]
    assert all("4 m in place of 3.5 m" in text for text in texts)


def test_the_report_holds_findings_passes_doubts_waivers_and_coverage(lineside, junction_file, tmp_path):
    save(load(junction_file).with_items([item("=S", "signal", "Main", 50)]), junction_file)
    lineside("waive", junction_file, "joint-offset", "--reference", "EW-4", "--reason", "<b>Culvert")
    assert lineside("check", junction_file, "-o", tmp_path / "r.pdf", "-o", tmp_path / "r.xlsx").status == 0
    text, book = pdf_text(tmp_path / "r.pdf"), openpyxl.load_workbook(tmp_path / "r.xlsx")
    for expected in (
        "Not checked: 1",
        "=S has no direction",
        "<b>Culvert",
        "In force",
        "1.642 m",
        "-4.844 m",
        "Arc 9022 §5",
        "Unanswered",
    ):
        assert expected in text
    assert ("joint-offset", 5.142, 3.5, 1.642) in {(row[2], *row[8:11]) for row in book["Passed"].values}
    assert book["Not checked"]["E2"].data_type == "s"
    assert book["Waivers"]["B2"].value == "EW-4"


def test_rules_prints_the_coverage_table(lineside):
    assert {row["status"] for row in lineside("rules", "--json").json["coverage"]} >= {"checked", "question", "outside"}
    assert "Rodding distances, Tables 1 to 3: rodding-distance" in lineside("rules").out
