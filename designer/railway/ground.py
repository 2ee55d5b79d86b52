"""The lines along which typed levels are joined up.

They follow from the shape of the track alone, and not from a normal lie, a use, or how the alignments were cut.
"""

import cmath
import math
from collections.abc import Sequence
from itertools import product

from designer.geometry.junctions import Junction
from designer.geometry.network import SAME_PLACE, Network
from designer.geometry.runs import Runs
from designer.model.track import Course, Position

_LOOK_AHEAD = 20.0


def ground_runs(network: Network, levels: Sequence[Position]) -> Runs:
    """Each carries on by the leg that keeps its curve, unless only the other leads to one of these levels."""
    levelled = _leading_to(network, levels)
    junctions = tuple(_smoothest_first(network, junction, levelled) for junction in network.junctions)
    return Runs(Network(network.index, network.work._replace(junctions=junctions)))


def _leading_to(network: Network, levels: Sequence[Position]) -> set[Course]:
    """The ports from which a train can come to one of these places."""
    on_track: dict[str, list[Position]] = {}
    for place in levels:
        on_track.setdefault(place.track, []).append(place)
    legs = {port: network.leg(port, 0.0, math.inf, None, True) for port in network.exits}
    feeding = {leg.arrival: port for port, leg in legs.items()}
    waiting = [port for port, leg in legs.items() if any(map(leg.holds, on_track.get(port.track, ())))]
    found = set(waiting)
    while waiting:
        earlier = {feeding[back] for back in network.exits[waiting.pop()] if back in feeding} - found
        found |= earlier
        waiting += earlier
    return found


def _smoothest_first(network: Network, junction: Junction, levelled: set[Course]) -> Junction:
    one, other = junction.sides
    if not one or not other or len(one) == len(other) == 1:
        return junction
    index, ports = network.index, (*one, *other)
    ahead = {port: _points_ahead(network, port) for port in ports}
    toe = index.pose(min(ports, key=lambda port: (network.leads.get(port, 0.0), len(one if port in one else other))))
    # A line that has a profile needs no levels, so it is not left for a branch that has some.
    has_profile = any(_has_profile(network, port) for port in ports)

    def roughness(pair: tuple[Course, Course]) -> tuple[int, float, list[tuple[float, float]]]:
        chords = (((a - toe.point) * (toe.point - b)) for a, b in product(ahead[pair[0]], ahead[pair[1]]))
        stray = min(abs(cmath.phase(chord / toe.tangent**2)) for chord in chords)
        places = sorted((round(point.real, 2), round(point.imag, 2)) for port in pair for point in ahead[port])
        return 0 if has_profile else sum(port not in levelled for port in pair), round(stray, 5), places

    first, second = min(product(one, other), key=roughness)
    return Junction(((first, *(p for p in one if p != first)), (second, *(p for p in other if p != second))))


def _points_ahead(network: Network, port: Course) -> list[complex]:
    """Where each path from a port has got to, a little way on."""
    legs = list(network.walk(port, _LOOK_AHEAD, lambda leg: leg.total >= _LOOK_AHEAD - SAME_PLACE, leaving=True))
    furthest = min(max(leg.total for leg in legs), _LOOK_AHEAD) - SAME_PLACE
    return [network.index.point(Position(leg.start.track, leg.end)) for leg in legs if leg.total >= furthest]


def _has_profile(network: Network, port: Course) -> bool:
    profile = network.index.tracks[port.track].profile
    return bool(profile) and profile[0].distance - 1 <= port.distance <= profile[-1].distance + 1
