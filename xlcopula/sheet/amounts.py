"""Readers of money amounts, among which a blank means that there is none."""

from collections.abc import Callable

import numpy as np

from xlcopula.core.errors import InputError
from xlcopula.core.family import NON_NEGATIVE, Interval
from xlcopula.sheet import data, readers
from xlcopula.sheet.grid import Grid
from xlcopula.sheet.registry import Argument


def amount(allowed: Interval = NON_NEGATIVE) -> Callable[[Grid], float]:
    """One cell, with 0 for a blank."""
    number = readers.number(allowed)
    return lambda grid: float(np.nan_to_num(number(grid)))


def charge(name: str, risk: str) -> Argument:
    return Argument(name, amount(), f"The capital for {risk}. A blank is 0.", may_be_blank=True)


def positive_column(grid: Grid) -> data.Column:
    """A history of amounts, each of which must be above 0."""
    column = data.column(grid)
    if (wrong := column.values <= 0).any():
        at = int(wrong.argmax())
        raise InputError(f"cell {at + 1}: {column.values[at]:.15g} is not above 0")
    return column
