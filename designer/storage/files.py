"""Reading a file whole, and replacing one whole or not at all."""

import errno
import hashlib
import os
import re
import secrets
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

from designer.errors import InputError

LARGEST_FILE = 500_000_000
"""Bytes."""
_Result = TypeVar("_Result")
_Content = bytes | Callable[[BinaryIO], object]
_WINDOWS = os.name == "nt"
_PAUSES = (0.05, 0.2, 0.5)
_DRAFT = ".lineside-{}.tmp"
_RESERVED = re.compile(
    r'(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?|.*[<>:"|?*\0-\x1f].*|.*[. ]', re.I
)
_swept: set[Path] = set()


def reserved_on_windows(name: str) -> bool:
    """Windows takes these for a device or a hidden stream, where what is written is lost, or it alters them."""
    return bool(_RESERVED.fullmatch(name))


def patiently(action: Callable[[], _Result]) -> _Result:
    """On Windows a virus scanner, an indexer or a file-sharing tool may hold a file for a moment."""
    for pause in _PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


def explained(error: OSError) -> str:
    """The system's words, and what to do about them."""
    words = error.strerror or str(error)
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return f"{words}. Free some space, or use another drive"
    if isinstance(error, PermissionError):
        return f"{words}. If another program has it open, close it there"
    if _WINDOWS and max(len(str(error.filename)), len(str(error.filename2))) >= 248:
        return f"{words}. The path may be too long for Windows; use a folder with a shorter one"
    return words


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"it is larger than {LARGEST_FILE // 1_000_000} MB", path)
        content = patiently(path.read_bytes)
    except OSError as error:
        raise InputError(f"cannot be read: {explained(error)}", path) from error
    if not content.strip():
        raise InputError("the file is empty", path)
    return content


def is_there(path: Path) -> bool:
    """Unlike `Path.exists`, this never takes what cannot be reached, or a broken link, for absent."""
    try:
        path.lstat()
    except FileNotFoundError:
        return False
    except OSError as error:
        raise InputError(f"cannot be reached: {explained(error)}", path) from error
    return True


def names_in(folder: Path) -> set[str]:
    """It is empty if there is no such folder. One that cannot be read is an error."""
    try:
        return set(os.listdir(folder))  # noqa: PTH208 (A marked-up book has too many entries to make a Path of each.)
    except OSError as error:
        nearest = next(each for each in (folder, *folder.absolute().parents) if os.path.lexists(each))
        if isinstance(error, FileNotFoundError) and nearest != folder and nearest.is_dir():
            return set()
        raise InputError(f"cannot be read: {explained(error)}", folder) from error


def digest(path: Path) -> str | None:
    """The SHA-256 of a file, or None if there is no such file."""
    try:
        with patiently(lambda: path.open("rb")) as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InputError(f"cannot be read: {explained(error)}", path) from error


def require_usable_name(path: Path) -> None:
    for name in path.parts[bool(path.anchor) :] if _WINDOWS else ():
        if name != ".." and reserved_on_windows(name):
            raise InputError(f"Windows does not allow the name '{name}'; choose another", path)


def require_writable(path: Path) -> None:
    require_usable_name(path)
    try:
        if path.exists() and not path.is_file():
            raise InputError("cannot be written: it is a folder or a device, not a file", path)
        if path.exists() and not path.stat().st_mode & 0o222:
            raise InputError("cannot be written: it is read-only. Choose another name", path)
    except OSError as error:
        raise InputError(f"cannot be written: {explained(error)}", path) from error


def write_atomically(path: Path, content: _Content) -> None:
    """After a failure or a kill, `path` holds either all of its old content or all of the new.

    Content that is too large to hold is given as a function that writes it.
    """
    require_writable(path)
    try:
        target = Path(os.path.realpath(path))
        make_folder(target.parent)
        _sweep(target.parent)
        while not _replaced(target, content):
            pass
    except OSError as error:
        raise InputError(f"cannot be written: {explained(error)}", path) from error
    sync_folder(target.parent)


def _replaced(target: Path, content: _Content) -> bool:
    """False if another process swept the draft away, which each does only once."""
    draft = target.with_name(_DRAFT.format(secrets.token_hex(6)))
    try:
        with draft.open("xb") as stream:
            content(stream) if callable(content) else stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):  # There may be no old file, and a memory stick keeps no modes.
            shutil.copymode(target, draft)
        try:
            patiently(lambda: draft.replace(target))
        except FileNotFoundError:
            if draft.exists():
                raise
            return False
        return True
    finally:
        with suppress(OSError):
            patiently(draft.unlink)


def _sweep(folder: Path) -> None:
    """Removes the drafts that kills have left."""
    if folder not in _swept:
        _swept.add(folder)
        with suppress(OSError):
            for draft in folder.glob(_DRAFT.format("[0-9a-f]" * 12)):
                with suppress(OSError):
                    draft.unlink()


def make_folder(folder: Path) -> None:
    new = [each for each in (folder, *folder.parents) if not each.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    for each in new:
        sync_folder(each.parent)


def sync_folder(folder: Path) -> None:
    """So that a new name outlasts a flat battery. Windows and some network drives cannot be asked."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
