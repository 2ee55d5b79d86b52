"""The outputs that no other property reads. Real lamps and relays follow each of them, whatever the panel shows."""

from designer.interlocking.compiler.wiring import RELEASE
from designer.interlocking.logic.equations import any_, not_
from designer.proving.properties.claims import Claim, Claims
from designer.proving.properties.signal_claims import SignalClaims
from designer.proving.properties.trains import Trains


def output_claims(signals: SignalClaims, trains: Trains) -> None:
    """Make these last, since they cover whatever is left."""
    claims = signals.claims
    _aspects(signals)
    _indications(signals)
    _free_lights(claims, trains)
    _strangers(claims)


def _aspects(signals: SignalClaims) -> None:
    claims = signals.claims
    for (kind, owner), display in claims.wiring.displays.items():
        if kind != "signal" or display.rest != "stop":
            continue
        own, proceed = [each for each in signals.authorities if each.signal.id == owner], signals.proceed(owner)
        for aspect, bit in display.aspects[:-1]:
            lit = bit in claims.logic.equations and bit
            claims.never(f"{owner} lights no aspect unless it shows proceed", "ESS-06-02 §5.2", lit, not_(proceed))
            name = f"{owner} shows a main or a call-on aspect only for a route of that kind"
            for each in own:
                if aspect == "call-on":
                    claims.never(name, "", each.given, not_(lit) if each.permissive else lit)
                elif each.shunt:
                    claims.never(name, "", each.given, lit)


def _indications(signals: SignalClaims) -> None:
    claims = signals.claims
    for route in claims.tables.routes:
        display, bit = claims.wiring.displays.get(("indication", route.entry)), claims.bit(route.name, "HR")
        if display and bit in claims.logic.equations and any(bit == own for _, own in display.aspects):
            name = f"{route.entry} indicates only the route that its points lie for"
            claims.never(name, "ESS-06-02 §5.2", bit, not_(signals.given(route)))


def _free_lights(claims: Claims, trains: Trains) -> None:
    """A light that says that points are free invites somebody to move them."""
    needed: dict[str, list[str]] = {}
    for move in trains.moves:
        for passage in move.authority.path.passages:
            needed.setdefault(passage.end.points, []).append(move.may_reach[move.stage(passage)])
    for points in claims.layout.points.values():
        owners = [end.name for end in points.ends] if points.split else [points.name]
        free = any_(*(claims.lit("locking", owner, "free") for owner in owners))
        name = f"{points.name} are shown free only when they may be moved"
        if points.working != "hand":
            wanted = any_(not_(claims.clear(*(end.section for end in points.ends))), *needed.get(points.name, ()))
            claims.never(name, "ESS-06-02 §9.2", free, wanted)
        else:
            claims.never(name, "ESS-06-02 §9.2", free, not_(claims.bit(points.name, RELEASE)))


def _strangers(claims: Claims) -> None:
    known = set(claims.wiring.logic.outputs) | {
        bit for each in claims.wiring.displays.values() for _, bit in each.aspects
    }
    for bit in (bit for bit in claims.logic.outputs if bit not in known):
        name = f"Output {bit} is safe"
        claims.all[name] = Claim(
            name,
            "",
            doubts=[f"Nothing in the layout is driven by {bit}. Say what it drives, with --names, or take it out."],
        )
