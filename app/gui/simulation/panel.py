"""The simulate panel: the clock, buttons for what was clicked, and the log."""

from collections.abc import Callable
from functools import partial
from itertools import count

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QMessageBox, QPlainTextEdit, QPushButton, QVBoxLayout, QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.qt.background import with_progress
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.prompts import choose_file, reporting, sentence, tell
from app.gui.qt.widgets import NumberEdit, button, choice, label
from app.gui.simulation import controls
from app.gui.simulation.run import Run
from app.gui.simulation.timeline import TimelinePanel
from designer.errors import InputError
from designer.interlocking.simulation.field import AT_STOP, Simulation
from designer.interlocking.tables.control_tables import control_tables
from designer.model.equipment import Item
from designer.model.numbers import plain
from designer.model.track import Position
from designer.storage.files import read_bytes, write_atomically
from drawings.plans.composing.live_marks import simulation_plan
from drawings.readers.text import decode_text

_SPEEDS = (1, 5, 20, 100)
_KIND = "Scenarios (*.txt);;All files (*)"


class SimulatePanel(QWidget):
    started = Signal()

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas, self.document, self.timeline = canvas, canvas.document, TimelinePanel()
        self.diagram = QWidget()
        """The window shows it in place of the plan while the simulation is open."""
        self.run: Run | None = None
        self.live = False
        """Whether the run is of the project as it now is. The last run's record is kept even when it is not."""
        self.subject: Item | Position | None = None
        self.buttons: dict[str, QPushButton] = {}
        self._offered: dict[str, Callable[[], object]] = {}

        self.go = button("Run", self._toggle_clock, "Start or pause the clock")
        self.step = button("Step", self._step, "One second")
        self.speed = choice((f"×{speed}" for speed in _SPEEDS), tooltip="How fast the clock runs")
        self.speed.currentIndexChanged.connect(self._refresh)
        self.time, self.about = label(wrap=False), label()
        self.about.setStyleSheet("font-weight: bold")
        self.log = QPlainTextEdit(readOnly=True, maximumBlockCount=2000)
        self.restart = button("Restart", self.start, "All sections clear, points normal and signals at stop")
        self.save = button("Save run…", self._save, "As a scenario")
        self.replay = button("Replay…", self._replay, "A scenario, from the start")
        self._grid, column = QGridLayout(), QVBoxLayout(self)
        column.setContentsMargins(3, 3, 3, 3)
        rows = [QHBoxLayout(), QHBoxLayout()]
        for row, widgets in zip(
            rows, ((self.go, self.step, self.speed, self.time), (self.restart, self.save, self.replay)), strict=True
        ):
            for widget in widgets:
                widget.setMinimumWidth(48)
                row.addWidget(widget)
        column.addLayout(rows[0])
        column.addWidget(self.about)
        column.addLayout(self._grid)
        column.addWidget(self.log, 1)
        column.addLayout(rows[1])
        self.document.changed.connect(self.stop)
        self._refresh()

    def start(self) -> bool:
        self.stop()
        design = self.document.design
        simulation = with_progress(self, "Making the interlocking", lambda: Simulation(control_tables(design)))
        if simulation is None:
            return False
        self.run, self.live = Run(self, simulation), True
        self.log.setPlainText("\n".join(simulation.tables.notes))
        self.run.logged.connect(self.log.appendPlainText)
        self.run.alerted.connect(self._pop_up)
        self.run.changed.connect(self._refresh)
        self.timeline.follow(self.run)
        self._refresh()
        self.started.emit()
        return True

    def stop(self) -> None:
        if self.run and self.live:
            self.run.clock.stop()
            self.live, self.subject = False, None
            self.canvas.show_over("simulation", None)
            self._refresh()

    def play(self, scenario: list[str]) -> None:
        """From the start."""
        if self.start() and self.run:
            self.run.clock.start()
            self.run.replay(scenario)

    def choose(self, subject: Item | Position | None) -> None:
        self.subject = subject
        self._refresh()

    def _step(self) -> None:
        if self.run:
            self.run.advance(1)

    def _toggle_clock(self) -> None:
        if self.live or self.start():
            assert self.run
            self.run.clock.stop() if self.run.clock.isActive() else self.run.clock.start()
            self._refresh()

    def _refresh(self) -> None:
        run = self.run if self.live else None
        self.go.setText("Pause" if run and run.clock.isActive() else "Run")
        self.step.setEnabled(run is not None)
        self.save.setEnabled(self.run is not None)
        self.time.setText(f"{run.simulation.seconds:.1f} s" if run else "")
        self.about.setText(self._describe(run.simulation) if run else "Choose Simulate (F5) to work the interlocking.")
        self._offer(self._actions(run) if run else {})
        if run:
            run.speed = _SPEEDS[self.speed.currentIndex()]
            self.canvas.show_over("simulation", simulation_plan(run.simulation))

    def _describe(self, simulation: Simulation) -> str:
        subject = self.subject
        if not isinstance(subject, Item):
            return self.document.design.where(subject) if subject else "Click a signal, points or a track."
        end = simulation.layout.end_of.get(subject.id)
        owners = [subject.id, *([end.name, end.points] if end else [])]
        shown = {
            kind: simulation.shows(kind, name)
            for owner in reversed(owners)
            for kind, name in simulation.wiring.displays
            if name == owner
        }
        states = [
            state if kind in ("signal", "locking") else f"{kind} {state}"
            for kind, state in shown.items()
            if state != "off"
        ]
        return f"{subject.kind.title} {subject.id}" + (f": {', '.join(states)}" if states else "")

    def _actions(self, run: Run) -> dict[str, Callable[[], object]]:
        subject, simulation = self.subject, run.simulation
        if subject is None:
            return {}
        steps = (
            controls.for_item(simulation, subject)
            if isinstance(subject, Item)
            else controls.for_track(simulation, subject)
        )
        actions: dict[str, Callable[[], object]] = {text: partial(run.do, *step) for text, step in steps.items()}
        if isinstance(subject, Position):
            return actions | {"Add train…": partial(self._add_train, run, subject)}
        for kind in ("signal", "indicator"):
            if (kind, subject.id) in simulation.wiring.displays:
                aspect = simulation.shows(kind, subject.id)
                actions["Expect this"] = partial(run.do, "expect", kind, subject.id, aspect)
                if aspect in AT_STOP:
                    actions["Why at stop?"] = lambda: run.log(
                        f"{subject.id} is at stop: {'; '.join(simulation.why_at_stop(subject.id))}."
                    )
        return actions

    def _offer(self, actions: dict[str, Callable[[], object]]) -> None:
        """Buttons are made again only when their texts change, so that one can be pressed while the clock runs."""
        self._offered = actions
        if list(actions) == list(self.buttons):
            return
        for old in self.buttons.values():
            self._grid.removeWidget(old)
            old.hide()
            old.deleteLater()
        self.buttons = {text: button(text.replace("&", "&&"), partial(self._act, text)) for text in actions}
        for number, each in enumerate(self.buttons.values()):
            self._grid.addWidget(each, *divmod(number, 2))
            each.show()

    def _act(self, text: str) -> None:
        self._offered[text]()

    def _add_train(self, run: Run, tail: Position) -> None:
        design = self.document.design
        dialog = FormDialog(self, "Add train", f"Its tail is at {design.where(tail)}. It obeys signals and indicators.")
        direction = dialog.add("Direction", choice(("down", "up")))
        length = dialog.add("Length, m", NumberEdit("length", 150, low=10, high=5000))
        speed = dialog.add("Speed, km/h", NumberEdit("speed", 40, "0 leaves it standing", high=300))
        if dialog.ask(lambda: (length.value(), speed.value())):
            name = next(name for number in count(1) if (name := f"Train{number}") not in run.simulation.trains.all)
            run.do(
                "train",
                name,
                tail.track,
                plain(design.chainage(tail), 3),
                direction.currentText(),
                plain(length.value()),
                plain(speed.value()),
            )

    def _pop_up(self, text: str) -> None:
        box = QMessageBox(QMessageBox.Icon.Warning, "Simulation", "", QMessageBox.StandardButton.Ok, self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(text)
        box.setModal(False)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.show()

    def _save(self) -> None:
        if self.run and (path := choose_file(self, "Save run", _KIND, "scenario.txt")):
            with reporting(self):
                write_atomically(path, (self.run.scenario or "# Nothing was done.\n").encode())

    def _replay(self) -> None:
        if path := choose_file(self, "Replay", _KIND):
            try:
                self.play(decode_text(read_bytes(path), path, []).splitlines())
            except InputError as error:
                tell(self, sentence(InputError(error.cause, path)))
