"""What a designer writes on the plan: text notes, leaders and dimensions. No figure is ever stored."""

from typing import Annotated, Literal

from msgspec import Meta

from designer.model.track import Coordinate, Value

MOST_CHARACTERS = 400

Name = Annotated[str, Meta(min_length=1, max_length=200)]
Words = Annotated[str, Meta(max_length=MOST_CHARACTERS)]
TurnoutLeg = Literal["through", "branch"]


class _Tie(Value, frozen=True, tag_field="to"):
    pass


class ToItem(_Tie, frozen=True, tag="item"):
    """A points item stands for its toe, or with `clearance`, for the clearance point on that leg of its turnout."""

    item: str
    clearance: TurnoutLeg | None = None


class ToTurnout(_Tie, frozen=True, tag="turnout"):
    """As `ToItem`, for a turnout with no points item. It is known by its branch, which leaves in `direction`."""

    branch: str
    direction: Literal["down", "up"]
    clearance: TurnoutLeg | None = None


class ToTrack(_Tie, frozen=True, tag="track"):
    """The point of the centreline that is nearest to where the anchor was placed."""

    track: str


class Cut(_Tie, frozen=True, tag="deleted"):
    """What it was tied to has been deleted. A new item that takes the same id is not that item."""

    name: str


Tie = ToItem | ToTurnout | ToTrack | Cut


class Anchor(Value, frozen=True):
    """An end of a leader or dimension. With a `tie`, the coordinates only say where it was placed."""

    easting: Coordinate
    northing: Coordinate
    tie: Tie | None = None

    @property
    def point(self) -> complex:
        return complex(self.easting, self.northing)


class _Note(Value, frozen=True, tag_field="kind"):
    id: Name


class TextNote(_Note, frozen=True, tag="text"):
    """The coordinates are those of the middle of the text."""

    text: Words
    easting: Coordinate
    northing: Coordinate


class Leader(_Note, frozen=True, tag="leader"):
    """The middle of its text is so many metres `east` and `north` of the arrow's tip."""

    text: Words
    tip: Anchor
    east: Coordinate
    north: Coordinate


class PlacedDimension(_Note, frozen=True, tag="dimension"):
    """Its line is `offset` metres to the left, seen from `start`. `text` goes under the figure, never in its place."""

    start: Anchor
    end: Anchor
    offset: Coordinate = 0.0
    text: Words = ""


Note = TextNote | Leader | PlacedDimension


def title_of(note: Note) -> str:
    return {TextNote: "note", Leader: "leader", PlacedDimension: "dimension"}[type(note)]


def anchors_of(note: Note) -> dict[str, Anchor]:
    """By the name of the field that holds each."""
    if isinstance(note, PlacedDimension):
        return {"start": note.start, "end": note.end}
    return {"tip": note.tip} if isinstance(note, Leader) else {}
