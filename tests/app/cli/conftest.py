import pytest

from drawings.examples import example
from tests.support.storing import save


@pytest.fixture
def junction_file(tmp_path):
    save(example("junction"), tmp_path / "j.lineside")
    return tmp_path / "j.lineside"
