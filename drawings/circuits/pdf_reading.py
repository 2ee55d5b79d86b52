"""A page of a user's PDF, read by a child process under the limits of `readers/pdf_file.py`."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

from designer.errors import InputError
from drawings.circuits.drawn import Drawn
from drawings.readers.pdf_file import MOST_MEMORY, RefusedError, _awaited, limit_memory

_ROOT = Path(__file__).resolve().parents[2]


def read_pdf(path: Path, page: int) -> Drawn:
    from drawings.readers.underlay import LONGEST_SIDE, MOST_PIXELS

    paths = os.pathsep.join(filter(None, (str(_ROOT), os.getenv("PYTHONPATH"))))
    try:
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=_ROOT,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        output = _awaited(child, pickle.dumps((path.absolute(), page, LONGEST_SIDE, MOST_PIXELS)))
    except OSError as error:
        raise InputError(f"the process that reads PDFs cannot be started ({error})", path) from error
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
