"""`python -m tests.benchmarks [NAME ...]` runs each `bench_NAME.py` and prints Markdown tables."""

import importlib
import os
import sys
from pathlib import Path

# Before NumPy loads, so that we and the peers each get one thread.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"


def main() -> int:
    files = sorted(Path(__file__).parent.glob("bench_*.py"))
    missed = 0
    for name in sys.argv[1:] or [file.stem.removeprefix("bench_") for file in files]:
        module = importlib.import_module(f"tests.benchmarks.bench_{name}")
        print(
            f"\n## {module.TITLE}\n\n| Job | xlcopula | Peer | Bar | Met |\n|---|---|---|---|---|"
        )
        for row in module.run():
            met = "yes" if row.met else "**no**"
            print(f"| {row.job} | {row.ours} | {row.peer} | {row.bar} | {met} |", flush=True)
            missed += not row.met
    return 1 if missed else 0


sys.exit(main())
