"""A small job, and a way to fill it in."""

from msgspec.structs import replace

from designer.correlation import topics
from designer.correlation.job import Job
from designer.railway.design import Design
from designer.storage.project_folder import ProjectFolder
from tests.support.layouts import WEDGE, design, item, junction, settled
from tests.support.storing import journal_of, save

LIMIT = 100 + WEDGE + 3.5
ROLES = ("Site correlator", "Verifier", "Design manager")


def job_at(path):
    subject = design(junction(), item("J1", "joint", "Main", LIMIT + 0.02), item("101", "points", "Main", 100))
    project = settled(subject.project)
    if path and not path.exists():
        save(project, path)
    return Job(Design(project), journal_of(path))


def check_of(job, ending):
    return next(each for each in job.checks if each.subject.endswith(ending))


def sign(job):
    for topic, role in zip(topics.CONFIRMATIONS, ROLES, strict=True):
        job.enter(topic, {"name": role, "competency": "Level 2", "date": "2026-01-05"})


def review(job):
    for topic in topics.READINESS:
        signature = {"name": ROLES[2], "competency": "Level 3", "date": "2026-03-02"}
        job.enter(topic, signature if topic.signs else {"true": "yes", "evidence": "Minutes"})


def complete(job, folder):
    (folder / "plan.txt").write_bytes(b"abc")
    job.nominate(folder / "plan.txt")
    job.set_terminals([("R1", "A1", 2), ("R1", "A2", 0)])
    for topic in job.topics():
        if topic not in (*topics.CONFIRMATIONS, *topics.AFTERWARDS):
            values = {q.name: "yes" if q.choices else "given" for q in topic.questions if q.needed}
            job.enter(topic, values | ({"marked": "no"} if topic.questions == topics.RECORD else {}))
    check_and_sign(job)


def check_and_sign(job):
    for each in job.checks:
        job.observe(each, "agrees", ROLES[0], "" if each.expected is None else str(each.expected))
    sign(job)


def numbered(path, number, checked=False):
    """A saved job with an identity of its own. If `checked`, one site check is done, with a photo."""
    project = replace(job_at(None).live.project, name=f"Job {number}")
    folder = ProjectFolder(project)
    folder.save_as(path, project)
    job = Job(Design(project), folder.journal())
    job.journal.add("job", {"number": number})
    if checked:
        job.journal.add(job.checks[0].subject, {"result": "agrees"}, job.checks[0].design, [(number.encode(), ".jpg")])
    return folder


def record_of(path):
    """What the job record beside a project says, with the content of each photo."""
    journal = ProjectFolder.open(path).journal()
    photos = {photo.name: photo.read_bytes() for subject in journal.subjects() for photo in journal.photos(subject)}
    return {subject: journal.values(subject) for subject in journal.subjects()} | photos
