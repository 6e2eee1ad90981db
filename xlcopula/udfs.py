"""The worksheet functions as xlwings UDFs: the module that Excel imports.

With the stock xlwings add-in, put `xlcopula.udfs` in "UDF Modules" and press "Import Functions".
"""

from collections.abc import Callable
from typing import Any

import xlwings as xw

from xlcopula.hosts.answers import answer
from xlcopula.hosts.excel.conversion import Cells, for_excel, from_excel
from xlcopula.hosts.excel.wrappers import CATEGORY, shortened
from xlcopula.sheet.functions import FUNCTIONS
from xlcopula.sheet.registry import WorksheetFunction


def _udf(function: WorksheetFunction) -> Callable[..., Any]:
    def call(*cells: Any, **named: Any) -> Any:
        given = {name: from_excel(value) for name, value in named.items()}
        return for_excel(answer(function.name, lambda: function(*map(from_excel, cells), **given)))

    call.__name__ = call.__qualname__ = function.name
    call.__doc__ = shortened(function.help)
    call.__signature__ = function.__signature__  # type: ignore[attr-defined]
    call.__annotations__ = {}  # xlwings would take type hints for converters
    for argument in function.arguments:
        call = xw.arg(argument.name, Cells, doc=shortened(argument.help))(call)
    # Last, because xw.arg resets these settings.
    return xw.func(category=CATEGORY, call_in_wizard=False)(call)


globals().update({name: _udf(function) for name, function in FUNCTIONS.items()})
__all__ = list(FUNCTIONS)
