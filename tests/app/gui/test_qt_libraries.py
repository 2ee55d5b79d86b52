import os
import shutil
import subprocess
import sys

import pytest

from app.gui.qt.libraries import debian_package

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks Qt's libraries")


def opened(tmp_path, broken=(), **screen):
    """The loader finds these empty files first, and so really cannot load the libraries."""
    for name in broken:
        (tmp_path / name).touch()
    others = {k: v for k, v in os.environ.items() if k not in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")}
    settings = {**others, "LD_LIBRARY_PATH": str(tmp_path), "LINESIDE_HOME": str(tmp_path), **screen}
    done = subprocess.run([sys.executable, "-m", "app"], env=settings, capture_output=True, text=True, timeout=60)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    return done.stderr


def test_every_missing_library_is_named_at_once(tmp_path):
    told = opened(tmp_path, ["libEGL.so.1", "libdbus-1.so.3"])
    assert "sudo apt install libegl1 libdbus-1-3\n" in told


def test_a_library_that_only_the_screen_needs_is_named_before_qt_aborts(tmp_path):
    told = opened(tmp_path, ["libxcb-icccm.so.4"], QT_QPA_PLATFORM="xcb")
    assert "libxcb-icccm4" in told.partition("sudo apt install")[2]


def test_with_no_screen_it_says_so(tmp_path):
    assert "no screen" in opened(tmp_path)


@pytest.mark.skipif(not shutil.which("dpkg"), reason="needs Debian's record of its packages")
def test_packages_are_named_as_debian_names_them():
    libraries = ["libEGL.so.1", "libX11.so.6", "libglib-2.0.so.0", "libz.so.1", "libdbus-1.so.3", "libfontconfig.so.1"]
    listed = subprocess.check_output(["dpkg", "-S", *(f"*/{name}" for name in libraries)], text=True)
    owners = {line.rpartition("/")[2]: line.partition(":")[0].removesuffix("t64") for line in listed.splitlines()}
    assert {name: debian_package(name) for name in libraries} == owners
