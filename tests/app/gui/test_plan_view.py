"""What the plan on screen shows of findings, locations and sections, and the row of options over it."""

import math

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from app.gui.canvas import layers
from app.gui.canvas.painting import PIXELS
from designer.model.project import Project
from designer.model.track import Arc, Track
from drawings.plans.composing.finding_marks import FLAGS
from drawings.plans.composing.marks import Path, Text
from tests.support.layouts import MGA, WEDGE, item, junction, project, straight
from tests.support.user import LEFT, NONE

FOUL = project(junction(), item("101", "points", "Main", 100), item("J1", "joint", "Main", 101 + WEDGE))
BEND = Project(tracks=(Track("Main", (Arc(MGA.real, MGA.imag, 0.0, 800 * math.pi / 2, 1 / 800),)),))


def flag_of_error(user):
    error = next(finding for finding in user.report.findings if finding.rule == "joint-offset")
    pixel = user.canvas.port.pixel(user.design.index.point(error.place)) + FLAGS["error"].conjugate() * PIXELS
    return error, QPoint(round(pixel.real), round(pixel.imag))


def test_a_finding_is_a_flag_that_tells_its_message_when_pointed_at(start, monkeypatch):
    user, plates = start(FOUL), []
    monkeypatch.setattr(layers, "paint_note", lambda painter, words, *_: plates.append(words))
    user.go("J1")
    error, flag = flag_of_error(user)
    texts = [mark for mark in user.canvas.composition.marks if isinstance(mark, Text)]
    assert not [text for text in texts if text.layer == "query" or "joint-offset" in text.text]
    assert user.canvas.viewport().grab().toImage().pixelColor(flag) == user.canvas.theme.colour("error")
    assert not any(error.message in words for words in plates)
    QTest.mouseMove(user.canvas.viewport(), flag)
    user.canvas.viewport().grab()
    assert error.message in plates[-1]


def test_a_click_on_a_flag_picks_its_finding_and_a_click_on_the_joint_does_not(start):
    user, picked = start(FOUL), []
    user.canvas.finding_picked.connect(picked.append)
    user.go("J1")
    user.click("J1")
    assert picked == []
    error, flag = flag_of_error(user)
    QTest.mouseClick(user.canvas.viewport(), LEFT, NONE, flag)
    user.settle()
    assert picked == [error]


def test_errors_show_with_every_layer_off(start):
    user = start(FOUL)
    ticks = user.window.layers.layers
    for row in range(ticks.count()):
        ticks.item(row).setCheckState(Qt.CheckState.Unchecked)
    user.go("J1")
    _, flag = flag_of_error(user)
    assert user.canvas.viewport().grab().toImage().pixelColor(flag) == user.canvas.theme.colour("error")


def test_a_location_and_a_section_show_their_extents_and_names_until_turned_off(start):
    items = [item("Yarra", "location"), item("AT", "section", "Main", 410)]
    items += [item(f"J{n}", "joint", "Main", at) for n, at in enumerate((400, 700))]
    items += [item(f"YL{n}", "yard-limit", "Main", at, "down") for n, at in enumerate((200, 900))]
    user = start(project([straight("Main", 0, 1200)], *items, item("J9", "joint", "Main", 1100)))

    def extent(layer):
        marks = [mark for mark in user.canvas.composition.marks if mark.layer == layer and isinstance(mark, Path)]
        along = (user.canvas.view.grid(np.concatenate([mark.points for mark in marks])) - origin).real
        return along.min(), along.max()

    def names():
        return {m.text for m in user.canvas.composition.marks if m.layer in ("location", "section") and type(m) is Text}

    origin = user.design.project.tracks[0].elements[0].start
    assert extent("location") == pytest.approx((200, 900), abs=0.01)
    assert extent("section") == pytest.approx((400, 700), abs=6)
    user.go("Main 600")
    assert names() == {"Yarra", "AT"}
    ticks = user.window.layers.layers
    ticks.findItems("Sections", Qt.MatchFlag.MatchExactly)[0].setCheckState(Qt.CheckState.Unchecked)
    assert names() == {"Yarra"}


def test_straightening_a_fitted_curve_shows_all_of_it_and_so_does_going_back(start):
    user = start(BEND)
    user.key("F")
    for straightened in (True, False):
        user.key("G")
        assert bool(user.canvas.analysis.straightening) == straightened
        assert user.canvas.view.shows(user.canvas.analysis.outline.points).all()


def test_straightening_a_close_view_keeps_the_track_in_sight(start):
    user = start(BEND)
    user.go("Main 600")
    user.key("Up")
    user.key("G")
    user.pixel(("Main", 600))


@pytest.mark.parametrize("width", [700, 1100])
def test_no_prompt_is_cut_short_and_the_options_stay_low(start, width):
    user = start(FOUL)
    toolbox = user.window.toolbox
    toolbox.setFixedWidth(width)
    for kind in toolbox.tools:
        toolbox.use(kind)
        user.settle()
        prompt = toolbox.prompt
        assert prompt.heightForWidth(prompt.width()) <= prompt.height() and toolbox.rect().contains(prompt.geometry())
        assert toolbox.height() <= 5 * toolbox.fontMetrics().lineSpacing()
    toolbox.use(next(iter(toolbox.tools)))
    assert toolbox.height() <= 2.5 * toolbox.fontMetrics().lineSpacing()
