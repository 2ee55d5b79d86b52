"""Placing equipment from the palette."""

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.tool import Sketch, TrackTool
from app.gui.canvas.viewport import Aim
from app.gui.qt.widgets import choice, label
from designer.editing.items import new_item
from designer.model.catalogue import TYPES, TypeName
from designer.model.equipment import Item, direction_name


class PlaceTool(TrackTool):
    title, shortcut = "Equipment", "E"
    prompt = (
        "Click a track. Signs and signals stand on the driver's left, so the side that you point at sets the direction."
    )

    def __init__(self, canvas: PlanView) -> None:
        super().__init__(canvas)
        self.type_name: TypeName = "joint"
        self._name = label(TYPES[self.type_name].title, wrap=False)
        self.direction = choice(("By side", "Down", "Up"), tooltip="The trains that read it")
        self.options = [("", self._name), ("Read by", self.direction)]

    def choose(self, type_name: TypeName) -> None:
        self.type_name = type_name
        self._name.setText(TYPES[type_name].title)
        self.direction.setEnabled(TYPES[type_name].faces)

    def _item(self, aim: Aim) -> Item:
        position = self.on_track(aim)
        pose = self.design.index.pose(position)
        left = ((aim.free - pose.point) / pose.tangent).imag > -1e-6
        down = left if self.direction.currentIndex() == 0 else self.direction.currentText() == "Down"
        return new_item(self.design, self.type_name, position, direction_name(1 if down else -1))

    def show(self, aim: Aim) -> Sketch:
        item = self._item(aim)
        read_by = f", read by {item.direction.title()} trains" if item.direction else ""
        return Sketch(items=[item], words=f"{item.id} at {self.design.where(item.position)}{read_by}")

    def click(self, aim: Aim) -> None:
        item = self._item(aim)
        self.make(f"Add {item.id}", lambda: self.document.project.with_items([item]))
