"""What a right click offers on the plan and in the panels, out of the features' own actions."""

from functools import partial
from weakref import WeakSet

import numpy as np
from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractItemView, QApplication, QFileDialog, QWidget

from app.gui.canvas.toolbox import Toolbox
from app.gui.qt.context_menus import Groups, Offer, offer_on_rows, pop_up
from app.gui.qt.menus import Menus
from app.gui.shell.docks import Docks


class RightClick(QObject):
    def __init__(self, menus: Menus, toolbox: Toolbox, docks: Docks) -> None:
        super().__init__(menus.window)
        self._menus, self._toolbox, self._docks = menus, toolbox, docks
        self._canvas, self._document = toolbox.canvas, toolbox.canvas.document
        self._canvas.menu_asked.connect(self._on_plan)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._equip)
        self._equipped = WeakSet[QAbstractItemView]()

    def _equip(self, _: QWidget | None, view: QWidget | None) -> None:
        """A click gives a table or list the focus before it asks for a menu, so none is missed, even in a dialog."""
        if not isinstance(view, QAbstractItemView) or view in self._equipped or not self._is_ours(view):
            return
        self._equipped.add(view)
        panel = self._docks.holding(view)
        offer_on_rows(view, self._on_equipment if panel == "Equipment" else tuple)
        if panel:
            offer_on_rows(view, partial(self._resizing, panel))

    def _is_ours(self, view: QAbstractItemView) -> bool:
        """Not a list that a combo box drops, nor one in Qt's own file dialog."""
        top = view.window()
        is_qts = top.windowType() == Qt.WindowType.Popup or isinstance(top, QFileDialog)
        owner: QObject | None = view
        while owner and owner is not self.parent():
            owner = owner.parent()
        return owner is not None and not is_qts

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
