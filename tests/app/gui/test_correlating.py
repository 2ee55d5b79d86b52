import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QLineEdit, QTreeWidget

from app.gui.correlation.job_record import JobRecord
from app.gui.correlation.site_mode import SiteMode
from designer.correlation import topics
from designer.model.chainage import format_chainage
from tests.support.jobs import LIMIT, ROLES, job_at
from tests.support.pdf import pdf_text
from tests.support.storing import journal_of, save
from tests.support.user import show_without_blocking


@pytest.fixture
def user(start, tmp_path):
    save(project := job_at(None).design.project, tmp_path / "a.lineside")
    return start(project, tmp_path / "a.lineside")


@pytest.fixture
def opened(user, monkeypatch):
    """Opens a dialog from the menu without blocking, so that the test can go on to work it."""
    show_without_blocking(monkeypatch)

    def call(name, kind):
        user.menu(name)
        return user.window.findChildren(kind)[-1]

    return call


def typing(answers):
    def fill(dialog):
        for name, text in answers.items():
            QTest.keyClicks(dialog.findChild(QLineEdit, name) or dialog.findChild(QComboBox, name), text)

    return fill


def fill_in(user, record, subject, answers):
    user.click_cell(record.tree, [topic.subject for topic in record.topics].index(subject), 1)
    user.answering(lambda: user.push(record.buttons["Fill in…"]), typing(answers))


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


def test_a_whole_job_is_walked_to_a_signed_form(user, opened, tmp_path):
    (tmp_path / "bonding.dxf").write_text("a master record")
    (tmp_path / "t.csv").write_text("rack,terminal,wires\nR1,A1,2\nR1,A2,0")
    user.window.grab().save(str(tmp_path / "photo.png"))
    record = opened("Job record", JobRecord)
    fill_in(user, record, "job", {"Job number": "J-42", "Designer": "Designer"})
    nominated = typing({"Revision": "C", "Booked out on": "2026-01-02"})
    user.answering(lambda: user.push(record.buttons["Nominate record…"]), tmp_path / "bonding.dxf", nominated)
    user.answering(lambda: user.push(record.buttons["Terminal list…"]), tmp_path / "t.csv", "OK")
    for topic in topics.DESKTOP:
        fill_in(user, record, topic.subject, {"True?": "y"})
    fill_in(user, record, "level", {q.title: "y" if q.choices else "Old wiring" for q in topics.LEVEL.questions})
    user.push(record.buttons["Close"])

    site = opened("Site mode", SiteMode)
    user.fill(site.by, ROLES[0])
    for each in site.checks:
        assert site.heading.text() == each.title
        if each.subject == "site/wires/R1/A2":
            user.fill(site.value, "1")
            user.push(site.results["agrees"])
            assert "the list has 0" in site.fault.text()
            user.answering(lambda: user.push(site.photo), tmp_path / "photo.png")
            user.answering(lambda: user.push(site.skip), "Go back")
            user.push(site.results["differs"])
        else:
            user.fill(site.value, "" if each.expected is None else str(each.expected))
            user.push(site.results["agrees"])
        assert journal_of(tmp_path / "a.lineside").values(each.subject)["by"] == ROLES[0]
    user.push(site.leave)
    assert len(journal_of(tmp_path / "a.lineside").photos("site/wires/R1/A2")) == 1

    record = opened("Job record", JobRecord)
    assert "Terminal R1 A2" in record.open_items.toPlainText()
    resolved = {"Resolution": "Spare core drawn in", "Marked up by": ROLES[0], "Independently verified by": ROLES[1]}
    fill_in(user, record, record.job.discrepancies()[0].subject, resolved)
    for topic, role in zip(topics.CONFIRMATIONS, ROLES, strict=True):
        assert record.status.text().startswith("DRAFT")
        fill_in(user, record, topic.subject, {"Name": role, "Competency": "Level 2", "Date": "2026-01-05"})
    assert record.status.text() == "Complete and signed."
    user.answering(lambda: user.push(record.buttons["Print form…"]), tmp_path / "form.pdf")
    text = pdf_text(tmp_path / "form.pdf")
    assert ("DRAFT" in text, "J-42" in text, "Spare core drawn in" in text) == (False, True, True)
    user.push(record.buttons["Close"])

    user.answering(lambda: user.menu("Save as"), tmp_path / "b.lineside")
    assert opened("Job record", JobRecord).status.text() == "Complete and signed."


def test_an_unsaved_project_is_told_where_the_record_would_go(start):
    user = start(job_at(None).design.project)
    user.answering(lambda: user.menu("Site mode"), "OK")
    assert "save a project first" in user.told[0]


def test_the_map_grid_is_stored(user):
    user.answering(lambda: user.menu("Map grid"), typing({"MGA zone": "55"}))
    assert (user.document.project.grid.datum, user.document.project.grid.zone) == ("GDA2020", 55)
