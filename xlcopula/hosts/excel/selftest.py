"""Calling the four headline functions in an Excel that is started for the purpose."""

import contextlib
import importlib
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from xlcopula.hosts.findings import Finding, ok, problem
from xlcopula.sheet.functions import FUNCTIONS

#: As typed in a cell, and as called from Python.
CALLS: dict[str, tuple[str, tuple[Any, ...]]] = {
    "COPULA_VAR_BOUNDS": (
        '{"normal(0, 1)","normal(0, 2)"},0.995,,"positive"',
        (["normal(0, 1)", "normal(0, 2)"], 0.995, None, "positive"),
    ),
    "QIS4_NLPR": ("{1,1},{1.2,1.2},{1,2}", ([1, 1], [1.2, 1.2], [1, 2])),
    "PREMIUM_PI": (
        '"exponential(mean=500)",10,"gumbel",0.3',
        ("exponential(mean=500)", 10, "gumbel", 0.3),
    ),
    "REG_PREMIUM": ("5,{2,4,6,9},{3,4,7,8}", (5, [2, 4, 6, 9], [3, 4, 7, 8])),
}

_REMEDY = (
    "Mend the problems above. Otherwise type the formula in Excel and press "
    '"Why this error?" on the xlcopula tab.'
)


def start_excel() -> Any:
    """DispatchEx always starts a new process, so the user's own Excel is never touched."""
    return importlib.import_module("win32com.client").DispatchEx("Excel.Application")


def self_test(addin: Path, start: Callable[[], Any] = start_excel) -> list[Finding]:
    excel = None
    try:
        excel = start()
        excel.DisplayAlerts = False
        sheet = excel.Workbooks.Add().Worksheets(1)
        # An Excel that a program starts does not load its startup folder.
        excel.Workbooks.Open(str(addin), 0, True)
        return [_compare(sheet.Cells(row, 1), name) for row, name in enumerate(CALLS, 1)]
    except Exception as error:  # COM's errors share no base class but this
        return [problem(f"The self-test could not run in Excel: {error}", _REMEDY)]
    finally:
        if excel is not None:
            with contextlib.suppress(Exception):
                excel.Quit()


def _compare(cell: Any, name: str) -> Finding:
    typed, cells = CALLS[name]
    result = FUNCTIONS[name](*cells)
    expected = sum(map(sum, result)) if isinstance(result, list) else float(result)
    cell.Formula = f"=SUM({name}({typed}))"
    cell.Calculate()
    found = cell.Value2
    if isinstance(found, float) and math.isclose(found, expected, rel_tol=1e-9):
        return ok(f"In Excel, {name} gives the same as in Python.")
    return problem(f"In Excel, {cell.Formula} gives {cell.Text}, not {expected:.10g}.", _REMEDY)
