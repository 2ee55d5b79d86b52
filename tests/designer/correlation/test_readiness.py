import pytest

from designer.correlation import topics
from designer.correlation.job import Job
from designer.correlation.readiness import not_ready
from designer.errors import InputError
from designer.railway.design import Design
from tests.support.jobs import LIMIT, complete, job_at, review
from tests.support.layouts import item

SIGNATURE = {"name": "Designer", "competency": "Level 2", "date": "2026-01-06"}


@pytest.fixture
def ready(tmp_path):
    complete(job := job_at(tmp_path / "a.lineside"), tmp_path)
    job.enter(topics.RECEIVED, SIGNATURE)
    review(job)
    return job


def redesigned(job, distance):
    return Job(Design(job.live.project.with_items([item("J1", "joint", "Main", distance)])), job.journal)


def test_a_signed_review_of_a_clean_design_is_ready(ready):
    assert not_ready(ready) == []


def test_a_draft_cannot_be_received(tmp_path):
    with pytest.raises(InputError, match="still a draft"):
        job_at(tmp_path / "a.lineside").enter(topics.RECEIVED, SIGNATURE)


def test_design_work_after_receipt_leaves_the_correlation_signed_but_needs_verifying_again(ready):
    later = redesigned(ready, LIMIT + 5)
    assert later.open_items() == []
    assert [reason.partition(": stale")[0] for reason in not_ready(later)] == [
        "Design verification",
        "Signal design manager",
    ]
    review(later)
    assert not_ready(later) == []


def test_no_signature_outweighs_an_error(ready):
    review(later := redesigned(ready, LIMIT - 0.001))
    assert [reason.partition(":")[0] for reason in not_ready(later)] == ["Unwaived error"]


def test_a_new_discrepancy_is_open_and_makes_the_correlation_stale(ready):
    ready.raise_discrepancies([("A spare core is in use", "")])
    review(ready)
    first, second = not_ready(ready)
    assert (first, "ESI0514F-01 is a draft (stale" in second) == ("Open discrepancy: A spare core is in use", True)


def test_a_check_that_is_not_true_is_a_reason_and_undoes_the_managers_signature(ready):
    ready.enter(topics.REVIEW[0], {"true": "no", "evidence": "Cable plan"})
    assert [reason.partition(":")[0] for reason in not_ready(ready)] == ["Site feedback", "Signal design manager"]
