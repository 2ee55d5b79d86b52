"""`import lineside`, and what happens when a user's own file has the name of one of its packages."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import lineside
from app import api
from drawings.examples import example_files

ROOT = Path(__file__).parents[1]


def run(folder, script):
    (folder / "script.py").write_text(script)
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    return subprocess.run([sys.executable, folder / "script.py"], capture_output=True, text=True, env=environment)


def test_both_names_give_the_same_api():
    assert lineside.__all__ == api.__all__
    assert all(getattr(lineside, name) is getattr(api, name) for name in api.__all__)


@pytest.mark.parametrize("name", ["app", "forms", "drawings", "designer", "resources"])
def test_a_file_that_hides_a_package_is_named(tmp_path, name):
    (tmp_path / f"{name}.py").write_text("raise SystemExit('the user\\'s file was run')")
    last = run(tmp_path, "import lineside").stderr.splitlines()[-1]
    assert last.startswith(f"ImportError: {tmp_path / name}.py hides Lineside's own package '{name}'. Rename it")


def test_an_old_script_beside_its_own_forms_py_works_until_it_needs_ours(tmp_path):
    (tmp_path / "forms.py").write_text("")
    script = f"from app import api\np = api.import_project({str(example_files('junction')[0])!r})\napi.check(p)\n"
    outcome = run(tmp_path, f"{script}print('checked')\napi.write_form(p, 'ESI0514F-01', 'form.pdf')")
    assert outcome.stdout == "checked\n"
    assert "forms.py hides Lineside's own package" in outcome.stderr.splitlines()[-1]
