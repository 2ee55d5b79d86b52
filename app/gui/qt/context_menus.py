"""Menus that open on a right click."""

from collections.abc import Callable, Iterable, Sequence
from itertools import count, takewhile

from PySide6.QtCore import QModelIndex, QObject, QPoint, Qt
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QAbstractButton, QAbstractItemView, QMenu, QWidget

from app.gui.qt.theme import MENU_STYLE


class Offer(QAction):
    """An action that is made for one menu, and goes when that closes."""

    def __init__(self, text: str, act: Callable[[], object]) -> None:
        super().__init__(text.replace("&", "&&"))
        self.triggered.connect(lambda: act())


Groups = Iterable[Sequence[QAction]]


def offers(*buttons: QAbstractButton) -> list[QAction]:
    """One for each button that could be pressed now."""
    usable = (each for each in buttons if each.isVisible() and each.isEnabled())
    return [Offer(each.text().replace("&&", "&"), each.click) for each in usable]


def pop_up(over: QWidget, at: QPoint, groups: Groups) -> None:
    """`at` is in the widget's own pixels. A line is drawn between groups."""
    menu = QMenu(over)
    menu.setStyleSheet(MENU_STYLE)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for group in filter(None, groups):
        menu.addSeparator()
        menu.addActions(group)
        for action in group:
            if isinstance(action, Offer):
                action.setParent(menu)
    if menu.isEmpty():
        menu.deleteLater()
    else:
        menu.popup(over.mapToGlobal(at))


def offer_on_rows(view: QAbstractItemView, source: Callable[[], Groups] = tuple) -> None:
    """Gives a table or list its menu, or adds to the one it has. `source` is asked once the row has been chosen."""
    menu = view.findChild(_RowMenu, options=Qt.FindChildOption.FindDirectChildrenOnly) or _RowMenu(view)
    menu.sources.append(source)


class _RowMenu(QObject):
    def __init__(self, view: QAbstractItemView) -> None:
        super().__init__(view)
        self.sources: list[Callable[[], Groups]] = []
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(self._open)

    def _open(self, at: QPoint) -> None:
        view = self.parent()
        assert isinstance(view, QAbstractItemView)
        index = view.indexAt(at)
        if index.isValid() and not view.selectionModel().isSelected(index):
            view.setCurrentIndex(index)
        view.setFocus()
        words = _row_text(index) if index.isValid() else ""
        copy = [Offer("Copy this row", lambda: QGuiApplication.clipboard().setText(words))] if words else []
        pop_up(
            view.viewport(),
            at,
            [*(group for source in self.sources for group in source()), _ticking(view, index), copy],
        )


def _ticking(view: QAbstractItemView, chosen: QModelIndex) -> list[QAction]:
    """For a list whose rows have tick boxes."""
    model, role = view.model(), Qt.ItemDataRole.CheckStateRole
    if chosen.data(role) is None:
        return []

    def tick(wanted: Callable[[int], bool]) -> None:
        for row in range(model.rowCount(chosen.parent())):
            state = Qt.CheckState.Checked if wanted(row) else Qt.CheckState.Unchecked
            model.setData(chosen.siblingAtRow(row), state, role)

    return [
        Offer("Tick only this", lambda: tick(lambda row: row == chosen.row())),
        Offer("Tick all", lambda: tick(lambda _: True)),
    ]


def _row_text(index: QModelIndex) -> str:
    cells = takewhile(QModelIndex.isValid, map(index.siblingAtColumn, count()))
    return "\t".join(str(cell.data() or "") for cell in cells)
