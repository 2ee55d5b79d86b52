"""Undo and Redo reach the project from any field that has no typing of its own to undo."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget


class UndoKeys(QObject):
    """A line edit claims these keys for as long as it has the focus, which it keeps after Enter."""

    def __init__(self, window: QWidget, undo: QAction, redo: QAction) -> None:
        super().__init__(window)
        self._undo, self._redo = undo, redo
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._watch)

    def _watch(self, _: QWidget | None, focus: QWidget | None) -> None:
        if isinstance(focus, QLineEdit) and focus.window() is self.parent():
            focus.installEventFilter(self)

    def eventFilter(self, field: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride:
            return False
        assert isinstance(event, QKeyEvent) and isinstance(field, QLineEdit)
        keys = QKeySequence(event.keyCombination())
        if keys in self._undo.shortcuts():
            return not (field.isModified() and field.isUndoAvailable())
        return keys in self._redo.shortcuts() and not field.isRedoAvailable()
