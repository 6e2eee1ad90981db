import numpy as np
import pytest

from tests.sheet.functions import solvency_figures as law
from xlcopula import SII_TABLE, InputError

REGIMES = ("2015", "2019", "2027-preview")
MATRICES = {
    "corr": law.CORR,
    "nslt_corr": law.NSLT_CORR,
    "bscr": law.BSCR,
    "non_life": law.NON_LIFE,
    "health": law.HEALTH,
    "life": law.LIFE,
    "market_up": law.MARKET_UP,
    "market_down": law.MARKET_DOWN,
}


def column(name, regime=None):
    return [cell for (cell,) in SII_TABLE(name, regime)]


@pytest.mark.parametrize("regime", REGIMES)
@pytest.mark.parametrize("name", MATRICES)
def test_each_matrix_is_the_regulations_and_a_valid_one(name, regime):
    reviewed = (name, regime) == ("market_down", "2027-preview")
    matrix = SII_TABLE(name, regime)
    assert matrix == (law.MARKET_DOWN_2027 if reviewed else MATRICES[name])
    assert matrix == np.transpose(matrix).tolist()
    assert np.linalg.eigvalsh(matrix)[0] >= 0


@pytest.mark.parametrize("regime", [*REGIMES, None, 2015, 2019.0])
def test_each_column_is_the_regulations(regime):
    reviewed = regime == "2027-preview"
    expected = {
        **(law.SIGMAS_2015 if regime in ("2015", 2015) else law.SIGMAS_2019),
        "mcr_alpha": law.MCR_ALPHA_2027 if reviewed else law.MCR_ALPHA,
        "mcr_beta": law.MCR_BETA_2027 if reviewed else law.MCR_BETA,
        "np_factor": [0.8, 1, 1, 0.8, 0.8, 1, 1, 1, 1, 1, 1, 1],
        "div_fixed": [0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0 if reviewed else 1],
        "nslt_div_fixed": [0, 0, 0, 1],
    }
    assert {name: column(name, regime) for name in expected} == expected
    assert SII_TABLE("np_default", regime) == (0 if reviewed else 1)


def test_credibility_runs_from_five_years():
    for name, factors in (("long", law.CREDIBILITY_LONG), ("short", law.CREDIBILITY_SHORT)):
        assert SII_TABLE(f"credibility_{name}") == [list(row) for row in enumerate(factors, 5)]


@pytest.mark.parametrize(
    ("name", "in_full"),
    [("lines", law.NON_LIFE_NAMES), ("nslt_lines", law.NSLT_NAMES), ("mcr_lines", law.MCR_NAMES)],
)
def test_segments_come_in_their_annexs_order(name, in_full):
    assert all(map(str.startswith, in_full, column(name)))
    assert len(column(name)) == len(in_full)


@pytest.mark.parametrize(
    ("module", "order"),
    [
        ("bscr", "market default life health non_life"),
        ("non_life", "premium_reserve catastrophe lapse"),
        ("health", "nslt slt catastrophe"),
        ("life", "mortality longevity disability expense revision lapse catastrophe"),
        ("market_up", "interest equity property spread concentration currency"),
    ],
)
def test_charges_come_in_the_regulations_order(module, order):
    assert column(f"{module}_order") == order.split()


def test_an_unknown_table_or_regime_lists_the_known_ones():
    with pytest.raises(InputError, match=r"name: .*did you mean sigma_res.*mcr_beta"):
        SII_TABLE("sigma_reserve")
    with pytest.raises(InputError, match=r"regime: .*2015, 2019, 2027-preview"):
        SII_TABLE("corr", 2027)
