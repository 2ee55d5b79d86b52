import json
import re

import pypdf
import typer
from typer.testing import CliRunner

from app.cli.prove import prove
from designer.errors import InputError
from designer.railway.design import Design
from drawings.examples import example
from forms.proof_report import proof_report


def run(*arguments):
    app = typer.Typer()
    app.command()(prove)
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_exit_status_and_a_scenario_that_simulate_replays(lineside, junction_file, tmp_path):
    assert run(junction_file).exit_code == 0
    assert run(junction_file, "--seconds", 0).exit_code == 1
    assert isinstance(run(junction_file, "--aiger", junction_file).exception, InputError)
    logic, scenario, report = tmp_path / "logic.txt", tmp_path / "found.txt", tmp_path / "proof.pdf"
    lineside("logic", junction_file, "-o", logic)
    lines = logic.read_text().splitlines()
    logic.write_text("\n".join(line.replace(" * 6T", "") if line.endswith("TO 3AHR;") else line for line in lines))
    result = run(junction_file, "--logic", logic, "--json")
    harm, found = (each for each in json.loads(result.stdout)["properties"] if each["result"] != "proved")
    assert harm["name"] == "No train that 3 lets past meets or fouls another"
    assert (result.exit_code, found["result"]) == (1, "violated")
    scenario.write_text(found["scenario"])
    assert lineside("simulate", junction_file, scenario, "--logic", logic).status == 1
    assert run(junction_file, "--logic", logic, "-o", report).exit_code == 0
    assert "occupy 6T" in "".join(page.extract_text() for page in pypdf.PdfReader(report).pages)


def test_a_microlok_program_with_its_own_names_is_proved_through_a_table(lineside, junction_file, tmp_path):
    own, foreign, names = tmp_path / "own.txt", tmp_path / "foreign.ml2", tmp_path / "names.csv"
    lineside("logic", junction_file, "-o", own)
    foreign.write_text(re.sub(r"\b6T\b", "6TPR", own.read_text()).replace(" * ", " and "))
    names.write_text("foreign,lineside\n6TPR,6T\n")
    assert lineside("prove", junction_file, "--logic", foreign, "--names", names).status == 0
    assert lineside("prove", junction_file, "--logic", foreign).status != 0


def test_the_report_is_the_same_each_time():
    assert proof_report(Design(example("junction"))) == proof_report(Design(example("junction")))
