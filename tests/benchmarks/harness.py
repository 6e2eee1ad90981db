"""What every benchmark shares: the timers and the row that it reports."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass

from xlcopula.core import cache


@dataclass(frozen=True)
class Row:
    job: str
    ours: str
    peer: str
    bar: str
    met: bool


def best_time(job: Callable[[], object], repeats: int = 5, cached: bool = False) -> float:
    """The shortest of several runs, in seconds; each starts with an empty cache unless `cached`."""
    times = []
    for _ in range(repeats):
        if not cached:
            cache.clear()
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def cold_time(*python_arguments: str, repeats: int = 3) -> float:
    """The shortest run of a new Python process."""
    command = [sys.executable, *python_arguments]
    return best_time(lambda: subprocess.run(command, check=True, capture_output=True), repeats)


def duration(seconds: float) -> str:
    if seconds < 1e-3:
        return f"{seconds * 1e6:.3g} µs"
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def peak_megabytes(job):
    cache.clear()
    tracemalloc.start()
    job()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 2**20


def scaling(title, job, tenth):
    full, tenth_time, memory = best_time(job, 2), best_time(tenth, 2), peak_megabytes(job)
    return Row(
        title,
        f"{duration(full)}, {memory:.0f} MB allocated",
        f"ourselves at a tenth of the size: {duration(tenth_time)}",
        "at most 15 times as long; under 500 MB",
        full <= 15 * tenth_time and memory < 500,
    )
