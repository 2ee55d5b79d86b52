"""The measure tool."""

import numpy as np

from app.gui.canvas.tool import Sketch, TrackTool
from app.gui.canvas.viewport import GRAB, Aim
from designer.geometry.measuring import face_gap
from designer.model.numbers import metres
from drawings.plans.composing.plan import Stroke
from drawings.plans.composing.track_marks import band


class MeasureTool(TrackTool):
    title, shortcut = "Measure", "M"
    prompt = (
        "Point at a track for the gap between running faces. Click, then point elsewhere, for the distance "
        "along the track."
    )
    reach = 2 * GRAB

    def show(self, aim: Aim) -> Sketch:
        sketch, lines, index = Sketch(), [], self.design.index
        if aim.position:
            lines.append(self.design.where(aim.position))
            if gap := face_gap(index, aim.position):
                apart = f"{gap.gap * 1000:.0f} mm" if gap.gap >= 0 else "overlapping"
                lines.append(f"Running faces: {apart}, to {gap.other.track}")
                sketch.strokes.append(Stroke("rail", np.array([gap.face, gap.other_face])))
        if self.picked:
            start = index.point(self.picked[0])
            sketch.handles = [start, aim.point]
            if aim.position and (last := self.design.network.between(self.picked[0], aim.position)):
                lines.append(f"Along the track: {metres(abs(last.to(aim.position.distance)))}")
                for leg in last.path():
                    ends = leg.start.distance, aim.position.distance if leg is last else leg.end
                    sketch.strokes.append(band("rail", index, leg.start.track, ends, 0.0, False))
            elif aim.position:
                lines.append("No train can run between these without reversing")
            lines.append(f"Straight line: {metres(abs(aim.point - start))}")
        sketch.words = "\n".join(lines)
        return sketch

    def click(self, aim: Aim) -> None:
        if self.picked:
            self.document.reported.emit(self.show(aim).words.replace("\n", ".  "))
        self.picked = [self.on_track(aim)]
