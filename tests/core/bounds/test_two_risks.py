import itertools
import math

import numpy as np
import pytest
from scipy import stats

from xlcopula import COPULA_CDF_BOUNDS, COPULA_VAR_BOUNDS, InputError


@pytest.mark.parametrize("alpha", [1e-9, 0.01, 0.5, 0.995, 1 - 1e-9])
def test_closed_forms_with_nothing_known(alpha):
    tail = 1 - alpha
    low, high = 2 * stats.norm.ppf(alpha / 2), 2 * stats.norm.isf(tail / 2)
    assert COPULA_VAR_BOUNDS(["normal(0, 1)"] * 2, alpha)[0] == pytest.approx([low, high], 1e-9)
    # For exponential risks the lowest VaR lies at an end of the curve.
    scales = np.array([1, 1e4])
    high = -scales @ np.log(tail * scales / scales.sum())
    found = COPULA_VAR_BOUNDS(["exponential(1)"] * 2, alpha, scales)[0]
    assert found == pytest.approx([-1e4 * math.log1p(-alpha), high], rel=1e-9)


@pytest.mark.parametrize("theta", [-0.7, 0.01, 3, 40])
@pytest.mark.parametrize("alpha", [0.3, 0.99])
def test_clayton_against_a_dense_walk_along_its_curve(theta, alpha):
    first, second = stats.lognorm(1.2), stats.weibull_min(3, scale=9)

    def curve(level):
        shares = stats.logistic.cdf(np.linspace(-32, 32, 200_001) * np.array([[1], [-1]]))
        return np.exp(-np.log1p(shares * (level**-theta - 1)) / theta)

    (u, v), (mirrored_u, mirrored_v) = curve(alpha), curve(1 - alpha)
    low, high = first.isf(mirrored_u) + second.isf(mirrored_v), first.ppf(u) + second.ppf(v)
    known = f"clayton({theta})", f"survival_clayton({theta})"
    found = COPULA_VAR_BOUNDS(["lognormal(0, 1.2)", "weibull(3, 9)"], alpha, None, *known)[0]
    if theta == 40 and alpha == 0.99:  # the walk stops short of this curve's ends
        assert found[0] >= low.max() * (1 - 1e-12)
    else:
        assert found[0] == pytest.approx(low.max(), rel=1e-7)
    assert found[1] == pytest.approx(high.min(), rel=1e-7)


@pytest.mark.parametrize(
    "known", [None, "positive", "t(0.5, 3)", "frank(-80)", "galambos(30)", "survival_yager(3)"]
)
@pytest.mark.parametrize("alpha", [0.001, 0.9999])
def test_the_cdf_bounds_invert_the_var_bounds(known, alpha):
    margins = ["lomax(0.8, 1)", "normal(0, 0.3)"]
    amounts = COPULA_VAR_BOUNDS(margins, alpha, None, known)[0]
    at_low, at_high = COPULA_CDF_BOUNDS(margins, amounts, None, known)
    for found in (at_low[1], at_high[0]):
        assert (found, 1 - found) == pytest.approx((alpha, 1 - alpha), rel=1e-7)


@pytest.mark.parametrize("known", ["frank(80)", "survival_clayton(2)", "gumbel(8)"])
@pytest.mark.parametrize("second", ["gamma(2, 3)", "student(2, 0, 0.001)"])
def test_a_valley_beside_the_diagonal_is_not_missed(known, second):
    margins = ["lognormal(0, 1)", second]
    amounts = COPULA_VAR_BOUNDS(margins, 0.995, None, known)[0]
    at_low, at_high = COPULA_CDF_BOUNDS(margins, amounts, None, known)
    assert (at_low[1], at_high[0]) == pytest.approx((0.995, 0.995), abs=1e-10)


def test_comonotonic_knowledge_closes_the_range():
    found = COPULA_VAR_BOUNDS(["exponential(1)", "uniform(0, 2)"], 0.9, None, "comonotonic")
    assert found[0] == pytest.approx([math.log(10) + 1.8] * 2)


def test_two_samples_against_every_pairing():
    x, y = np.array([0.1, 0.2, 0.2, 0.7, 1.5]), np.array([0, 0.1, 0.6, 0.9, 4])
    sums = np.sort([np.round(x + order, 9) for order in itertools.permutations(y)])
    block = np.column_stack([x, y])
    for count in range(1, 5):
        extremes = [sums[:, count - 1].min(), sums[:, count - 1].max()]
        assert COPULA_VAR_BOUNDS(block, count / 5)[0] == pytest.approx(extremes)
        assert COPULA_VAR_BOUNDS(block, (count - 0.3) / 5)[0] == pytest.approx(extremes)
    for amount in (0, 0.3, 0.8, 1.05, 1.6, 4.1, 5.5):
        shares = (sums <= amount).mean(axis=1)
        assert COPULA_CDF_BOUNDS(block, amount)[0] == pytest.approx([shares.min(), shares.max()])


def test_a_large_sample_comes_close_to_its_distribution():
    sample = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000)
    block = [[value, None] for value in sample]
    block[0][1] = "gamma(2, 1)"
    exact = ["normal(0, 1)", "gamma(2, 1)"]
    for bounds, at in ((COPULA_VAR_BOUNDS, 0.95), (COPULA_CDF_BOUNDS, 4)):
        expected = bounds(exact, at, None, "gaussian(0.4)")[0]
        assert bounds(block, at, None, "gaussian(0.4)")[0] == pytest.approx(expected, rel=1e-4)


def test_one_risk_left_by_blanks_and_zero_weights():
    margins = ["uniform(0, 1)", None, "normal(0, 1)"]
    assert COPULA_VAR_BOUNDS(margins, 0.9, [2, None, 0]) == [[1.8, 1.8]]
    assert COPULA_CDF_BOUNDS(margins, [1, 3], [2, None, 0]) == [[0.5, 0.5], [1, 1]]


def test_refusals_name_the_argument():
    with pytest.raises(InputError, match=r"^copula1: .*has no theta"):
        COPULA_VAR_BOUNDS(["normal(0, 1)"] * 2, 0.9, None, None, "gumbel")
    with pytest.raises(InputError, match=r"^copula0: "):
        COPULA_VAR_BOUNDS(["normal(0, 1)"] * 3, 0.9, None, "galambos(2)")
