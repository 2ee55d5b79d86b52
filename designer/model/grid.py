"""Which Map Grid of Australia a project's coordinates are on."""

from typing import Annotated, Literal

from msgspec import Meta

from designer.errors import InputError
from designer.model.keywords import choose
from designer.model.track import Value

DATUMS = ("GDA2020", "GDA94")
ZONES = range(48, 59)


class Grid(Value, frozen=True):
    datum: Literal["GDA2020", "GDA94"]
    zone: Annotated[int, Meta(ge=ZONES[0], le=ZONES[-1])]


def grid_of(datum: str, zone: int) -> Grid:
    if zone not in ZONES:
        raise InputError(f"an MGA zone is from {ZONES[0]} to {ZONES[-1]}, not {zone}")
    return Grid("GDA94" if choose(datum, DATUMS, "datum") == "GDA94" else "GDA2020", zone)


def looks_like_mga(point: complex) -> bool:
    """Whether an easting and northing in metres could be in Australia."""
    return 1e5 < point.real < 9e5 and 5e6 < point.imag < 9e6
