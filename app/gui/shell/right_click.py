"""What a right click offers on the plan and in the panels, out of the features' own actions."""

from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QHeaderView, QPushButton, QWidget

from app.gui.canvas.toolbox import Toolbox
from app.gui.qt.context_menus import Groups, Offer, has_menu, offer_on_rows, offers, pop_up
from app.gui.qt.menus import Menus
from app.gui.shell.docks import Docks


class RightClick(QObject):
    def __init__(self, menus: Menus, toolbox: Toolbox, docks: Docks) -> None:
        super().__init__(menus.window)
        self._menus, self._toolbox, self._docks = menus, toolbox, docks
        self._canvas, self._document = toolbox.canvas, toolbox.canvas.document
        self._canvas.menu_asked.connect(self._on_plan)
        for name, dock in docks.named.items():
            for view in _tables_and_lists(dock.widget()):
                if name == "Equipment":
                    offer_on_rows(view, self._on_equipment)
                elif not has_menu(view):
                    offer_on_rows(view, partial(_buttons_after, view))
                offer_on_rows(view, partial(self._resizing, name))

    def _on_plan(self, pixel: complex) -> None:
        canvas, menus = self._canvas, self._menus
        groups: list[list[QAction]]
        if canvas.tool is next(iter(self._toolbox.tools.values())):
            canvas.select_at(pixel)
            groups = [menus.offered("track"), menus.offered("selection")]
        else:
            groups = [[Offer(f"Leave the {canvas.tool.title} tool", canvas.escape)]]
        groups.append([menus.named[name] for name in ("Fit", "Straighten", "Search commands")])
        pop_up(canvas.viewport(), QPoint(round(pixel.real), round(pixel.imag)), groups)

    def _on_equipment(self) -> Groups:
        design = self._document.design
        items = (design.items[name] for name in self._document.selection.items)
        placed = [item for item in items if item.track]

        def show() -> None:
            self._docks.back_to_the_plan()
            self._canvas.frame(np.array([design.index.point(item.position) for item in placed]))

        return [[Offer("Show on the plan", show)] if placed else [], self._menus.offered("selection")]

    def _resizing(self, name: str) -> Groups:
        text = "Back to the plan" if self._docks.full == name else "Full size"
        return [[Offer(text, partial(self._docks.toggle_full_size, name))]]


def _tables_and_lists(panel: QWidget) -> list[QAbstractItemView]:
    """Qt's headers, and the lists that its combo boxes drop, are views too."""
    views = [panel] if isinstance(panel, QAbstractItemView) else panel.findChildren(QAbstractItemView)
    dropped = [box.view() for box in panel.findChildren(QComboBox)]
    return [view for view in views if not isinstance(view, QHeaderView) and view not in dropped]


def _buttons_after(view: QAbstractItemView) -> Groups:
    """For a list that has no menu of its own: the buttons that stand below it, down to the next list."""
    panel = view.parentWidget()
    if panel is None:
        return []
    below = (other.y() for other in _tables_and_lists(panel) if other.isVisible() and other.y() > view.y())
    span = range(view.y(), min(below, default=panel.height()))
    buttons = (each for each in panel.findChildren(QPushButton) if each.mapTo(panel, QPoint()).y() in span)
    return [offers(*buttons)]
