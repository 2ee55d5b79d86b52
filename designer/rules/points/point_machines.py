"""How points are locked, detected and driven."""

from collections.abc import Iterator

from msgspec.structs import replace

from designer.geometry.network import Turnout
from designer.model.catalogue import Types
from designer.model.columns import Hand, Padlock, State
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.turnout_sizes import NOMINAL, catalogue_name
from designer.railway.design import Design
from designer.railway.point_sets import PointSet, point_sets
from designer.railway.sites import LOCATION_REACH, POWERED, operation, sites
from designer.rules.checking.finding import Finding
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every_point_set, every_points_end
from designer.rules.checking.verdicts import beside, figure, not_checked, stated, verdict
from designer.rules.points.rodding import rodding_run

_READERS: Types = ("signal", "shunt-signal", "main-line-indicator", "light-indicator")
_PADLOCKS: dict[State, Padlock] = {"NSW": "XL", "QLD": "XL", "VIC": "independent", "SA": "JA", "WA": "JA"}
# ESI-05-14 Appendix B, for the Westinghouse 84M.
_SHEETS: dict[Hand, str] = {
    "RHSNC": "SDS25 sheet W18 part 2/2 for detection and W17 part 1/2 for the motor",
    "LHSNC": "SDS25 sheet W18 part 1/2 for detection and W17 part 2/2 for the motor",
}


def facing_readers(design: Design, turnout: Turnout) -> list[Item]:
    """The first signal or indicator on each line that reads over the points in the facing direction."""
    backs = design.network.exits[turnout.through][:1]
    return [
        s.item for back in backs for s in design.first(back, LOCATION_REACH, *_READERS, where=lambda seen: seen.backing)
    ]


def geometric_hand(design: Design, turnout: Turnout) -> Hand:
    """The closed switch turns a wheel away from its own side, so it is on the side of the branch when lying normal."""
    return "LHSNC" if design.network.hand(turnout) > 0 else "RHSNC"


@rule("points-hand", each=every_points_end)
def points_hand(design: Design, points: Item) -> Iterator[Finding]:
    """A points machine is wired for the switch that the geometry closes when the points are normal."""
    turnout = design.turnout_of[points.id]
    hand, given = geometric_hand(design, turnout), points.hand
    sheets = f" Its standard circuits are {_SHEETS[hand]}." if "84M" in points.machine.upper() else ""
    if given:
        bad = (
            f"{points.id} is given as {given}, but with {turnout.through.track} as its normal lie it is {hand}.{sheets}"
        )
        yield verdict(given == hand, f"{points.id} is {hand}.{sheets}", bad, points)
    elif operation(points) in POWERED:
        yield not_checked(f"{points.id} gives no hand. By its geometry it is {hand}.{sheets}", points)


@rule("points-detection", each=every_points_end)
def points_detection(design: Design, points: Item) -> Iterator[Finding]:
    """Facing points in a running line have a facing point lock, and are detected in what reads over them."""
    turnout = design.turnout_of[points.id]
    if points.out_of_service:
        return
    # A power machine has its own lock and detection, unless the schedule says otherwise.
    powered, readers = operation(points) in POWERED, facing_readers(design, turnout)
    if (
        sites(design).on_running_line(turnout)
        and operation(points) != "trailable"
        and (not powered or points.fpl is not None)
    ):
        finding = stated(points, Item.fpl, "a facing point lock")
        trailing_only = points.fpl is False and not readers and not sites(design).of(points).train_order
        note = f"{points.id} has no facing point lock. Nothing reads over it in the facing direction."
        yield replace(finding, severity="info", statement=note) if trailing_only else finding
    if readers and (not powered or points.detected is not None):
        yield stated(points, Item.detected, f"detection in {readers[0].id}")


@rule("points-not-in-service", each=every_points_end)
def points_not_in_service(design: Design, points: Item) -> Iterator[Finding]:
    """Points that are not in service are spiked, clipped twice with the special lock, and detected."""
    if not points.out_of_service:
        return
    yield stated(points, Item.spiked, "its closed switch spiked", clause="ESS-06-02 §6.1.1")
    yield figure(points, Item.clips, design.limits["point_clips"])
    wanted, lock = _PADLOCKS.get(sites(design).of(points).location.row.state), points.padlock
    if wanted and lock:
        bad = f"{points.id} has a {lock} padlock; here it must be {wanted}."
        yield verdict(
            lock == wanted,
            f"{points.id} has a {lock} padlock.",
            bad,
            points,
            subject="padlock",
            clause="ESS-06-02 §6.1.1",
        )
    else:
        yield not_checked(
            f"The lock of {points.id} needs its padlock and the location's state.", points, subject="padlock"
        )
    assessed = points.reference
    what = (
        f"detection, unless {assessed} accepts its absence in a low speed yard"
        if assessed
        else "detection of both switches"
    )
    yield stated(points, Item.detected, what, "warning" if assessed else "error", "ESS-06-02 §6.1.2")


@rule("lockslide", each=every_points_end)
def lockslide(design: Design, points: Item) -> Iterator[Finding]:
    """A lockslide is removed only from points that are signalled for trailing moves alone, and only with approval."""
    turnout = design.turnout_of[points.id]
    if points.lockslide_removed:
        readers = facing_readers(design, turnout)
        bad = (
            f"{points.id} has no lockslide, but {readers[0].id if readers else ''} reads over it in the "
            "facing direction."
        )
        yield verdict(
            not readers,
            f"Nothing reads over {points.id} in the facing direction.",
            bad,
            points,
            clause="ESS-06-02 §8.1",
        )
        bad = f"{points.id} has no lockslide."
        yield verdict(
            bool(points.reference),
            f"{points.id} has its approval.",
            bad,
            points,
            subject="approval",
            clause="ESS-06-02 §8.3",
            cure="Give the approval as its reference.",
        )


@rule("clip-sign", each=every_point_set)
def clip_sign(design: Design, points: PointSet) -> Iterator[Finding]:
    """Points that must be clipped for an unsignalled facing move have the sign that says so."""
    sets = point_sets(design)
    run = max((rodding_run(design, frame, points)[0] for frame in sets.frames(points)), default=0.0)
    for end in points.ends:
        long_rodding = round(run, 3) > design.limits["clipping_rodding"].value and not facing_readers(
            design, design.turnout_of[end.id]
        )
        if end.lockslide_removed or (operation(end) == "mechanical" and end.fpl is False) or long_rodding:
            yield beside(design, end, "clip-points-sign", "adjacent", severity="warning")


@rule("back-drive", each=every_points_end)
def back_drive(design: Design, points: Item) -> Iterator[Finding]:
    """A turnout has the back-drives that its size calls for."""
    size = catalogue_name(points.size)
    if size and (needed := NOMINAL[size].back_drives):
        yield figure(points, Item.back_drives, Limit(needed, "", unit=f"for {size}"))
