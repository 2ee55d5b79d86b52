"""The other tracks that the road of a level crossing passes over. Each needs a crossing item of its own."""

from designer.geometry.track_index import Foot
from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.model.track import DOWN, UP, Course
from designer.railway.design import Design
from designer.railway.lines import line_at
from designer.railway.readers import CROSSING_REACH, crossing_ahead, indicator_letter
from designer.rules.checking.finding import Exempt, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import graded, not_checked, or_exempt

_ACROSS = 20.0
"""A road is taken to pass over every track that is this near."""
_SKEW = 30.0
"""How far along such a track its own item may be, for a road that crosses at an angle."""
_ABEAM = 1.0
"""A track that ends further short of the road than this is not crossed."""


def _unmarked(design: Design, crossing: Item) -> list[Foot]:
    return [
        foot
        for foot in design.index.near(design.index.point(crossing.position), _ACROSS + 0.0005, crossing.position)
        if abs(foot.offset.real) <= _ABEAM
        and not any(design.network.doubling(Course(*foot.position, way)) for way in (DOWN, UP))
        and not design.around(foot.position, _SKEW, "level-crossing")
    ]


def unmarked_crossing_ahead(design: Design, indicator: Item) -> Item | None:
    """The crossing that an X or Y indicator seems to be for, when only the track beside its own has the item."""
    course = indicator.course
    if course is None or indicator_letter(indicator) not in ("X", "Y") or crossing_ahead(design, indicator):
        return None
    for crossing in design.all("level-crossing"):
        if any(design.network.reach(course, foot.position, CROSSING_REACH) for foot in _unmarked(design, crossing)):
            return crossing
    return None


@rule("crossed-tracks", each=every("level-crossing"))
def crossed_tracks(design: Design, crossing: Item) -> Verdicts:
    """Each track beside a level crossing has a crossing item of its own, unless the crossing is passive."""
    if crossing.protection == "passive":
        return iter([Exempt("It is passive.")])
    found = (
        graded(
            not_checked(
                f"{design.where(foot.position)} is {metres(foot.gap)} from {crossing.id} and has no level crossing, "
                "so trains there are not judged against the road.",
                crossing,
                cure="Add a level crossing on that track, or waive this if the road does not cross it.",
                subject=f"beside {line_at(design, foot.position).name}",
            ),
            foot.gap,
        )
        for foot in _unmarked(design, crossing)
    )
    return or_exempt(found, "No track beside it lacks a level crossing.")
