"""Corners that no train could take, told apart from the ramps of a sketch and the chords of a tracing."""

import math
from collections.abc import Iterable

from designer.geometry.bends import SHORT, bends, folded
from designer.geometry.corners import Corner, corners, has_curves, leaving_angle
from designer.geometry.runs import Run
from designer.railway.assumptions import listed
from designer.railway.design import Design
from designer.railway.lines import line_at
from designer.rules.checking.finding import Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.verdicts import about_turnout, graded, or_exempt

_RAMP = 300.0
"""A turnout that is sketched with straights has its corners within this of the toe."""
_CHORD = 300.0
"""A corner that is further than this from any other is no part of a traced curve."""
_SKETCHED = math.radians(1)
"""A branch that leaves at more than this is not drawn as a true turnout."""
_MOST_NAMED = 5
_CURE = "Correct the track. Whatever is measured across it may be wrong."


@rule("track-corner")
def track_corner(design: Design) -> Verdicts:
    """Track has no corner or curve that a train could not take, beyond the slight corners of a sketch or a tracing."""
    found, summed = corners(design.laid.lines, design.limits["tightest_curve"].value), tight_bends(design)
    sharp = {run: _too_sharp(design, run, found.get(run, []), summed.get(run, [])) for run in found | summed}
    findings = [*(_of_run(design, run, own) for run, own in sharp.items() if own), *_steep_turnouts(design)]
    return or_exempt(findings, "No track has a corner that is too sharp.")


def tight_bends(design: Design) -> dict[Run, list[Corner]]:
    least = min(design.limits["corner"].value, design.limits["true_corner"].value)
    return bends(design.laid.lines, design.limits["tightest_curve"].value, least)


def described(design: Design, found: Iterable[Corner]) -> str:
    """The sharpest few, in order of chainage, and how many more there are."""

    def place(corner: Corner) -> tuple[str, float]:
        return corner.position.track, design.chainage(corner.position)

    ranked = sorted(found, key=lambda corner: (-round(corner.degrees, 1), place(corner)))
    named = [_shape_and_place(design, corner) for corner in sorted(ranked[:_MOST_NAMED], key=place)]
    return listed([*named, f"{len(ranked) - len(named)} more"] if len(ranked) > len(named) else named)


def _shape_and_place(design: Design, corner: Corner) -> str:
    shape = f"curve of radius {corner.radius:.0f} m" if corner.radius else f"corner of {corner.degrees:.1f}°"
    return f"a {shape} at {design.where(corner.position)}"


def _too_sharp(design: Design, run: Run, own: list[Corner], summed: list[Corner]) -> list[Corner]:
    network, anywhere, on_true_track = design.laid.lines, design.limits["corner"], design.limits["true_corner"]
    ends = {0.0: run.legs[0].start, run.length: run.legs[-1].arrival}
    turnouts = {station: network.branching[port] for station, port in ends.items() if port in network.branching}
    ramps = [station for station, turnout in turnouts.items() if leaving_angle(network, turnout) > _SKETCHED]
    is_curved = has_curves(network, run)

    def is_too_sharp(corner: Corner, others: Iterable[Corner]) -> bool:
        if corner.degrees > anywhere.value:
            return True
        if corner.degrees <= on_true_track.value:
            return False
        if not corner.radius and any(abs(corner.station - toe) <= _RAMP for toe in ramps):
            return False
        if is_curved:
            return True
        is_alone = all(abs(each.station - corner.station) > _CHORD for each in others)
        return is_alone and line_at(design, corner.position).running

    def round_about(bend: Corner) -> Iterable[Corner]:
        return (each for each in own if abs(each.station - bend.station) > bend.spread / 2 + SHORT)

    singles = [each for n, each in enumerate(own) if is_too_sharp(each, own[max(n - 1, 0) : n] + own[n + 1 : n + 2])]
    return folded(singles, [bend for bend in summed if is_too_sharp(bend, round_about(bend))])


def _of_run(design: Design, run: Run, sharp: list[Corner]) -> Finding:
    worst = max(sharp, key=lambda corner: corner.degrees)
    statement = f"{run.name} has {described(design, sharp)}, which no train could take."
    finding = Finding("warning", statement, place=worst.position, cure=_CURE, subject=run.name)
    curvature = max(1000 / corner.radius if corner.radius else 0.0 for corner in sharp)
    return graded(finding, -worst.degrees, -len(sharp), -curvature, -sum(corner.spread for corner in sharp))


def _steep_turnouts(design: Design) -> list[Finding]:
    angles = {each: round(math.degrees(leaving_angle(design.network, each)), 3) for each in design.network.turnouts}
    return [
        graded(
            about_turnout(
                design,
                "warning",
                f"The legs of {design.turnout_ids[turnout]} part at {angle:.1f}°, which is sharper than any turnout.",
                turnout,
                _CURE,
            ),
            -angle,
        )
        for turnout, angle in angles.items()
        if angle > design.limits["corner"].value
    ]
