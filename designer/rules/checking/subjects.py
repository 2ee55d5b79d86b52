"""The things to which rules are applied, one at a time."""

from functools import cache

from designer.geometry.clearances import ClearancePoint
from designer.geometry.network import Turnout
from designer.model.catalogue import TypeName
from designer.model.equipment import Item
from designer.model.location import Location
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.lines import Line, all_lines
from designer.railway.point_sets import PointSet, point_sets
from designer.railway.protection import Connection, connections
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


def every_turnout(design: Design) -> dict[Turnout, Turnout]:
    return {turnout: turnout for turnout in design.network.turnouts}


def every_line(design: Design) -> dict[str, Line]:
    return {line.name: line for line in all_lines(design)}


def every_connection(design: Design) -> dict[Course, Connection]:
    return {connection.inward: connection for connection in connections(design)}
