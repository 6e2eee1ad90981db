import math
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from tests.sheet.functions import qis4_figures as paper
from xlcopula import (
    QIS4_CREDIBILITY,
    QIS4_DETAIL,
    QIS4_NLPR,
    QIS4_RHO,
    QIS4_SCR_NL,
    QIS4_SIGMA,
    QIS4_SIGMA_OWN,
    QIS4_TABLE,
    InputError,
)

EXAMPLE = 0.8575879906307
books = st.dictionaries(
    st.integers(1, 12), st.tuples(st.floats(1, 1e3), st.floats(0, 1e3)), min_size=1
)


def lognormal_capital(sigma, alpha=0.995):
    return stats.lognorm.ppf(alpha, math.sqrt(math.log1p(sigma**2))) / math.hypot(1, sigma) - 1


def cells_of(book):
    return *zip(*book.values(), strict=True), list(book)


def test_the_tables_are_the_papers():
    assert QIS4_TABLE("corr") == paper.CORR
    assert QIS4_TABLE("BSCR") == paper.BSCR
    assert QIS4_TABLE("sigma_prem") == [[sigma] for sigma in paper.SIGMA_PREM]
    assert QIS4_TABLE("sigma_res") == [[sigma] for sigma in paper.SIGMA_RES]
    assert QIS4_TABLE("lines")[9:11] == [
        ["Non-proportional property"],
        ["Non-proportional casualty"],
    ]
    assert QIS4_NLPR(range(12), None, QIS4_TABLE("lines")) == QIS4_NLPR(range(12), None)


@given(books, st.floats(0.6, 0.9999), st.floats(-0.99, 1))
def test_any_book_follows_the_papers_formulas(book, alpha, rho):
    deviations = {}
    for line, (premium, reserve) in book.items():
        a, b = premium * paper.SIGMA_PREM[line - 1], reserve * paper.SIGMA_RES[line - 1]
        deviations[line - 1] = math.sqrt(a * a + 2 * rho * a * b + b * b)
    volume = sum(map(sum, book.values()))
    pairs = [paper.CORR[i][j] * a * b for i, a in deviations.items() for j, b in deviations.items()]
    sigma = math.sqrt(sum(pairs)) / volume
    assert QIS4_SIGMA(*cells_of(book), rho_pr=rho) == approx(sigma, rel=1e-11)
    capital = QIS4_NLPR(*cells_of(book), alpha=alpha, rho_pr=rho)
    assert capital == approx(volume * lognormal_capital(sigma, alpha), rel=1e-10)


@given(books)
def test_the_detail_allocates_by_each_lines_marginal_capital(book):
    header, *rows, total = QIS4_DETAIL(*cells_of(book))
    assert header == ["line", "volume", "sigma", "standalone", "allocated"]
    capital = QIS4_NLPR(*cells_of(book))
    assert total[0] == "total"
    assert total[4] == capital == approx(sum(row[4] for row in rows))
    assert total[3] == approx(sum(row[3] for row in rows))
    for (line, volumes), row in zip(book.items(), rows, strict=True):
        assert row[3] == approx(QIS4_NLPR(*volumes, line))
        up, down = (
            QIS4_NLPR(*cells_of({**book, line: np.multiply(volumes, 1 + step)}))
            for step in (1e-5, -1e-5)
        )
        assert row[4] == approx((up - down) / 2e-5, abs=1e-8 * capital)


def test_spare_rows_change_nothing_and_keep_their_place():
    book = [None, 1, 0, 1], [None, 1.2, "", 1.2], [None, "other motor", "", "MTPL"]
    assert QIS4_NLPR(*book) == approx(EXAMPLE)
    names = [row[0] for row in QIS4_DETAIL(*book)]
    assert names == ["line", "", "Other motor", "", "Motor vehicle liability", "total"]
    assert QIS4_NLPR([1, 1] + [None] * 18, [1.2, 1.2] + [None] * 18) == approx(EXAMPLE)


@pytest.mark.parametrize("blank", [None, 0, "", [None] * 12, [0] * 12])
def test_an_empty_book_needs_no_capital(blank):
    assert QIS4_NLPR(blank, blank) == QIS4_SIGMA(blank, blank) == 0
    assert QIS4_DETAIL(blank, blank)[-1] == ["total", 0, 0, 0, 0]
    assert QIS4_NLPR(None, None, [3, 4]) == 0


def test_overrides_follow_the_rows_and_a_blank_is_the_standard_value():
    rows = QIS4_DETAIL([5, 5, 0], [0, 0, 5], [7, 3, 1], [None, 0.2, None], [0.5, None, 0])
    assert [row[2] for row in rows[1:4]] == approx([0.05, 0.2, 0])


@pytest.mark.parametrize("unit", [1e-200, 1e9, 1e200])
def test_the_currency_unit_does_not_matter(unit):
    assert QIS4_NLPR([unit] * 2, [1.2 * unit] * 2) / unit == approx(EXAMPLE, rel=1e-12)


def test_capital_per_unit_of_volume():
    assert QIS4_RHO([[0], [0.1]], 0.99) == [[0], [approx(lognormal_capital(0.1, 0.99))]]
    assert QIS4_RHO(1e-12) == approx(stats.norm.ppf(0.995) * 1e-12, rel=1e-9, abs=0)


def test_credibility_blends_variances():
    assert QIS4_CREDIBILITY(0.06, 0.09, 0.64) == approx(math.sqrt(0.64 * 0.0036 + 0.36 * 0.0081))
    assert QIS4_CREDIBILITY(0.06, 0.09, 0) == 0.09


def test_own_sigma():
    ratios = [0.71, 0.78, 0.66, 0.74]
    assert QIS4_SIGMA_OWN(["Loss ratio", *ratios, None]) == approx(statistics.stdev(ratios))
    assert QIS4_SIGMA_OWN(ratios, [7] * 4) == approx(statistics.stdev(ratios))
    # The weighted mean is 0.8: (100 × 0.09 + 300 × 0.01) / (1 × 200) = 0.06.
    assert QIS4_SIGMA_OWN([0.5, 2, 0.9], [100, None, 300]) == approx(math.sqrt(0.06))


def test_underwriting_capital():
    assert QIS4_SCR_NL(3, 4) == 5
    assert QIS4_SCR_NL(3, None) == 3


@pytest.mark.parametrize(
    ("function", "cells", "message"),
    [
        (QIS4_NLPR, ([1, -1], [1, 1]), "premium: cell 2: -1 is not at least 0"),
        (QIS4_NLPR, (1, -1), "reserve: -1 is not at least 0"),
        (QIS4_NLPR, ([1, 1], 1), "reserve: its length is 1, but the length of premium is 2"),
        (QIS4_NLPR, ([1, 1], [1, 1], 1), "lines: its length is 1, but the length of premium is 2"),
        (QIS4_NLPR, ([1, 1], [1, 1], [1, None]), "lines: cell 2 is blank, but its row has a vol"),
        (QIS4_NLPR, ([1, 1], [1, 1], [1, "mtpl"]), "lines: cell 2: line 1 .* is repeated"),
        (QIS4_NLPR, ([1] * 13, None), "premium: row 13 has a volume, but QIS4 has 12 lines"),
        (QIS4_NLPR, ([1, 1], [1, 1], None, paper.SIGMA_PREM), "sigma_prem: its length is 12"),
        (QIS4_NLPR, (1, 1, *[None] * 4, 99.5), "alpha: 99.5 .* did you mean 0.995"),
        (QIS4_NLPR, ([1e308] * 2, [1e308] * 2), "too large"),
        (QIS4_CREDIBILITY, (0.1, 0.1, 64), "weight: 64 is not from 0 to 1"),
        (QIS4_SIGMA_OWN, ([0.7, None],), "loss_ratios: at least 2 years"),
        (QIS4_SIGMA_OWN, ([0.7, 0.8], [1, 0]), "premiums: cell 2: 0 is not above 0"),
        (QIS4_TABLE, ("matrix",), "name: .*lines, corr, sigma_prem, sigma_res, bscr"),
    ],
)
def test_bad_input_is_named(function, cells, message):
    with pytest.raises(InputError, match=message):
        function(*cells)
