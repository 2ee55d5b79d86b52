"""The window on a whole corridor, driven by real wheel and mouse events."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from app.gui.canvas.viewport import as_point
from app.gui.shell.window import Window
from benchmarks.corridor import corridor
from designer.editing.drawn.track_edits import taken_over
from designer.storage.project_folder import ProjectFolder

_FRAME = 1 / 60
_DRAGS = 20
_BUTTON, _PLAIN = Qt.MouseButton, Qt.KeyboardModifier.NoModifier
_LAUNCH = """
import os, sys
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication
from app.cli.main import main

def watched(run=QApplication.exec):
    class Watch(QObject):
        def eventFilter(self, _, event):
            if event.type() == QEvent.Type.Paint:
                QTimer.singleShot(0, lambda: print("painted", flush=True) or os._exit(0))
            return False
    watch = Watch()
    QApplication.instance().installEventFilter(watch)
    return run()

QApplication.exec = staticmethod(watched)
main()
"""


def _environment(folder: Path) -> dict[str, str]:
    return {
        "QT_QPA_PLATFORM": os.environ.get("QT_QPA_PLATFORM", "offscreen"),
        "LINESIDE_HOME": str(folder / "home"),
        "QT_LOGGING_RULES": "default.warning=false",
    }


def first_window(folder: Path) -> float:
    """Seconds from starting `lineside` to the end of its first paint."""
    start, environment = time.perf_counter(), os.environ | _environment(folder / "first")
    with subprocess.Popen([sys.executable, "-c", _LAUNCH], env=environment, stdout=subprocess.PIPE) as process:
        if process.stdout is None or process.stdout.readline().strip() != b"painted":
            raise RuntimeError("the window did not open")
        return time.perf_counter() - start


def _until(done: Callable[[], bool], due: float = 1.0) -> float:
    """Runs the window until then, and gives the time. It waits for events as the real loop does, for at most `due`."""
    alarm = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)
    QApplication.processEvents()
    while not done():
        alarm.start(max(round(due * 1000), 0))
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    return time.perf_counter()


class Hand:
    """Sends sixty events a second. Each is timed from when it was due, so a window that is busy is charged for that."""

    def __init__(self, window: Window) -> None:
        self.window, self.canvas = window, window.canvas
        self._due = time.perf_counter()

    def send(self, event: QEvent) -> float:
        """Seconds to the end of the repaint."""
        due = self._due
        _until(lambda: time.perf_counter() >= due, 0.001)
        QApplication.sendEvent(self.canvas.viewport(), event)
        # The scene tells the view what to repaint, and then the view tells the window.
        QApplication.sendPostedEvents(self.canvas.scene())
        QApplication.sendPostedEvents(None, QEvent.Type.UpdateRequest)
        end = time.perf_counter()
        self._due = max(due + _FRAME, end)
        return end - due

    def rest(self) -> float:
        """Seconds until nothing is left to check or to draw."""
        start = time.perf_counter()
        _until(lambda: not (self.window.analyst.busy or self.canvas.images.busy))
        self._due = _until(lambda: True)
        return self._due - start

    def mouse(self, kind: QEvent.Type, pixel: complex, button: Qt.MouseButton) -> float:
        cause = _BUTTON.NoButton if kind == QEvent.Type.MouseMove else button
        held = _BUTTON.NoButton if kind == QEvent.Type.MouseButtonRelease else button
        return self.send(QMouseEvent(kind, as_point(pixel), QPointF(), cause, held, _PLAIN))

    def wheel(self, point: complex, clicks: int) -> Iterator[float]:
        for _ in range(abs(clicks)):
            at, turn = as_point(self.canvas.port.pixel(point)), QPoint(0, 120 if clicks > 0 else -120)
            phase = Qt.ScrollPhase.NoScrollPhase
            yield self.send(QWheelEvent(at, at, QPoint(), turn, _BUTTON.NoButton, _PLAIN, phase, False))

    def drag(self, start: complex, step: complex, steps: int, button: Qt.MouseButton) -> list[float]:
        """The time of each move. The button is left down."""
        self.mouse(QEvent.Type.MouseButtonPress, start, button)
        return [self.mouse(QEvent.Type.MouseMove, start + step * n, button) for n in range(1, steps + 1)]

    def pan(self, step: complex) -> Iterator[float]:
        """Some way along the line, and back."""
        middle = complex(self.canvas.width(), self.canvas.height()) / 2
        for way in (step, -step):
            yield from self.drag(middle, way, 20, _BUTTON.MiddleButton)
            self.mouse(QEvent.Type.MouseButtonRelease, middle + 20 * way, _BUTTON.MiddleButton)


def _pan_and_zoom(hand: Hand, joint: str) -> tuple[list[float], list[float]]:
    """From the whole corridor down to one turnout and back, panning at every few steps."""
    design, times, rests = hand.window.document.design, [], []
    pose, gestures = design.index.pose(design.items[joint].position), 0
    while hand.canvas.view.scale < 4:
        times += [*hand.pan(-20 * pose.tangent.conjugate()), *hand.wheel(pose.point, 4)]
        rests.append(hand.rest())
        gestures += 1
    times += hand.wheel(pose.point, -4 * gestures)
    return times, [*rests, hand.rest()]


def _drops(hand: Hand, name: str) -> Iterator[tuple[float, float]]:
    """Seconds from letting go, straight after the last move, until the panel has painted the findings of that drop;
    and until the whole project has been checked again."""
    window, analyst, design = hand.window, hand.window.analyst, hand.window.document.design
    pose = design.index.pose(design.items[name].position)
    hand.canvas.frame(np.array([pose.point]))
    for number in range(_DRAGS):
        hand.rest()
        before, step = window.document.items[name], (-1) ** number * 10 * pose.tangent.conjugate()
        start = hand.canvas.port.pixel(design.index.point(before.position))
        hand.drag(start, step, 6, _BUTTON.LeftButton)
        released = hand.mouse(QEvent.Type.MouseButtonRelease, start + 7 * step, _BUTTON.LeftButton)
        then = time.perf_counter() - released
        _until(lambda: analyst.design.project is window.document.project)
        QApplication.sendPostedEvents(None, QEvent.Type.UpdateRequest)
        painted, first = time.perf_counter(), window.findings.model.findings
        yield painted - then, _until(lambda: not analyst.checking) - then
        if window.document.items[name] == before:
            raise RuntimeError(f"{name} did not move")
        if [each.message for each in first] != [each.message for each in analyst.report.findings]:
            raise RuntimeError("the first findings were not those of the whole check")


def frames(folder: Path, locations: int = 250) -> dict[str, float]:
    """In seconds. `refined` is the longest wait for the finished picture after a gesture."""
    os.environ.update(_environment(folder))
    project = corridor(locations)
    ProjectFolder(project).save_as(path := folder / "corridor.lineside", project)
    application = QApplication.instance() or QApplication(["lineside"])
    window = Window()
    window.resize(1600, 900)
    window.show()
    application.processEvents()
    hand, start = Hand(window), time.perf_counter()
    window.files.open(path)
    outlined = _until(lambda: bool(window.canvas.analysis.outline.lines)) - start
    hand.rest()
    opened, middle = time.perf_counter() - start, (locations + 1) // 2
    joint = f"J{middle}02"
    times, rests = _pan_and_zoom(hand, joint)
    joints = np.array(list(_drops(hand, joint)))
    hand.rest()
    window.document.edit("Take over", lambda: taken_over(window.document.project, [f"Loop {middle}"]))
    points = np.array(list(_drops(hand, f"{middle}01")))
    hand.rest()
    window.document.history.setClean()
    window.close()
    return {
        "median": float(np.median(times)),
        "p95": float(np.percentile(times, 95)),
        "worst": max(times),
        "refined": max(rests),
        "open_tracks": outlined,
        "open": opened,
        "joint_p95": float(np.percentile(joints[:, 0], 95)),
        "points_p95": float(np.percentile(points[:, 0], 95)),
        "joint_whole": float(np.median(joints[:, 1])),
        "points_whole": float(np.median(points[:, 1])),
    }
