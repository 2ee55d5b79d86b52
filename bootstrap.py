"""Make Lineside's environment in .venv, then run something in it. Needs only Python 3.11 or later.

python bootstrap.py            runs `lineside demo -o demo`
python bootstrap.py test       runs the tests; further arguments go to pytest
python bootstrap.py bundle     makes a bundle for a laptop with no network; add --help for its options
python bootstrap.py ARGUMENTS  runs `lineside ARGUMENTS`
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = Path(os.environ.get("LINESIDE_VENV") or ROOT / ".venv").absolute()
PYTHON = str(HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))


def install(with_tools: bool) -> None:
    """Only what is missing, so that once set up it works with no network."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = HOME / ("installed-dev" if with_tools else "installed")
    if stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    print(f"Installing into {HOME}", file=sys.stderr, flush=True)
    if not (HOME / "installed").exists() and subprocess.call([sys.executable, "-m", "venv", str(HOME)]):
        sys.exit("Python could not make an environment. On Debian or Ubuntu, install python3-venv.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    if subprocess.call([*pip, ".[dev]" if with_tools else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The install failed; pip's message is above. The first run needs a network.")
    for done in {stamp, HOME / "installed"}:
        done.write_text(wanted, encoding="ascii")


def test(arguments: list[str]) -> int:
    if subprocess.call([PYTHON, "-c", "from app.gui.shell.launch import report_qt; report_qt()"], cwd=ROOT):
        print("The tests of the window, in tests/app/gui, are left out.", flush=True)
        arguments = ["-p", "no:pytest-qt", "--ignore", "tests/app/gui", *arguments]
    return subprocess.call([PYTHON, "-m", "pytest", "-n", "auto", "--dist", "worksteal", *arguments], cwd=ROOT)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Lineside needs Python 3.11 or later.")
    install(with_tools=arguments[:1] in (["test"], ["bundle"]))
    if arguments[:1] == ["test"]:
        return test(arguments[1:])
    if arguments[:1] == ["bundle"]:
        return subprocess.call([PYTHON, "-P", str(ROOT / "offline" / "bundle.py"), *arguments[1:]])
    return subprocess.call([PYTHON, "-P", "-m", "app", *(arguments or ["demo", "-o", "demo"])])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
