"""The manual, in a window of its own. It reads only the files that come with Lineside."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QFont,
    QFontDatabase,
    QImageReader,
    QKeySequence,
    QResizeEvent,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

import resources
from app.gui.qt.widgets import button, label, named

FRONT = "README.md"
_MARGIN = 18


def anchor(heading: str) -> str:
    """What a link calls a heading, as on GitHub."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def _text(path: Path) -> str:
    try:
        return re.sub(r"<!--.*?-->", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    except (OSError, UnicodeError):
        return f"# Not found\n\nThis copy of Lineside has no page `{path.name}`."


def _document(path: Path) -> QTextDocument:
    document = QTextDocument()
    (document.setMarkdown if path.suffix == ".md" else document.setPlainText)(_text(path))
    return document


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return (document.findBlockByNumber(number) for number in range(document.blockCount()))


class Page(QTextBrowser):
    """One page, with its pictures no wider than itself."""

    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.path = resources.manual() / FRONT
        self._pictures: list[tuple[int, int]] = []
        """Where each is in the text, and its own width."""

    def show_file(self, path: Path) -> None:
        self.path, self._pictures = path, []
        document = _document(path)
        document.setParent(self)
        document.setUndoRedoEnabled(False)
        document.setDefaultFont(self.font())
        document.setBaseUrl(QUrl.fromLocalFile(f"{path.parent}/"))
        document.setDocumentMargin(_MARGIN)
        for block in _blocks(document):
            self._dress(block)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = table.format()
                style.setBorderCollapse(True)
                style.setBorder(1)
                style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                style.setBorderBrush(self.palette().placeholderText())
                style.setCellPadding(4)
                style.setTopMargin(6)
                style.setBottomMargin(10)
                table.setFormat(style)
        old = self.document()
        ours = old.parent() is self
        self.setDocument(document)
        if ours:
            old.deleteLater()
        self._fit_pictures()

    def _dress(self, block: QTextBlock) -> None:
        cursor, style = QTextCursor(block), block.blockFormat()
        if style.headingLevel():
            style.setTopMargin(16 * bool(block.blockNumber()))
            style.setBottomMargin(6)
        elif style.hasProperty(style.Property.BlockCodeLanguage):
            style.setBackground(self.palette().alternateBase())
            style.setNonBreakableLines(False)
        cursor.setBlockFormat(style)
        for run in block.textFormats():
            look, start = run.format, block.position() + run.start
            if look.isImageFormat():
                reader = QImageReader(str(self.path.parent / look.toImageFormat().name()))
                self._pictures.append((start, reader.size().width()))
                continue
            if look.isAnchor():
                look.setForeground(self.palette().highlight().color().lighter(160 if self._dark else 100))
            if look.fontFixedPitch() or style.hasProperty(style.Property.BlockCodeLanguage):
                look.setFontFamilies([QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()])
                look.setFontStyleHint(QFont.StyleHint.Monospace)
                look.setFontPointSize(self.font().pointSizeF())
            cursor.setPosition(start)
            cursor.setPosition(start + run.length, QTextCursor.MoveMode.KeepAnchor)
            cursor.setCharFormat(look)

    @property
    def _dark(self) -> bool:
        return self.palette().base().color().lightness() < 128

    def _fit_pictures(self) -> None:
        room, cursor = self.width() - 2 * _MARGIN - 70, QTextCursor(self.document())
        for start, width in self._pictures:
            cursor.setPosition(start)
            cursor.setPosition(start + 1, QTextCursor.MoveMode.KeepAnchor)
            picture = cursor.charFormat().toImageFormat()
            picture.setWidth(max(min(width, room), 100))
            cursor.setCharFormat(picture)
        # Or else Qt leaves the text after the last picture with no height.
        self.document().markContentsDirty(0, self.document().characterCount())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def scroll_to(self, heading: str) -> None:
        for block in _blocks(self.document()):
            if block.blockFormat().headingLevel() and anchor(block.text()) == heading:
                self.setTextCursor(QTextCursor(block))
                self.document().size()  # Lays out the whole page, so that the scroll bar reaches.
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(round(top) - 8)
                return


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Lineside manual")
        folder = resources.manual()
        linked = re.findall(r"\]\(([\w-]+\.md)", _text(folder / FRONT))
        self.paths = [folder / name for name in dict.fromkeys([FRONT, *linked])]
        self._history: list[tuple[Path, int]] = []
        self.page, self.contents = named(Page(), "Page"), named(QListWidget(), "Contents")
        self.contents.addItems([_text(path).strip().partition("\n")[0].lstrip("# ") for path in self.paths])
        self.contents.setFixedWidth(200)
        self.back, self.status = button("Back", self._go_back, "Alt+Left"), label(wrap=False)
        self.search = named(QLineEdit(placeholderText="Find in the manual (Ctrl+F)"), "Find")
        self.search.setMaximumWidth(280)

        whole, top, below = QVBoxLayout(self), QHBoxLayout(), QHBoxLayout()
        for widget, stretch in ((self.back, 0), (self.status, 1), (self.search, 1), (button("Next", self._find), 0)):
            top.addWidget(widget, stretch)
        below.addWidget(self.contents)
        below.addWidget(self.page, 1)
        whole.addLayout(top)
        whole.addLayout(below)
        self.resize(1100, 700)

        self.page.anchorClicked.connect(self._follow)
        self.contents.currentRowChanged.connect(lambda row: self.go(self.paths[row]))
        self.search.returnPressed.connect(self._find)
        for keys, act in (("Alt+Left", self._go_back), ("Ctrl+F", self._begin), ("F3", self._find), ("Esc", self.hide)):
            QShortcut(QKeySequence(keys), self).activated.connect(act)
        self._show(self.paths[0])
        self.page.setFocus()

    def go(self, path: Path, heading: str = "") -> None:
        self._history.append((self.page.path, self.page.verticalScrollBar().value()))
        self._show(path)
        self.page.scroll_to(heading)

    def _show(self, path: Path, scrolled: int = 0) -> None:
        self.page.show_file(path)
        self.page.document().size()
        self.page.verticalScrollBar().setValue(scrolled)
        self.contents.blockSignals(True)
        self.contents.setCurrentRow(self.paths.index(path) if path in self.paths else -1)
        self.contents.blockSignals(False)
        self.back.setEnabled(bool(self._history))
        self.status.clear()

    def _go_back(self) -> None:
        if self._history:
            self._show(*self._history.pop())

    def _follow(self, link: QUrl) -> None:
        if link.scheme() not in ("", "file"):
            self.status.setText(f"That is outside the manual: {link.toString()}")
            return
        name = link.toLocalFile() or link.path()
        target = self.page.path.parent / name if name and not name.endswith("/") else self.page.path
        if name.startswith("../resources/"):  # An installed manual is not beside that folder, as the written one is.
            target = resources.FOLDER / name.removeprefix("../resources/")
        self.go(next((path for path in self.paths if path.resolve() == target.resolve()), target), link.fragment())

    def _begin(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _find(self) -> None:
        """The next match: further down this page, or else on a later one, and round to the first."""
        words = self.search.text().strip()
        self.status.clear()
        if not words or self.page.find(words):
            return
        after = self.contents.currentRow() + 1
        for path in (*self.paths[after:], *self.paths[:after]):
            if words.casefold() in _document(path).toPlainText().casefold():
                self.go(path)
                self.page.find(words)
                return
        self.status.setText(f"'{words}' is not in the manual.")

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._show(self.page.path, self.page.verticalScrollBar().value())


def show_help(parent: QWidget, page: str = "", heading: str = "") -> None:
    """Without a `page`, it comes back where it was left."""
    window = parent.findChild(HelpWindow) or HelpWindow(parent)
    window.show()
    window.raise_()
    window.activateWindow()
    if page:
        window.go(resources.manual() / page, heading)
