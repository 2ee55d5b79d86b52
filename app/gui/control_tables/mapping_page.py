"""Asks what an existing table's headings and names are, and previews the table as it is then read."""

from PySide6.QtCore import QStringListModel, Signal
from PySide6.QtWidgets import QComboBox, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from app.gui.qt.widgets import label, listing, named, tip
from designer.correlation.existing.comparison import TableComparison
from designer.correlation.existing.table import COLUMNS, IGNORE, NAME_KINDS, TableMap
from forms.existing_table import in_words

_UNKNOWN, _IGNORE = "Not known", "Ignore it"
_TITLES = {"": _UNKNOWN, IGNORE: _IGNORE} | {name: column.title for name, column in COLUMNS.items()}
_WIDEST = 280


def add_row(view: QTreeWidget, texts: list[str]) -> QTreeWidgetItem:
    item = QTreeWidgetItem(view, texts)
    for column, text in enumerate(texts):
        item.setToolTip(column, tip(text) if text else "")
    return item


def fit_columns(view: QTreeWidget) -> None:
    for column in range(view.columnCount() - 1):
        view.resizeColumnToContents(column)
        view.setColumnWidth(column, min(view.columnWidth(column) + 12, _WIDEST))


class MappingPage(QWidget):
    chosen = Signal(str, str, str)
    """A kind, their text, and ours."""

    def __init__(self) -> None:
        super().__init__()
        self.questions = listing("Headings and names", "Kind", "In the table", "For example, or where", "In Lineside")
        self.preview = listing("Preview", "Place", "Name", "From", "To", "Lineside's route", "Read as")
        self.boxes: dict[tuple[str, str], QComboBox] = {}
        self._items: dict[tuple[str, str], QTreeWidgetItem] = {}
        self._options = {kind: QStringListModel(self) for kind in NAME_KINDS}
        self._options["column"] = QStringListModel(list(_TITLES.values()), self)
        self._options["sheet"] = self._options["row"] = QStringListModel([_UNKNOWN, _IGNORE], self)
        column = QVBoxLayout(self)
        column.addWidget(label("Say what each heading and name is. One that stays not known is not compared."))
        column.addWidget(self.questions, 3)
        column.addWidget(label("The table as it is now read:"))
        column.addWidget(self.preview, 2)

    def show_reading(self, comparison: TableComparison, mapping: TableMap) -> None:
        """A question keeps its box while it lasts, so that the keyboard stays in it."""
        table = comparison.table
        for kind, names in comparison.choices.items():
            if self._options[kind].stringList() != [_UNKNOWN, *names]:
                self._options[kind].setStringList([_UNKNOWN, *names])
        asked = {("column", text): table.samples.get(text, "") for text in table.headings}
        for kind, text, place, _ in (*comparison.not_compared, *table.left_out):
            if kind in self._options and text:
                asked.setdefault((kind, text), place)
        shown = {(kind, text.casefold()) for kind, text in asked}
        asked |= {
            key: "" for key in mapping.entries if key[0] in NAME_KINDS and (key[0], key[1].casefold()) not in shown
        }
        for key in self._items.keys() - asked.keys():
            self.questions.takeTopLevelItem(self.questions.indexOfTopLevelItem(self._items.pop(key)))
            del self.boxes[key]
        for (kind, text), example in asked.items():
            ours = table.headings.get(text, "") if kind == "column" else mapping.get(kind, text)
            box = self.boxes.get((kind, text)) or self._ask(kind, text, example)
            box.setCurrentIndex(max(box.findText(ours if kind in NAME_KINDS else _TITLES[ours]), 0))
            item = self._items[kind, text]
            font = item.font(1)
            font.setBold(not box.currentIndex())
            item.setFont(1, font)
        self.preview.clear()
        for each in comparison.readings:
            read = "; ".join(f"{in_words(topic)}: {', '.join(needs)}" for topic, needs in each.conditions.items())
            add_row(self.preview, [each.place, each.existing, each.entry, each.exit, each.route or "none", read])
        for view in (self.questions, self.preview):
            fit_columns(view)

    def _ask(self, kind: str, text: str, example: str) -> QComboBox:
        def answer(index: int) -> None:
            name = box.itemText(index) if kind in NAME_KINDS else list(_TITLES)[index]
            self.chosen.emit(kind, text, name if index else "")

        item = self._items[kind, text] = add_row(self.questions, [in_words(kind), text, example])
        box = self.boxes[kind, text] = named(QComboBox(), f"What {text} is")
        box.setModel(self._options[kind])
        box.activated.connect(answer)
        self.questions.setItemWidget(item, 3, box)
        return box
