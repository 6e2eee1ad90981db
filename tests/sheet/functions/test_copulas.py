"""COPULA_SPEC, COPULA_CDF and COPULA_PDF."""

import math

import pytest

from xlcopula import COPULA_CDF, COPULA_PDF, COPULA_SPEC, InputError


# Inputs on which other libraries have failed, with values from mpmath.
@pytest.mark.parametrize(
    ("function", "spec", "u", "expected"),
    [
        (COPULA_CDF, "frank(80)", [0.5, 0.5], 0.491335660243001),
        (COPULA_CDF, "clayton(1e-12)", [0.5, 0.5], 0.25000000000012),
        (COPULA_PDF, "gumbel(1)", [0.3, 0.2], 1.0),
        (COPULA_PDF, "clayton(2)", [0.5, 1], 0.75),
    ],
)
def test_known_traps(function, spec, u, expected):
    assert function(spec, u) == pytest.approx(expected, rel=1e-14, abs=0)


def test_a_value_per_row_below_a_header_and_above_spare_rows():
    u = [["motor", "fire"], [0.5, "50%"], ["0,25", 1], [None, None]]
    assert COPULA_CDF("independent", u) == [[0.25], [0.25]]


def test_one_column_is_one_point():
    assert COPULA_CDF("comonotonic", [[0.5], [0.2], [0.7]]) == 0.2


def test_a_triangle_of_correlations():
    corr = [[1, None, None], [0.5, 1, None], [0, 0, 1]]
    assert COPULA_CDF("t(df=4)", [0.5] * 3, corr) == pytest.approx(1 / 6, rel=1e-11)
    assert COPULA_PDF("gaussian", [0.5] * 3, corr) == pytest.approx(1 / math.sqrt(0.75))


@pytest.mark.parametrize(
    ("cells", "spec"),
    [
        (("Gumbel", "1,5"), "gumbel(1.5)"),
        (("survival_t", 0.1 + 0.2, 4), "survival_t(0.30000000000000004, 4)"),
        (("t", None, 6), "t(df=6)"),
        (("t(df=6)", 0.5), "t(0.5, 6)"),
        (("clayton",), "clayton"),
        (("comonotonic", "", None), "comonotonic"),
    ],
)
def test_a_spec_from_cells(cells, spec):
    assert COPULA_SPEC(*cells) == spec


INDEFINITE = [[1, -0.6, -0.6], [-0.6, 1, -0.6], [-0.6, -0.6, 1]]


@pytest.mark.parametrize(
    ("function", "cells", "message"),
    [
        (COPULA_SPEC, ("gumbel", 0.5), "^p1: gumbel's theta is 0.5"),
        (COPULA_SPEC, ("gumbel", 2, 4), "^p2: gumbel takes only theta"),
        (COPULA_SPEC, ("gumbel(3)", 2), "^p1: .* already has its theta"),
        (COPULA_SPEC, ("independent", 2), "^p1: independent takes no parameters"),
        (COPULA_SPEC, ("t", 0.5), "^p2: .* has no df"),
        (COPULA_CDF, ("gumbel", [0.5, 0.5]), "^copula: gumbel has no theta"),
        (COPULA_CDF, ("yager(2)", [0.5] * 3), "^copula: .* two risks only"),
        (COPULA_CDF, ("gumbel(2)", [0.5, 95]), "^u: cell 2: 95 is not .* did you mean 0.95"),
        (COPULA_CDF, ("gumbel(2)", [0.5, None, 0.5]), "^u: cell 2: the cell is blank"),
        (COPULA_CDF, ("gumbel(2)", [[1, 1], [None, None], [1, 1]]), "^u: row 2, column 1: "),
        (COPULA_CDF, ("gumbel(2)", [0.5, True]), "^u: cell 2: TRUE is not a number"),
        (COPULA_CDF, ("gumbel(2)", 0.5), "^u: one number is given"),
        (COPULA_CDF, ("gumbel(2)", [0.5] * 1001), "^u: 1,001 risks are more than the limit"),
        (COPULA_CDF, ("gaussian", [0.5] * 3, INDEFINITE), "^corr: .*CORR_NEAREST"),
        (COPULA_PDF, ("yager(2)", [0.5, 0.5]), "^copula: .* has no density"),
        (COPULA_PDF, ("clayton(2)", [[1, 1], [0, 0]]), "^u: .* no finite limit at point 2"),
        (COPULA_PDF, ("clayton(2)", [1e-200] * 3), "^u: .* too large for a cell"),
    ],
)
def test_bad_input_names_its_argument(function, cells, message):
    with pytest.raises(InputError, match=message):
        function(*cells)
