import pytest

from tests.support.jobs import LIMIT, complete, job_at
from tests.support.pdf import pdf_text
from tests.support.storing import save


@pytest.fixture
def correlate(lineside, tmp_path):
    save(job_at(None).design.project, tmp_path / "a.lineside")

    def call(rows, *more):
        (tmp_path / "s.csv").write_text(f"id,track,chainage\n101,Main,100\n{rows}")
        return lineside("correlate", tmp_path / "a.lineside", tmp_path / "s.csv", "--json", *more)

    return call


def test_it_keeps_the_contract(correlate):
    same, over = correlate(f"J1,Main,{LIMIT + 0.02}"), correlate(f"J1,Main,{LIMIT - 0.03}")
    assert (same.status, over.status, correlate("J1,Main,far").status) == (0, 1, 2)
    assert [(i["id"], i["status"], i["distance"]) for i in over.json["items"]] == [
        ("101", "agrees", 0),
        ("J1", "agrees", 0.05),
    ]
    assert [(f["rule"], f["measured"]) for f in over.json["findings"] if f["severity"] == "error"] == [
        ("joint-offset", 3.47)
    ]


def test_a_question_is_answered_with_match(correlate):
    assert correlate(f"P9,Main,{LIMIT}").json["items"][-1]["candidates"] == ["J1"]
    assert correlate(f"P9,Main,{LIMIT}", "--match", "P9=J1").status == 0


def test_the_form_prints_the_record_beside_the_project(correlate, lineside, tmp_path):
    complete(job_at(tmp_path / "a.lineside"), tmp_path)
    assert lineside("form", tmp_path / "a.lineside", "ESI0514F-01", "-o", tmp_path / "f.pdf").status == 0
    assert "Signed record" in pdf_text(tmp_path / "f.pdf")
