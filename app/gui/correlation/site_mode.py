"""Site mode: the checks and the sheets, with controls that suit gloves and sunlight."""

from collections.abc import Callable

from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from app.gui.correlation.check_page import CheckPage
from app.gui.correlation.screen import fill_screen
from app.gui.correlation.sheet_page import SheetPage
from app.gui.qt.settings import settings
from app.gui.qt.widgets import button, label, named
from designer.correlation.job import Job
from designer.errors import InputError

_STYLE = """
QDialog, QLabel, QLineEdit, QComboBox, QPushButton, QToolButton, QAbstractItemView {
    background: white; color: black; font-size: 14pt
}
QLineEdit, QComboBox, QPushButton { border: 2px solid black; min-height: 40px; padding: 0 10px; }
QToolButton { border: 2px solid black; min-width: 40px; min-height: 40px; }
QPushButton, QToolButton { font-weight: bold; }
QPushButton:disabled { color: #777; border-color: #777; }
QLineEdit:focus, QComboBox:focus, QPushButton:focus { background: #fff200; }
QPushButton:checked { color: white; background: black; }
QPushButton:checked:focus { color: #fff200; }
QListWidget { border: 2px solid black; font-size: 11pt; }
QListWidget::item { padding: 9px 2px; border-bottom: 1px solid #bbb; }
QListWidget::item:selected { background: #fff200; color: black; }
#agrees, #differs, #missing { min-height: 64px; font-size: 19pt; color: white; background: black; }
#agrees:focus, #differs:focus, #missing:focus { color: #fff200; }
#check { font-size: 19pt; font-weight: bold; }
#state, #hint { font-size: 12pt; }
#state { font-weight: bold; }
#fault { color: #a00000; font-weight: bold; font-size: 12pt; }
"""
_WORKER = "site/worker"


class SiteMode(QDialog):
    def __init__(self, parent: QWidget, job: Job, print_copy: Callable[[], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Site mode")
        self.setStyleSheet(_STYLE)
        self.by = named(QLineEdit(str(settings().value(_WORKER, ""))), "Who is working")
        self.by.setPlaceholderText("Your name")
        self.by.editingFinished.connect(self._remember)
        self.walk, self.sheets = CheckPage(job, self._worker), SheetPage(self, job, self._worker, print_copy)
        self.pages, self.leave = QStackedWidget(), button("Close", self.reject)
        self.tabs = {"Checks": QPushButton("&Checks"), "Sheets": QPushButton("&Sheets")}
        column, row, group = QVBoxLayout(self), QHBoxLayout(), QButtonGroup(self)
        for number, (tab, page) in enumerate(zip(self.tabs.values(), (self.walk, self.sheets), strict=True)):
            tab.setCheckable(True)
            tab.setMinimumWidth(130)
            group.addButton(tab, number)
            row.addWidget(tab)
            self.pages.addWidget(page)
        group.idToggled.connect(lambda: self.pages.setCurrentIndex(group.checkedId()))
        row.addStretch(1)
        row.addWidget(label("Working", wrap=False))
        row.addWidget(self.by, 1)
        row.addWidget(self.leave)
        column.addLayout(row)
        column.addWidget(self.pages, 1)
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)  # Enter must never say that something agrees.
        fill_screen(self, 1600, 1000)
        self.tabs["Checks" if self.walk.checks else "Sheets"].setChecked(True)
        (self.walk.value if self.by.text() and self.walk.checks else self.by).setFocus()

    def _remember(self) -> None:
        if str(settings().value(_WORKER, "")) != self.by.text().strip():
            settings().setValue(_WORKER, self.by.text().strip())

    def _worker(self) -> str:
        self._remember()
        if not self.by.text().strip():
            self.by.setFocus()
            raise InputError("say who is working")
        return self.by.text()

    def reject(self) -> None:
        if self.walk.may_leave():
            self._remember()
            super().reject()
