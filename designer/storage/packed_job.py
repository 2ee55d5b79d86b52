"""A whole job as one file, to take to site and back: a ZIP of the project and its folder, with a list of both."""

import re
import shutil
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import msgspec

from designer.cancellation import cancellable
from designer.errors import InputError
from designer.storage import project_file
from designer.storage.files import LARGEST_FILE, explained, is_there, write_atomically
from designer.storage.job_copy import JobCopy, write_job
from designer.storage.project_folder import ProjectFolder

SUFFIX = ".lineside-job"
FORMAT, VERSION = "lineside-job", 1
MOST_FILES = 200_000
_LIST, _PROJECT, _FOLDER = "contents.json", "job.lineside", "job.files"
_NAME = re.compile(r"job\.lineside|job\.files/(job/)?[0-9a-f]{32,64}\.[a-z0-9]{1,8}")


class _Header(msgspec.Struct):
    format: str
    version: int


class _Contents(_Header):
    files: list[str]


def pack(job: JobCopy, path: Path) -> list[str]:
    """Returns notes on what the job lacks. The same job gives the same bytes."""
    if path.suffix.lower() != SUFFIX:
        raise InputError(f"the name must end in {SUFFIX}", path)
    files = {f"{_FOLDER}/{name}": read for name, read in sorted(job.files.items())}
    contents = _Contents(FORMAT, VERSION, [_PROJECT, *files])

    def write(stream: BinaryIO) -> None:
        with zipfile.ZipFile(stream, "w") as archive:

            def add(name: str, content: bytes) -> None:
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)

            add(_LIST, msgspec.json.encode(contents))
            add(_PROJECT, project_file.encode(job.project, job.identity, bool(job.entries)))
            for name, read in cancellable(files.items()):
                add(name, read())

    write_atomically(path, write)
    return job.notes


def is_packed(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX or zipfile.is_zipfile(path)


@contextmanager
def opened(path: Path) -> Iterator[ProjectFolder]:
    """A project, or a packed job, to read from. A packed one is unpacked out of sight for as long as it is needed."""
    if not is_packed(path):
        yield ProjectFolder.open(path)
        return
    with tempfile.TemporaryDirectory(prefix="lineside-") as scratch:
        _extract(path, Path(scratch))
        try:
            job = ProjectFolder.open(Path(scratch, _PROJECT))
            job.journal()
        except InputError as error:
            raise InputError(f"what it holds cannot be used: {error.cause}", path, error.place) from error
        yield job


def unpack(packed: Path, path: Path) -> list[str]:
    """Returns notes. The project that it replaces may hold later design work, so that is kept if it differs."""
    if not is_packed(packed):
        raise InputError("it is not a packed job", packed)
    if is_there(path) and path.exists() and is_packed(path):
        raise InputError("this is a packed job; choose another name for the project", path)
    with opened(packed) as source:
        return write_job(source.whole(source.project), path, keep_design=True)


def _extract(path: Path, folder: Path) -> None:
    """ZIP's own checksums show damage, and the list shows a file that was taken out or put in."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = _listed(archive, path)
            if sum(archive.getinfo(name).file_size for name in names) > shutil.disk_usage(folder).free:
                raise InputError("there is not enough free space to unpack it", path)
            for name in cancellable(names):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(archive.read(name))
    except OSError as error:
        raise InputError(f"cannot be unpacked: {explained(error)}", path) from error
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, struct.error) as error:
        raise InputError(f"it is not a packed job, or is damaged or cut short ({error})", path) from error


def _listed(archive: zipfile.ZipFile, path: Path) -> list[str]:
    members = [member for member in archive.infolist() if not member.is_dir()]
    if len(members) > MOST_FILES or any(member.file_size > LARGEST_FILE for member in members):
        raise InputError(f"it has more than {MOST_FILES:,} files, or one of over {LARGEST_FILE // 10**6} MB", path)
    present = [member.filename for member in members if member.filename != _LIST]
    if len(present) == len(members):
        raise InputError("it is a ZIP file, but not a job that Lineside packed", path)
    listing = archive.read(_LIST)
    header = msgspec.json.decode(listing, type=_Header)
    if header.format == FORMAT and header.version > VERSION:
        raise InputError("a newer Lineside packed this job. Upgrade Lineside to open it", path)
    names = msgspec.json.decode(listing, type=_Contents).files
    if header.format != FORMAT or sorted(names) != sorted(present) or not all(map(_NAME.fullmatch, names)):
        raise InputError("its files are not those that were packed. Pack the job again", path)
    return names
