"""A dialog of a few fields, which stays open and says why when its answers cannot be used."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QAbstractButton, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from app.gui.qt.prompts import sentence
from app.gui.qt.widgets import label
from designer.errors import InputError

_Widget = TypeVar("_Widget", bound=QWidget)


def _acts(widget: QWidget) -> bool:
    return isinstance(widget, QAbstractButton) and not widget.isCheckable()


class FormDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, introduction: str = "", accept: str = "OK") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(420)
        self._act: Callable[[], object] = lambda: None
        self.form, self.fault = QFormLayout(), label()
        self.fault.setStyleSheet("font-weight: bold")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.ok = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.ok.setText(accept)
        self.ok.setDefault(True)
        cancel = self.buttons.button(QDialogButtonBox.StandardButton.Cancel)
        cancel.setAutoDefault(False)
        cancel.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # So that no typed space can press it. Escape cancels.
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)
        self.column = QVBoxLayout(self)
        self.column.addWidget(label(introduction))
        self.column.addLayout(self.form)
        self.column.addWidget(self.fault)
        self.column.addWidget(self.buttons)

    def add(self, name: str, widget: _Widget) -> _Widget:
        widget.setObjectName(name)
        self.form.addRow(label(name, wrap=False), widget)
        widget.setAccessibleName(widget.accessibleName() or name)
        return widget

    def insert(self, widget: QWidget) -> None:
        """A large widget below the fields."""
        self.column.insertWidget(self.column.indexOf(self.fault), widget, 1)

    def text(self, name: str, value: str = "") -> QLineEdit:
        return self.add(name, QLineEdit(value))

    def ask(self, act: Callable[[], object]) -> bool:
        """Whether `act` was done. It is called when the dialog is accepted, and may raise InputError."""
        self._act = act
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted

    def showEvent(self, event: QShowEvent) -> None:
        """Typing starts in the first field, unless another was given the focus, and Tab reaches the buttons last."""
        fields = self._fields()
        if fields:
            self.setTabOrder(fields[-1], self.ok)
        if self.focusWidget() in (None, self.ok):
            typed_in = (each for each in fields if each.isEnabled() and each.isVisibleTo(self) and not _acts(each))
            next(typed_in, self.ok).setFocus()
        super().showEvent(event)

    def _fields(self) -> list[QWidget]:
        """In the order of Tab."""
        found, each = [], self.nextInFocusChain()
        while each and each is not self:
            takes_keys = each.focusPolicy() & Qt.FocusPolicy.TabFocus and not each.focusProxy()
            if takes_keys and each.window() is self and not self.buttons.isAncestorOf(each):
                found.append(each)
            each = each.nextInFocusChain()
        return found

    def _try(self) -> None:
        try:
            self._act()
        except InputError as error:
            self.fault.setText(sentence(error))
        else:
            self.accept()
