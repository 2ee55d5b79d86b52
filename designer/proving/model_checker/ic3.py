"""IC3: learns clauses that hold for the first few steps, until some set of them holds for ever."""

import heapq

from designer.proving.model_checker.solver import Unrolling

Cube = frozenset[int]


class Ic3:
    """A cube is a set of states, given by literals of latches. Frame n excludes cubes unreachable in n steps."""

    def __init__(self, sat: Unrolling, bad: int) -> None:
        """`sat` is new, and its step 0 has any state."""
        circuit = self.circuit = sat.circuit
        self.sat, self.bad = sat, sat.at(bad)
        self.latches: list[int] = []
        while len(found := self.sat.loaded(circuit.latches)) > len(self.latches):
            self.latches = found
            for latch in found:
                self.sat.at(circuit.latches[latch])
        self.switches = [self.sat.fresh()]
        self.frames: list[set[Cube]] = [set()]
        for latch in self.latches:
            self.sat.add([-self.switches[0], -self.sat.at(latch)])

    def _next(self, literal: int) -> int:
        return self.sat.at(self.circuit.latches[literal & ~1] ^ literal & 1)

    def _state(self) -> Cube:
        return frozenset(latch if self.sat.value(latch) else latch + 1 for latch in self.latches)

    @staticmethod
    def _initial(cube: Cube) -> bool:
        return all(literal & 1 for literal in cube)

    def _blocked(self, cube: Cube, frame: int) -> Cube | None:
        """A part of the cube that the frame before cannot enter, or None with a predecessor as the solution."""
        sat, outside = self.sat, self.sat.fresh()
        sat.add([-outside, *(-sat.at(literal) for literal in cube)])
        if sat.solve([*self.switches[frame - 1 :], outside, *map(self._next, sorted(cube))]):
            self._predecessor, part = self._state(), None
        else:
            core = sat.core()
            part = frozenset(literal for literal in cube if self._next(literal) in core)
            if self._initial(part):
                part |= {min(literal for literal in cube if not literal & 1)}
        sat.add([-outside])
        return part

    def _exclude(self, cube: Cube, frame: int) -> None:
        for each in self.frames[1 : frame + 1]:
            each -= {other for other in each if cube <= other}
        self.frames[frame].add(cube)
        self.sat.add([-self.switches[frame], *(-self.sat.at(literal) for literal in cube)])

    def _block(self, state: Cube) -> bool:
        top = len(self.frames) - 1
        waiting = [(top, 0, state)]
        while waiting:
            frame, age, cube = waiting[0]
            if frame == 0 or self._initial(cube):
                return False
            if (part := self._blocked(cube, frame)) is None:
                heapq.heappush(waiting, (frame - 1, age - 1, self._predecessor))
                continue
            heapq.heappop(waiting)
            for literal in sorted(part):
                if literal in part and not self._initial(part - {literal}):
                    part = self._blocked(part - {literal}, frame) or part
            while frame < top and self._blocked(part, frame + 1):
                frame += 1
            self._exclude(part, frame)
        return True

    def deepen(self) -> bool | None:
        """Looks one step further. True is proved, False is violated, and None is not yet decided."""
        top = len(self.frames) - 1
        while self.sat.solve([self.switches[top], self.bad]):
            if not self._block(self._state()):
                return False
        self.switches.append(self.sat.fresh())
        self.frames.append(set())
        for frame in range(1, top + 1):
            for cube in sorted(self.frames[frame], key=sorted):
                if cube in self.frames[frame] and self._blocked(cube, frame + 1):
                    self._exclude(cube, frame + 1)
            if not self.frames[frame]:
                return True
        return None
