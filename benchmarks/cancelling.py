"""Times how long cancelled work can go on: the longest stretch of each job in which it never asks whether to stop."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path
from threading import Event

from benchmarks.comparing import generate
from benchmarks.corridor import corridor, corridor_files
from designer.cancellation import until
from designer.correlation.job import Job
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.tables.control_tables import control_tables
from designer.railway.design import Design
from designer.rules.checking.checker import Checker
from drawings.comparing.review import Review
from drawings.examples import example
from drawings.export import rendered
from drawings.issued_plans import Issue, plan_file
from drawings.readers.project_import import import_project
from drawings.readers.tracks.track_source import TrackSource
from drawings.readers.underlay import read_underlay
from forms.check_report import check_report
from forms.markup_pdf import markup_pdf
from forms.package.assembly import package


class _Stopwatch(Event):
    """Never set. It notes the longest time between two askings."""

    def __init__(self) -> None:
        super().__init__()
        self.last, self.longest = time.perf_counter(), 0.0

    def is_set(self) -> bool:
        now = time.perf_counter()
        self.last, self.longest = now, max(self.longest, now - self.last)
        return False


def jobs(folder: Path) -> Iterator[tuple[str, Callable[[], object]]]:
    whole, part, files = corridor(250), corridor(25), corridor_files(folder, 250)
    old, new, _ = generate(folder, 20_000, displaced=True)
    scans = [folder / f"{name}.pdf" for name in ("junction", "crossing-loop")]
    for path in scans:
        path.write_bytes(plan_file(Design(example("junction")), "scale", ".pdf", Issue(job=path.stem)))
    yield "import", lambda: import_project(*files)
    yield "check", lambda: Checker().check(whole)
    yield "simulate", lambda: Simulation(control_tables(Design(part)))
    for suffix in (".dxf", ".pdf", ".xlsx"):
        yield f"export {suffix}", lambda suffix=suffix: rendered(Design(part), Path(f"plan{suffix}"))  # type: ignore[misc]
    yield "check report", lambda: check_report([Design(part)], Path("report.pdf"))
    yield "package", lambda: package(Job(Design(corridor(4))), Issue())
    yield "DXF as track", lambda: TrackSource(old)
    yield "DXF as underlay", lambda: read_underlay(old.read_bytes(), old.name, 1)
    yield "compare DXF", lambda: markup_pdf(Review(old, new))
    yield "compare PDF", lambda: markup_pdf(Review(scans[0], scans[1]))


def longest_waits(folder: Path) -> dict[str, float]:
    """Seconds, by job."""
    waits = {}
    for name, job in jobs(folder):
        until(stopwatch := _Stopwatch(), job)
        stopwatch.is_set()
        waits[name] = stopwatch.longest
    return waits
