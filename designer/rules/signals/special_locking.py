"""The designer's own changes to routes."""

from designer.railway.design import Design
from designer.rules.checking.finding import Exempt, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.verdicts import about, verdict
from designer.rules.signals.route_summary import route_summary


@rule("special-locking")
def special_locking(design: Design) -> Verdicts:
    """Each change that the designer made to a route still fits the layout."""
    rows = design.all("route")
    orphans = route_summary(design).orphans if rows else {}
    if not rows:
        yield Exempt("No route is changed by hand.")
    for row in rows:
        yield verdict(
            row.id not in orphans, f"{row.id} fits its route.", f"{row.id} is orphaned: {orphans.get(row.id)}.", row
        )
    for extra in design.all("settings")[1:]:
        yield about("error", f"{extra.id} is not used, because a project has one settings item.", extra)
