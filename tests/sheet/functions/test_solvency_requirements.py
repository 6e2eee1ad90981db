import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.sheet.functions import solvency_examples as published
from tests.sheet.functions import solvency_figures as law
from xlcopula import SII_AGGREGATE, SII_BSCR, SII_MCR, SII_OPERATIONAL, InputError

amounts = st.floats(0, 1e9)
businesses = st.tuples(amounts, amounts, st.floats(0, 1)).map(lambda b: (b[0], b[1], b[1] * b[2]))


def test_lloyds_example_from_the_charges_to_the_mcr():
    charges = [published.LLOYDS_NLPR, published.LLOYDS_CATASTROPHE, 0]
    non_life = SII_AGGREGATE(charges, "non_life")
    assert non_life == approx(published.LLOYDS_NON_LIFE, abs=1e-9)
    modules = (0, published.LLOYDS_DEFAULT, 0, published.LLOYDS_NSLT, non_life)
    bscr = SII_BSCR(*modules)
    assert bscr == approx(published.LLOYDS_BSCR, abs=1e-9)
    assert bscr - sum(modules) == approx(-3666.5887152566975, abs=1e-9)
    operational = SII_OPERATIONAL(bscr, *published.LLOYDS_BUSINESS, published.LLOYDS_EXPENSES)
    assert operational == approx(published.LLOYDS_OPERATIONAL, abs=1e-9)
    assert bscr + operational == approx(published.LLOYDS_SCR, abs=1e-9)
    book = published.LLOYDS_MCR_PROVISIONS, published.LLOYDS_MCR_WRITTEN, law.MCR_NAMES
    mcr = SII_MCR(bscr + operational, *book, published.LLOYDS_FLOOR, published.LLOYDS_LINEAR_LIFE)
    assert mcr == approx(published.LLOYDS_MCR, abs=1e-9)
    assert SII_MCR(bscr + operational, *book) == approx(6528, abs=1e-9)


def test_lloyds_operational_risk_on_premiums_and_on_provisions():
    earned, prior, provisions = published.LLOYDS_BUSINESS
    assert SII_OPERATIONAL(1e6, earned, prior, None) == approx(64.4, abs=1e-9)
    assert SII_OPERATIONAL(1e6, None, None, provisions) == approx(1895.4, abs=1e-9)


def test_intesa_sanpaolo_protezione_2024():
    # The group's solvency and financial condition report, pages 247 and 248; EUR thousand.
    modules = (36528, 80303, 0, 295156, 278992)
    bscr = SII_BSCR(*modules)
    assert bscr == approx(467914, abs=2)
    assert bscr - sum(modules) == approx(-223064, abs=2)
    assert bscr + 45012 - 123102 == approx(389824, abs=2)
    book = (
        [178381, 311382, 143953, 10025, 1155, 197192, 64972, 277, 7063, 1106, 42547],
        [383084, 434656, 66490, 17068, 147, 248411, 134049, 203, 17105, 13700, 48398],
        law.MCR_NAMES[:2] + law.MCR_NAMES[3:12],
    )
    assert SII_MCR(389824, *book, 2500) == approx(175421, abs=2)
    assert SII_MCR(600000, *book) == approx(203390, abs=2)  # the corridor does not bind


@pytest.mark.parametrize(
    ("charges", "module", "expected"),
    [
        # The same report, pages 132, 115 and 125.
        ([15808.0, 238465.8, 4318.2, 89800.3, 0, 133195.4], "market_down", 381383.1),
        ([210090.6, 96006.6, 0, 408499.7, 0, 2503567.1, 80834.6], "life", 2795732.4),
        ([369010.3, 940314.2, 133041.8, 1357962.0, 249953.5, 540870.4], "market_up", 2505619.6),
    ],
)
def test_intesa_sanpaolos_modules(charges, module, expected):
    assert SII_AGGREGATE(charges, module) == approx(expected, abs=0.3)


def test_the_review_halves_the_correlation_of_spread_and_falling_rates():
    charges = [1, None, None, 1, None, None]
    assert SII_AGGREGATE(charges, "Market down") == approx(3**0.5)
    assert SII_AGGREGATE(charges, "market_down", "2027-preview") == approx(2.5**0.5)


def test_a_matrix_of_ones_own():
    assert SII_AGGREGATE([3, 4], [[1, None], [0, 1]]) == approx(5)
    assert SII_AGGREGATE([3, 4], [[None, "a", "b"], ["a", 1, -1], ["b", -1, 1]]) == approx(1)
    assert SII_AGGREGATE(3, 1) == 3
    assert SII_AGGREGATE([3e200, 4e200], [[1, 0], [0, 1]]) == approx(5e200)


def test_intangibles_stay_outside_the_root_and_blank_charges_are_zero():
    assert SII_BSCR(None, None, 3, "", 4, 2) == approx(7)
    assert SII_AGGREGATE([None] * 3, "health") == 0


@given(amounts, businesses, businesses, businesses, amounts)
def test_operational_risk_follows_article_204(bscr, earned, prior, provisions, expenses):
    (non_life, life, linked), (non_life_0, life_0, linked_0) = earned, prior
    on_premiums = (
        0.04 * (life - linked)
        + 0.03 * non_life
        + max(0, 0.04 * (life - 1.2 * life_0 - (linked - 1.2 * linked_0)))
        + max(0, 0.03 * (non_life - 1.2 * non_life_0))
    )
    on_provisions = 0.0045 * max(0, provisions[1] - provisions[2]) + 0.03 * provisions[0]
    expected = min(0.3 * bscr, max(on_premiums, on_provisions)) + 0.25 * expenses
    assert SII_OPERATIONAL(bscr, earned, prior, provisions, expenses) == approx(expected, abs=1e-6)


def test_one_cell_is_non_life_and_negative_provisions_offset_nothing():
    assert SII_OPERATIONAL(1000, 100, 100, 50) == approx(3)
    assert SII_OPERATIONAL(1000, 0, 0, [-500, 2000, 0]) == approx(9)


@pytest.mark.parametrize(
    ("scr", "floor", "expected"),
    [(100, None, 45), (200, None, 85), (400, None, 100), (100, 60, 60)],
)
def test_the_mcr_keeps_to_its_corridor_and_floor(scr, floor, expected):
    assert SII_MCR(scr, [1000, -900], [-50, 0], ["MTPL", "Fire"], floor) == approx(expected)


def test_the_mcr_numbers_its_segments_as_annex_xix_does():
    assert SII_MCR(150, 1000, 0) == approx(47)
    assert SII_MCR(150, 1000, 0, "Medical", regime="2027-preview") == approx(54)
    assert SII_MCR(200, 1000, 0, 4) == SII_MCR(200, 1000, 0, "MTPL")


@pytest.mark.parametrize(
    ("function", "cells", "message"),
    [
        (SII_AGGREGATE, ([1, 2], "health"), "charges: .* 2, but health takes 3: nslt, slt, cat"),
        (SII_AGGREGATE, ([1, 2, 3], [[1, 0], [0, 1]]), "charges: .* 3, but the matrix is 2 × 2"),
        (SII_AGGREGATE, ([1, 2], "market"), "matrix: .*bscr, non_life, life, health, market_up"),
        (SII_AGGREGATE, ([1, -2, 0], "health"), "charges: cell 2: -2 is not at least 0"),
        (SII_AGGREGATE, ([1, 2], [[1, 2], [2, 1]]), "matrix: row 1, column 2 .*CORR_NEAREST"),
        (SII_BSCR, (1, 1, -1, 1, 1), "life: -1 is not at least 0"),
        (SII_OPERATIONAL, (1, [1, 2], 1, 1), r"earned: its length is 2; give 1 cell .* or 3"),
        (SII_OPERATIONAL, (1, 1, [1, 2, 3], 1), "earned_prior: cell 3: .* cannot be above 2"),
        (SII_MCR, (1, [1, 2], [1, 2], [17, 1]), "17 is not a segment of Annex XIX.*16 NP health"),
        (SII_MCR, (1, [1, 2], [1, 2, 3]), "written: its length is 3, .* provisions is 2"),
    ],
)
def test_bad_input_is_named(function, cells, message):
    with pytest.raises(InputError, match=message):
        function(*cells)


def test_a_blank_charge_may_leave_its_row_of_the_matrix_blank():
    spare = [[1, None, 0.5], [None] * 3, [0.5, None, 1]]
    assert SII_AGGREGATE([3, None, 5], spare) == pytest.approx(7)
    assert SII_AGGREGATE([None] * 3, spare) == 0
    with pytest.raises(InputError, match="matrix: row 1, column 2 is blank"):
        SII_AGGREGATE([3, 1, 5], spare)
