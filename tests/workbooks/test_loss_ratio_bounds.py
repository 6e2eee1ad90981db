import math

import pytest
from scipy.stats import norm

from tests.workbooks.support import changed, opened

NAME = "loss_ratio_bounds"
# Wanat, "Modelling the loss ratio ...", table 1, whose grid and simulation errors reach 0.007.
PUBLISHED = {
    "A": [0.6082, 0.8929, 0.6190, 0.9424, 0.6301, 1.0377],
    "B": [0.7045, 0.8909, 0.7494, 0.9415, 0.8303, 1.0376],
    "C": [0.7563, 0.8879, 0.8063, 0.9401, 0.8967, 1.0373],
    "D": [0.8345, 0.8345, 0.8930, 0.8930, 1.0028, 1.0028],
    "E": [0.7741, 0.7741, 0.8155, 0.8155, 0.8932, 0.8932],
    "F": [0.8286, 0.8286, 0.8910, 0.8910, 1.0138, 1.0138],
    "G": [0.8139, 0.8139, 0.8667, 0.8667, 0.9656, 0.9656],
}


@pytest.mark.parametrize("structure", PUBLISHED)
def test_it_opens_on_the_papers_table(structure):
    [row] = opened(NAME).get(f"VaR_{structure}")
    assert row[:2] == pytest.approx(PUBLISHED[structure][:2], abs=0.001)
    assert row == pytest.approx(PUBLISHED[structure], abs=0.007)


def test_the_curves_are_nested_from_900_to_999():
    rows = opened(NAME).get("Curves!A4:K29")
    assert (rows[0][0], rows[-1][0]) == (0.9, 0.999)
    for _, a_low, a_high, b_low, b_high, c_low, c_high, d, e, _, g in rows:
        assert a_low < b_low < c_low < d < c_high <= b_high <= a_high
        assert b_low < e < g < d


def test_other_inputs_give_the_normal_closed_form():
    changes = {"Means": [0.7, 0.6], "Deviations": [0.1, 0.2], "Shares": [0.25, 0.75]}
    changes |= {"Copula_families": "gaussian", "Copula_parameters": [0.1, 0.1, 0.3, 0.3]}
    expected = norm.ppf(0.99, 0.625, math.sqrt(0.025**2 + 0.15**2 + 0.6 * 0.025 * 0.15))
    with changed(NAME, changes) as book:
        assert book.get("VaR_G")[0][-1] == pytest.approx(expected)
        assert "still has the paper's loss ratios" in book.get("Status")
    with changed(NAME, changes | {"F_own_margins": "no"}) as book:
        assert book.get("VaR_F")[0][-1] == pytest.approx(expected)
        assert book.get("Status") == "OK"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Shares": 0}, "add up to 100%"),
        ({"Levels": 95}, "Confidence (Inputs!"),
        ({"Inputs!C13": 0.568}, "gumbel's theta is 0.568"),
    ],
)
def test_the_status_says_why(changes, words):
    with changed(NAME, changes) as book:
        assert words in book.get("Status")
