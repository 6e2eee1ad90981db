import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import curve_fit

import xlcopula as xl
from xlcopula.core.premium import double_exponential

TAUS = np.linspace(0.05, 0.95, 19)
# The curves that Jodź (2011, section 3.2) fits to the premium under a Gumbel copula.
QUARTIC = [15.37, 37.79, -59.02, 51, -18.73]
EXPONENTIAL = [26.83, 0.01115, -11.44, 3.269]


def two_terms(x, a, b, c, d):
    return a * np.exp(b * x) + c * np.exp(-d * x)


def fit(x, y, model):
    *coefficients, sse = (value for _, value in xl.PREMIUM_CURVE_FIT(x, y, model))
    return coefficients, sse


def noisy(x):
    return two_terms(x, *EXPONENTIAL) + np.random.default_rng(3).normal(0, 0.2, len(x))


@pytest.mark.parametrize(("model", "degree"), [("linear", 1), ("quadratic", 2), ("quartic", 4)])
def test_polynomials_agree_with_numpy(model, degree):
    expected, (sse,), *_ = np.polyfit(TAUS, noisy(TAUS), degree, full=True)
    table = dict(xl.PREMIUM_CURVE_FIT(TAUS, noisy(TAUS), model))
    assert list(table) == [*"abcde"[: degree + 1], "sse"]
    assert list(table.values()) == pytest.approx([*expected[::-1], sse], rel=1e-9)


def test_the_published_curves_are_recovered():
    assert fit(TAUS, np.polyval(QUARTIC[::-1], TAUS), "quartic")[0] == pytest.approx(QUARTIC)
    assert fit(TAUS, two_terms(TAUS, *EXPONENTIAL), "exponential")[0] == pytest.approx(EXPONENTIAL)


@pytest.mark.parametrize("points", [19, 3000])
def test_noisy_points_reach_the_minimum_that_scipy_finds_from_the_truth(points):
    x = np.linspace(0.05, 0.95, points)
    expected, _ = curve_fit(two_terms, x, noisy(x), EXPONENTIAL, ftol=1e-14, xtol=1e-14)
    assert fit(x, noisy(x), "exponential")[0] == pytest.approx(expected, rel=1e-4)


@settings(max_examples=40)
@given(
    st.floats(0.5, 50),
    st.floats(-1, 3),
    st.floats(0.5, 50),
    st.floats(1, 12),
    st.sampled_from([-1, 1]),
    st.sampled_from([1e-6, 1, 1e9]),
)
def test_any_two_terms_are_recovered_in_any_unit(a, b, c, gap, sign, unit):
    y = unit * two_terms(TAUS, a, b, sign * c, gap - b)
    expected = [unit * a, b / 100, unit * sign * c, (gap - b) / 100]
    assert fit(100 * TAUS, y, "exponential")[0] == pytest.approx(expected, rel=1e-5, abs=1e-8)


def test_one_exponential_term_leaves_the_other_zero():
    assert fit(TAUS, 3 * np.exp(-2 * TAUS), "exponential")[0] == pytest.approx([3, -2, 0, 0])


def test_years_as_x_cost_no_digits():
    years = np.arange(2010.0, 2021)
    y = (years - 2015) ** 4
    fitted = xl.PREMIUM_CURVE_FIT(years, y, "quartic", "fitted")
    np.testing.assert_allclose(fitted, [y], atol=1e-9)


def test_fitted_values_and_residuals_line_up_with_the_cells():
    x, y = ["x", 0, 5, 1, 2], [["y"], [0], [None], [3], [0]]
    one = pytest.approx(1)
    assert xl.PREMIUM_CURVE_FIT(x, y, "linear", "fitted") == [[""], [one], [""], [one], [one]]
    residuals = xl.PREMIUM_CURVE_FIT([0, 1, 2], [0, 3, 0], "linear", "residuals")
    assert residuals == [pytest.approx([-1, 2, -1])]


@pytest.mark.parametrize(
    ("x", "y", "model", "message"),
    [
        ([1, 2, 2, 3, 4], [1, 2, 3, 4, 5], "quartic", "x: .*at least 5 .* hold 4"),
        ([1, 2, 3], [1, 2], "linear", "y: its length is 2"),
        ([1, 2], [1, 2], "cubic", "model: .*one of linear"),
        ([0, 1e-20, 1], [1, 2, 3], "quadratic", "x: .*too close together"),
        (TAUS, [10] + [1] * 18, "exponential", "y: .*one rate grows"),
        (TAUS + 2000, two_terms(TAUS, *EXPONENTIAL), "exponential", "x: .*nearer 0"),
    ],
)
def test_points_without_a_best_curve_are_refused(x, y, model, message):
    with pytest.raises(xl.InputError, match=message):
        xl.PREMIUM_CURVE_FIT(x, y, model)


def test_a_search_that_is_cut_short_is_an_error(monkeypatch):
    monkeypatch.setattr(double_exponential, "_EVALUATIONS", 2)
    with pytest.raises(xl.InputError, match="did not converge"):
        double_exponential.fit_double_exponential(TAUS, noisy(TAUS))


@pytest.mark.parametrize("y", [1 + 2 * TAUS, np.sin(6 * TAUS), 10 + 5 * TAUS - 3 * TAUS**2])
def test_merging_rates_give_the_limiting_curve(y):
    def limit(rate):
        terms = np.exp(rate * TAUS)[:, None] * np.vander(TAUS, 2)
        return terms @ np.linalg.lstsq(terms, y)[0]

    best = limit(min(np.linspace(-6, 6, 2401), key=lambda rate: np.sum((limit(rate) - y) ** 2)))
    *coefficients, sse = dict(xl.PREMIUM_CURVE_FIT(TAUS, y, "exponential")).values()
    curve = two_terms(TAUS, *coefficients)
    assert curve == pytest.approx(best, abs=2e-3)
    assert sse == pytest.approx(np.sum((curve - y) ** 2), rel=1e-6, abs=1e-15)
    assert sse <= np.sum((best - y) ** 2) * (1 + 1e-6) + 1e-15
