import pytest
from PySide6.QtWidgets import QApplication

from app.gui.shell.window import Window
from tests.support.user import User


@pytest.fixture
def start(qtbot, tmp_path, monkeypatch):
    """Opens a window as a fresh run would, and gives the person at it."""
    monkeypatch.setenv("LINESIDE_HOME", str(tmp_path / "home"))
    windows = []

    def call(project=None, path=None):
        windows.append(Window())
        windows[-1].show()
        windows[-1].activateWindow()
        qtbot.waitUntil(windows[-1].isActiveWindow)
        if project is not None:
            windows[-1].files.adopt(project, path)
        user = User(qtbot, windows[-1])
        user.settle()
        return user

    yield call
    for window in windows:
        window.document.history.setClean()
        window.close()
        window.deleteLater()
    QApplication.clipboard().clear()
    qtbot.wait(1)
