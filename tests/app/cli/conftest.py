import pytest

from designer.storage.project_file import save
from drawings.examples import example


@pytest.fixture
def junction_file(tmp_path):
    save(example("junction"), tmp_path / "j.lineside")
    return tmp_path / "j.lineside"
