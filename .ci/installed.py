"""Run by an installed Lineside's own Python: is all of it there, and does it work with no checkout?"""

import importlib.metadata
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import resources

CHECKOUT = Path(__file__).resolve().parents[1]
PACKAGES = ("lineside", "app", "forms", "drawings", "designer", "resources")
WINDOW = """
from PySide6.QtWidgets import QApplication
from app.gui.shell.window import Window
application = QApplication([])
Window().show()
"""
READER = """
import cv2, numpy
from drawings.comparing.raster.ocr import ROWS, reader
ink = cv2.putText(numpy.zeros((ROWS, 160), "uint8"), "A8 B6", (12, 36), cv2.FONT_HERSHEY_SIMPLEX, 1.1, 255, 2)
assert reader().read(ink).text.replace(" ", "") == "A8B6"
"""

homes = {name: Path(importlib.import_module(name).__path__[0]) for name in PACKAGES} | {"docs": resources.manual()}
for name, home in homes.items():
    if not home.resolve().is_relative_to(Path(sys.prefix).resolve()):
        sys.exit(f"{name} comes from {home}, not from the install.")

installed = {file.parts[0] for file in importlib.metadata.files("lineside") or ()}
if strays := {name for name in installed - {*PACKAGES, ".."} if not name.endswith(".dist-info")}:
    sys.exit(f"The wheel installs more at the top level: {', '.join(strays)}")

if len(builds := importlib.metadata.packages_distributions()["cv2"]) != 1:
    sys.exit(f"These overwrite each other: {', '.join(builds)}")

wanted = [
    (path, home / path.relative_to(CHECKOUT / name))
    for name, home in homes.items()
    for path in (CHECKOUT / name).rglob("[!.]*")
    if path.is_file() and "__pycache__" not in path.parts and (name != "docs" or path.suffix != ".py")
]
if lacking := [str(path) for path, copy in wanted if not copy.is_file() or copy.read_bytes() != path.read_bytes()]:
    sys.exit("The install lacks these, or has them changed. See package-data in pyproject.toml.\n" + "\n".join(lacking))

with tempfile.TemporaryDirectory() as folder:
    fresh = {**os.environ, "HOME": folder, "LINESIDE_HOME": folder, "QT_QPA_PLATFORM": "offscreen"}
    command = [Path(sys.executable).with_name("lineside"), "demo", "--json"]
    written = json.loads(subprocess.check_output(command, cwd=folder, env=fresh))["files"]
    if not Path(folder, "demo", "package", "package.pdf").read_bytes().startswith(b"%PDF"):
        sys.exit("The demo made no package.")
    subprocess.check_call([sys.executable, "-I", "-c", WINDOW], cwd=folder, env=fresh)
    subprocess.check_call([sys.executable, "-I", "-c", READER], cwd=folder, env=fresh)
print(
    f"From {sys.argv[1]}: all {len(wanted)} files are installed, the demo wrote {len(written)}, "
    "the window opens, and lettering is read."
)
