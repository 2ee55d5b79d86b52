"""One train: where it is, and how it moves while its driver changes nothing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from designer.interlocking.simulation.way import Mark, Part, Way
from designer.interlocking.tables.layout import Run
from designer.model.track import Course

EPSILON = 1e-6


@dataclass(eq=False)
class Train:
    """`nose` is how far it has run, counted from where its tail began. `speed` is the most that it will do, and
    `velocity` what it is doing, in m/s. It is slowing at `braking` m/s², and nothing matters before `next_event`."""

    name: str
    length: float
    speed: float
    way: Way
    nose: float
    velocity: float = 0.0
    braking: float = 0.0
    next_event: float = math.inf
    passed: int = 0
    """How many signals."""
    behind: set[Mark] = field(default_factory=set)
    """The marks that it has passed on the part that its nose is on."""
    waiting: str = ""
    stranded: bool = False
    """It will not move again."""

    @property
    def moving(self) -> bool:
        return self.velocity > 0

    @property
    def head(self) -> Course:
        leg = self.way.here.leg
        return Course(leg.start.track, leg.at(min(max(self.nose, leg.travelled), leg.total)), leg.start.direction)

    @property
    def marks(self) -> list[Mark]:
        return [mark for part in self.way.ahead for mark in part.marks if mark not in self.behind]

    @property
    def signals(self) -> list[Mark]:
        """Those ahead, as far as the driver has looked."""
        return [mark for mark in self.marks if mark.kind == "signal"]

    def under(self) -> Iterator[Part]:
        """From the nose back."""
        for number in reversed(range(self.way.entered)):
            if (part := self.way.parts[number]).leg.total <= self.nose - self.length:
                return
            yield part

    def runs(self, back: float = 0.0) -> list[Run]:
        """What it covers, leaving off `back` at each end."""
        found, tail = list[Run](), self.nose - self.length + back
        for leg in (part.leg for part in self.under()):
            first, last = max(tail, leg.travelled), min(self.nose - back, leg.total)
            if last > first:
                found.append(Run(leg.start.track, leg.at(first), leg.at(last), leg.start.direction))
        return found[::-1]

    def strand(self) -> None:
        self.stranded, self.velocity, self.braking = True, 0.0, 0.0

    def time_to(self, at: float) -> float:
        """Or until it stops, if that is sooner."""
        distance = at - self.nose
        left = self.velocity**2 - 2 * self.braking * distance
        return 2 * distance / (self.velocity + math.sqrt(left)) if left > 0 else self.velocity / self.braking

    def run(self, seconds: float) -> None:
        """The clock counts milliseconds, so a train may be due a little before a tick. It waits there."""
        seconds = min(seconds, self.time_to(self.next_event))
        self.nose = min(self.nose + (self.velocity - self.braking * seconds / 2) * seconds, self.next_event)
        self.velocity -= self.braking * seconds
        if self.braking and self.velocity**2 <= 2 * self.braking * EPSILON:
            self.velocity = 0.0
