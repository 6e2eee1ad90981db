"""Each function's example, as the cells that a spreadsheet would hold."""

import numpy as np
import pytest


def as_rows(value):
    """A rectangle with numbers as floats; a flat list is a row."""
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(value, list | tuple):
        value = [value]
    rows = value if isinstance(value[0], list | tuple) else [value]
    return [[float(cell) if type(cell) is int else cell for cell in row] for row in rows]


def near(expected, rel):
    if isinstance(expected, float | int):
        return pytest.approx(expected, rel=rel, abs=1e-14)
    return expected


def assert_same_cells(found, expected):
    """To the 15 digits that a file keeps. An empty cell equals ""."""
    found = [["" if cell is None else cell for cell in row] for row in as_rows(found)]
    assert found == [[near(cell, 1e-13) for cell in row] for row in as_rows(expected)]
