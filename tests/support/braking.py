"""Trains whose tables come from a closed form, and lines with a profile."""

from msgspec.structs import replace

from designer.model.brakes import BrakeTable
from designer.model.track import Level
from designer.railway.design import Design
from tests.support.layouts import item, project, straight

GRAVITY = 9.81
SPEEDS = tuple(map(float, range(10, 121, 10)))
GRADES = (-25.0, -20.0, -15.0, -10.0, -5.0, 0.0, 5.0, 10.0, 15.0, 20.0, 25.0)


def closed_form(speed, grade=0.0, rate=0.3, delay=0.0):
    """Metres, for a train that coasts for `delay` seconds and then brakes evenly."""
    start, pull = speed / 3.6, GRAVITY * grade / 1000
    coasted = start - pull * delay
    return (start + coasted) / 2 * delay + coasted**2 / 2 / (rate + pull)


def train(name="Goods", length=1000.0, rate=0.3, delay=0.0, **fields):
    rows = tuple(tuple(round(closed_form(speed, grade, rate, delay), 3) for grade in GRADES) for speed in SPEEDS)
    return BrakeTable(name, SPEEDS, GRADES, rows, length, **fields)


def table_csv(*trains):
    cells = ((t, s, g, d) for t in trains for s, row in zip(t.speeds, t.distances) for g, d in zip(t.grades, row))  # noqa: B905
    return "train,speed,grade ‰,distance\n" + "".join(f"{t.name},{s},{g},{d}\n" for t, s, g, d in cells)


def graded(track, *levels):
    """Each level is a distance and a height. One number alone is an even grade, per mille, toward Down."""
    if isinstance(levels[0], int | float):
        levels = ((0, 500), (track.length, 500 + levels[0] * track.length / 1000))
    return replace(track, profile=tuple(Level(float(distance), float(height)) for distance, height in levels))


def line(*levels, length=20_000):
    return [graded(straight("Main", 0, length), *levels)]


def speed(value, distance=0, direction=None, track="Main", name=""):
    return item(name or f"V{track}{distance}{direction or ''}", "speed", track, distance, direction, speed=value)


def running(tracks, *items, trains=None):
    """A project in which these trains are nominated."""
    trains = trains or [train()]
    row = item("SET", "settings", trains=", ".join(each.name for each in trains))
    return replace(project(tracks, row, *items), brakes=tuple(trains))


def railway(tracks, *items, trains=None):
    return Design(running(tracks, *items, trains=trains))
