"""Where the window keeps what belongs to the user rather than to a project."""

from PySide6.QtCore import QSettings

from designer.storage.user_data import data_folder


def settings() -> QSettings:
    return QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)
