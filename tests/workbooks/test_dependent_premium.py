import math

import numpy as np
import pytest
from scipy.stats import gamma, norm

from tests.workbooks.support import changed, opened

NAME = "dependent_premium"
U = norm.ppf(0.95)


def test_the_study_agrees_with_the_papers_simulation():
    # Jodź (2011), table 2, Clayton and Gumbel with exponential claims.
    published = [
        [15.171, 15.314, 16.860, 19.548, 21.495, 23.361, 26.032],
        [15.273, 15.586, 18.755, 22.164, 24.292, 25.921, 26.838],
    ]
    rows = np.array(opened(NAME).get("Study!C14:I29"))
    np.testing.assert_allclose(rows[:2], published, rtol=0.02)
    np.testing.assert_allclose(rows[:, 0], 10 + U * np.sqrt(np.repeat([10, 50], 8)))


def test_the_weibull_claims_have_mean_one():
    sds, premiums = np.array(opened(NAME).get("Tails!C15:I22")).reshape(4, 2, 7).swapaxes(0, 1)
    np.testing.assert_allclose(premiums - U * sds, 10)
    assert sds[0, 0] == pytest.approx(math.sqrt(10 * (math.factorial(10) / 120**2 - 1)))
    np.testing.assert_allclose(opened(NAME).get("Tails!C28:I28"), [premiums[0] / premiums[0, 0]])


def test_independent_claims_give_the_closed_forms():
    with changed(NAME, {"Claim": "exponential(0.01)", "Policies": 20, "Tau": 0}) as book:
        assert book.get("Premium") == pytest.approx(2000 + U * 100 * math.sqrt(20))
        assert book.get("Quantile") == pytest.approx(gamma.ppf(0.95, 20, scale=100), rel=3e-3)
        assert book.get("Status") == "OK"


def test_the_curves_are_least_squares_fits():
    book = opened(NAME)
    taus, premiums, *columns = np.array(book.get("Curves!A17:J35")).T
    np.testing.assert_allclose(np.add(columns[:4], columns[4:]), [premiums] * 4)
    quartic = np.polyfit(taus, premiums, 4)[::-1]
    np.testing.assert_allclose(np.ravel(book.get("Curves!E7:E11")), quartic)
    np.testing.assert_allclose(book.get("Curves!C12:F12"), [np.square(columns[4:]).sum(axis=1)])


def test_a_side_result_without_an_answer_leaves_the_premium_standing():
    with changed(NAME, {"Policies": 50_000}) as book:
        assert book.get("Premium") > book.get("Expected")
        assert book.get("Status").startswith("OK, but")
        assert "pass the limit of 1,000" in book.get("Status")
        assert book.recalculate() == []


def test_an_infinite_variance_is_named():
    with changed(NAME, {"Claim": "lomax(1.5, 1)"}) as book:
        assert "infinite variance" in book.get("Status")
        assert book.get("Premium") == "#VALUE!"
