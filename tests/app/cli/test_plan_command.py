import pytest

from app.cli.plan import plan
from designer.errors import InputError
from drawings.examples import example
from tests.support.pdf import pdf_text
from tests.support.storing import save


def test_a_plan_is_written_and_a_bad_template_is_named(tmp_path):
    project, output, template = (tmp_path / name for name in ("a.lineside", "a.pdf", "office.dxf"))
    save(example("junction"), project)
    plan(project, "scale", output, paper="a2", scale=2000, date="2026-05-06")
    assert all(words in pdf_text(output) for words in ("1:2000 at A2", "2026-05-06"))
    template.write_text("not a drawing")
    with pytest.raises(InputError, match=r"office\.dxf: it is not a DXF drawing"):
        plan(project, "scale", output, template=template)
