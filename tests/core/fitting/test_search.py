import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from xlcopula.core.fitting.search import End, ascend, climb


def hill(top):
    return lambda z: (-math.tanh(z - top), -(math.cosh(z - top) ** -2))


@given(st.floats(-9, 9), st.floats(-10, 10))
def test_climb_finds_the_peak_from_anywhere(top, start):
    assert climb(hill(top), start, (-10, 10)) == (pytest.approx(top, abs=1e-9), End.PEAK)


def test_climb_names_the_limit_that_stops_it():
    assert climb(hill(5), 0, (-1, 2)) == (2, End.HIGH)
    assert climb(hill(-5), 0, (-1, 2)) == (-1, End.LOW)


def test_climb_retreats_from_an_impossible_start_and_names_a_wall():
    def walled(top):
        return lambda z: hill(top)(z) if z > -1 else (math.nan, math.nan)

    assert climb(walled(-0.9), -7, (-10, 10)) == (pytest.approx(-0.9), End.PEAK)
    assert climb(walled(-3), 2, (-10, 10)) == (pytest.approx(-1), End.WALL)


def test_a_search_that_cannot_leave_its_start_says_so():
    assert climb(lambda z: (math.nan, math.nan), 0, (-1, 1)).end is End.STALLED
    _, end = ascend(
        lambda at: -math.inf if at.any() else 0.0, np.ones_like, np.zeros(2), lambda _, g: g
    )
    assert end is End.STALLED


def test_ascend_follows_a_curved_ridge():
    at, end = ascend(
        lambda at: -optimize.rosen(at),
        lambda at: -optimize.rosen_der(at),
        np.zeros(3),
        lambda _, slope: slope / 100,
    )
    assert end is End.PEAK
    assert at == pytest.approx(1, abs=1e-6)
