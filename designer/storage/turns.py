"""Taking turns at one file, so that two programs never both find it unchanged and then both replace it."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_STALE = 10.0
"""Seconds. A turn that was begun this long ago is that of a program that was killed."""


@contextmanager
def turn_at(path: Path) -> Iterator[None]:
    """A folder is made or not made in one step, on every file system. Where none can be made, neither can the file."""
    mark, waiting_since = path.with_name(f".{path.name[:200]}.saving"), time.monotonic()
    while True:
        try:
            mark.mkdir()
        except FileExistsError:
            with suppress(OSError):
                if time.time() - mark.stat().st_mtime > _STALE or time.monotonic() - waiting_since > _STALE:
                    mark.rmdir()
            if time.monotonic() - waiting_since < 2 * _STALE:
                time.sleep(0.01)
                continue
        except OSError:
            pass
        break
    try:
        yield
    finally:
        with suppress(OSError):
            mark.rmdir()
