"""Things that go wrong with a disk, at a chosen moment."""

import errno
import io
import os
import sys
from contextlib import contextmanager

import pytest

EVERY_STEP = "every"


def _changes_the_disk(call, frame):
    if call is io.open:
        return "r" not in frame.f_locals.get("mode", "r")
    if isinstance(call.__self__, io.BufferedWriter):
        return call.__name__ in ("write", "flush")
    return call in (os.fsync, os.replace, os.rename, os.mkdir, os.unlink, os.rmdir, os.chmod)


@contextmanager
def before_step(number, act):
    """Calls `act` just before that call on the file system, from 0. Gives the names of the calls made."""
    steps = []

    def watch(frame, event, call):
        if event == "c_call" and _changes_the_disk(call, frame):
            steps.append(call.__name__)
            if number in (len(steps) - 1, EVERY_STEP):
                act()

    sys.setprofile(watch)
    try:
        yield steps
    finally:
        sys.setprofile(None)


def no_space():
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@contextmanager
def files_limited_to(size):
    """The system itself then cuts a write short, as it does on a full disk."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def unfinished(folder):
    return [*folder.rglob("*.tmp"), *folder.rglob("unfinished-*")]
