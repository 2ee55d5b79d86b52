"""Each folder in `cases` is one fault, with its inputs and a `case.toml`. `cases/README.md` gives the form.

LINESIDE_CASES names further folders of cases, for drawings that cannot be published.
"""

import os
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

FOLDERS = [
    Path(__file__).with_name("cases"),
    *map(Path, filter(None, os.getenv("LINESIDE_CASES", "").split(os.pathsep))),
]
CASES = {path.parent.relative_to(top).as_posix(): path for top in FOLDERS for path in sorted(top.rglob("case.toml"))}


def matches(wanted, found):
    """Text must be contained, a number be within a millimetre, and each member of a list or table be matched."""
    if isinstance(wanted, dict):
        return isinstance(found, dict) and all(
            key in found and matches(each, found[key]) for key, each in wanted.items()
        )
    if isinstance(wanted, list):
        return isinstance(found, list) and all(any(matches(each, one) for one in found) for each in wanted)
    if isinstance(wanted, str):
        return isinstance(found, str) and (wanted == found or (wanted.startswith("…") and wanted[1:] in found))
    if isinstance(wanted, float):
        return isinstance(found, int | float) and abs(wanted - found) <= 0.001
    return wanted == found


def faults_of(step, outcome, original):
    if unknown := step.keys() - {"run", "status", "has", "lacks", "unchanged"}:
        yield f"the case has unknown keys: {sorted(unknown)}"
    if outcome.status != step.get("status", 0):
        yield f"it exits {outcome.status}"
    for key, wanted in step.get("has", {}).items():
        for each in [[one] for one in wanted] if isinstance(wanted, list) else [wanted]:
            if not matches(each, outcome.json.get(key)):
                yield f"{key} has no {each}"
    for key, unwanted in step.get("lacks", {}).items():
        yield from (f"{key} has {found}" for each in unwanted for found in outcome.json[key] if matches(each, found))
    for name in step.get("unchanged", ()):
        if Path(name).read_bytes() != (original / name).read_bytes():
            yield f"{name} was changed"


@pytest.mark.parametrize("name", CASES)
def test_case(name, lineside, tmp_path, monkeypatch):
    case, folder = tomllib.loads(CASES[name].read_text(encoding="utf-8")), CASES[name].parent
    assert case.keys() == {"why", "step"}
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "case"))
    for step in case["step"]:
        outcome = lineside(*shlex.split(step["run"]), "--json")
        assert list(faults_of(step, outcome, folder)) == [], f"{case['why']}\nlineside {step['run']}\n{outcome.err}"


@pytest.mark.parametrize(
    "step",
    [
        {"status": 0},
        {"status": 2, "has": {"error": "…no such words"}},
        {"status": 2, "has": {"findings": [{"rule": "runaway"}]}},
        {"status": 2, "expect": {}},
    ],
)
def test_a_wrong_result_fails_its_case(step, lineside, tmp_path):
    assert len(list(faults_of(step, lineside("check", tmp_path / "absent.lineside", "--json"), tmp_path))) == 1
