"""Thousands of random histories of the logic. They only suggest what to try, and no result rests on them."""

import random
from collections.abc import Callable
from functools import partial, reduce
from operator import and_

from designer.interlocking.compiler.wiring import CLEAR, KEY
from designer.proving.model_checker.lanes import Lanes
from designer.proving.model_checker.scans import assignments, coil
from designer.proving.model_checker.solver import Limit
from designer.proving.properties.claims import REQUESTS, WAS, Claims, ran_out, running
from designer.proving.scan_model import MOST_SCANS

State = tuple[str, bool]
"""A bit or note, and its value."""

_LANES, _STEPS, _FOCUS = 4096, 60, 40
_EVERY = (1 << _LANES) - 1
_TRAINS = _EVERY // 255 * 15
"""Half of the histories keep trains moving along their routes."""
_ROUGH = _EVERY // 3
"""Every second history has failures and busy sections. The rest are calm enough for signals to clear."""


class Histories:
    """`scans` is the most that a settling took, or more than MOST_SCANS if one did not end."""

    def __init__(self, claims: Claims, limit: Limit) -> None:
        self.claims, self._chance, self.scans = claims, random.Random(0), 1
        self._lanes = lanes = Lanes(_LANES)
        self._reverse = {name: 0 for name, end in claims.layout.ends.items() if claims.key_in(end) in claims.field}
        self._steps: list[list[int]] = []
        self._columns: dict[State, list[int]] = {}
        for name in (*claims.field, *claims.notes):
            lanes.place(name)
        scan, note = lanes.compiled(assignments(claims.logic)), lanes.compiled(claims.notes.items())
        remembered = lanes.prefixed(WAS)
        values, counts = lanes.values, []
        for _ in range(_STEPS):
            limit.check()
            for then, now in remembered:
                values[then] = values[now]
            self._drive()
            counts.append(count := self._settle(scan))
            # If the longest settling is a common one, a longer one is likely to have been missed.
            self.scans = max(counts) + (4 * counts.count(max(counts)) > len(counts))
            if count > MOST_SCANS:
                return
            for name in claims.timers:
                lanes[running(name)] = lanes[name] ^ lanes[coil(name)]
            note()
            self._steps.append(values.copy())

    def _settle(self, scan: Callable[[], None]) -> int:
        """How many scans changed something."""
        for count in range(MOST_SCANS + 1):
            before = self._lanes.values.copy()
            scan()
            if self._lanes.values == before:
                return count
        return MOST_SCANS + 1

    def seen(self, states: tuple[State, ...]) -> bool:
        """Whether any history had them together."""
        for state in states:
            if state not in self._columns:
                place, flip = self._lanes.places[state[0]], 0 if state[1] else _EVERY
                self._columns[state] = [step[place] ^ flip for step in reversed(self._steps)]
        columns = [self._columns[state] for state in states]
        return all(map(any, columns)) and any(reduce(partial(map, and_), columns[1:], iter(columns[0])))

    def _rarely(self, halvings: int) -> int:
        value = _EVERY
        for _ in range(halvings):
            value &= self._chance.getrandbits(_LANES)
        return value

    def _drive(self) -> None:
        claims, lanes, taken = self.claims, self._lanes, 0
        requests = [bit for bit, (_, function) in claims.field.items() if function in REQUESTS]
        count = len(requests)
        for place, bit in self._chance.sample(list(enumerate(requests)), count):
            # Most histories keep to a few neighbouring requests, so that a large station is stirred as well as a small.
            near = (1 << _LANES * min(_FOCUS, count) // count) - 1 << _LANES * place // count
            near = (near | near >> _LANES) & self._rarely(min(_FOCUS, count).bit_length() - 1)
            lanes[bit] = (near | self._rarely(count.bit_length() + 1)) & ~taken
            taken |= lanes[bit]
        for name in claims.timers:
            lanes[ran_out(name)] = lanes[running(name)] & self._rarely(3) & (_EVERY // 15 * 3 | self._rarely(3))
            lanes[name] ^= lanes[ran_out(name)]
        for bit, (_, function) in claims.field.items():
            if function == CLEAR:
                lanes[bit] = lanes[bit] & ~(self._rarely(4) & (_ROUGH | self._rarely(2))) | self._rarely(1)
            elif function == KEY:
                lanes[bit] = _EVERY ^ self._rarely(6) & _ROUGH
            elif function not in REQUESTS:
                lanes[bit] = self._rarely(1)
        for note, section in claims.trains:
            lanes[claims.bit(section, CLEAR)] &= ~(lanes[note] & _TRAINS & ~self._rarely(2))
        for name in self._reverse:
            end = claims.layout.ends[name]
            normal, reverse = (lanes[claims.bit(name, f"{lie}WR")] for lie in "NR")
            by_hand = (
                self._rarely(3) if claims.layout.points[end.points].working == "hand" else self._rarely(7) & _ROUGH
            )
            self._reverse[name] = lying = (self._reverse[name] & ~normal | reverse) ^ by_hand
            for machine in end.machines:
                for lie, value in (("N", lying ^ _EVERY), ("R", lying)):
                    lanes[claims.bit(machine, f"{lie}KR")] = value & ~(self._rarely(5) & _ROUGH)
