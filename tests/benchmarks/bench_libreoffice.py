"""What a call costs on its way from LibreOffice to the worker and back."""

import tempfile
from pathlib import Path

from tests.benchmarks.harness import Row, best_time, duration
from tests.hosts.headless.books import workbook
from xlcopula.hosts.libreoffice.install import install
from xlcopula.hosts.libreoffice.program import find_program, run_headless
from xlcopula.hosts.machine import Machine

TITLE = "LibreOffice"

CALLS = 10_000
BAR = 1e-3
FORMULAS = {
    "typed arguments": '=DIST_QUANTILE("lognormal(0, 0.3)",0.995)',
    "two ranges": "=QIS4_NLPR($B$1:$B$12,$C$1:$C$12)",
    "a range, a cell and a skipped argument": '=COPULA_VAR_BOUNDS($D$1:$D$2,$E$1,,"positive")',
}
INPUTS = {"B1": [1.0] * 12, "C1": [1.2] * 12, "D1": ["normal(0, 1)", "normal(0, 2)"], "E1": 0.995}


def _formatted(book):
    """As in a real workbook; a cell with a format takes longer to read."""
    book.worksheets()[0].set_column("B:E", None, book.add_format({"num_format": "#,##0.000"}))


def _opening_time(program, folder, formula, count):
    path = folder / "book.xlsx"
    path.write_bytes(workbook({"S": {"A1": [formula] * count, **INPUTS}}, finish=_formatted))
    arguments = ["--convert-to", "csv", "--outdir", str(folder), str(path)]
    seconds = best_time(lambda: run_headless(program, folder / "profile", *arguments), 3)
    if "#" in (found := path.with_suffix(".csv").read_text()) or "Err:" in found:
        raise RuntimeError(f"{formula} failed")
    return seconds


def run():
    program = find_program(Machine())
    if program is None:
        yield Row("A cached call", "LibreOffice is not installed", "", duration(BAR), False)
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        install(Machine(), folder / "profile")
        for job, formula in FORMULAS.items():
            one, many = (_opening_time(program, folder, formula, n) for n in (1, CALLS + 1))
            each = (many - one) / CALLS
            yield Row(
                f"A cached call with {job}", duration(each), "", f"< {duration(BAR)}", each < BAR
            )
