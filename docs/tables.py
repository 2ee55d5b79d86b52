"""Writes the manual's reference pages from `resources/`: python -m docs.tables"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from designer.model.catalogue import FIELDS, TYPES
from designer.model.limits import LIMITS
from designer.rules.checking.coverage import COVERAGE
from designer.rules.checking.registry import RULES

_MADE = "<!-- Made by `python -m docs.tables`. Edit resources/ and run that again. -->\n"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n" + "".join(f"| {' | '.join(row)} |\n" for row in (headings, ["---"] * len(headings), *rows))


def pages() -> dict[str, str]:
    rules = _table(["Rule", "Clause", "Checks that"], ([f"`{r.name}`", r.clause, r.summary] for r in RULES.values()))
    limits = _table(
        ["Limit", "Value", "Clause", "What"],
        ([f"`{name}`", f"{v.value:g} {v.unit}", v.clause or "assumed", v.title] for name, v in LIMITS.items()),
    )
    coverage = _table(
        ["Clause", "Requirement", "Cover", "By what, or why not"],
        ([e.clause, e.topic, e.status, e.how] for e in COVERAGE),
    )
    types = _table(
        ["Type", "What", "Has a direction", "Further columns"],
        (
            [f"`{name}`", k.title, "yes" if k.faces else "", ", ".join(f"`{f}`" for f in k.fields)]
            for name, k in TYPES.items()
        ),
    )
    values = {"flag": "yes, no", "number": "a number", "text": "text"}
    fields = _table(
        ["Column", "Meaning", "Values"],
        (
            [f"`{name}`", f.title, f"{', '.join(f.choices) or values[f.kind]}{f', in {f.unit}' if f.unit else ''}"]
            for name, f in FIELDS.items()
        ),
    )
    return {
        "rules.md": f"{_MADE}# Rules\n{rules}\n## Limits\n{limits}\n## Coverage of the standards\n{coverage}",
        "equipment.md": f"{_MADE}# Equipment\n\n## Types\n{types}\n## Further columns\n{fields}",
    }


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8", newline="\n")
