import numpy as np
import pytest

from xlcopula.core.aggregation import plain_sums
from xlcopula.core.aggregation.portfolio import arrange
from xlcopula.core.copulas import Clayton
from xlcopula.core.margins import Empirical, Gamma
from xlcopula.core.sampling import generator, sample

COPULA = Clayton(1)
MARGINS = [Gamma(2, 1), Empirical.of([0, 0, 0, 1, 5])]


def book_and_sums(margin, draws):
    sums = margin.quantile(sample(COPULA, 3, draws, generator(4))).sum(axis=1)
    return arrange([margin] * 3, np.ones(3), COPULA)[0], sums


@pytest.mark.parametrize("margin", MARGINS, ids=["continuous", "atoms"])
@pytest.mark.parametrize("alpha", [0.0002, 0.5, 0.995, 0.9999])
@pytest.mark.parametrize("block", [2_000, 25_000])
def test_runs_are_order_statistics_however_few_sums_are_held(margin, alpha, block, monkeypatch):
    monkeypatch.setattr(plain_sums, "BLOCK", block)
    book, sums = book_and_sums(margin, 30_000)
    expected = np.quantile(sums.reshape(3, -1), alpha, axis=1, method="inverted_cdf")
    assert plain_sums.var_runs(book, alpha, 10_000, 3, 4) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("margin", MARGINS, ids=["continuous", "atoms"])
def test_moments_are_those_of_the_plain_sample(margin, monkeypatch):
    monkeypatch.setattr(plain_sums, "BLOCK", 300)
    book, sums = book_and_sums(margin, 1_000)
    expected = sums.mean(), sums.std(ddof=1)
    assert plain_sums.sample_moments(book, 1_000, 4) == pytest.approx(expected, rel=1e-7)
