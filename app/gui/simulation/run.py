"""One run of the simulation: its clock, its record and the history of its bits."""

from collections import deque
from collections.abc import Iterable
from itertools import zip_longest

from PySide6.QtCore import QObject, QTimer, Signal

from app.gui.qt.prompts import sentence
from designer.errors import InputError
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import Director, line_of, words_of
from designer.model.numbers import parse_number, plain

TICK = 100
"""Milliseconds of real time."""


class Run(QObject):
    changed = Signal()
    logged = Signal(str)
    alerted = Signal(str)

    def __init__(self, parent: QObject, simulation: Simulation) -> None:
        super().__init__(parent)
        self.simulation, self._director = simulation, Director(simulation)
        self.speed = 1.0
        self.history: dict[str, list[tuple[float, bool]]] = {}
        """For each bit, the seconds at which it took each value."""
        self.refusal = ""
        """Why the last step was not taken, if it was not."""
        self._state: list[bool] = []
        self._steps: list[str] = []
        self._recorded_to = 0.0
        self._queue: deque[list[str]] = deque()
        self._waiting = 0.0
        self._told = self._harmed = 0
        self.clock = QTimer(self, interval=TICK)
        self.clock.timeout.connect(lambda: self.advance(self.speed * TICK / 1000))
        simulation.on_change = self._remember
        self._remember()

    def _remember(self) -> None:
        bits, now = self.simulation.bits, self.simulation.seconds
        before, self._state = self._state, bits.state
        if self._state != before:  # On most ticks nothing changes, and a corridor has 30,000 bits.
            for name, value, was in zip_longest(bits.index, self._state, before):
                if value != was:
                    self.history.setdefault(name, []).append((now, value))

    def _elapsed(self) -> list[str]:
        gap = round(self.simulation.seconds - self._recorded_to, 3)
        return [f"wait {plain(gap)}"] if gap else []

    @property
    def scenario(self) -> str:
        return "".join(f"{step}\n" for step in (*self._steps, *self._elapsed()))

    def log(self, text: str) -> None:
        self.logged.emit(f"{self.simulation.seconds:.1f} s  {text}")

    def do(self, *words: str) -> None:
        """Carries out a step, and records it unless it is not a step at all."""
        step, elapsed = line_of(*words), self._elapsed()
        try:
            result = self._director.perform(list(words))
        except InputError as error:
            self.refusal = f"{step}: {sentence(error)}"
            self.log(self.refusal)
            self.stop_replay()
        else:
            self._steps += [*elapsed, step]
            self._recorded_to = self.simulation.seconds
            self.refusal = f"{step}: {'FAILED' if words[0] == 'expect' else 'refused'}: {result}" if result else ""
            self.log(self.refusal or step)
        self._report()

    def replay(self, lines: Iterable[str]) -> None:
        self._queue = deque(filter(None, map(words_of, lines)))
        self.advance(0)

    def stop_replay(self) -> None:
        self._queue.clear()
        self._waiting = 0.0

    def advance(self, seconds: float) -> None:
        """Runs the clock, and any steps being replayed as their time comes."""
        try:
            replaying = bool(self._queue or self._waiting)
            while self._queue or self._waiting:
                if self._waiting:
                    passed = min(self._waiting, seconds)
                    self.simulation.wait(passed)
                    self._waiting, seconds = round(self._waiting - passed, 3), seconds - passed
                    if self._waiting:
                        break
                elif (words := self._queue.popleft())[0].lower() == "wait" and len(words) == 2:
                    self._waiting = max(round(parse_number(words[1].removesuffix("s"), "."), 3), 0.0)
                else:
                    self.do(*words)
            if not replaying:
                self.simulation.wait(seconds)
            elif not (self._queue or self._waiting):
                self.clock.stop()
                self.log("The replay has ended.")
        except InputError as error:
            self.clock.stop()
            self.stop_replay()
            self.log(sentence(error))
        self._report()

    def _report(self) -> None:
        simulation = self.simulation
        harm, news = simulation.incidents[self._harmed :], simulation.messages[self._told :]
        self._harmed, self._told = len(simulation.incidents), len(simulation.messages)
        if harm:
            self.clock.stop()
        for text in (*harm, *news):
            self.log(text)
            self.alerted.emit(text)
        self.changed.emit()
