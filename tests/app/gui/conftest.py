import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from app.gui.shell.window import Window
from designer.storage.project_folder import ProjectFolder
from tests.support.leaks import Leaks
from tests.support.user import User


@pytest.fixture(autouse=True)
def nothing_leaks(qapp, monkeypatch):
    """A thread or timer that outlives its test would go on working, or firing, in the next."""
    leaks = Leaks(monkeypatch)
    yield
    assert leaks.left() == []


@pytest.fixture
def start(qtbot, tmp_path, monkeypatch, nothing_leaks):
    """Opens a window as a fresh run would, and gives the person at it. With a `path`, the project is the one there."""
    monkeypatch.setenv("LINESIDE_HOME", str(tmp_path / "home"))
    windows = []

    def call(project=None, path=None):
        windows.append(Window())
        windows[-1].show()
        windows[-1].activateWindow()
        qtbot.waitUntil(windows[-1].isActiveWindow)
        if path or project is not None:
            windows[-1].files.adopt(ProjectFolder.open(path) if path else ProjectFolder(project))
        user = User(qtbot, windows[-1])
        user.settle()
        return user

    yield call
    for window in windows:
        window.document.history.setClean()
        window.close()
        window.deleteLater()
    QApplication.clipboard().clear()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
