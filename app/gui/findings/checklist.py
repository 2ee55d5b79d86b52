"""The questions that only the designer can answer."""

from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from app.gui.document.open_project import Document
from app.gui.qt.context_menus import Groups, Offer, offer_on_rows
from app.gui.qt.widgets import ROOT, Index, tip
from designer.editing.decisions import answered
from designer.model.project import Answer
from designer.rules.checking.coverage import Entry, questions

_HEADINGS = ("Clause", "Question", "Answer", "Note")
_ANSWERS = ("", "yes", "no", "not applicable")


class _Model(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.entries: list[Entry] = []

    def reload(self) -> None:
        entries = questions(self.document.design)
        if entries == self.entries:
            self.dataChanged.emit(self.index(0, 2), self.index(len(entries) - 1, 3))
        else:
            self.beginResetModel()
            self.entries = entries
            self.endResetModel()

    def _answer(self, row: int) -> Answer:
        name = self.entries[row].id
        return next((answer for answer in self.document.project.answers if answer.question == name), Answer(name, ""))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.entries)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return (
            _HEADINGS[section]
            if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
            else None
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | (Qt.ItemFlag.ItemIsEditable if index.column() >= 2 else Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        entry, answer = self.entries[index.row()], self._answer(index.row())
        text = (entry.clause, f"{entry.topic}. {entry.question}", answer.answer, answer.note)[index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            return text or ("unanswered" if index.column() == 2 else "")
        return (
            text
            if role == Qt.ItemDataRole.EditRole
            else tip(text)
            if role == Qt.ItemDataRole.ToolTipRole and text
            else None
        )

    def setData(self, index: Index, value: Any, role: int = Qt.ItemDataRole.EditRole) -> bool:
        answer = replace(self._answer(index.row()), **{"answer" if index.column() == 2 else "note": value})
        return self.document.edit("Answer question", lambda: answered(self.document.project, answer))


class _AnswerDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QComboBox(parent)
        editor.addItems(_ANSWERS)
        editor.activated.connect(lambda: self.commitData.emit(editor))
        return editor


class ChecklistPanel(QTableView):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setAccessibleName("Checklist")
        self._questions = _Model(document)
        self.setModel(self._questions)
        document.changed.connect(self._follow)
        self.setItemDelegateForColumn(2, _AnswerDelegate(self))
        self.setEditTriggers(QTableView.EditTrigger.AllEditTriggers)
        offer_on_rows(self, self._answers)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setDefaultSectionSize(135)
        self.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._questions.reload()

    def _follow(self) -> None:
        """Which questions apply depends on the whole railway, so that is asked only while they can be seen."""
        if self.isVisible() and not self._questions.document.moved:
            self._questions.reload()

    def _answers(self) -> Groups:
        cell = self.currentIndex().siblingAtColumn(2)
        if not cell.isValid():
            return []
        others = (each for each in (*_ANSWERS[1:], "") if each != cell.data(Qt.ItemDataRole.EditRole))
        answer = partial(self.model().setData, cell)
        return [[Offer(f"Answer {each}" if each else "Clear the answer", partial(answer, each)) for each in others]]
