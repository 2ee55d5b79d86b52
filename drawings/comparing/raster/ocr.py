"""Reading one line of lettering, with the model that RapidOCR's wheel holds.

The model is run directly, since RapidOCR's own loader downloads whatever it lacks, and hides how sure each letter is.
"""

import os
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from drawings.comparing.raster.ink import Floats, Ink

ROWS = 48
_SIGNS = "°±µΩ×Ø"
_TO_INSTALL = "Install Lineside with its extra, as lineside[ocr], or from the site bundle"


class NoReaderError(Exception):
    """Says why, and how to put it right."""


@dataclass(frozen=True)
class Reading:
    """`sureness` is that of its least sure character, from 0 to 1. `places` are columns from the middle."""

    text: str
    sureness: float
    places: tuple[float, ...]

    def near(self, place: float) -> str:
        """The characters at or beside a place."""
        return "".join(
            letter for letter, at in zip(self.text, self.places, strict=True) if abs(at - place) < ROWS / 2.5
        )


@dataclass(frozen=True, eq=False)
class Reader:
    """`columns` are those of the model's answer that stand for `letters`. The first is for no letter."""

    session: Any
    letters: list[str]
    columns: Floats

    def read(self, ink: Ink) -> Reading:
        """The picture is `ROWS` high, and its line runs to the right."""
        paper = 1 - ink.astype(np.float32) * np.float32(2 / max(int(ink.max()), 90))
        paper = np.pad(paper, ((0, 0), (0, max(ROWS - paper.shape[1], -paper.shape[1] % 8))), constant_values=1)
        feed = {self.session.get_inputs()[0].name: np.repeat(paper[None, None], 3, axis=1)}
        chances = self.session.run(None, feed)[0][0][:, self.columns]
        best = chances.argmax(axis=1)
        runs = np.split(np.arange(len(best)), np.flatnonzero(np.diff(best)) + 1)
        runs = [run for run in runs if best[run[0]]]
        inked = [index for index, run in enumerate(runs) if self.letters[best[run[0]]] != " "]
        if not inked:
            return Reading("", 0, ())
        sureness = min(float(chances[runs[index]].max()) for index in inked)
        runs = runs[inked[0] : inked[-1] + 1]
        places = tuple(float(run.mean() + 0.5) * paper.shape[1] / len(best) - ink.shape[1] / 2 for run in runs)
        return Reading("".join(self.letters[best[run[0]]] for run in runs), sureness, places)


@cache
def reader() -> Reader:
    # ONNX Runtime would otherwise report to its maker over the network. It looks at this as it is imported.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    package = find_spec("rapidocr")
    models = sorted(Path(package.origin).parent.glob("models/*_rec_*.onnx")) if package and package.origin else []
    if not models or not find_spec("onnxruntime"):
        raise NoReaderError(f"the OCR extra is not installed. {_TO_INSTALL}")
    try:
        import onnxruntime

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.log_severity_level = 4
        session = onnxruntime.InferenceSession(models[-1].read_bytes(), options, providers=["CPUExecutionProvider"])
        letters = ["", *session.get_modelmeta().custom_metadata_map["character"].splitlines(), " "]
    except Exception as error:  # ONNX Runtime's errors share no narrower base.
        raise NoReaderError(f"the OCR extra would not load ({error}). {_TO_INSTALL}") from error
    columns = [index for index, letter in enumerate(letters) if letter.isascii() or letter in _SIGNS]
    return Reader(session, [letters[index] for index in columns], np.array(columns))
