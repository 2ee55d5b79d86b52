"""The list of a mapping's questions, each with a box for its answer."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import QStringListModel, Signal
from PySide6.QtWidgets import QComboBox, QTreeWidget, QTreeWidgetItem

from app.gui.qt.widgets import named, tip

UNKNOWN, IGNORE_IT = "Not known", "Ignore it"
_WIDEST = 280


def add_row(view: QTreeWidget, texts: Sequence[str]) -> QTreeWidgetItem:
    item = QTreeWidgetItem(view, list(texts))
    for column, text in enumerate(texts):
        item.setToolTip(column, tip(text) if text else "")
    return item


def fit_columns(view: QTreeWidget) -> None:
    for column in range(view.columnCount() - 1):
        view.resizeColumnToContents(column)
        view.setColumnWidth(column, min(view.columnWidth(column) + 12, _WIDEST))


class Asked(NamedTuple):
    """`options` has the title of each answer that can be given. A blank `answer` is not known."""

    title: str
    example: str
    options: Mapping[str, str]
    answer: str


class QuestionList(QTreeWidget):
    chosen = Signal(str, str, str)
    """A kind, their text, and ours."""

    def __init__(self, name: str) -> None:
        super().__init__()
        named(self, name).setRootIsDecorated(False)
        self.setHeaderLabels(["Kind", "In the table", "For example, or where", "In Lineside"])
        self.boxes: dict[tuple[str, str], QComboBox] = {}
        self._items: dict[tuple[str, str], QTreeWidgetItem] = {}
        self._models: dict[str, QStringListModel] = {}
        self._answers: dict[str, list[str]] = {}

    def show_questions(self, asked: Mapping[tuple[str, str], Asked]) -> None:
        """By kind and text. A question keeps its box while it lasts, so that the keyboard stays in it."""
        for kind, options in {kind: each.options for (kind, _), each in asked.items()}.items():
            if self._answers.get(kind) != ["", *options]:
                self._answers[kind] = ["", *options]
                self._models[kind] = self._models.get(kind) or QStringListModel(self)
                self._models[kind].setStringList([UNKNOWN, *options.values()])
        for key in self._items.keys() - asked.keys():
            self.takeTopLevelItem(self.indexOfTopLevelItem(self._items.pop(key)))
            del self.boxes[key]
        for (kind, text), each in asked.items():
            box, answers = self.boxes.get((kind, text)) or self._ask(kind, text, each), self._answers[kind]
            box.setCurrentIndex(answers.index(each.answer) if each.answer in answers else 0)
            item = self._items[kind, text]
            font = item.font(1)
            font.setBold(not box.currentIndex())
            item.setFont(1, font)
        fit_columns(self)

    def _ask(self, kind: str, text: str, asked: Asked) -> QComboBox:
        item = self._items[kind, text] = add_row(self, [asked.title, text, asked.example])
        box = self.boxes[kind, text] = named(QComboBox(), f"What {text} is")
        box.setModel(self._models[kind])
        box.activated.connect(lambda index: self.chosen.emit(kind, text, self._answers[kind][index]))
        self.setItemWidget(item, 3, box)
        return box
