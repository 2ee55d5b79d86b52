"""What ties a project to its job record, whatever their files are called."""

import hashlib
import uuid
from typing import Annotated

from msgspec import Meta

Identity = Annotated[str, Meta(pattern=r"^((v1-)?[0-9a-f]{32})?$")]
"""It is blank in version 1 of the project file and of the job record."""
_INHERITED = "v1-"


def new_identity() -> str:
    return uuid.uuid4().hex


def inherited_identity(content: bytes) -> str:
    """For a project that was stored without one. Every laptop that holds the same file works out the same identity."""
    return _INHERITED + hashlib.sha256(content).hexdigest()[:32]


def is_inherited(identity: str) -> bool:
    return identity.startswith(_INHERITED)


def owns(identity: str, carried: str) -> bool:
    """Whether an entry that carries one identity belongs to the project that has the other.

    An entry of version 1 carries none. It can only belong to a project that was itself once of version 1.
    """
    return carried == identity if carried else is_inherited(identity)
