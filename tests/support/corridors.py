"""Seeded lines of several train order locations, some of them close together."""

import math
import random
from functools import cache

from msgspec.structs import replace

from designer.editing.confirming import all_confirmed
from designer.editing.placement import propose, with_location
from designer.model.track import Position
from designer.railway.design import Design
from tests.support.layouts import item, project, straight, track

RADIUS, CENTRES = 232.0, 4.5
_TURN = math.acos(1 - CENTRES / 2 / RADIUS)
LEAD = 2 * RADIUS * math.sin(_TURN)
"""Along the line, from a toe to full centres."""
SHAPES = ("block", "siding", "loop", "goods", "headshunt", "junction", "yard")
_KINDS = {"goods": "loop", "headshunt": "loop", "yard": "siding"}


def lead(side):
    """A reverse curve that moves the track one centre to the left, or with -1 to the right."""
    return (RADIUS * _TURN, side / RADIUS), (RADIUS * _TURN, -side / RADIUS)


def _siding(name, start, heading, side, length):
    """It falls toward its points at 1 in 100, and ends at a buffer stop."""
    road = track(name, start, heading, *lead(side), length)
    levels = [item(f"{name} RL{n}", "level", name, at, level=100 + at / 100) for n, at in enumerate((0, road.length))]
    return [road], [item(f"{name} BS", "buffer-stop", name, road.length), *levels]


def _laid_out(shape, name, at, chance):
    """Its tracks, what the track engineer says of them, and its length along the main line."""
    side, length = chance.choice([1, -1]), chance.uniform(700, 1000)
    loop = track(f"{name} loop", at, 0, *lead(side), length, *lead(-side))
    if shape == "block":
        return [], [], 0.0
    if shape == "siding":
        return *_siding(f"{name} siding", at, chance.choice([0, math.pi]), side, 300), 0.0
    if shape == "yard":
        one, one_said = _siding(f"{name} one", at, 0, side, 400)
        two, two_said = _siding(f"{name} two", at + LEAD + chance.choice([5, 90]) + side * CENTRES * 1j, 0, side, 200)
        return one + two, one_said + two_said, 0.0
    if shape == "junction":
        return [track(f"{name} branch", at, 0, (120, side / RADIUS), 4500)], [], 0.0
    if shape == "loop":
        return [loop], [], length + 2 * LEAD
    if shape == "goods":
        goods, said = _siding(f"{name} goods", at + 200 + side * CENTRES * 1j, 0, side, 250)
        return [loop, *goods], said, length + 2 * LEAD
    road = straight(f"{name} loop", at - 100 + side * CENTRES * 1j, at + length + 2 * LEAD + 100 + side * CENTRES * 1j)
    links = [
        track(f"{name} in", at, 0, *lead(side)),
        track(f"{name} out", at + LEAD + length + side * CENTRES * 1j, 0, *lead(-side)),
    ]
    stops = [item(f"{name} BS{n}", "buffer-stop", road.name, end) for n, end in enumerate((0, road.length))]
    return [road, *links], stops, length + 2 * LEAD


def bare(seed, count=3):
    """The track, and for each location its name, place and facts."""
    chance, at, tracks, said, places = random.Random(seed), 4500.0, [], [], []
    system = chance.choice(["TOW", "TOW", "ATMS"])
    for number in range(count):
        name, shape = ("Alpha", "Beta", "Gamma", "Delta")[number], SHAPES[(seed + 3 * number) % len(SHAPES)]
        own, facts, length = _laid_out(shape, name, at, chance)
        tracks, said = tracks + own, said + [replace(each, location=name) for each in facts]
        braking = str(chance.choice([1200, 2100, 2800]))
        row = {"kind": _KINDS.get(shape, shape), "system": system, "state": "SA", "braking_distance": braking}
        places.append((name, Position("Main", at + length / 2), row))
        at += length + chance.choice([1400, 2200, 3900, 5000, 9000])
    return project([straight("Main", 0, at + 4500), *tracks], *said), places


@cache
def placed(seed):
    """Each location is marked, and then each is equipped, in no particular order."""
    whole, places = bare(seed)
    for name, position, facts in places:
        whole = with_location(whole, name, position, **facts)
    problems = []
    for name, *_ in random.Random(seed).sample(places, len(places)):
        proposal = propose(Design(whole), name)
        whole, problems = whole.with_items(proposal.items), [*problems, *proposal.problems]
    return whole, problems


@cache
def compliant(seed):
    """With the facts that only the designer knows."""
    whole, _ = placed(seed)
    facts = {
        "points": {"size": "53 kg other", "fpl": True, "detected": True},
        "catch-points": {"detected": True},
        "light-indicator": {"sighting_distance": 2500.0},
    }
    return all_confirmed(whole.with_items(each.with_details(**facts.get(each.type, {})) for each in whole.items))
