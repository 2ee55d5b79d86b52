"""The parts of a job record that are filled in at a desk (ESI-05-14 §2, §4, §5)."""

from dataclasses import dataclass
from typing import Literal

from designer.correlation.site_checks import KINDS

YES_NO = ("yes", "no")


@dataclass(frozen=True)
class Question:
    """`name` is what it is stored under."""

    name: str
    title: str
    choices: tuple[str, ...] = ()
    needed: bool = True
    dated: bool = False


@dataclass(frozen=True)
class Topic:
    subject: str
    group: str
    title: str
    questions: tuple[Question, ...]
    about: str = ""
    signs: Literal["", "correlation", "design", "review"] = ""
    """What it covers, if it is a signature."""


JOB = Topic(
    "job", "Job", "Job number and designer", (Question("number", "Job number"), Question("designer", "Designer"))
)
RECORD = (
    Question("title", "Title"),
    Question("revision", "Revision"),
    Question("booked_out", "Booked out on", dated=True),
    Question("marked", "Mark up on site", YES_NO, needed=False),
    Question("withdrawn", "Withdrawn", YES_NO, needed=False),
)
_ANSWER = (
    Question("true", "True?", YES_NO),
    Question("details", "Details, or who was asked", needed=False),
    Question("resolution", "If not, how it was resolved", needed=False),
)
DESKTOP = tuple(
    Topic(f"desktop/{name}", "Desk top", title, _ANSWER, statement)
    for name, title, statement in (
        ("copy", "Correlation copy", "A correlation copy has been made from the nominated records."),
        ("as1", "Amendment sheet", "The amendment sheet (AS1) shows every recent job, and each is complete."),
        (
            "ccc",
            "Outstanding CCCs",
            "No Certified Commissioning Copy (CCC) is waiting to go into the as-built drawings.",
        ),
        ("works", "Other works", "No other work is proposed, in design or being installed here."),
        (
            "maintainer-works",
            "Maintainer: works",
            "The signalling maintainer knows of no further work, done or planned.",
        ),
        (
            "maintainer-differences",
            "Maintainer: differences",
            "The signalling maintainer knows of no difference between the drawings and the site.",
        ),
        (
            "marked-up",
            "Marking up",
            "Discrepancies are resolved, CCCs are brought up to date and the correlation copy is marked up.",
        ),
    )
)
LEVEL = Topic(
    "level",
    "Desk top",
    "Level of site correlation",
    (*(Question(name, title, YES_NO) for name, title in KINDS.items()), Question("reason", "Why this level")),
    "Which checks the designer requires on site.",
)
DISCREPANCY = (
    Question("description", "Discrepancy"),
    Question("resolution", "Resolution"),
    Question("author", "Marked up by"),
    Question("verifier", "Independently verified by"),
)
UNCOUNTED = (Question("reason", "Why no more need counting"), Question("verifier", "Independently verified by"))
UNSEEN = (Question("reason", "How the missing part was settled"), Question("verifier", "Independently verified by"))
_SIGNATURE = (Question("name", "Name"), Question("competency", "Competency"), Question("date", "Date", dated=True))
_CONFIRMING = "The marked-up correlation copy agrees with the site, to the level that the designer requires."
SITE_SIGN, VERIFIER, CONFIRMED = (
    Topic(f"sign/{name}", "Sign-off", title, _SIGNATURE, _CONFIRMING, "correlation")
    for name, title in (
        ("site", "Site correlation"),
        ("verifier", "Independent verifier"),
        ("confirmed", "Correlation confirmed"),
    )
)
CONFIRMATIONS = (SITE_SIGN, VERIFIER, CONFIRMED)
RECEIVED = Topic(
    "sign/received",
    "Afterwards",
    "Received by the designer",
    _SIGNATURE,
    "Design may start once the designer holds this form signed, the marked-up copy and the source records.",
    "correlation",
)
BOOKING = Topic(
    "booking",
    "Afterwards",
    "Booking in",
    (
        Question("booked_in", "As-built records booked in on", dated=True),
        Question("closed", "Job number closed on", dated=True),
        Question("ESI0702F-05", "ESI0702F-05 signed on", dated=True),
        Question("ESI2505F-01", "ESI2505F-01 submitted on", dated=True),
    ),
    "After commissioning, once the new as-built records are verified against the CCCs.",
)
_REVIEWED = (Question("true", "True?", YES_NO), Question("evidence", "Evidence"))
REVIEW = tuple(
    Topic(f"readiness/{name}", "Readiness", title, _REVIEWED, statement)
    for name, title, statement in (
        (
            "feedback",
            "Site feedback",
            "Every change found during installation is in the design, and has been verified.",
        ),
        ("standards", "Current standards", "Each modification meets today's standards, or has an engineering waiver."),
        ("process", "Design process", "All design documents and data have been through the whole design process."),
        ("configuration", "Configuration records", "The configuration management documents exist and are signed off."),
        ("minutes", "Substitution", "This is not a system substitution, or its close out meeting's minutes were seen."),
    )
)
VERIFIED = Topic(
    "readiness/verified",
    "Readiness",
    "Design verification",
    _SIGNATURE,
    "The design, as it is now, is verified.",
    "design",
)
MANAGER = Topic(
    "readiness/manager", "Readiness", "Signal design manager", _SIGNATURE, "The review is complete.", "review"
)
READINESS = (VERIFIED, *REVIEW, MANAGER)
AFTERWARDS = (RECEIVED, *READINESS, BOOKING)
"""What comes after ESI0514F-01 is signed."""
