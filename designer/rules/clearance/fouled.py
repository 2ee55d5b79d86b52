"""What an item is foul of, wherever the alignments under it were cut."""

from designer.geometry.clearances import FoulStretch
from designer.geometry.network import SAME_PLACE
from designer.model.equipment import Item
from designer.model.track import DOWN, UP, Course, Position
from designer.railway.design import Design


def fouled_by(design: Design, item: Item) -> list[FoulStretch]:
    """No stretch holds the very end of its track. An item there is foul if the track on each side of it is."""
    length = design.index.length(item.track)
    if SAME_PLACE < item.distance < length - SAME_PLACE:
        return design.fouling(item.position)

    def just_inside(port: Course) -> list[FoulStretch]:
        return design.fouling(Position(port.track, port.distance + port.direction * SAME_PLACE))

    end = Course(item.track, length, UP) if item.distance > length / 2 else Course(item.track, 0.0, DOWN)
    onward = design.network.exits.get(end, ())
    beyond = {stretch.other_track for port in onward for stretch in just_inside(port)}
    return [stretch for stretch in just_inside(end) if not onward or stretch.other_track in beyond]
