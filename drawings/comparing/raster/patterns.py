"""ezdxf's plotting, kept from drawing dashes and hatching without end."""

import math
from copy import copy
from itertools import pairwise
from typing import Any

from ezdxf.addons.drawing.frontend import UniversalFrontend
from ezdxf.addons.drawing.pipeline import RenderPipeline2d
from ezdxf.addons.drawing.properties import Properties
from ezdxf.entities import DXFGraphic
from ezdxf.math import BoundingBox2d
from ezdxf.path import Path
from ezdxf.render.hatching import DenseHatchingLinesError

from designer.errors import InputError
from drawings.readers.dxf.limits import MOST_DASHES


class Plotter(RenderPipeline2d):
    """A pattern finer than a pixel is drawn solid, which is how it would look. Others are counted before drawing."""

    def __init__(self, backend: Any, most_pixels: int) -> None:
        super().__init__(backend)
        self.most_pixels, self.seen, self.dashes, self.place = most_pixels, BoundingBox2d(), 0.0, ""

    def enter_entity(self, entity: DXFGraphic, properties: Properties) -> None:
        if entity.dxf.handle:
            self.place = f"{entity.dxftype()} {entity.dxf.handle}"
        super().enter_entity(entity, properties)

    def pixel(self, corners: Any) -> float:
        """The least that a pixel can be, in a picture that holds these and all that came before."""
        self.seen.extend(corners)
        return float(max(self.seen.size)) / self.most_pixels if self.seen.has_data else 0.0

    def spend(self, dashes: float) -> None:
        self.dashes += dashes
        if not self.dashes <= MOST_DASHES:
            cause = f"it has more than {MOST_DASHES:,} dashes and hatch lines to plot. Compare a PDF plot instead"
            raise InputError(cause, place=self.place)

    def draw_line(self, start: Any, end: Any, properties: Properties) -> None:
        super().draw_line(start, end, self._dashed([start, end], False, properties))

    def draw_path(self, path: Path, properties: Properties) -> None:
        super().draw_path(path, self._dashed(path.control_vertices(), path.has_curves, properties))

    def _dashed(self, corners: list[Any], curved: bool, properties: Properties) -> Properties:
        pixel, pattern = self.pixel(corners), properties.linetype_pattern
        if len(pattern) < 2:
            return properties
        period = sum(pattern[: len(pattern) // 2 * 2]) * properties.linetype_scale
        if not period > pixel:
            solid = copy(properties)
            solid.linetype_pattern = ()
            return solid
        sides = [abs(b - a) for a, b in pairwise(corners)]
        chords = sum(math.sqrt(side / self.config.max_flattening_distance) for side in sides) if curved else 0
        self.spend(sum(sides) / period * len(pattern) / 2 + chords / 10)
        return properties


class Hatcher(UniversalFrontend):
    pipeline: Plotter

    def draw_hatch_pattern(self, polygon: Any, paths: list[Path], properties: Properties) -> None:
        corners = [corner for path in paths for corner in path.control_vertices()]
        if not corners or polygon.pattern is None:
            return
        across = BoundingBox2d(corners).size.magnitude
        pixel = max(across / self.pipeline.most_pixels / 2, self.pipeline.pixel([]))
        for line in polygon.pattern.lines:
            spacing = abs(line.offset.rotate_deg(-line.angle).y)
            period = sum(map(abs, line.dash_length_items))
            if not spacing > pixel:
                raise DenseHatchingLinesError  # ezdxf then fills it.
            if period <= pixel:
                line.dash_length_items, period = [], math.inf
            # Each line is tried against every side, and then cut into dashes.
            each = 1 + len(corners) / 100 + across / period * len(line.dash_length_items) / 2
            self.pipeline.spend(across / spacing * each)
        super().draw_hatch_pattern(polygon, paths, properties)
