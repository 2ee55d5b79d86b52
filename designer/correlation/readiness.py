"""Whether a design is ready to be commissioned (ESI-05-14 §4)."""

from designer.correlation import topics
from designer.correlation.job import Job
from designer.rules.checking.report import check


def not_ready(job: Job) -> list[str]:
    """The reasons, of which a ready design has none."""
    findings, reasons = check(job.live).findings, []
    reasons += [f"Unwaived error: {f.message}" for f in findings if f.severity == "error"]
    reasons += [f"Not checked, and not waived: {f.message}" for f in findings if f.severity == "not-checked"]
    reasons += [f"Open discrepancy: {topic.title}" for topic in job.discrepancies() if job.fault(topic)]
    if still_open := job.open_items():
        signature = job.fault(topics.CONFIRMED) or "signed"
        reasons.append(f"ESI0514F-01 is a draft ({signature}). Open items: {len(still_open)}")
    return reasons + [f"{topic.title}: {fault}" for topic in topics.READINESS if (fault := job.fault(topic))]
