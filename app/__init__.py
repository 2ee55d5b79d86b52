"""What a person touches: the command line, the window and the scripting API."""

from importlib.util import find_spec
from pathlib import Path


def require_ours(*packages: str) -> None:
    """Python looks beside a script first, so a user's own `forms.py` would be taken for Lineside's package."""
    for name in packages:
        spec = find_spec(name)
        found = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), None))
        if found and Path(found).resolve() != (Path(__file__).parents[1] / name / "__init__.py").resolve():
            raise ImportError(
                f"{found} hides Lineside's own package '{name}'. Rename it, or move it elsewhere.", name=name
            )


require_ours("designer", "resources")
