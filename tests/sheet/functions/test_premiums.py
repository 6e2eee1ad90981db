import math

import numpy as np
import pytest
from scipy import stats

from xlcopula import PREMIUM_LOADING, PREMIUM_PI, PREMIUM_SD, InputError


@pytest.mark.parametrize("n", [1, 2, 10, 10**9])
def test_pareto_policies_in_closed_form(n):
    # Every pair has correlation 1/3; a claim has mean 1 and variance 3.
    model = ("lomax(3, 2)", n, f"survival_clayton({1 / 3})")
    sd = math.sqrt(3 * n + n * (n - 1))
    margin = stats.norm.isf(1e-20) * sd
    assert PREMIUM_SD(*model) == pytest.approx(sd, rel=1e-9)
    assert PREMIUM_PI(*model, None, 1e-20) == pytest.approx(n + margin, rel=1e-9)
    assert PREMIUM_LOADING(*model, None, 1e-20) == pytest.approx(margin / n, rel=1e-9)


def test_tau_keeps_its_shape_and_zero_is_independence():
    assert PREMIUM_SD("normal(1, 2)", 4, "t(df=3)", [[0], [1]]) == [[4], [pytest.approx(8)]]


def test_negative_dependence_as_far_as_it_can_go():
    assert PREMIUM_SD("normal(1, 2)", 5, "gaussian(-0.25)") == 0
    assert PREMIUM_SD("uniform(0, 1)", 2, "countermonotonic") == 0


def test_a_sample_stands_for_its_empirical_distribution():
    claims = [0, 0, 100, 250, 900]
    assert PREMIUM_SD(["claims", *claims], 9) == pytest.approx(3 * np.std(claims))
    assert PREMIUM_SD(claims, 9, "comonotonic") == pytest.approx(9 * np.std(claims))
    assert PREMIUM_PI([5, 5], 9, "gumbel(2)") == 45


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("lomax(2, 1)", 10), "^claim: .*infinite variance"),
        (("exponential(1)", 2.5), "^n: 2.5 is not a whole number"),
        (("exponential(1)", 10, None, 0.3), "^tau: it needs a family"),
        (("exponential(1)", 10, "gumbel(2)", 0.3), "^tau: .*already has its theta"),
        (("exponential(1)", 10, "gumbel"), "^copula: .*has no theta"),
        (("exponential(1)", 10, "t", 0.3), "^copula: .*no df"),
        (("exponential(1)", 10, "gaussian", -0.3), "^tau: .*least is -1/9"),
        (("exponential(1)", 10, "clayton", -0.3), "^tau: "),
        (("exponential(1)", 10, "galambos", 0.3), "^copula: "),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        PREMIUM_PI(*arguments)
