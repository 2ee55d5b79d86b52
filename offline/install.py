"""Install Lineside from this folder. It needs no network and no administrator, only Python."""

import argparse
import hashlib
import json
import os
import platform
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
_MARK = "lineside-bundle"
"""A file by which a folder is known to be an earlier install, and so safe to replace."""


def _wheels() -> "list[Path]":
    """All of them, once it is known that they are whole and suit this Python."""
    bundle = json.loads((HERE / "bundle.json").read_text(encoding="utf-8"))
    words = "Python {} on {} {}, {}-bit"
    wanted = words.format(bundle["python"], bundle["system"], bundle["machine"], 64)
    bits = 64 if sys.maxsize > 2**32 else 32
    found = words.format("{}.{}".format(*sys.version_info), sys.platform, platform.machine(), bits)
    if found != wanted:
        sys.exit(f"This bundle is for {wanted}, but this is {found}. Use that Python, or make another bundle.")
    for name, digest in bundle["wheels"].items():
        wheel = HERE / "wheels" / name
        if not wheel.is_file() or hashlib.sha256(wheel.read_bytes()).hexdigest() != digest:
            sys.exit(f"{wheel} is missing or damaged. Copy the bundle again.")
    return [HERE / "wheels" / name for name in bundle["wheels"]]


def install(home: Path) -> None:
    wheels = _wheels()
    if home.exists() and any(home.iterdir()) and not (home / _MARK).exists():
        sys.exit(f"{home} holds other files. Name an empty folder to install into.")
    print(f"Installing into {home}", flush=True)
    home.mkdir(parents=True, exist_ok=True)
    (home / _MARK).touch()
    scripts = home / ("Scripts" if os.name == "nt" else "bin")
    for earlier in scripts.glob("python*"):
        earlier.unlink()
    venv.create(home, symlinks=os.name != "nt")
    python = [str(scripts / "python"), "-I"]
    pip = next(wheel for wheel in wheels if wheel.name.startswith("pip-"))
    options = ["--isolated", "--quiet", "--disable-pip-version-check", "--no-index", "--force-reinstall"]
    others = [str(wheel) for wheel in wheels if wheel != pip]
    # The hashes above cover only these files, so pip may take no others.
    if subprocess.call([*python, str(pip / "pip"), "install", *options, "--no-deps", *others]):
        sys.exit("The install failed; pip's message is above.")
    print(f"Lineside is installed. Start it with {scripts / 'lineside'}", flush=True)
    if subprocess.call([*python, "-c", "from app.gui.shell.launch import report_qt; report_qt()"]):
        print("Until that is put right, every command works but the window does not.")


def main() -> None:
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    parser = argparse.ArgumentParser(description=__doc__)
    usual = Path.home() / "lineside-program"
    parser.add_argument("folder", nargs="?", type=Path, default=usual, help="where to, if not lineside-program at home")
    try:
        install(parser.parse_args().folder.resolve())
    except (OSError, ValueError) as error:
        sys.exit(f"The install failed: {error}")


if __name__ == "__main__":
    main()
