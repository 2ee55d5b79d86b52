"""The menus' actions on findings, limits and the check report."""

from functools import partial
from pathlib import Path

from app.gui.document.exports import export
from app.gui.findings.panel import FindingsPanel
from app.gui.findings.waivers import override_limit
from app.gui.qt.menus import Menus
from designer.railway.design import Design


def register(menus: Menus, panel: FindingsPanel) -> None:
    document = panel.document
    menus.add("limits", "&Accept all", panel.accept_all.click, when=panel.accept_all.isEnabled)
    panel.refreshed.connect(menus.refresh)
    menus.add("limits", "Override a &limit…", partial(override_limit, menus.window, document))
    for kind in ("PDF", "XLSX"):
        write = partial(export, menus.window, document, "Design check report", f"-check.{kind.lower()}", _report)
        menus.add("exports", f"Check report as {kind}…", write)


def _report(design: Design, path: Path) -> bytes:
    from forms.check_report import check_report

    return check_report([design], path)
