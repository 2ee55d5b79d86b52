"""What the Correlate menu does."""

from functools import partial

from PySide6.QtWidgets import QDialog, QWidget

from app.gui.dialogs.prompts import choose_file
from app.gui.exchange import Exchange
from designer.correlation.job import Job
from designer.errors import InputError
from designer.storage.journal import Journal

_SURVEYS = "Surveys (*.csv *.xlsx *.tsv *.txt *.gpx);;All files (*)"


class Correlating:
    def __init__(self, window: QWidget, exchange: Exchange) -> None:
        self.window, self.exchange, self.document = window, exchange, exchange.document

    def _job(self) -> Job:
        if self.document.path is None:
            raise InputError("open or save a project first, since the job record is kept beside it")
        return Job(self.document.design, Journal(self.document.path))

    def _to_job(self, found: list[tuple[str, str]]) -> None:
        self._job().raise_discrepancies(found)

    def _run(self, dialog: QDialog) -> None:
        dialog.exec()
        dialog.deleteLater()

    def compare(self) -> None:
        from app.gui.comparing.window import open_comparison

        open_comparison(self.window, self._to_job)

    def survey(self) -> None:
        from app.gui.correlating.survey_review import review_survey

        if path := choose_file(self.window, "Survey", _SURVEYS):
            review_survey(self.window, self.document, path, self._to_job)

    def grid(self) -> None:
        from app.gui.correlating.survey_review import choose_grid

        choose_grid(self.window, self.document)

    def site_mode(self) -> None:
        from app.gui.correlating.site_mode import SiteMode

        self._run(SiteMode(self.window, self._job()))

    def job_record(self) -> None:
        from app.gui.correlating.job_record import JobRecord

        self._run(JobRecord(self.window, self._job(), partial(self.print_form, "ESI0514F-01")))

    def package(self) -> None:
        from app.gui.dialogs.package import PackageDialog

        self._run(PackageDialog(self.window, Job(self.document.design, Journal(self.document.path))))

    def print_form(self, name: str) -> None:
        from forms.catalogue import rendered_form

        beside = self.document.path
        self.exchange.write("Form", f"-{name}.pdf", lambda design, path: rendered_form(design, name, path, beside))
