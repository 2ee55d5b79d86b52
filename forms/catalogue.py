"""Printing a form by its name."""

from pathlib import Path

from designer.errors import InputError
from designer.model.keywords import choose
from designer.railway.design import Design
from designer.storage.journal import Journal
from forms import correlation_copy, correlation_form, readiness_form, site_checklist

FORMS = {
    correlation_form.NAME: correlation_form.correlation_form,
    readiness_form.NAME: readiness_form.readiness_form,
    site_checklist.NAME: site_checklist.site_checklist,
    correlation_copy.NAME: correlation_copy.correlation_copy,
}


def rendered_form(design: Design, name: str, path: Path, journal: Journal) -> bytes:
    form = FORMS[choose(name, FORMS, "form")]
    if path.suffix.lower() != ".pdf":
        raise InputError("a form is a PDF, so the name must end in .pdf", path)
    return form(design, journal)
