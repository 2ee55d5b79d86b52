"""A page of a user's PDF, read by a child process under the limits of `readers/pdf_file.py`."""

import pickle
import sys
from pathlib import Path

from designer.errors import InputError
from drawings.circuits.drawn import Drawn
from drawings.readers.pdf_file import MOST_MEMORY, RefusedError, awaited, limit_memory, start


def read_pdf(path: Path, page: int) -> Drawn:
    from drawings.readers.underlay import LONGEST_SIDE, MOST_PIXELS

    try:
        child = start("-m", __name__)
        output = awaited(child, pickle.dumps((path.absolute(), page, LONGEST_SIDE, MOST_PIXELS)))
    except RefusedError as error:
        raise InputError(str(error), path) from error
    answer: Drawn | str = "it is damaged, or takes too much memory" if child.returncode else pickle.loads(output)
    if isinstance(answer, str):
        raise InputError(answer, path)
    return answer


def _answer(path: Path, number: int, longest_side: int, most_pixels: int) -> Drawn | str:
    """A text is a refusal."""
    from drawings.circuits.pdf_sheets import pdf_drawn
    from drawings.comparing.pdf.document import Document

    try:
        with Document(path, longest_side, most_pixels).page(number) as page:
            return pdf_drawn(page.content, page.pixels, page.faults)
    except RefusedError as error:
        return str(error)


if __name__ == "__main__":
    limit_memory(MOST_MEMORY)
    sys.stdout.buffer.write(pickle.dumps(_answer(*pickle.load(sys.stdin.buffer))))
