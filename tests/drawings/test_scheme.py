import io

import ezdxf
import pytest

from designer.errors import InputError
from designer.railway.design import Design
from designer.storage.user_data import data_folder
from drawings.issued_plans import Issue, plan_file
from drawings.plans.composing.scheme import scheme
from tests.support.layouts import item, project, straight
from tests.support.pdf import pdf_text

OFFICE = """
new = { colour = "#000080", colour_name = "navy", letter = "N", dashed = true }
removed = { colour = "#c09000", colour_name = "yellow", letter = "X" }
"""


def own(text, encoding="utf-8"):
    data_folder().mkdir(parents=True, exist_ok=True)
    (data_folder() / "colours.toml").write_text(text, encoding)


def stage(suffix):
    earlier, now = (Design(project([straight("Main", 0, 300)], item("J1", "joint", "Main", at))) for at in (50, 90))
    return plan_file(now, "stage", suffix, Issue(earlier=earlier))


def test_new_work_is_red_and_removed_work_green_and_dashed():
    new, removed = scheme().new, scheme().removed
    assert new.rgb[0] > 3 * max(new.rgb[1:]) and removed.rgb[1] > 2 * max(removed.rgb[::2])
    assert "work is red and heavy. Work to be removed is green and dashed" in pdf_text(stage(".pdf"))


def test_a_stage_plan_takes_the_offices_scheme_in_every_format():
    bundled = scheme()
    own(OFFICE, "utf-16")
    assert "work is navy, dashed and heavy. Work to be removed is yellow and unbroken" in pdf_text(stage(".pdf"))
    svg = stage(".svg").decode()
    assert "#000080" in svg and "#c09000" in svg and bundled.new.colour not in svg
    layers = ezdxf.read(io.StringIO(stage(".dxf").decode(), newline=None)).layers
    assert (layers.get("LS-NEW").rgb, layers.get("LS-NEW").dxf.linetype) == ((0, 0, 128), "LS-DASHED")
    assert scheme().doubtful == bundled.doubtful


@pytest.mark.parametrize(
    ("was", "now", "words"),
    [
        (", dashed = true", "", "black and white"),
        ('"X"', '"n"', "share a letter"),
        ("#000080", "navy", "new.colour"),
        ("#000080", "#fffff0", "too pale"),
        ("removed", "gone", "gone"),
        ("}", "", "line"),
    ],
)
def test_a_scheme_that_would_mislead_is_refused(was, now, words):
    own(OFFICE.replace(was, now))
    with pytest.raises(InputError, match=f"colours.toml.*{words}"):
        scheme()
