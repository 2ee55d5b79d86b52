"""One page in the three ways that the viewer shows it."""

from app.gui.comparison.pane import Layer
from app.gui.comparison.sharpening import first_look
from designer.errors import InputError
from drawings.comparing.blending import Paper, blended
from drawings.comparing.overlay import Frame
from drawings.comparing.plates.plate import Pixels, Plate, Window
from drawings.plans.composing.scheme import Scheme


class Views:
    """Its `layers` are the overlay, the old and the new. Making one draws them, so do that in the background."""

    def __init__(self, frame: Frame, colours: Scheme) -> None:
        whole = first_look(frame.bounds)
        try:
            (pair,) = frame.draw([whole])
        except InputError as error:
            blank = Plate(frame.new.size, frame.new.to_pixels, f"This sheet cannot be shown: {error.cause}.")
            frame = Frame(blank, blank, frame.across)
            (pair,) = frame.draw([whole])
        self.frame, self._colours, self._papers = frame, colours, [Paper(picture, whole[0]) for picture in pair]
        sides = (("Only in the new", colours.new), ("Only in the old", colours.removed))
        key = ". ".join(f"{side}: {style.colour_name}{', striped' * style.dashed}" for side, style in sides)
        titled = zip(self._with_overlay(pair, whole), (key, "Old", "New"), strict=True)
        self.layers = [Layer(pixels, title, whole[0]) for pixels, title in titled]

    def draw(self, window: Window) -> list[Pixels]:
        return self._with_overlay(self.frame.draw([window])[0], window)

    def _with_overlay(self, pair: tuple[Pixels, Pixels], window: Window) -> list[Pixels]:
        old, new = (paper.whitened(picture, window) for paper, picture in zip(self._papers, pair, strict=True))
        return [blended(old, new, self._colours), *pair]
