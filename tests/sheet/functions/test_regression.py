import math
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import xlcopula as xl

CLAIMS = [80, 95, 110, 120, 150, 170]
PREMIUMS = [101, 104, 115, 113, 128, 131]
LINE = stats.linregress(CLAIMS, PREMIUMS)


def test_premium_is_the_least_squares_line_in_the_shape_of_claim():
    amounts = np.array([[0, 140], [100, 1e4]])
    premiums = xl.REG_PREMIUM(amounts, CLAIMS, PREMIUMS)
    np.testing.assert_allclose(premiums, LINE.intercept + LINE.slope * amounts, rtol=1e-13)


def test_fit_table_has_its_rows_in_order():
    expected = {
        "h": LINE.slope,
        "mean_v": LINE.intercept,
        "var_v": statistics.variance(PREMIUMS) * (1 - LINE.rvalue**2),
        "rho": LINE.rvalue,
        "mean_claims": statistics.mean(CLAIMS),
        "var_claims": statistics.variance(CLAIMS),
        "mean_premium": statistics.mean(PREMIUMS),
        "var_premium": statistics.variance(PREMIUMS),
        "n": 6,
    }
    fit = dict(xl.REG_PREMIUM_FIT(CLAIMS, PREMIUMS))
    assert list(fit) == list(expected)
    assert fit == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("level", [None, 0.5, 0.999])
def test_interval_is_the_conditional_normal_range(level):
    sd = statistics.stdev(PREMIUMS) * math.sqrt(1 - LINE.rvalue**2)
    expected = [
        stats.norm.interval(level or 0.95, LINE.intercept + LINE.slope * claim, sd)
        for claim in (90, 140)
    ]
    found = xl.REG_PREMIUM_INTERVAL([90, 140], CLAIMS, PREMIUMS, level)
    np.testing.assert_allclose(found, expected, rtol=1e-12)


def test_premium_from_moments():
    assert xl.REG_PREMIUM_MOMENTS(140, 120, 115, 400, 100, -0.6) == pytest.approx(115 - 0.3 * 20)


@pytest.mark.parametrize(("rho", "expected"), [(0.3, [91, 95.5, 100]), (0.9, [19, 59.5, 100])])
def test_variance_example_of_szkutnik(rho, expected):
    assert xl.REG_PREMIUM_VARIANCE(1000, 100, rho, [0, 500, 1000]) == [pytest.approx(expected)]


def test_headers_and_incomplete_pairs_are_left_out():
    claims = [["Claim"], [500], *([claim] for claim in CLAIMS), [None], [""]]
    premiums = ["Premium", None, *PREMIUMS, 7, None]
    assert xl.REG_PREMIUM_FIT(claims, premiums) == xl.REG_PREMIUM_FIT(CLAIMS, PREMIUMS)


def test_a_large_common_amount_costs_no_digits():
    fit = dict(xl.REG_PREMIUM_FIT(np.add(CLAIMS, 1e12), np.add(PREMIUMS, 1e12)))
    assert (fit["h"], fit["rho"]) == pytest.approx((LINE.slope, LINE.rvalue), rel=1e-12)


def test_pairs_close_to_a_line_keep_their_small_variance():
    wobble = 2.0**-30
    fit = dict(xl.REG_PREMIUM_FIT([0, 1, 2], [0, 1 + wobble, 2]))
    assert fit["var_v"] == pytest.approx(wobble**2 / 3, rel=1e-6, abs=0)


def test_equal_premiums_have_a_flat_line():
    assert xl.REG_PREMIUM(9, [1, 2, 3], [0.1, 0.1, 0.1]) == 0.1


@given(
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 999)), max_size=20),
    st.floats(0, 2000),
)
def test_moments_of_the_fit_give_the_same_premium_and_variance(pairs, claim):
    claims, premiums = zip((1, 5), (2, 9), *pairs, strict=True)
    fit = dict(xl.REG_PREMIUM_FIT(claims, premiums))
    spread = fit["var_claims"], fit["var_premium"], fit["rho"]
    from_moments = xl.REG_PREMIUM_MOMENTS(claim, fit["mean_claims"], fit["mean_premium"], *spread)
    assert from_moments == pytest.approx(xl.REG_PREMIUM(claim, claims, premiums), abs=1e-7)
    assert xl.REG_PREMIUM_VARIANCE(*spread, 0) == pytest.approx(fit["var_v"], abs=1e-7)


@pytest.mark.parametrize(
    ("principle", "a", "b", "expected"),
    [
        ("pure", None, None, 200),
        ("pure", 0, 0, 200),
        ("SD", 0.2, None, 200 + 0.2 * 100),
        ("variance", 0.001, None, 200 + 0.001 * 100**2),
        ("compromise", 0.2, 0.001, 230),
        ("covariance", 0.001, -4000, 200 + 0.001 * (100**2 - 4000)),
    ],
)
def test_principles(principle, a, b, expected):
    assert xl.PREMIUM_PRINCIPLE("gamma(4, 50)", principle, a, b) == pytest.approx(expected)


def test_a_sample_stands_for_its_empirical_distribution():
    expected = statistics.mean(CLAIMS) + 0.5 * statistics.pstdev(CLAIMS)
    assert xl.PREMIUM_PRINCIPLE(CLAIMS, "sd", 0.5) == pytest.approx(expected)


def test_the_pure_premium_needs_no_variance():
    assert xl.PREMIUM_PRINCIPLE("lomax(1.5, 2)", "pure") == pytest.approx(4)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (xl.REG_PREMIUM, (1, [1, 2, 3], [1, 2]), "premiums: its length is 2.* is 3"),
        (xl.REG_PREMIUM, (1, [1, None], [1, 2]), "claims: at least 2 .* there are 1"),
        (xl.REG_PREMIUM, (1, [0.1] * 3, [1, 2, 3]), "claims: every claim is 0.1"),
        (xl.REG_PREMIUM, (1, [1, "x", 3], [1, 2, 3]), 'claims: .*2.*"x" is not a number'),
        (xl.REG_PREMIUM, (1, [1e200, 2e200], [1, 2]), "claims: .*too large"),
        (xl.REG_PREMIUM_FIT, ([1, 2, 3], [4, 4, 4]), "premiums: every premium is 4"),
        (xl.REG_PREMIUM_INTERVAL, (1, [1, 2], [1, 3]), "claims: at least 3"),
        (xl.REG_PREMIUM_INTERVAL, (1, CLAIMS, PREMIUMS, 95), "level: .*did you mean 0.95"),
        (xl.REG_PREMIUM_MOMENTS, (1, 1, 1, 0, 1, 0.5), "var_claims: 0 is not above 0"),
        (xl.REG_PREMIUM_VARIANCE, (1, 1, 1.5, 1), "rho: 1.5 is not from -1 to 1"),
        (xl.REG_PREMIUM_VARIANCE, (1, 1, 0.5, -1), "new_var_claims: -1 is not at least 0"),
        (xl.PREMIUM_PRINCIPLE, (CLAIMS, "sd"), "a: it is missing"),
        (xl.PREMIUM_PRINCIPLE, (CLAIMS, "covariance", 1), "b: it is missing"),
        (xl.PREMIUM_PRINCIPLE, (CLAIMS, "variance", 0, 0.1), "b: .*no use for it"),
        (xl.PREMIUM_PRINCIPLE, (CLAIMS, "compromise", 1, -1), "b: -1 is not at least 0"),
        (xl.PREMIUM_PRINCIPLE, (CLAIMS, "varaince", 1), "principle: .*did you mean variance"),
        (xl.PREMIUM_PRINCIPLE, ("lomax(1.5, 2)", "sd", 1), "claim: .*infinite variance"),
        (xl.PREMIUM_PRINCIPLE, ("lomax(1, 2)", "pure"), "claim: .*infinite mean"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(xl.InputError, match=message):
        function(*arguments)
