"""What a cell can hold."""

import re
from datetime import datetime, timedelta
from decimal import Decimal
from typing import TypeAlias


class CellError(str):
    """An error value such as `#N/A`, as distinct from text that reads the same."""

    __slots__ = ()


Value: TypeAlias = float | str | bool | None
Grid: TypeAlias = list[list[Value]]

CYCLE = CellError("#CIRC!")
NAME = CellError("#NAME?")
NOT_AVAILABLE = CellError("#N/A")
NUM = CellError("#NUM!")
REF = CellError("#REF!")
SPILL = CellError("#SPILL!")
VALUE = CellError("#VALUE!")

_FORMAT_LITERALS = re.compile(
    r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|e[+-]', re.IGNORECASE
)
_LAST_SERIAL = 2_957_003


def as_grid(value: Value | Grid) -> Grid:
    return value if isinstance(value, list) else [[value]]


def unwrapped(grid: Grid) -> Value | Grid:
    return grid[0][0] if len(grid) == len(grid[0]) == 1 else grid


def stretched(grid: Grid, row: int, column: int) -> Value:
    """Excel's rule for an array too small for its place: one row or column repeats, else #N/A."""
    row = row if len(grid) > 1 else 0
    column = column if len(grid[0]) > 1 else 0
    return grid[row][column] if row < len(grid) and column < len(grid[0]) else NOT_AVAILABLE


def is_date_format(code: str) -> bool:
    return re.search("[dmyhs]", _FORMAT_LITERALS.sub("", code), re.IGNORECASE) is not None


def to_serial(moment: datetime, from_1904: bool) -> float:
    days = (moment.replace(tzinfo=None) - _day_zero(from_1904)) / timedelta(days=1)
    # The 1900 system counts a 29 February 1900 that never was.
    return days - 1 if not from_1904 and 1 <= days < 61 else days


def from_serial(serial: float, from_1904: bool) -> datetime:
    days = serial + 1 if not from_1904 and serial < 60 else serial
    seconds = round(min(max(days, 0), _LAST_SERIAL) * 86_400)
    return _day_zero(from_1904) + timedelta(seconds=seconds)


def _day_zero(from_1904: bool) -> datetime:
    return datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)


def as_text(value: Value) -> str:
    """A value as Excel joins it to text: a number with 15 digits, in full unless that is long."""
    if not isinstance(value, float):
        return str(value).upper() if isinstance(value, bool) else value or ""
    text = f"{value + 0.0:.15G}"
    if "E" in text:
        digits, exponent = text.split("E")
        decimals = len(digits.partition(".")[2]) - int(exponent)
        if int(exponent) < 20 and decimals < 19:
            return f"{Decimal(text):f}"
    return text
