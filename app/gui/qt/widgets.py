"""Small widgets, set up the way Lineside always wants them."""

import html
from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QComboBox, QLabel, QLineEdit, QPushButton, QTreeWidget, QWidget

from designer.errors import InputError
from designer.model.numbers import parse_number, plain

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_Widget = TypeVar("_Widget", bound=QWidget)


def named(widget: _Widget, name: str) -> _Widget:
    """The name is for screen readers, and for remembering the layout."""
    widget.setAccessibleName(name)
    widget.setObjectName(name)
    return widget


def label(text: str = "", wrap: bool = True) -> QLabel:
    """Never takes its text for markup."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    widget.setText(text)
    return widget


def tip(text: str) -> str:
    """Users' text, made safe for a tooltip."""
    return f"<p>{html.escape(text)}</p>"


def button(text: str, act: Callable[[], object], tooltip: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setToolTip(tooltip)
    widget.clicked.connect(lambda: act())
    return widget


def choice(options: Iterable[str], current: str = "", tooltip: str = "") -> QComboBox:
    widget = QComboBox()
    widget.addItems(list(options))
    widget.setCurrentText(current)
    widget.setToolTip(tooltip)
    return widget


def listing(name: str, *headings: str) -> QTreeWidget:
    widget = named(QTreeWidget(), name)
    widget.setRootIsDecorated(False)
    widget.setHeaderLabels(list(headings))
    return widget


class NumberEdit(QLineEdit):
    """A number that may be left blank, with a decimal point or comma."""

    def __init__(
        self, name: str, value: float | None = None, tooltip: str = "", low: float = 0.0, high: float = 1e6
    ) -> None:
        super().__init__("" if value is None else plain(value))
        self.name, self.low, self.high = name, low, high
        self.setAccessibleName(name)
        self.setToolTip(tooltip)
        self.setMaximumWidth(80)

    def optional(self) -> float | None:
        return self.value() if self.text().strip() else None

    def value(self) -> float:
        if not self.text().strip():
            raise InputError(f"give the {self.name}")
        number = parse_number(self.text())
        if not self.low <= number <= self.high:
            raise InputError(f"the {self.name} must be from {plain(self.low)} to {plain(self.high)}")
        return number
