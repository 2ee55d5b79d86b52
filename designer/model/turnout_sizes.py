"""The catalogue of turnout sizes."""

import math
from typing import Annotated

import msgspec

import resources
from designer.model.keywords import keyword


class TurnoutSize(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """An arc of `radius` from the toe to an angle of 1 in `rate`, then a straight."""

    radius: Annotated[float, msgspec.Meta(ge=30, le=20_000)]
    rate: Annotated[float, msgspec.Meta(ge=3, le=100)]
    back_drives: int | None = None

    @property
    def angle(self) -> float:
        return math.atan(1 / self.rate)


NOMINAL = msgspec.convert(resources.table("turnouts"), dict[str, TurnoutSize])
USUAL = "Tangential 300:12"


def catalogue_name(text: str) -> str | None:
    """The size that `text` names, whatever its letter case or spacing."""
    return next((name for name in NOMINAL if keyword(name) == keyword(text)), None)
