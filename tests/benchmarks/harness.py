"""What every benchmark shares: the timers and the row that it reports."""

import subprocess
import sys
import time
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
