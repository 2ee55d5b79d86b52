"""Whether Qt can start here, and what to install if it cannot."""

import ctypes
import os
import re
import sys
from pathlib import Path

from designer.errors import InputError

_ALWAYS = ("EGL.so.1", "GL.so.1", "X11.so.6", "dbus-1.so.3", "fontconfig.so.1", "glib-2.0.so.0", "xkbcommon.so.0")
_XCB = ("cursor.so.0", "icccm.so.4", "image.so.0", "keysyms.so.1", "randr.so.0", "render-util.so.0", "shape.so.0")
_BY_PLATFORM = {
    "xcb": (*(f"xcb-{name}" for name in (*_XCB, "xkb.so.1")), "xkbcommon-x11.so.0"),
    "wayland": ("wayland-client.so.0", "wayland-cursor.so.0"),
}
_IRREGULAR = {"libglib-2.0.so.0": "libglib2.0-0", "libgthread-2.0.so.0": "libglib2.0-0", "libz.so.1": "zlib1g"}


def debian_package(library: str) -> str:
    """By Debian's rule for naming them."""
    name, _, version = library.lower().partition(".so.")
    return _IRREGULAR.get(library) or f"{name}{'-' * name[-1].isdigit()}{version}"


def _fault(library: str | Path) -> str:
    """Why it does not load. Empty if it does."""
    try:
        ctypes.CDLL(str(library))
    except OSError as error:
        return str(error)
    return ""


def _platforms() -> list[str]:
    """Those that Qt will try."""
    if asked := os.environ.get("QT_QPA_PLATFORM"):
        return [each.partition(":")[0] for each in asked.split(";")]
    return [name for name, screen in (("wayland", "WAYLAND_DISPLAY"), ("xcb", "DISPLAY")) if os.environ.get(screen)]


def _advice(fault: str) -> str:
    if sys.platform == "win32" and "DLL" in fault:
        return "Install the Microsoft Visual C++ Redistributable (x64)"
    if sys.platform != "linux":
        return "Install Lineside again"
    # The loader stops at the first. With no network each is a trip, so the others are looked for too.
    likely = [*_ALWAYS, *(name for each in _platforms()[-1:] for name in _BY_PLATFORM.get(each, ()))]
    faults = "\n".join([fault, *(_fault(f"lib{name}") for name in likely)])
    named = re.findall(r"(lib[\w.+-]+\.so\.\d+): (?:cannot open|file too short|invalid ELF)", faults)
    if not (missing := sorted({name for name in named if not name.startswith(("libQt", "libicu", "libpyside"))})):
        return "Install Lineside again; if that does not help, this system may be too old for its Qt"
    debian = " ".join(dict.fromkeys(map(debian_package, missing)))
    fedora = " ".join(f"'{name}()(64bit)'" for name in missing)
    return f"Install what it lacks.\n  Debian or Ubuntu: sudo apt install {debian}\n  Fedora: sudo dnf install {fedora}"


def require_qt() -> None:
    """With the libraries for the screen, if there is one. Without those Qt aborts, with no chance to explain."""
    try:
        import PySide6.QtWidgets  # noqa: F401
        from PySide6.QtCore import QLibraryInfo
    except ImportError as error:
        raise InputError(f"Qt cannot start: {error}. {_advice(str(error))}") from error
    if sys.platform == "linux":
        folder = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms")
        fault = ""
        for plugin in (folder / f"libq{name}.so" for name in _platforms()):
            if not (fault := _fault(plugin) if plugin.exists() else ""):
                break
        if fault:
            raise InputError(f"Qt cannot start: {fault}. {_advice(fault)}")


def require_screen() -> None:
    if sys.platform == "linux" and not _platforms():
        raise InputError("there is no screen to open the window on. `lineside --help` lists what needs none")
