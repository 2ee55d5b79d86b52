"""Asks what an existing table's headings and names are, and previews the table as it is then read."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.gui.qt.questions import IGNORE_IT, Asked, QuestionList, add_row, fit_columns
from app.gui.qt.widgets import label, listing
from designer.correlation.existing.comparison import TableComparison
from designer.correlation.existing.table import COLUMNS, IGNORE, NAME_KINDS, TableMap
from forms.existing_table import in_words


class MappingPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.questions = QuestionList("Headings and names")
        self.boxes, self.chosen = self.questions.boxes, self.questions.chosen
        self.preview = listing("Preview", "Place", "Name", "From", "To", "Lineside's route", "Read as")
        column = QVBoxLayout(self)
        column.addWidget(label("Say what each heading and name is. One that stays not known is not compared."))
        column.addWidget(self.questions, 3)
        column.addWidget(label("The table as it is now read:"))
        column.addWidget(self.preview, 2)

    def show_reading(self, comparison: TableComparison, mapping: TableMap) -> None:
        table = comparison.table
        options = {kind: {name: name for name in comparison.choices.get(kind, ())} for kind in NAME_KINDS}
        options["sheet"] = options["row"] = {IGNORE: IGNORE_IT}
        options["column"] = {IGNORE: IGNORE_IT} | {name: column.title for name, column in COLUMNS.items()}
        asked = {("column", text): table.samples.get(text, "") for text in table.headings}
        for kind, text, place, _ in (*comparison.not_compared, *table.left_out):
            if kind in options and text:
                asked.setdefault((kind, text), place)
        shown = {(kind, text.casefold()) for kind, text in asked}
        asked |= {
            key: "" for key in mapping.entries if key[0] in NAME_KINDS and (key[0], key[1].casefold()) not in shown
        }
        questions = {}
        for (kind, text), example in asked.items():
            ours = table.headings.get(text, "") if kind == "column" else mapping.get(kind, text)
            questions[kind, text] = Asked(in_words(kind), example, options[kind], ours)
        self.questions.show_questions(questions)
        self.preview.clear()
        for each in comparison.readings:
            read = "; ".join(f"{in_words(topic)}: {', '.join(needs)}" for topic, needs in each.conditions.items())
            add_row(self.preview, [each.place, each.existing, each.entry, each.exit, each.route or "none", read])
        fit_columns(self.preview)
