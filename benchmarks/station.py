"""Times the clearance points of a station, beside sampling its running faces."""

import statistics
import time
from pathlib import Path

from benchmarks.corridor import yard
from benchmarks.sampling import GAP, all_sampled_foul_ends
from designer.geometry.centreline import centreline
from designer.geometry.clearances import clearances
from designer.geometry.network import network
from drawings.readers.project_import import import_project


def beside_sampling(path: Path | None) -> dict[str, float]:
    """`found` and `sampled` are seconds. `apart` is how far, in metres, the worst point lies from its sampled one."""
    tracks, times = import_project(path)[0].tracks if path else yard(), []
    for _ in range(5):
        centreline.cache_clear()
        start = time.perf_counter()
        points = clearances(network.__wrapped__(tracks), GAP).points
        times.append(time.perf_counter() - start)
    start = time.perf_counter()
    ends = all_sampled_foul_ends(tracks, 0.05)
    sampled = time.perf_counter() - start
    gaps = [
        min(abs(point.course.distance - end) for end in ends[point.track, point.other_track])
        for point in points
        if point.status != "never-clear"
    ]
    length = sum(track.length for track in tracks)
    return {"found": statistics.median(times), "sampled": sampled, "apart": max(gaps), "points": len(gaps), "m": length}
