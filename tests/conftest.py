import json
import os
import uuid
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from app.cli.main import run
from designer.rules.checking import registry

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, max_examples=30, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def real_data():
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("needs the real railway files in ../shared/data")
    return folder


@pytest.fixture(autouse=True)
def no_rule_is_silent(monkeypatch):
    """A user would see a finding that is not checked. In any test, it is a failure."""
    monkeypatch.setattr(registry, "silence", lambda rule, subject: pytest.fail(f"{rule.name} is silent on {subject}"))


class Outcome:
    def __init__(self, status, out, err):
        self.status, self.out, self.err = status, out, err

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def lineside(capsys):
    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path_factory, monkeypatch):
    """No test reads or writes the tables and settings of whoever runs it."""
    monkeypatch.setenv("LINESIDE_HOME", str(tmp_path_factory.getbasetemp() / "homes" / uuid.uuid4().hex))
