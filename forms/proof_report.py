"""The report of a proof: each property's result, a scenario for each violation, and what was assumed."""

from designer.interlocking.tables.settings import assumptions
from designer.proving.proof import ASSUMPTIONS, Proof, prove
from designer.railway.design import Design
from designer.rules.checking.assumed import open_assumptions
from forms import paper

_ORDER = ("violated", "unknown", "proved")


def all_assumptions(design: Design) -> list[str]:
    """The model's, the project's figures, and what nobody has confirmed of the project."""
    unconfirmed = (f"Not confirmed: {each.statement}" for each in open_assumptions(design))
    return [*ASSUMPTIONS, "; ".join(assumptions(design)) + ".", *unconfirmed]


def proof_report(design: Design, proof: Proof | None = None, source: str = "") -> bytes:
    """With no `proof`, the design's own logic is proved. `source` names the file of any other logic."""
    proof = proof or prove(design)
    title = f"Proof of the interlocking: {design.project.name}".removesuffix(": ")
    ordered = sorted(proof.properties, key=lambda each: _ORDER.index(each.result))
    story = [
        paper.title(title),
        paper.words(proof.summary, bold=True),
        paper.words(f"Logic: {source or 'compiled from the drawing'}."),
        paper.words("Proved holds for every history. Unknown was not decided, and is not a pass."),
        *map(paper.words, proof.notes),
        *(paper.heading("Why properties are unknown") if proof.reasons else ()),
        *map(paper.words, proof.reasons),
        *paper.heading("Assumptions"),
        *map(paper.words, all_assumptions(design)),
        *paper.heading("Properties"),
        paper.table(("Result", "Property", "Clause"), [(p.result, p.name, p.clause) for p in ordered], (20, 115, 45)),
    ]
    for each in ordered:
        if each.scenario:
            story += [*paper.heading(f"Scenario: {each.name}"), paper.words(each.scenario.partition("\n")[2].strip())]
    return paper.document(
        title,
        "A check of a model. Not a certificate, and not for controlling trains.",
        story,
        gauge=design.project.gauge_note,
    )
