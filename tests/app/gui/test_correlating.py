import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QLineEdit, QTreeWidget

from designer.model.chainage import format_chainage
from tests.support.jobs import LIMIT, job_at
from tests.support.storing import journal_of, save


@pytest.fixture
def user(start, tmp_path):
    save(project := job_at(None).design.project, tmp_path / "a.lineside")
    return start(project, tmp_path / "a.lineside")


def typing(answers):
    def fill(dialog):
        for name, text in answers.items():
            QTest.keyClicks(dialog.findChild(QLineEdit, name) or dialog.findChild(QComboBox, name), text)

    return fill


def test_a_survey_is_questioned_accepted_as_one_undo_step_and_recorded(user, tmp_path):
    (tmp_path / "s.csv").write_text(f"id,type,track,chainage\n101,,Main,100\nP9,,Main,{LIMIT + 2}\nJ7,joint,Main,20")

    def tick_all(dialog):
        tree = dialog.findChild(QTreeWidget)
        for row in (0, 1):
            box = tree.visualItemRect(tree.topLevelItem(row))
            QTest.mouseClick(tree.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(box.left() + 9, box.center().y()))

    before = user.document.project
    user.answering(
        lambda: user.menu("Compare with a survey"),
        tmp_path / "s.csv",
        typing({f"P9, at Main {format_chainage(LIMIT + 2)}": "J1"}),
        tick_all,
    )
    assert [user.design.items[name].distance for name in ("J1", "J7")] == pytest.approx([LIMIT + 2, 20])
    assert len(journal_of(tmp_path / "a.lineside").subjects("discrepancy/")) == 2
    user.key("Ctrl+Z")
    assert user.document.project == before


def test_an_unsaved_project_is_told_where_the_record_would_go(start):
    user = start(job_at(None).design.project)
    user.answering(lambda: user.menu("Site mode"), "OK")
    assert "save a project first" in user.told[0]


def test_the_map_grid_is_stored(user):
    user.answering(lambda: user.menu("Map grid"), typing({"MGA zone": "55"}))
    assert (user.document.project.grid.datum, user.document.project.grid.zone) == ("GDA2020", 55)
