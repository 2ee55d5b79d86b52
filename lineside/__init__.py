"""Lineside's Python API, which `docs/scripting.md` describes. `from app import api` gives the same names."""

from importlib.util import find_spec as _find_spec
from pathlib import Path as _Path

# `app` looks after the other packages, but cannot speak if it is hidden itself.
_app = _find_spec("app")
_found = _app and (_app.origin or next(iter(_app.submodule_search_locations or ()), None))
if _found and _Path(_found).resolve() != (_Path(__file__).parents[1] / "app" / "__init__.py").resolve():
    raise ImportError(f"{_found} hides Lineside's own package 'app'. Rename it, or move it elsewhere.", name="app")

from app import require_ours as _require_ours  # noqa: E402

_require_ours("drawings", "forms")

from app.api import InputError, check, clearance_points, compare, export, import_project, load, save, write_form  # noqa: E402

__all__ = [
    "InputError",
    "check",
    "clearance_points",
    "compare",
    "export",
    "import_project",
    "load",
    "save",
    "write_form",
]
