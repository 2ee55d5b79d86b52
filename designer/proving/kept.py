"""A finished proof is kept, in the user's own folder, until anything that it depends on changes."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import msgspec

import designer
import resources
from designer.errors import InputError
from designer.interlocking.logic.equations import Logic
from designer.interlocking.tables.aspects import Sequences
from designer.proving.proof import Proof
from designer.railway.design import Design
from designer.storage.files import make_folder, read_bytes, write_atomically
from designer.storage.project_file import encode
from designer.storage.user_data import data_folder

_MOST_KEPT = 50


@cache
def _program() -> bytes:
    """Of the code and the data that a proof comes from, so that no other release's proof is trusted."""
    folders = (Path(package.__file__ or "").parent for package in (designer, resources))
    files = (file for folder in folders for file in sorted(folder.rglob("*")) if file.suffix in (".py", ".toml"))
    return hashlib.sha256(b"".join(hashlib.sha256(file.read_bytes()).digest() for file in files)).digest()


def _key(design: Design, logic: Logic | None) -> str:
    inputs = (
        _program(),
        encode(design.project),
        repr(Sequences(design).all).encode(),
        logic.text().encode() if logic else b"",
    )
    return hashlib.sha256(b"".join(hashlib.sha256(each).digest() for each in inputs)).hexdigest()


def _seal(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).hexdigest().encode()


def kept_proof(design: Design, logic: Logic | None, prove: Callable[[], Proof], afresh: bool = False) -> Proof:
    """One that is damaged is made again. If it cannot be kept, that costs only time."""
    key = _key(design, logic)
    path = data_folder() / "proofs" / f"{key}.proof"
    with suppress(InputError, msgspec.MsgspecError):
        seal, _, content = read_bytes(path).partition(b"\n")
        if not afresh and seal == _seal(key, content):
            return msgspec.json.decode(content, type=Proof)
    if (proof := prove()).finished:
        with suppress(InputError, OSError):
            make_folder(path.parent)
            content = msgspec.json.encode(proof)
            write_atomically(path, _seal(key, content) + b"\n" + content)
            own = (each for each in path.parent.glob("*.proof") if len(each.stem) == len(key))
            for old in sorted(own, key=lambda each: each.stat().st_mtime)[:-_MOST_KEPT]:
                old.unlink()
    return proof
