"""Fits that others have published, on public claims data that this repository does not hold.

The general liability claims are those of Frees and Valdez (1998), supplied by the Insurance
Services Office: the data set `loss` of the R package copula 1.1-6. The Danish fire claims are
`danishmulti` of the R package fitdistrplus 1.2-4. Copula figures are the output of copula 1.1-6's
fitCopula (https://github.com/cran/copula), by its methods mpl, itau and itau.mpl.
"""

from pathlib import Path

import pandas as pd
import pytest

from tests.core.fitting.samples import values
from tests.required import missing
from xlcopula import COPULA_COMPARE, COPULA_FIT, COPULA_GOF, CORR_RANK, DIST_COMPARE, DIST_FIT

DATA = Path(__file__).parents[4] / "shared" / "data"


def read(name, columns):
    if not (DATA / name).exists():
        missing(f"{name} is not in {DATA}")
    return pd.read_csv(DATA / name)[columns]


@pytest.fixture(scope="module")
def liability():
    return read("loss_alae.csv", ["loss", "alae"])


@pytest.mark.parametrize(
    ("family", "method", "expected", "tolerance", "loglik"),
    [
        ("gumbel", "cml", [1.441728], 1e-4, 206.574),
        ("frank", "cml", [3.074812], 1e-4, 172.054),
        ("clayton", "cml", [0.506159], 1e-4, 93.114),
        ("galambos", "cml", [0.715032], 1e-4, 207.174),
        ("gaussian", "cml", [0.466958], 1e-4, 182.004),
        ("t", "cml", [0.471549, 10.6756], 1e-3, 189.696),
        ("gumbel", "tau", [1.460744], 1e-5, None),
        ("frank", "tau", [3.094287], 1e-5, None),
        ("clayton", "tau", [0.921489], 1e-5, 48.268),
        ("galambos", "tau", [0.733078], 1e-5, None),
        ("gaussian", "tau", [0.475433], 1e-5, None),
        ("t", "tau", [0.475433, 10.7452], 1e-3, None),
    ],
)
def test_copula_fits(liability, family, method, expected, tolerance, loglik):
    table = COPULA_FIT(liability, family, method)
    assert [row[1] for row in table[1:-4]] == pytest.approx(expected, rel=tolerance)
    assert table[0][2] == ""
    if loglik:
        assert values(table)["loglik"] == pytest.approx(loglik, abs=1e-3)


def test_lomax_expenses(liability):
    """As printed in Loss Data Analytics, https://github.com/OpenActTexts/Loss-Data-Analytics."""
    fit = values(DIST_FIT(liability["alae"], "lomax"))
    assert [fit["shape"], fit["scale"]] == pytest.approx([2.223039, 15133.6036], rel=1e-4)


def test_rank_correlations(liability):
    assert CORR_RANK(liability)[0][1] == pytest.approx(0.3154175, abs=1e-7)
    assert CORR_RANK(liability, "spearman")[0][1] == pytest.approx(0.451872, abs=1e-6)


def test_upper_tail_families_win_despite_the_ties(liability):
    assert [row[0].split("(")[0] for row in COPULA_COMPARE(liability)[1:3]] == [
        "galambos",
        "gumbel",
    ]
    assert COPULA_GOF(liability, "gumbel")[0][1] > 0.05
    assert COPULA_GOF(liability, "frank", 99)[0][1] == 0.01


def test_zeros_in_fire_claims_rule_families_out():
    contents = read("danishmulti.csv", ["Contents"])
    assert "488 of the 2,167" in dict(row[:2] for row in DIST_COMPARE(contents))["lognormal"]
