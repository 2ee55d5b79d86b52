"""What a rule says about one place."""

from typing import Literal, NamedTuple

from msgspec import Struct

from designer.model.project import Waiver
from designer.model.track import Position

Severity = Literal["error", "warning", "not-checked", "info", "pass"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "not-checked", "info", "pass")


class Move(NamedTuple):
    """A way out: put this item here."""

    item: str
    to: Position


class Finding(Struct, frozen=True):
    """`place` is where to look, and `datum` is what it was measured from.

    `subject` tells apart findings of one rule about the same items. It holds no measurement, so that a finding keeps
    its identity while things move. `at_most` is true when `required` is a maximum.
    """

    severity: Severity
    message: str
    items: tuple[str, ...] = ()
    place: Position | None = None
    datum: Position | None = None
    measured: float | None = None
    required: float | None = None
    at_most: bool = False
    unit: str = "m"
    cure: Move | None = None
    subject: str = ""
    waiver: Waiver | None = None
    rule: str = ""
    clause: str = ""

    @property
    def key(self) -> str:
        return "/".join(filter(None, (self.rule, *self.items, self.subject)))

    @property
    def margin(self) -> float | None:
        """How much better than required; negative for a shortfall."""
        if self.measured is None or self.required is None:
            return None
        return round((self.measured - self.required) * (-1 if self.at_most else 1), 3) + 0.0
