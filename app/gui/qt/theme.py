"""Light and dark."""

from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontDatabase, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from drawings.plans.composing.fonts import FILES
from drawings.plans.composing.plan import LAYERS


@dataclass(frozen=True)
class Theme:
    dark: bool
    paper: str
    window: str
    text: str
    faint: str
    accent: str
    chosen: str
    """Behind the tool that is in use."""
    chosen_edge: str

    def colour(self, layer: str) -> QColor:
        if layer not in LAYERS:
            return QColor(self.accent)
        return QColor(LAYERS[layer].dark if self.dark else LAYERS[layer].colour)


LIGHT = Theme(False, "#ffffff", "#f1f3f5", "#15191d", "#6b7580", "#7a2fd0", "#c5dbf7", "#2f6fc4")
DARK = Theme(True, "#16191d", "#272b31", "#e6e9ec", "#98a1ab", "#c9a0ff", "#2f6fc4", "#9cc4ff")
NAMES = ("System", "Light", "Dark")
MENU_STYLE = """
    QMenu { border: 1px solid #808890; background: palette(base); padding: 3px }
    QMenu::item { padding: 4px 18px 4px 8px }
    QMenu::item:selected { background: palette(highlight); color: palette(highlighted-text) }
    QMenu::item:disabled { color: #808890 }
    QMenu::separator { height: 1px; margin: 3px 4px; background: #60808890 }
"""
"""Without it, a dark menu has no edge against a dark table."""
_DARK_BOXES = f"""
    QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{
        border: 1px solid {DARK.faint}; background: {DARK.paper}; width: 12px; height: 12px
    }}
"""
"""Fusion edges a box with a darker shade of the window, which cannot be seen on a dark one."""


def apply_theme(name: str) -> Theme:
    system_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if name == "Dark" or (name == "System" and system_dark) else LIGHT
    role, palette = QPalette.ColorRole, QPalette(QColor(theme.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), theme.paper),
        ((role.AlternateBase,), theme.window),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.text),
        ((role.PlaceholderText,), theme.faint),
        ((role.Highlight,), "#2f6fc4"),
        ((role.HighlightedText,), "#ffffff"),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.faint))
    _use_fusion()
    QApplication.setPalette(palette)
    application, style = QApplication.instance(), _DARK_BOXES if theme.dark else ""
    if isinstance(application, QApplication) and application.styleSheet() != style:
        application.setStyleSheet(style)
    return theme


@cache
def _use_fusion() -> None:
    # The native styles ignore a palette.
    QApplication.setStyle("Fusion")


@cache
def plan_family() -> str:
    families = [QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(f))) for f in FILES.values()]
    return families[0][-1] if families[0] else ""
