"""The things to which rules are applied, one at a time."""

from functools import cache

from designer.geometry.clearances import ClearancePoint
from designer.model.catalogue import TypeName
from designer.model.equipment import Item
from designer.model.location import Location
from designer.railway.design import Design
from designer.railway.point_sets import PointSet, point_sets
from designer.railway.sites import Site, sites
from designer.rules.checking.registry import Subjects


@cache
def every(*types: TypeName) -> Subjects[Item]:
    return lambda design: {item.id: item for item in design.all(*types)}


def every_location(design: Design) -> dict[str, Location]:
    return design.locations


def every_site(design: Design) -> dict[str, Site]:
    return sites(design).all


def every_points_end(design: Design) -> dict[str, Item]:
    """The points items that name a turnout."""
    return {points.id: points for points, _ in point_sets(design).named()}


def every_point_set(design: Design) -> dict[str, PointSet]:
    return point_sets(design).all


def every_clearance_point(design: Design) -> dict[int, ClearancePoint]:
    return dict(enumerate(design.clearances.governing))
