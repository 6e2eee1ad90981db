import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xlcopula import COPULA_SUMMARY, COPULA_VAR_BOUNDS

margin = st.sampled_from(
    [
        "normal(4, 1)",
        "lognormal(0, 0.7)",
        "weibull(0.6, 2)",
        "lomax(1.2, 1)",
        "gpd(1.3, 0.1)",
        "uniform(1, 3)",
        "student(3, 8)",
    ]
)
books = st.lists(margin, min_size=2, max_size=4)
alphas = st.sampled_from([0.1, 0.6, 0.95, 0.995])
few = settings(max_examples=12)


def var_and_slack(margins, copula, alpha):
    summary = dict(COPULA_SUMMARY(margins, copula, alpha))
    return summary["var"], 5 * summary["var_error"] + 1e-8 * abs(summary["var"])


@few
@given(
    books, alphas, st.sampled_from(["gaussian", "clayton", "survival_gumbel"]), st.floats(0, 0.9)
)
def test_a_copulas_var_lies_within_every_range_that_it_satisfies(margins, alpha, family, tau):
    copula = f"{family}(tau={tau})"
    var, slack = var_and_slack(margins, copula, alpha)
    for known in (None, "positive", copula):
        low, high = COPULA_VAR_BOUNDS(margins, alpha, None, known, known)[0]
        assert low - slack <= var <= high + slack


@given(
    st.lists(margin, min_size=2, max_size=2),
    alphas,
    st.sampled_from(["countermonotonic", "clayton(-0.6)", "yager(1.4)", "t(-0.5, 2)", "frank(-9)"]),
)
def test_negative_dependence_is_enclosed_too(margins, alpha, copula):
    var, slack = var_and_slack(margins, copula, alpha)
    low, high = COPULA_VAR_BOUNDS(margins, alpha, None, copula)[0]
    assert low - slack <= var <= high + slack


@few
@given(books, alphas, st.sampled_from(["auto", "standard"]))
def test_more_knowledge_never_widens_the_range(margins, alpha, method):
    ranges = [
        COPULA_VAR_BOUNDS(margins, alpha, None, known, known, method)[0]
        for known in (None, "positive", "gumbel(1.5)", "gumbel(4)", "comonotonic")
    ]
    for wider, narrower in itertools.pairwise(ranges):
        slack = 1e-9 * np.abs(wider).max()
        assert wider[0] - slack <= narrower[0] <= narrower[1] <= wider[1] + slack


@few
@given(books, alphas, st.sampled_from([None, "frank(3)"]), st.sampled_from([1e-6, 3e9]))
def test_order_does_not_matter_and_scaling_scales(margins, alpha, known, scale):
    weights = np.arange(1.0, len(margins) + 1)
    expected = COPULA_VAR_BOUNDS(margins, alpha, weights, known)[0]
    assert COPULA_VAR_BOUNDS(margins[::-1], alpha, weights[::-1], known)[0] == expected
    scaled = COPULA_VAR_BOUNDS(margins, alpha, scale * weights, known)[0]
    assert np.divide(scaled, scale) == pytest.approx(expected, rel=1e-7)
