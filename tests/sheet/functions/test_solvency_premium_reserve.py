import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.sheet.functions import solvency_examples as published
from tests.sheet.functions import solvency_figures as law
from xlcopula import (
    SII_DIV,
    SII_NLPR,
    SII_NLPR_DETAIL,
    SII_NSLT,
    SII_PREMIUM_VOLUME,
    InputError,
)

segments = st.tuples(st.floats(0, 1e9), st.floats(-1e8, 1e9), st.floats(0.06, 1), st.booleans())


def by_the_articles(book, sigmas, corr, fixed, prefix=""):
    """Art. 115 to 117, term by term. `book` maps a segment's number to its four inputs."""
    deviations = {}
    for number, (premium, reserve, div, covered) in book.items():
        factor = 0.8 if covered and number in (1, 4, 5) else 1
        a = sigmas[f"{prefix}sigma_prem"][number - 1] * factor * premium
        b = sigmas[f"{prefix}sigma_res"][number - 1] * max(reserve, 0)
        spread = 0.75 + 0.25 * (1 if number in fixed else div)
        deviations[number - 1] = math.sqrt(a * a + a * b + b * b) * spread
    pairs = [corr[s][t] * deviations[s] * deviations[t] for s in deviations for t in deviations]
    return 3 * math.sqrt(sum(pairs))


def columns(table):
    header, *rows = table
    return dict(zip(header, zip(*rows, strict=True), strict=True))


def test_lloyds_non_life_example():
    regions = published.LLOYDS_PREMIUMS, published.LLOYDS_RESERVES
    div = list(map(SII_DIV, *regions))
    assert div == approx([0.37950138504155123] * 2 + [1 / 3, 0.34375, 0.3877551020408163])
    book = (*np.sum(regions, axis=2), published.LLOYDS_NAMES, div)
    assert SII_NLPR(*book) == approx(published.LLOYDS_NLPR, abs=1e-9)
    detail = columns(SII_NLPR_DETAIL(*book, np_cover=[True, False, True, True, False]))
    assert detail["volume"][-1] == approx(published.LLOYDS_VOLUME, abs=1e-9)
    assert detail["sigma"][-1] == approx(published.LLOYDS_SIGMA, abs=1e-15)
    assert detail["allocated"][-1] == approx(published.LLOYDS_NLPR, abs=1e-9)


def test_lloyds_health_example():
    div = SII_DIV(*published.LLOYDS_MEDICAL)
    capital = SII_NSLT(12000, 6000, law.NSLT_NAMES[0], div)
    assert capital == approx(published.LLOYDS_NSLT, abs=1e-9)
    assert div == approx(0.35185185185185186)
    assert capital == approx(3 * 15083.333333333334 * 0.04588512225596053)


def test_kriele_and_wolfs_example():
    # From the code of their "Value-Oriented Risk Management of Insurance Companies".
    names = [law.NON_LIFE_NAMES[at] for at in (3, 4, 8)]
    book = [445, 235, 77], [191.43238032, 140.82771622, 19.25066355], names
    assert SII_NLPR(*book, regime=2015, np_cover=[True, True, False]) == approx(210.95, abs=0.005)


@given(
    st.dictionaries(st.integers(1, 12), segments, min_size=1),
    st.sampled_from(["2015", "2019", "2027-preview"]),
)
def test_any_non_life_book_follows_the_articles(book, regime):
    premium, reserve, div, covered = zip(*book.values(), strict=True)
    sigmas = law.SIGMAS_2015 if regime == "2015" else law.SIGMAS_2019
    fixed = (6, 10, 11) if regime == "2027-preview" else (6, 10, 11, 12)
    expected = approx(by_the_articles(book, sigmas, law.CORR, fixed), rel=1e-12, abs=1e-100)
    cells = premium, reserve, list(book), div, None, None, regime, covered
    assert SII_NLPR(*cells) == expected
    *shares, total = columns(SII_NLPR_DETAIL(*cells))["allocated"]
    assert sum(shares) == expected
    assert total == expected


@given(st.dictionaries(st.integers(1, 4), segments, min_size=1), st.sampled_from([2015, 2019]))
def test_any_health_book_follows_the_articles(book, regime):
    book = {number: (*inputs[:3], False) for number, inputs in book.items()}
    premium, reserve, div, _ = zip(*book.values(), strict=True)
    sigmas = law.SIGMAS_2015 if regime == 2015 else law.SIGMAS_2019
    expected = by_the_articles(book, sigmas, law.NSLT_CORR, (4,), "nslt_")
    found = SII_NSLT(premium, reserve, list(book), div, regime=regime)
    assert found == approx(expected, rel=1e-12, abs=1e-100)


@pytest.mark.parametrize(
    ("regime", "np_cover", "expected"),
    [
        (None, None, 24),
        (2015, None, 24),
        (2019, False, 30),
        (2019, 0, 30),
        ("2027-preview", None, 30),
        ("2027-preview", True, 24),
    ],
)
def test_the_non_proportional_factor_on_motor_liability(regime, np_cover, expected):
    assert SII_NLPR(100, 0, "MTPL", regime=regime, np_cover=np_cover) == approx(expected)


def test_cover_is_read_row_by_row_and_only_where_the_factor_exists():
    book = [100] * 4, None, [5, 2, 1, 4]
    detail = columns(SII_NLPR_DETAIL(*book, np_cover=[False, True, None, True]))
    assert detail["sigma_prem"][:4] == approx([0.14, 0.08, 0.08, 0.064])
    assert SII_NLPR(*book, np_cover=False) == SII_NLPR(*book, np_cover=[False] * 4)


def test_a_premium_sigma_is_used_as_given_and_a_blank_is_the_standard_one():
    detail = columns(SII_NLPR_DETAIL([100, 100], None, [1, 4], sigma_prem=[0.1, None]))
    assert detail["standalone"][:2] == approx([30, 19.2])


def test_a_negative_reserve_is_zero_in_its_region_but_counts_in_the_segment():
    reserves = [1000, 1200, -500]
    div = SII_DIV([700] * 3, reserves)
    assert div == approx(0.378042, abs=5e-7)
    assert columns(SII_NLPR_DETAIL(2100, sum(reserves), 1, div))["reserve"][0] == 1700
    assert SII_NLPR(100, -40, 1) == approx(24)


def test_each_region_takes_its_own_larger_year():
    volumes = SII_PREMIUM_VOLUME([100, 50], [50, 100])
    assert volumes == [[100, 100]]
    assert SII_DIV(volumes, None) == 0.5


def test_premium_volumes_keep_the_first_ranges_shape():
    assert SII_PREMIUM_VOLUME(90, 100, 7, 3) == 110
    assert SII_PREMIUM_VOLUME([[1], [None]], [2, 0], None, [1, 1]) == [[3], [1]]
    assert SII_PREMIUM_VOLUME(90, -5) == 90
    assert SII_PREMIUM_VOLUME([[1, 5], [None, 2]], [[3, 4], [None, None]]) == [[3, 5], [0, 2]]


def test_non_proportional_lines_by_name_in_the_reporting_templates_order():
    reported = ["NP property", "Non-proportional casualty reinsurance", "NP MAT", "Fire"]
    by_name = SII_NLPR([10, 20, 30, 40], None, reported)
    assert by_name == approx(SII_NLPR([20, 30, 10, 40], None, [10, 11, 12, 4]))
    assert by_name != approx(SII_NLPR([10, 20, 30, 40], None, [10, 11, 12, 4]))


def test_an_empty_book():
    assert SII_NLPR([None] * 12, [None] * 12) == SII_NSLT(None, None) == 0
    assert SII_DIV([None] * 18, [0] * 18) == 1
    assert len(SII_NLPR_DETAIL([None] * 12, [None] * 12)) == 14


@pytest.mark.parametrize(
    ("function", "cells", "message"),
    [
        (SII_DIV, ([100, -20], [0, 0]), "premium: cell 2: -20 is not at least 0"),
        (SII_DIV, ([1] * 19, None), "19 regions .* only 18"),
        (SII_DIV, ([1, 2], [1, 2, 3]), "reserve: its length is 3, but the length of premium is 2"),
        (SII_NLPR, (-1, 0), "premium: -1 is not at least 0"),
        (SII_NLPR, (1, 1, "Pet"), 'lines: "Pet" is not a segment of Annex II.*12 NP property'),
        (SII_NLPR, (1, 1, "Medical expense"), "not a segment of Annex II.*1 Motor liability"),
        (SII_NSLT, (1, 1, 5), "5 is not a segment of Annex XIV.*4 NP health"),
        (SII_NLPR, ([1, 1], None, [4, "Fire"]), "cell 2: segment 4 .* repeated from cell 1"),
        (SII_NLPR, (1, 1, 1, 1.2), "div: 1.2 is not above 0 and at most 1"),
        (SII_NLPR, (1, 1, *[None] * 4, 2020), "regime: .*2015, 2019, 2027-preview"),
        (SII_NLPR, ([1] * 3, *[None] * 6, [True, False]), "np_cover: its length is 2"),
        (SII_NSLT, ([1] * 5, None), "row 5 has a volume, but Annex XIV has 4 segments"),
        (SII_PREMIUM_VOLUME, ([5, -2], [1, -3]), "next_year: cell 2: .* must be at least 0"),
        (SII_PREMIUM_VOLUME, ([100, -20], None), "next_year: cell 2: .* comes to -20"),
        (SII_PREMIUM_VOLUME, (100, 90, -120), "comes to -20"),
        (SII_PREMIUM_VOLUME, ([[1, 2]] * 3, [[1, 2, 3]] * 2), "last_year: its size is 2 × 3"),
    ],
)
def test_bad_input_is_named(function, cells, message):
    with pytest.raises(InputError, match=message):
        function(*cells)


def test_a_year_of_refunds_beside_future_premiums():
    assert SII_PREMIUM_VOLUME(0, -5, 10) == 10


def test_a_factor_past_1_by_rounding_alone_is_1():
    assert SII_NLPR(100, 0, 1, 1 + 2**-52) == SII_NLPR(100, 0, 1)
    with pytest.raises(InputError, match=r"div: 1\.0000000000001 is not"):
        SII_NLPR(100, 0, 1, 1 + 1e-13)
