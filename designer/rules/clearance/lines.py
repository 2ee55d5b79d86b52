"""What a line is said to be for, against how it is laid."""

from designer.geometry.runs import runs
from designer.model.equipment import Item
from designer.railway.assumptions import of_line, unconfirmed
from designer.railway.design import Design
from designer.railway.lines import Line, line_at, neighbours
from designer.railway.sites import sites
from designer.rules.checking.finding import Exempt, Finding, Severity, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_line
from designer.rules.checking.verdicts import about, not_checked

_BECAUSE = {"given": "as its line item says", "measured": "by its layout", "assumed": "as was confirmed"}


@rule("line-use", each=every_line)
def line_use(design: Design, line: Line) -> Verdicts:
    """Each line has one use. A siding joins something, and a loop is joined at both ends."""

    def found(severity: Severity, statement: str, cure: str = "") -> Finding:
        return Finding(severity, statement, place=line.middle, cure=cure, subject=line.name)

    if line.standing == "assumed" and unconfirmed(design, [of_line(line)]):
        yield Exempt("Its use is only assumed, which is reported as an assumption.")
        return
    joins = len(neighbours(design.laid.lines)[line.run]) + (len(line.legs) < len(line.run.legs))
    if not joins and not line.running:
        statement = f"{line.name} is a {line.use}, but joins no other line, so no turnout of it is checked."
        yield found("not-checked", statement, "Connect it.")
    elif line.use == "loop" and _ways_out(design, line) < 2 and not _at_a_terminus(design, line):
        statement = f"{line.name} is a loop, but is joined at one end only. No runaway from it is checked."
        yield found("not-checked", statement, "Connect its other end, or make it a siding.")
    else:
        yield found("pass", f"{line.name} is a {line.title}, {_BECAUSE[line.standing]}.")


def _ways_out(design: Design, line: Line) -> int:
    """In how many of its two directions a train can leave it, other than into a siding."""
    ways = set()
    for leg in line.legs:
        for way, port in ((-1, leg.start), (1, leg.arrival)):
            onward = (line_at(design, each) for each in design.network.exits.get(port, ()))
            if any(other is not line and not other.holds_wagons for other in onward):
                ways.add(way)
    return len(ways)


def _at_a_terminus(design: Design, line: Line) -> bool:
    """Or in a signalled area, whose bay roads are dead ends too."""
    return any(sites(design).at(turnout).location.kind in ("terminus", "signalled") for turnout in line.run.parents)


@rule("line-use", each=every("line"))
def use_is_given(design: Design, item: Item) -> Verdicts:
    if not item.use:
        yield not_checked(f"{item.id} gives no {Item.use.title}, so it says nothing.", item, asks=Item.use)
        return
    leg, _ = runs(design.laid.lines).piece(item.position)
    rivals = (seen.item for seen in design.on(leg, "line") if seen.item.use not in ("", item.use))
    if rival := next((each for each in rivals if runs(design.laid.lines).piece(each.position)[0] == leg), None):
        statement = f"{item.id} says {item.use} and {rival.id} says {rival.use}, with no turnout or join between them."
        yield about(
            "error",
            statement,
            item,
            rival,
            cure="Correct one, or split the track where its use changes.",
            asks=Item.use,
        )
    else:
        yield Exempt("No other item gives that track another use.")
