"""The job record: each topic with its state, and what keeps the form a draft."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.prompts import JOBS, SCHEDULES, ask, choose_file, reporting, sentence, tell
from app.gui.qt.widgets import button, choice, label, listing, named, tip
from designer.correlation.job import Job
from designer.correlation.merge import AnotherProjectError, merge
from designer.correlation.readiness import not_ready
from designer.correlation.topics import Topic
from drawings.readers.tables.terminals import read_terminals


class JobRecord(QDialog):
    def __init__(self, parent: QWidget, job: Job, print_form: Callable[[], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Job record")
        self.job, self.topics = job, list[Topic]()
        self.tree = listing("Topics", "Part", "Topic", "State")
        self.tree.itemActivated.connect(lambda: self._do(self._fill_in))
        self.status, self.open_items = label(), named(QPlainTextEdit(readOnly=True), "Open items")
        self.status.setStyleSheet("font-weight: bold")
        acts: dict[str, Callable[[], object]] = {
            "Fill in…": self._fill_in,
            "Nominate record…": self._nominate,
            "Terminal list…": self._terminals,
            "Add discrepancy…": self._add_discrepancy,
            "Attach copy…": self._attach,
            "Merge…": self._merge,
            "Print form…": print_form,
            "Close": self.accept,
        }
        self.buttons = {text: button(text, partial(self._do, act)) for text, act in acts.items()}
        column, row = QVBoxLayout(self), QHBoxLayout()
        for each in self.buttons.values():
            each.setAutoDefault(False)
            row.addWidget(each)
        column.addWidget(label("Each entry goes to disk at once, beside the project."))
        column.addWidget(self.tree, 3)
        column.addWidget(self.status)
        column.addWidget(self.open_items, 1)
        column.addLayout(row)
        self.resize(980, 660)
        self._refresh()

    def _do(self, act: Callable[[], object]) -> None:
        with reporting(self):
            act()
        self._refresh()

    def _refresh(self) -> None:
        row, self.topics = max(self.tree.currentIndex().row(), 0), self.job.topics()
        self.tree.clear()
        for topic in self.topics:
            line = QTreeWidgetItem(self.tree, [topic.group, topic.title, self.job.fault(topic) or "✓ complete"])
            line.setToolTip(1, tip(topic.about or topic.title))
        self.tree.resizeColumnToContents(0)
        self.tree.setColumnWidth(1, 380)
        self.tree.setCurrentIndex(self.tree.model().index(row, 0))
        still_open = self.job.open_items()
        self.status.setText(f"DRAFT. Open items: {len(still_open)}" if still_open else "Complete and signed.")
        reasons = [] if still_open else not_ready(self.job)
        self.open_items.setPlainText("\n".join(still_open or [f"Not ready to commission. {each}" for each in reasons]))

    def _fill_in(self, subject: str = "") -> None:
        topic = next(t for t in self.job.topics() if t.subject == subject) if subject else None
        topic = topic or self.topics[self.tree.currentIndex().row()]
        entries, signing = self.job.journal.current(topic.subject), topic.signs
        lines = [topic.about] + ["These conflict. Your answer settles it."] * (len(entries) > 1)
        if signing or len(entries) > 1:
            lines += [f"{entry.time[:10]}: {'; '.join(entry.values.values())}" for entry in entries if entry.values]
        if signing and entries:
            lines.append("Sign again to replace this, or leave it all blank to withdraw it.")
        name = topic.group if topic.group == "Discrepancies" else topic.title
        dialog = FormDialog(self, name, "\n".join(filter(None, lines)), "Sign" if signing else "Record")
        dialog.setMinimumWidth(620)
        values = {} if signing else self.job.journal.values(topic.subject)
        fields: dict[str, QComboBox | QLineEdit] = {
            q.name: dialog.add(q.title, choice(("", *q.choices), values.get(q.name, "")))
            if q.choices
            else dialog.text(q.title, values.get(q.name, ""))
            for q in topic.questions
        }
        dialog.ask(
            lambda: self.job.enter(
                topic, {n: f.currentText() if isinstance(f, QComboBox) else f.text() for n, f in fields.items()}
            )
        )

    def _nominate(self) -> None:
        if path := choose_file(self, "Nominate a master record", "All files (*)"):
            self._fill_in(self.job.nominate(path))

    def _terminals(self) -> None:
        if path := choose_file(self, "Terminal list, with columns rack, terminal and wires", SCHEDULES):
            notes: list[str] = []
            self.job.set_terminals(listed := read_terminals(path, notes))
            tell(self, "\n\n".join([f"Terminals to count: {len(listed)}.", *notes]))

    def _add_discrepancy(self) -> None:
        dialog = FormDialog(self, "Add discrepancy", accept="Record")
        description, resolution = dialog.text("Discrepancy"), dialog.text("Resolution")
        dialog.ask(lambda: self.job.raise_discrepancies([(description.text(), resolution.text())]))

    def _attach(self) -> None:
        if path := choose_file(self, "The marked-up correlation copy", "PDF (*.pdf)"):
            self.job.attach_copy(path)
            tell(self, f"{path.name} will go into the commissioning package.")

    def _merge(self) -> None:
        if not (path := choose_file(self, "The other laptop's copy of the job", JOBS)):
            return
        try:
            tell(self, str(merge(self.job, path)))
        except AnotherProjectError as error:
            question = f"{sentence(error)} Merging its record would give this job its checks and sign-offs."
            if ask(self, question, "Leave it", "It is this job", "Cancel") == "It is this job":
                tell(self, str(merge(self.job, path, same_job=True)))
