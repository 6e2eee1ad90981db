"""Readers of observations: a header is skipped, and a row with a blank is left out whole."""

from dataclasses import dataclass

import numpy as np

from xlcopula.core.errors import InputError
from xlcopula.core.probability import Array
from xlcopula.sheet import readers
from xlcopula.sheet.grid import Grid, Place

# Text that stands for a value, so that a first row holding it is no header.
_NOT_LABELS = {"nan", "inf", "infinity", "true", "false", "n/a", "na", "null", "none"}


@dataclass(frozen=True)
class Column:
    """Observations in their places, NaN for a blank or the header, so that two can be paired."""

    values: Array
    header_row: int | None

    def __len__(self) -> int:
        return len(self.values)


def table(grid: Grid) -> Array:
    """The complete rows of a block with a column per variable."""
    values, _ = below_header(grid.upright())
    return values[~np.isnan(values).any(axis=1)]


def sample(grid: Grid) -> Array:
    """The numbers in one row or column."""
    values = column(grid).values
    return values[~np.isnan(values)]


def column(grid: Grid) -> Column:
    """One of several ranges that `paired` will put side by side."""
    if 1 not in grid.shape:
        raise InputError(f"one row or one column is needed, but the range is {readers.size(grid)}")
    values, header_row = below_header(grid.upright())
    return Column(values.ravel(), header_row)


def paired(**columns: Column) -> tuple[Array, ...]:
    """The columns without the rows in which any of them has a blank."""
    readers.same_length(**columns)
    values = np.array([column.values for column in columns.values()])
    for name, column in columns.items():
        if column.header_row is not None and not np.isnan(values[:, column.header_row]).all():
            raise InputError(
                f"cell {column.header_row + 1} holds text beside a number; "
                "give a header to every range or to none",
                name,
            )
    return tuple(values[:, ~np.isnan(values).any(axis=0)])


def is_label(grid: Grid, place: Place) -> bool:
    cell = grid.others.get(place)
    return (
        isinstance(cell, str)
        and any(letter.isalpha() for letter in cell)
        and cell.lower().lstrip("+-") not in _NOT_LABELS
        and grid.number_at(place) is None
    )


def below_header(grid: Grid, columns: slice = np.s_[:]) -> tuple[Array, int | None]:
    """The columns' numbers, with NaN for blanks and the header; and the header's row."""
    within = range(grid.shape[1])[columns]
    row = next((row for row, column in grid.others if column in within), None)
    if row is not None and np.isnan(grid.numbers[: row + 1, columns]).all():
        filled = [(row, column) for column in within if (row, column) in grid.others]
        if all(is_label(grid, place) for place in filled):
            below = grid.as_numbers(np.s_[row + 1 :, columns])
            return np.vstack([np.full((row + 1, len(within)), np.nan), below]), row
    return grid.as_numbers(np.s_[:, columns]), None
