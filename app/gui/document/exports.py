"""Writing a file that is made from the open project."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.gui.document.open_project import Document
from app.gui.qt.background import with_progress
from app.gui.qt.prompts import choose_file
from designer.railway.design import Design
from designer.storage.files import reserved_on_windows, write_atomically


def suggested_name(document: Document) -> str:
    name = document.path.stem if document.path else document.project.name
    name = "".join(c if c.isalnum() or c in " -_" else "_" for c in name).strip() or "Untitled"
    return f"{name}_" if reserved_on_windows(name) else name


def export(
    parent: QWidget, document: Document, title: str, ending: str, render: Callable[[Design, Path], bytes]
) -> None:
    """`ending` completes the suggested name, such as `-plan.dxf`."""
    kinds, design = f"{title} (*{Path(ending).suffix})", Design(document.project)
    if not (path := choose_file(parent, title, kinds, suggested_name(document) + ending)):
        return
    content = with_progress(parent, f"Making {path.name}", lambda: render(design, path))
    if content is not None:
        write_atomically(path, content)
        document.reported.emit(f"Wrote {path}")


def export_form(parent: QWidget, document: Document, name: str) -> None:
    from forms.catalogue import rendered_form

    journal = document.journal()
    export(parent, document, "Form", f"-{name}.pdf", lambda design, path: rendered_form(design, name, path, journal))
