"""PDFium's functions, called on many objects at once. Only a child process may import this.

A sheet has tens of thousands of objects, so handles are plain integers, and results land straight in arrays.
"""

import ctypes
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import islice, repeat
from typing import Any

import numpy as np
import pypdfium2
from numpy.typing import NDArray

Array = NDArray[Any]
Document, PdfiumError, raw = pypdfium2.PdfDocument, pypdfium2.PdfiumError, pypdfium2.raw
POINT = np.dtype([("at", "c8"), ("kind", "u1"), ("closes", "u1"), ("spare", "u2")])
LINE, BEZIER, MOVE = 0, 1, 2
_BATCH = 1024

Argument = int | Array
"""One value for every call, or one for each."""


def _plain(kind: Any) -> Any:
    return ctypes.c_void_p if kind is not None and issubclass(kind, ctypes._Pointer) else kind


@cache
def function(name: str) -> Callable[..., Any]:
    """It takes and gives each pointer as an integer."""
    declared = getattr(raw, name)
    return ctypes.PYFUNCTYPE(_result(name), *map(_plain, declared.argtypes))(address(declared))


def _result(name: str) -> Any:
    declared = getattr(raw, name).restype
    return ctypes.c_size_t if _plain(declared) is ctypes.c_void_p else declared


def address(pointer: Any) -> int:
    return ctypes.cast(pointer, ctypes.c_void_p).value or 0


def prepared(addresses: Array) -> Array:
    """Pointers, ready to be passed many times."""
    return np.fromiter(map(ctypes.c_void_p.from_param, addresses.tolist()), object, len(addresses))


@cache
def _unchecked(name: str) -> Callable[..., Any]:
    """Converting arguments by their declared types takes three quarters of the time of a call. This declares none."""
    return ctypes.PYFUNCTYPE(_result(name))(address(getattr(raw, name)))


def _columns(name: str, arguments: Sequence[Argument]) -> list[Iterable[Any]]:
    columns: list[Iterable[Any]] = []
    for argument, kind in zip(arguments, getattr(raw, name).argtypes, strict=False):
        is_pointer = _plain(kind) is ctypes.c_void_p
        if isinstance(argument, int):
            columns.append(repeat(ctypes.c_void_p.from_param(argument) if is_pointer else argument))
        else:
            columns.append((prepared(argument) if is_pointer and argument.dtype != object else argument).tolist())
    return columns


def each(name: str, *arguments: Argument) -> Array:
    """What the function returns for each set of arguments."""
    return np.fromiter(map(_unchecked(name), *_columns(name, arguments)), np.int64)


@cache
def _scratch(kind: str, width: int, targets: int) -> tuple[Array, list[list[Any]]]:
    """Room for a batch of results, and pointers to its first few columns."""
    rows = np.zeros((_BATCH, width), kind)
    starts = rows.ctypes.data + rows.strides[0] * np.arange(_BATCH, dtype="i8")
    return rows, [prepared(starts + column * rows.itemsize).tolist() for column in range(targets)]


def filled(name: str, kind: str, width: int, *arguments: Argument) -> Array:
    """A row of `width` values for each call, which the function writes through its last arguments."""
    count = min(len(argument) for argument in arguments if not isinstance(argument, int))
    scratch, targets = _scratch(kind, width, len(getattr(raw, name).argtypes) - len(arguments))
    rows, columns = np.zeros((count, width), kind), [iter(column) for column in _columns(name, arguments)]
    for start in range(0, count, _BATCH):
        scratch[:] = 0
        deque(islice(map(_unchecked(name), *columns, *targets), _BATCH), 0)
        rows[start : start + _BATCH] = scratch[: count - start]
    return rows


def points_of(segments: Array) -> Array:
    points = np.zeros(len(segments), POINT)
    points["at"] = filled("FPDFPathSegment_GetPoint", "f4", 2, segments).view("c8")[:, 0]
    points["kind"] = each("FPDFPathSegment_GetType", segments)
    return points


def path_points(paths: Array, counts: Array) -> Array:
    """The points of all the paths, end to end. Each path has at least one.

    PDFium keeps a path's points in one block, and copying that is ten times as quick as asking for each. It does not
    promise to, so the block is copied only where the answers for a sample of paths show how it is laid out.
    """
    if not len(paths):
        return np.zeros(0, POINT)
    sample = [*range(0, len(paths), len(paths) // 8 + 1), int(counts.argmax())]
    if not all(_is_one_block(paths[index : index + 1], min(int(counts[index]), 40)) for index in sample):
        return np.concatenate([points_of(_segments(paths[n : n + 1], count)) for n, count in enumerate(counts)])
    firsts = each("FPDFPath_GetPathSegment", paths, 0)
    starts = firsts - firsts.min()
    ends = starts + counts * POINT.itemsize
    memory = memoryview((ctypes.c_char * int(ends.max())).from_address(int(firsts.min())))
    return np.frombuffer(b"".join(map(memory.__getitem__, map(slice, starts.tolist(), ends.tolist()))), POINT)


def _segments(path: Array, count: int) -> Array:
    return each("FPDFPath_GetPathSegment", path.repeat(count), np.arange(count))


def _is_one_block(path: Array, count: int) -> bool:
    segments = _segments(path, count)
    if (np.diff(segments) != POINT.itemsize).any():
        return False
    asked, copied = (
        points_of(segments),
        np.frombuffer(ctypes.string_at(int(segments[0]), count * POINT.itemsize), POINT),
    )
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
