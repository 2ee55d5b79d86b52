"""Finding the other files that a DXF shows: external references, images and underlays."""

import re
from contextlib import suppress
from pathlib import Path


def file_name(stated: str) -> str:
    return re.split(r"[\\/]", stated.strip())[-1]


def locate(stated: str, folder: Path) -> Path | None:
    """A path as any system writes it, in any case of letters. A network address is never opened.

    A full path is of the computer that saved the drawing, so a copy that came with the drawing is preferred.
    """
    path = stated.strip().replace("\\", "/")
    parts = [part for part in path.split("/") if part not in ("", ".")]
    full = re.match(r"/|\w+:", path) is not None
    names = [part for part in parts if part != ".." and ":" not in part]
    ways = [] if full else [parts]
    for way in [*ways, *(names[start:] for start in range(len(names)))]:
        if found := _followed(folder, way):
            return found
    with suppress(OSError, ValueError):
        if not path.startswith("//") and Path(path).is_absolute() and Path(path).is_file():
            return Path(path)
    return None


def locate_drawing(stated: str, folder: Path) -> Path | None:
    """A drawing that is saved as DXF still calls its references DWG, so a DXF of the same name stands for one."""
    stem = re.sub(r"\.(dwg|dxf)$", "", stated.strip(), flags=re.IGNORECASE)
    return locate(f"{stem}.dxf", folder) or locate(stated, folder)


def _followed(place: Path, parts: list[str]) -> Path | None:
    with suppress(OSError, ValueError, StopIteration):
        for part in parts:
            if (place / part).exists():
                place /= part
            else:
                place = next(each for each in sorted(place.iterdir()) if each.name.casefold() == part.casefold())
        return place if place.is_file() else None
    return None
