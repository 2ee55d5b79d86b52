"""Where what belongs to the user, rather than to a project, is kept."""

import os
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    """LINESIDE_HOME moves it, for instance onto a memory stick."""
    return Path(os.environ.get("LINESIDE_HOME") or user_data_path("Lineside", appauthor=False))
