"""Make a folder from which Lineside installs with no network: its wheel, every wheel it needs, and an installer."""

import argparse
import hashlib
import json
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from email import message_from_bytes
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement
from packaging.tags import mac_platforms
from packaging.utils import canonicalize_name, parse_wheel_filename

ROOT = Path(__file__).resolve().parents[1]


class Target(NamedTuple):
    """`system` and `machine` are as Python reports them there. With no `tags`, pip takes this computer's."""

    system: str
    machine: str
    tags: tuple[str, ...] = ()


_MANYLINUX = ("manylinux2014", *(f"manylinux_2_{minor}" for minor in range(5, 35)))
TARGETS = {
    "windows": Target("win32", "AMD64", ("win_amd64",)),
    "macos": Target("darwin", "arm64", tuple(mac_platforms((14, 0), "arm64"))),
    "macos-intel": Target("darwin", "x86_64", tuple(mac_platforms((14, 0), "x86_64"))),
    "linux": Target("linux", "x86_64", tuple(f"{kind}_x86_64" for kind in reversed(_MANYLINUX))),
}


def _pip(*arguments: str | Path) -> None:
    if subprocess.call([sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]):
        sys.exit("The bundle could not be made; pip's message is above. Making one needs a network.")


def build_wheel(folder: Path) -> Path:
    """From a copy, since setuptools would take in whatever an earlier build left in the checkout."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as copy:
        for name in ("pyproject.toml", "setup.py", "README.md"):
            shutil.copy(ROOT / name, copy)
        packages = settings["tool"]["setuptools"]["packages"]["find"]["include"]
        for name in ("docs", *(each.rstrip("*") for each in packages)):
            shutil.copytree(ROOT / name, Path(copy, name), ignore=shutil.ignore_patterns("__pycache__"))
        _pip("wheel", "--no-deps", "--wheel-dir", folder, copy)
    return next(folder.glob("lineside-*.whl"))


def unmet(wheels: Path, target: Target, python: str) -> list[str]:
    """What these wheels need on `target`, and is not among them. pip judges such conditions by this computer."""
    there = {
        "sys_platform": target.system,
        "platform_system": {"win32": "Windows"}.get(target.system, target.system.title()),
        "os_name": "nt" if target.system == "win32" else "posix",
        "platform_machine": target.machine,
        "python_version": python,
        "python_full_version": f"{python}.0",
        "extra": "",
    }
    versions = dict(parse_wheel_filename(wheel.name)[:2] for wheel in wheels.glob("*.whl"))
    found = set()
    for wheel in wheels.glob("*.whl"):
        with zipfile.ZipFile(wheel) as archive:
            name = next(each for each in archive.namelist() if re.fullmatch(r"[^/]+\.dist-info/METADATA", each))
            needs = map(Requirement, message_from_bytes(archive.read(name)).get_all("Requires-Dist", []))
        for need in needs:
            version = versions.get(canonicalize_name(need.name))
            met = version is not None and need.specifier.contains(version, prereleases=True)
            if not met and (need.marker is None or need.marker.evaluate(there)):
                found.add(f"{need.name}{need.specifier}")
    return sorted(found)


def _gather(wheels: Path, target: Target, python: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        # pip goes too, because Debian's Python comes without it.
        wanted = [f"{build_wheel(Path(scratch))}[ocr]", "pip"]
        options = ["--only-binary=:all:", f"--python-version={python}", *(f"--platform={tag}" for tag in target.tags)]
        while True:
            _pip("download", "--dest", wheels, *options, *wanted)
            if not (more := unmet(wheels, target, python)):
                return
            if set(more) <= set(wanted):
                sys.exit(f"The bundle could not be made; pip did not fetch {', '.join(more)}.")
            wanted += more
            shutil.rmtree(wheels)


def describe(folder: Path, target: Target, python: str) -> None:
    """Adds the installer, and the list by which it knows that the bundle is whole and suits the laptop."""
    hashes = {each.name: hashlib.sha256(each.read_bytes()).hexdigest() for each in sorted(folder.glob("wheels/*.whl"))}
    content = {"system": target.system, "machine": target.machine, "python": python, "wheels": hashes}
    (folder / "bundle.json").write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")
    shutil.copy(Path(__file__).with_name("install.py"), folder)
    shutil.copy(ROOT / "docs" / "install.md", folder)


def main() -> None:
    parser = argparse.ArgumentParser(prog="bootstrap.py bundle", description=__doc__)
    parser.add_argument("--for", dest="target", choices=TARGETS, help="the laptop's system, if it is not like this one")
    parser.add_argument("--python", default="{}.{}".format(*sys.version_info), help="the laptop's Python, such as 3.13")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", help="the folder to make, if not one in dist")
    given = parser.parse_args()
    if not re.fullmatch(r"3\.(1[1-9]|[2-9]\d)", given.python):
        parser.error("--python must be 3.11 or later, and have only two parts")
    target = TARGETS[given.target] if given.target else Target(sys.platform, platform.machine())
    folder = given.output or ROOT / "dist" / f"lineside-{given.target or platform.system().lower()}-{given.python}"
    if folder.exists():
        sys.exit(f"{folder} is there already. Remove it, or name another with -o.")
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            draft = Path(scratch, "bundle")
            _gather(draft / "wheels", target, given.python)
            describe(draft, target, given.python)
            draft.rename(folder)
    except OSError as error:
        sys.exit(f"The bundle could not be made: {error}")
    size = sum(each.stat().st_size for each in folder.glob("wheels/*")) / 1e6
    print(f"Wrote {folder} ({size:.0f} MB). Copy it to the laptop, and run its install.py with Python {given.python}.")


if __name__ == "__main__":
    main()
