"""Beside the diagram: the clock, buttons for what was clicked, and the log."""

from collections.abc import Callable
from functools import partial
from itertools import count

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QMenu,
    QMessageBox,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from app.gui.canvas.canvas import Canvas
from app.gui.qt.background import with_progress
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.prompts import choose_file, reporting, sentence, tell
from app.gui.qt.widgets import NumberEdit, button, choice, label
from app.gui.simulation import controls
from app.gui.simulation.diagram import Diagram
from app.gui.simulation.mimic import Mimic
from app.gui.simulation.run import Run
from app.gui.simulation.timeline import TimelinePanel
from app.gui.simulation.wording import Subject, describe, why_at_stop
from designer.errors import InputError
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.tables.control_tables import control_tables
from designer.model.equipment import Item
from designer.model.numbers import plain
from designer.model.track import Position
from designer.storage.files import read_bytes, write_atomically
from drawings.readers.text import decode_text

_SPEEDS = (1, 5, 20, 100)
_MOST_NOTES = 8
_MANY_NOTES = "The control tables have {} notes, among them anything that is not checked. Read them in Control tables."
_ALERT = "Alert"
_KIND = "Scenarios (*.txt);;All files (*)"


class SimulatePanel(QWidget):
    started = Signal()
    abandoned = Signal()
    """A run could not be started, or the user would not wait for it."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.document, self.timeline = canvas.document, TimelinePanel()
        self.diagram = Diagram()
        """The window shows it in place of the plan while the simulation is open."""
        self.run: Run | None = None
        self.live = False
        """Whether the run is of the project as it now is. The last run's record is kept even when it is not."""
        self.buttons: dict[str, QPushButton] = {}
        self._offered: dict[str, Callable[[], object]] = {}

        self.go = button("Run", self._toggle_clock, "Start or pause the clock")
        self.step = button("Step", self._step, "One second")
        self.speed = choice((f"×{speed}" for speed in _SPEEDS), tooltip="How fast the clock runs")
        self.speed.currentIndexChanged.connect(self._refresh)
        self.time, self.about, self.why = label(wrap=False), label(), label()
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
        column.addWidget(self.why)
        column.addLayout(self._grid)
        column.addWidget(self.log, 1)
        column.addLayout(rows[1])
        self.document.changed.connect(self.stop)
        self.document.opened.connect(self._forget)
        self.document.selected.connect(self._follow_selection)
        self.diagram.chosen.connect(self.choose)
        self.diagram.menu_asked.connect(self._show_menu)
        self._refresh()

    def start(self) -> bool:
        """A fresh run, with its clock going."""
        self.stop()
        design, known, made = self.document.design, self.diagram.mimic, None

        def make() -> tuple[Simulation, Mimic]:
            simulation = Simulation(control_tables(design))
            return simulation, known if known and known.design is design else Mimic(simulation)

        with reporting(self):
            made = with_progress(self, "Making the interlocking", make)
        if made is None:
            self.abandoned.emit()
            return False
        simulation, mimic = made
        self._drop_run()
        self.run, self.live = Run(self, simulation), True
        notes = simulation.tables.notes
        self.log.setPlainText("\n".join(notes) if len(notes) <= _MOST_NOTES else _MANY_NOTES.format(len(notes)))
        self.run.logged.connect(self.log.appendPlainText)
        self.run.alerted.connect(self._pop_up)
        self.run.changed.connect(self._refresh)
        self.timeline.follow(self.run)
        self.diagram.show_run(self.run, mimic)
        self.run.clock.start()
        self._refresh()
        self.started.emit()
        return True

    def stop(self) -> None:
        if self.run and self.live:
            self.run.clock.stop()
            self.live = False
            self.diagram.show_run(None)
            self._refresh()

    def play(self, scenario: list[str]) -> None:
        """From the start."""
        if self.start() and self.run:
            self.run.replay(scenario)

    def choose(self, subject: Subject | None) -> None:
        self.diagram.subject = subject
        if self.run:
            self.run.refusal = ""
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.diagram.escape()
        else:
            super().keyPressEvent(event)

    def _drop_run(self) -> None:
        if self.run:
            self.run.deleteLater()
        self.run = None
        for box in self.findChildren(QMessageBox, _ALERT):
            box.close()

    def _forget(self) -> None:
        """Nothing of one project's run belongs in the next."""
        self.stop()
        self._drop_run()
        self.log.clear()
        self.timeline.forget()
        self.diagram.forget()
        self._refresh()

    def _follow_selection(self) -> None:
        """So that the search box and the tables find things on the panel too."""
        if self.live and len(names := self.document.selection.items) == 1:
            item = self.document.design.items[min(names)]
            self.choose(item.position if item.track and item.kind.group == "Train detection" else item)
            self.diagram.reveal(item)

    def _step(self) -> None:
        if self.run:
            self.run.advance(1)

    def _toggle_clock(self) -> None:
        if self.run and self.live:
            self.run.clock.stop() if self.run.clock.isActive() else self.run.clock.start()
            self._refresh()
        else:
            self.start()

    def _refresh(self) -> None:
        run, subject = self.run if self.live else None, self.diagram.subject
        self.go.setText("Pause" if run and run.clock.isActive() else "Run")
        self.step.setEnabled(run is not None)
        self.save.setEnabled(self.run is not None)
        self.time.setText(f"{run.simulation.seconds:.1f} s" if run else "")
        if run:
            run.speed = _SPEEDS[self.speed.currentIndex()]
            self.about.setText(describe(run.simulation, subject) if subject else "Click a signal, points or a track.")
        else:
            self.about.setText("Choose Simulate (F5) to work the interlocking.")
        self.why.setText(why_at_stop(run.simulation, subject) if run else "")
        self.why.setVisible(bool(self.why.text()))
        self._offer(self._actions(run) if run else {})
        self.diagram.update()

    def _actions(self, run: Run) -> dict[str, Callable[[], object]]:
        subject, simulation = self.diagram.subject, run.simulation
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
                actions["Expect this"] = partial(self._expect, run, kind, subject.id)
        return actions

    def _expect(self, run: Run, kind: str, name: str) -> None:
        """Its aspect, and its indication if it has any."""
        indication = run.simulation.wiring.displays.get(("indication", name))
        for each in (kind, "indication") if indication and indication.aspects else (kind,):
            run.do("expect", each, name, run.simulation.shows(each, name))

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

    def _show_menu(self, at: QPoint) -> None:
        if self._offered:
            menu = QMenu(self.diagram)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            for text, act in self._offered.items():
                menu.addAction(text.replace("&", "&&")).triggered.connect(lambda _=False, act=act: act())
            menu.popup(at)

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
        box.setObjectName(_ALERT)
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
