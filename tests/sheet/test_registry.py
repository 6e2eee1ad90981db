import inspect

import numpy as np
import pytest

import xlcopula
from xlcopula import COPULA_ERRORS, COPULA_VAR_BOUNDS, DIST_CDF, InputError
from xlcopula.core import bounds, cache
from xlcopula.sheet import failures
from xlcopula.sheet.functions import FUNCTIONS

MARGINS = ["uniform(0, 1)", "uniform(0, 2)"]


def test_equal_meanings_share_one_computation(monkeypatch):
    calls = []
    monkeypatch.setattr(bounds, "var_bounds", lambda *given: calls.append(given) or (1.0, 2.0))
    COPULA_VAR_BOUNDS(MARGINS, 0.123, None, "Gumbel(2)")
    COPULA_VAR_BOUNDS([[spec.upper()] for spec in MARGINS], "12,3%", copula0="gumbel(2.0)")
    COPULA_VAR_BOUNDS(MARGINS, 0.123, None, "gumbel(2.1)")
    cache.clear()
    assert len(calls) == 2


def test_callers_and_the_cache_share_nothing():
    x = np.array([0.25, 0.5])
    DIST_CDF(MARGINS[0], x)[0][0] = 99
    assert DIST_CDF(MARGINS[0], x) == [[0.25, 0.5]]
    x[1] = 0.75
    assert DIST_CDF(MARGINS[0], x) == [[0.25, 0.75]]


def test_true_is_not_answered_from_the_entry_for_1():
    assert DIST_CDF(MARGINS[0], 1) == 1
    with pytest.raises(InputError):
        DIST_CDF(MARGINS[0], True)


def test_failures_are_listed_newest_first():
    failures.clear()
    assert COPULA_ERRORS() == "No call has failed."
    for arguments in (("normal(0)", 1), (MARGINS[0], "x"), (MARGINS[0], 1, 2)):
        with pytest.raises(ValueError, match=r"\w"):
            DIST_CDF(*arguments)
    assert COPULA_ERRORS("#VALUE!") == [
        ["DIST_CDF: 3 arguments are too many for DIST_CDF(dist, x)"],
        ['DIST_CDF: x: "x" is not a number'],
        ["DIST_CDF: dist: sd is missing from normal(mean, sd)"],
    ]


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_each_function_is_public_and_has_help_that_fits_excel(function):
    assert getattr(xlcopula, function.name) is function
    assert list(inspect.signature(function).parameters) == [a.name for a in function.arguments]
    for text in (function.help, *(argument.help for argument in function.arguments)):
        assert 5 < len(text) <= 255


def test_a_forgotten_argument_is_not_a_blank():
    assert xlcopula.SII_BSCR(3, None, None, None, None) == 3
    with pytest.raises(InputError, match=r"^life: it is missing"):
        xlcopula.SII_BSCR(1, 2)
    with pytest.raises(InputError, match=r"^reserve: it is missing"):
        xlcopula.QIS4_NLPR(1, alpha=0.99)


def test_a_refusal_is_remembered_and_logged_each_time(monkeypatch):
    calls = []

    def refuse(*given):
        calls.append(given)
        raise InputError("no answer")

    monkeypatch.setattr(bounds, "var_bounds", refuse)
    for _ in range(2):
        failures.clear()
        with pytest.raises(InputError, match=r"^margins: no answer"):
            COPULA_VAR_BOUNDS(MARGINS, 0.321)
        assert COPULA_ERRORS() == "COPULA_VAR_BOUNDS: margins: no answer"
    cache.clear()
    assert len(calls) == 1
