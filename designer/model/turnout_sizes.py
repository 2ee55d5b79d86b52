"""The catalogue of turnout sizes."""

import math
import re
from functools import lru_cache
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


def _figures(text: str) -> tuple[float, ...]:
    return tuple(float(each) for each in re.findall(r"\d+(?:\.\d+)?", re.sub(r"(?i)\b1\s*(in|:|/)\s*", " ", text)))


@lru_cache(maxsize=1024)
def catalogue_name(text: str) -> str | None:
    """The size that `text` names. `Tangential 800:15` may also be written `800m - 1 in 15` or `R800 1:15`."""
    figures = _figures(re.sub(r"(?i)uic\s*60\s*b?|\(.*\)", "", text))
    alike = (name for name in NOMINAL if len(figures) > 1 and _figures(name) == figures)
    spelt = keyword(text).replace("-", "").removesuffix("s").replace("all", "")
    return next((name for name in NOMINAL if keyword(name).replace("-", "") == spelt), None) or next(alike, None)
