"""The Correlate menu's surveys, job record and site mode."""

from functools import partial

from PySide6.QtWidgets import QWidget

from app.gui.document.exports import export_form
from app.gui.document.open_project import Document
from app.gui.qt.menus import Menus
from app.gui.qt.prompts import choose_file, run_dialog

_SURVEYS = "Surveys (*.csv *.xlsx *.tsv *.txt *.gpx);;All files (*)"


def register(menus: Menus, document: Document) -> None:
    window = menus.window
    menus.add("compare", "Compare with a &survey…", partial(_survey, window, document))
    menus.add("compare", "Map &grid…", partial(_grid, window, document))
    menus.add("job", "&Job record…", partial(_job_record, window, document), "Ctrl+J")
    menus.add("job", "Site &mode…", partial(_site_mode, window, document), "F6")


def _survey(window: QWidget, document: Document) -> None:
    from app.gui.correlation.survey_review import review_survey

    if path := choose_file(window, "Survey", _SURVEYS):
        review_survey(window, document, path)


def _grid(window: QWidget, document: Document) -> None:
    from app.gui.correlation.survey_review import choose_grid

    choose_grid(window, document)


def _job_record(window: QWidget, document: Document) -> None:
    from app.gui.correlation.job_record import JobRecord

    run_dialog(JobRecord(window, document.job(), partial(export_form, window, document)))


def _site_mode(window: QWidget, document: Document) -> None:
    from app.gui.correlation.site_mode import SiteMode

    run_dialog(SiteMode(window, document.job(), partial(export_form, window, document, "correlation-copy")))
