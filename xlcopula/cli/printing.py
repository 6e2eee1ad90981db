"""Values and tables as text for a terminal."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

_DIGITS = 6
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def rounded(value: Any) -> str:
    """Six significant digits, and every digit before the decimal point."""
    if not isinstance(value, float):
        return exact(value)
    if 10 ** (_DIGITS - 1) <= math.fabs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value + 0.0:.{_DIGITS}g}"


def exact(value: Any) -> str:
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0")
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else str(value)


def printable(text: str) -> str:
    """A workbook's text must not steer the terminal."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (text.ljust(width) for text, width in zip(row, widths, strict=True))
        yield printable("  ".join(cells)).rstrip()


def indented(rows: Sequence[Sequence[str]]) -> list[str]:
    return [f"  {line}".rstrip() for line in aligned(rows)]
