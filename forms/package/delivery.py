"""Putting a package in a folder, whole or not at all.

No system swaps many files in one step. So all are written aside, the old ones are moved out, and only then are the new
ones moved in. package.pdf is the first out and the last in: wherever it is, all its companions are too. What a kill
leaves is in a folder whose name says that it is unfinished, and the next delivery sets that right before it starts.
"""

import csv
import hashlib
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from designer.errors import InputError
from designer.storage.files import explained, make_folder, patiently, require_usable_name, sync_folder, write_atomically
from forms.package.assembly import PDF, REGISTER, Package

_WORK = "unfinished-package-{}"


def _ours(folder: Path) -> set[str]:
    """The files of the package that is there now, other than any that somebody has changed."""
    found = set()
    with suppress(OSError, ValueError, csv.Error):
        for name, _, digest in csv.reader((folder / REGISTER).read_text(encoding="utf-8-sig").splitlines()):
            path = folder / name
            inside = folder.resolve() in path.resolve().parents
            if inside and path.is_file() and hashlib.sha256(patiently(path.read_bytes)).hexdigest() == digest:
                found.add(name)
    return found


def _inward(names: Iterable[str]) -> list[str]:
    return sorted(names, key=lambda name: (name == PDF, name == REGISTER, name))


def _move(source: Path, target: Path) -> None:
    make_folder(target.parent)
    patiently(lambda: source.replace(target))


def _clear(work: Path) -> None:
    # The old files go first, since without `ready` beside them they would be put back.
    shutil.rmtree(work / "old", ignore_errors=True)
    if not (work / "old").exists():
        shutil.rmtree(work, ignore_errors=True)


def _settle(work: Path, folder: Path) -> None:
    """Finishes a delivery that had moved all the old files out, and undoes any other."""
    source = work / ("ready" if (work / "ready").exists() else "old")
    for name in _inward(path.relative_to(source).as_posix() for path in source.rglob("*") if path.is_file()):
        _move(source / name, folder / name)
    _clear(work)


def _swap(package: Package, work: Path, folder: Path) -> None:
    leaving = [name for name in _inward({*_ours(folder), *package.files})[::-1] if (folder / name).exists()]
    moves = [(folder / name, work / "old" / name) for name in leaving]
    moves += [(work / "new", work / "ready")]
    moves += [(work / "ready" / name, folder / name) for name in _inward(package.files)]
    begun, at = 0, folder
    try:
        for name, content in package.files.items():
            if (at := folder / name).is_dir():
                raise InputError("a folder of this name is in the way")
            write_atomically(work / "new" / name, content)
        for source, target in moves:
            begun, at = begun + 1, next((path for path in (source, target) if work not in path.parents), folder)
            _move(source, target)
    except BaseException as error:
        try:
            for source, target in reversed(moves[:begun]):
                if not source.exists() and target.exists():
                    _move(target, source)
        except OSError as stuck:
            raise InputError("the previous package could not be put back; its files are here", work / "old") from stuck
        _clear(work)
        if not isinstance(error, OSError | InputError):
            raise
        cause = error.cause if isinstance(error, InputError) else f"cannot be written: {explained(error)}"
        raise InputError(f"{cause}. Any earlier package is as it was", at) from error
    for each in {(folder / name).parent for name in package.files}:
        sync_folder(each)
    _clear(work)


def deliver(package: Package, folder: Path) -> list[Path]:
    """Other files in the folder are left alone."""
    require_usable_name(folder)
    try:
        for work in list(folder.glob(_WORK.format("[0-9a-f]" * 8))):
            _settle(work, folder)
        _swap(package, folder / _WORK.format(secrets.token_hex(4)), folder)
    except OSError as error:
        raise InputError(f"cannot be written: {explained(error)}", folder) from error
    return [folder / name for name in package.files]
