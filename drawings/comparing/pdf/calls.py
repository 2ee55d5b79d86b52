"""PDFium's functions, called on many objects at once. Only a child process may import this.

A sheet has tens of thousands of objects, so handles are plain integers, and results land straight in arrays.
"""

import ctypes
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import repeat
from typing import Any

import numpy as np
import pypdfium2
from numpy.typing import NDArray

Array = NDArray[Any]
Document, PdfiumError, raw = pypdfium2.PdfDocument, pypdfium2.PdfiumError, pypdfium2.raw
POINT = np.dtype([("at", "c8"), ("kind", "u1"), ("closes", "u1"), ("spare", "u2")])
LINE, BEZIER, MOVE = 0, 1, 2


def _plain(kind: Any) -> Any:
    return ctypes.c_void_p if kind is not None and issubclass(kind, ctypes._Pointer) else kind


@cache
def function(name: str) -> Callable[..., Any]:
    """It takes and gives each pointer as an integer."""
    declared = getattr(raw, name)
    result = ctypes.c_size_t if _plain(declared.restype) is ctypes.c_void_p else declared.restype
    return ctypes.PYFUNCTYPE(result, *map(_plain, declared.argtypes))(address(declared))


def address(pointer: Any) -> int:
    return ctypes.cast(pointer, ctypes.c_void_p).value or 0


def each(name: str, *arguments: Iterable[int]) -> Array:
    """What the function returns for each set of arguments."""
    return np.fromiter(map(function(name), *arguments), np.int64)


def filled(name: str, kind: str, width: int, first: Sequence[int], *others: Iterable[int]) -> Array:
    """A row of `width` values for each call, which the function writes through its last arguments."""
    rows = np.zeros((len(first), width), kind)
    start, step = rows.ctypes.data, rows.itemsize * width
    pointers = len(getattr(raw, name).argtypes) - 1 - len(others)
    targets = [range(start + n * rows.itemsize, start + rows.nbytes, step) for n in range(pointers)]
    deque(map(function(name), first, *others, *targets), 0)
    return rows


def points_of(segments: Sequence[int]) -> Array:
    points = np.zeros(len(segments), POINT)
    points["at"] = filled("FPDFPathSegment_GetPoint", "f4", 2, segments).view("c8")[:, 0]
    points["kind"] = each("FPDFPathSegment_GetType", segments)
    return points


def path_points(paths: Sequence[int], counts: Array) -> Array:
    """The points of all the paths, end to end. Each path has at least one.

    PDFium keeps a path's points in one block, and copying that is ten times as quick as asking for each. It does not
    promise to, so the block is copied only where the answers for a sample of paths show how it is laid out.
    """
    step = len(paths) // 16 + 1
    sample = [*range(0, len(paths), step), *np.argsort(counts)[-1:].tolist()]
    if all(_is_one_block(paths[index], min(int(counts[index]), 40)) for index in sample):
        firsts = map(function("FPDFPath_GetPathSegment"), paths, repeat(0))
        return np.frombuffer(b"".join(map(ctypes.string_at, firsts, (counts * POINT.itemsize).tolist())), POINT)
    return np.concatenate([points_of(_segments(*path)) for path in zip(paths, counts.tolist(), strict=True)])


def _segments(path: int, count: int) -> list[int]:
    return list(map(function("FPDFPath_GetPathSegment"), repeat(path), range(count)))


def _is_one_block(path: int, count: int) -> bool:
    segments = _segments(path, count)
    if segments != list(range(segments[0], segments[0] + count * POINT.itemsize, POINT.itemsize)):
        return False
    asked, copied = points_of(segments), np.frombuffer(ctypes.string_at(segments[0], count * POINT.itemsize), POINT)
    return all(np.array_equal(asked[field], copied[field]) for field in ("at", "kind"))


def data_of(name: str, handle: int) -> bytes:
    """From a function that gives the length that it needs."""
    buffer = ctypes.create_string_buffer(function(name)(handle, None, 0))
    function(name)(handle, buffer, len(buffer))
    return buffer.raw


def answer_of(name: str, *arguments: int | bytes) -> bytes:
    """From a function that writes the length that it needs through its last argument."""
    needed = ctypes.c_size_t(0)
    function(name)(*arguments, None, 0, ctypes.addressof(needed))
    buffer = ctypes.create_string_buffer(needed.value)
    function(name)(*arguments, buffer, len(buffer), ctypes.addressof(needed))
    return buffer.raw
