"""Tracing an underlay's line as track."""

from itertools import islice

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.tool import Sketch, Tool, outline
from app.gui.canvas.viewport import GRAB, Aim
from app.gui.qt.background import with_progress
from designer.errors import InputError
from designer.model.numbers import metres
from drawings.readers.linework import LineSnap

_PREVIEWED = 150
"""A chain among more curves than this takes too long to work out while the pointer moves."""


class TraceTool(Tool):
    title, shortcut = "Trace", "C"
    prompt = "Click a line of a DXF underlay. It becomes a track, with all that carries on from it on its layer."
    snapping = False

    def __init__(self, canvas: PlanView) -> None:
        super().__init__(canvas)
        self._shown: tuple[object, Sketch] = None, Sketch()

    def _line(self, aim: Aim) -> LineSnap:
        canvas = self.canvas
        if not canvas.underlays.placed.linework:
            raise InputError("add a DXF as an underlay first, from the File menu")
        if not canvas.shows_underlays:
            raise InputError("underlays are hidden: turn their layer on, and use the true scale view")
        if not (snap := canvas.underlays.snap(aim.free, GRAB * canvas.port.metres_a_pixel, corners=False)):
            raise InputError("point at a line of the underlay")
        return snap

    def show(self, aim: Aim) -> Sketch:
        snap = self._line(aim)
        if (snap.linework, snap.number) != self._shown[0]:
            self._shown = (snap.linework, snap.number), _preview(snap)
        return self._shown[1]

    def click(self, aim: Aim) -> None:
        from drawings.readers.tracing import chain_at, with_traced

        snap = self._line(aim)
        chain = with_progress(self.canvas, "Tracing", lambda: chain_at(snap))
        if chain and self.make("Trace track", lambda: with_traced(self.document.project, snap, chain)):
            track = self.document.project.tracks[-1]
            self.document.reported.emit(f"Traced {track.name}, {metres(track.length)} long. See Assumptions.")


def _preview(snap: LineSnap) -> Sketch:
    # The DXF library is slow to load, and is not needed until there is a DXF.
    from drawings.readers.tracing import chain_at, connected

    layer = snap.linework.curves[snap.number].layer
    if len(list(islice(connected(snap), _PREVIEWED + 1))) > _PREVIEWED:
        return Sketch([snap.linework.strokes[snap.number]], words=f"Layer {layer}: this line, and all that carries on")
    chain = chain_at(snap)
    return Sketch([outline(chain)], words=f"Layer {layer}: {metres(sum(element.length for element in chain))}")
