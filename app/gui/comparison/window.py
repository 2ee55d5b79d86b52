"""The window that shows two drawings or projects against each other."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from app.gui.comparison.change_list import ChangeList
from app.gui.comparison.pane import Camera, Layer, Pane
from app.gui.comparison.picking_dialog import pick_points
from app.gui.qt.background import with_progress
from app.gui.qt.prompts import choose_file, reporting, sentence, tell
from app.gui.qt.widgets import button, choice, label, named
from designer.errors import InputError
from designer.storage.files import write_atomically
from drawings.comparing.books.comparison import RegistrationError
from drawings.comparing.files import Picked, kind_of
from drawings.comparing.overlay import Box, Overlay
from drawings.comparing.review import Review
from forms.markup import rendered_markup

ToJob = Callable[[list[tuple[str, str]]], None]
MODES = ("Overlay", "Side by side", "Swipe")
_KINDS = "Drawings and projects (*.dxf *.pdf *.png *.jpg *.jpeg *.tif *.tiff *.bmp *.lineside);;All files (*)"
_SURROUNDINGS = 220
"""Pixels of the picture shown around a change."""


def open_comparison(parent: QWidget, to_job: ToJob) -> None:
    """`to_job` is given each change's description, with its decision or an empty text."""
    old = choose_file(parent, "Compare: the old drawing or project", _KINDS)
    new = old and choose_file(parent, f"Compare {old.name} with: the new drawing or project", _KINDS)
    if old and new:
        _open(parent, old, new, {}, to_job)


def _open(parent: QWidget, old: Path, new: Path, picked: Picked, to_job: ToJob) -> bool:
    def compare(points: Picked) -> Overlay:
        return Overlay(Review(old, new, points))

    try:
        while True:
            try:
                overlay = with_progress(parent, f"Comparing {old.name} with {new.name}…", partial(compare, picked))
                break
            except RegistrationError as error:
                why = f"Page {error.page} of {new.name} has not been compared: {error.cause}."
                if not (pairs := pick_points(parent, old, new, (error.old_page, error.page), why)):
                    return False
                picked = {**picked, error.page: pairs}
        if overlay and picked:
            overlay.review.sidecar.save(picked, {})
    except InputError as error:
        tell(parent, sentence(error))
        return False
    if overlay:
        window = ComparisonWindow(parent, overlay, to_job)
        window.show()
        window.turn_to(0)
    return overlay is not None


class ComparisonWindow(QWidget):
    def __init__(self, parent: QWidget, overlay: Overlay, to_job: ToJob) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.overlay, self.review, self._to_job, self._owner = overlay, overlay.review, to_job, parent
        self.setWindowTitle(f"{self.review.old.name} against {self.review.new.name}")
        self._layers: list[Layer] = []
        self._page = -1
        camera = Camera(self)
        self.pane, self.beside = Pane("Drawing", camera), Pane("New drawing", camera)
        self.changes, self.status = ChangeList(self.review), label()
        self.mode = named(choice(MODES, tooltip="How the two are shown (Ctrl+1, Ctrl+2, Ctrl+3)"), "View")
        self.pages = named(choice(page.title for page in overlay.pages), "Page")
        self.pages.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.buttons = {
            text: button(text, act, tooltip)
            for text, act, tooltip in (
                ("Zoom in", lambda: self.pane.zoom(1.5), "Or turn the wheel. Drag to pan"),
                ("Zoom out", lambda: self.pane.zoom(1 / 1.5), "Or turn the wheel"),
                ("Fit", self.pane.fit, "Show the whole page (Ctrl+0)"),
                ("Pick points…", self._pick, "Line up this page by points that you pick"),
                ("Notes", self._notes, "How the two were lined up, and what was not compared"),
                ("Export PDF…", partial(self._export, "pdf"), "The marked-up correlation copy"),
                ("Export DXF…", partial(self._export, "dxf"), "The marked-up correlation copy"),
                ("Add to job", self._add_to_job, "Record each change as a discrepancy of the job"),
            )
        }
        self._lay_out()
        self.buttons["Add to job"].setEnabled(bool(self.review.entries))
        self.buttons["Notes"].setEnabled(bool(self.review.notes))
        if "picture" not in (kind_of(self.review.old), kind_of(self.review.new)):
            self.buttons["Pick points…"].hide()
        self.mode.currentIndexChanged.connect(self._arrange)
        self.pages.activated.connect(self.turn_to)
        self.changes.stepped.connect(self._follow)
        keys: dict[str, Callable[[], object]] = {
            "F3": partial(self.changes.step, 1),
            "Shift+F3": partial(self.changes.step, -1),
            "Ctrl+0": self.pane.fit,
            "Ctrl+W": self.close,
            **{f"Ctrl+{index + 1}": partial(self.mode.setCurrentIndex, index) for index in range(len(MODES))},
        }
        for key, action in keys.items():
            QShortcut(QKeySequence(key), self).activated.connect(action)
        self._arrange()
        self.pane.setFocus()

    def _lay_out(self) -> None:
        bar, column, drawings = QHBoxLayout(), QVBoxLayout(self), QWidget()
        for widget in (self.mode, self.pages, *self.buttons.values()):
            bar.addWidget(widget)
        bar.insertStretch(bar.indexOf(self.buttons["Export PDF…"]), 1)
        row = QHBoxLayout(drawings)
        row.setContentsMargins(0, 0, 0, 0)
        for pane in (self.pane, self.beside):
            pane.chosen.connect(self.changes.select)
            row.addWidget(pane)
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(drawings)
        splitter.addWidget(self.changes)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([820, 400])
        column.addLayout(bar)
        column.addWidget(splitter, 1)
        column.addWidget(self.status)
        self.resize(1240, 720)

    def turn_to(self, index: int) -> None:
        """Shows the whole of a page. If it cannot be drawn, the last one stays."""
        page = self.overlay.pages[index]

        def draw() -> tuple[list[Layer], dict[int, Box]]:
            self.review.require_unchanged()
            frame = self.overlay.frame(page)
            both = Layer(frame.blended(), "Red: only in the old. Blue: only in the new")
            boxes = {entry.number: frame.box(entry) for entry in page.entries}
            return [both, Layer(frame.old, "Old"), Layer(frame.new, "New")], boxes

        with reporting(self):
            if index != self._page and (drawn := with_progress(self, f"Drawing {page.title.lower()}…", draw)):
                self._page, self._layers = index, drawn[0]
                self.pane.clouds = self.beside.clouds = drawn[1]
        self.pages.setCurrentIndex(self._page)
        sheet = self.review.comparison.sheets[self.overlay.pages[self._page].sheet]
        self.buttons["Pick points…"].setEnabled(bool(self._layers and sheet.old_page and sheet.new_page))
        self._arrange()
        self.pane.fit()

    def _arrange(self) -> None:
        mode, layers = self.mode.currentIndex(), self._layers
        self.pane.layers, self.beside.layers = (layers[:1], layers[1:2], layers[1:])[mode], layers[2:]
        self.beside.setVisible(mode == 1)
        self.pane.camera.moved.emit()

    def _follow(self) -> None:
        if not (entry := self.changes.entry):
            return
        self.pane.current = self.beside.current = entry.number
        self.turn_to(self.overlay.page_of(entry))
        if box := self.pane.clouds.get(entry.number):
            room = max(_SURROUNDINGS, (box[2] - box[0]) / 10, (box[3] - box[1]) / 10)
            self.pane.look_at((box[0] - room, box[1] - room, box[2] + room, box[3] + room))

    def _notes(self) -> None:
        tell(self, "\n".join(self.review.notes))

    def _pick(self) -> None:
        review, sheet = self.review, self.review.comparison.sheets[self.overlay.pages[self._page].sheet]
        pages = sheet.old_page or 1, sheet.new_page or 1
        try:
            pairs = pick_points(self, review.old, review.new, pages)
        except InputError as error:
            tell(self, sentence(error))
            return
        if pairs and _open(self._owner, review.old, review.new, {**review.picked, pages[1]: pairs}, self._to_job):
            self.close()

    def _export(self, suffix: str) -> None:
        name = f"{self.review.new.stem} mark-up.{suffix}"
        if not (path := choose_file(self, "Export the marked-up copy", f"{suffix.upper()} (*.{suffix})", name)):
            return
        with reporting(self):
            if content := with_progress(self, f"Writing {path.name}…", partial(rendered_markup, self.review, path)):
                write_atomically(path, content)
                self.status.setText(f"Wrote {path}")

    def _add_to_job(self) -> None:
        with reporting(self):
            self._to_job(self.review.for_job())
            self.status.setText(f"Changes given to the job: {len(self.review.entries)}.")
