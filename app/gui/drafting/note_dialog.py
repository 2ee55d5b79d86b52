"""Asking for the text of a note."""

from msgspec.structs import replace
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from app.gui.document.open_project import Document
from app.gui.qt.form_dialog import FormDialog
from designer.editing.annotations import with_notes
from designer.model.notes import Note, PlacedDimension, TextNote, title_of


def write_note(parent: QWidget, document: Document, note: Note, verb: str) -> None:
    """Adds or replaces the note, with the text that is typed, as one undo step."""
    title = f"{verb} {title_of(note)}"
    hint = "The figure is measured, and cannot be typed. Any text goes under it. " * isinstance(note, PlacedDimension)
    dialog = FormDialog(parent, title, f"{hint}Enter starts a new line, and Ctrl+Enter finishes.")
    text = dialog.add("Text", QPlainTextEdit())
    text.setPlainText(note.text)
    text.setTabChangesFocus(True)
    text.setFixedHeight(7 * text.fontMetrics().lineSpacing())
    text.selectAll()
    text.setFocus()
    for keys in ("Ctrl+Return", "Ctrl+Enter"):
        QShortcut(QKeySequence(keys), dialog).activated.connect(dialog.ok.click)

    def keep() -> None:
        project = with_notes(document.project, [replace(note, text=text.toPlainText())])
        document.edit(title, lambda: project)
        if isinstance(note, TextNote):
            document.select(notes=[note.id])

    dialog.ask(keep)


def edit_selected_note(parent: QWidget, document: Document) -> None:
    write_note(parent, document, document.project.note(*document.selection.notes), "Edit")
