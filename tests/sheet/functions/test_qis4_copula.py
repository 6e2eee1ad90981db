import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.sheet.functions import qis4_figures as paper
from xlcopula import (
    COPULA_MEASURE,
    COPULA_VAR,
    QIS4_DETAIL,
    QIS4_NLPR,
    QIS4_NLPR_COPULA,
    InputError,
)

PREMIUM = np.arange(1.0, 13)
SIGMAS = np.array(paper.SIGMA_PREM)
MARGINS = [f"lognormal(mean=1, sd={sigma})" for sigma in SIGMAS]


def test_twelve_gaussian_lines_against_a_plain_simulation():
    # Lognormals have Pearson's r when their logarithms' covariance is ln(1 + r σ σ').
    logs = np.log1p(np.array(paper.CORR) * np.outer(SIGMAS, SIGMAS))
    scores = stats.qmc.MultivariateNormalQMC(-np.diag(logs) / 2, logs, rng=1).random(2**19)
    expected = np.quantile(np.exp(scores) @ PREMIUM, 0.995) - PREMIUM.sum()
    assert QIS4_NLPR_COPULA(PREMIUM, None, "gaussian") == approx(expected, rel=3e-3)


def test_a_one_parameter_family_keeps_the_variance_of_the_sum():
    theta, premium = 1.4, PREMIUM[:3]
    implied = np.eye(3)
    for i, j in ((0, 1), (0, 2), (1, 2)):
        pair = [MARGINS[i], MARGINS[j]]
        implied[i, j] = implied[j, i] = COPULA_MEASURE(f"gumbel({theta})", "pearson", pair)
    deviations = premium * SIGMAS[:3]
    # Other correlations, but the same variance.
    implied[[0, 1], [1, 0]] += 0.1
    implied[[0, 2], [2, 0]] -= 0.1 * deviations[1] / deviations[2]
    expected = COPULA_VAR(MARGINS[:3], f"gumbel({theta})", 0.995, premium) - premium.sum()
    assert QIS4_NLPR_COPULA(premium, None, "gumbel", corr=implied) == approx(expected, rel=1e-5)


def test_comonotonic_lines_add_their_standalone_capital():
    standalone = QIS4_DETAIL(PREMIUM, PREMIUM, alpha=0.99)[-1][3]
    assert QIS4_NLPR_COPULA(PREMIUM, PREMIUM, "comonotonic", alpha=0.99) == approx(standalone)


@pytest.mark.parametrize("copula", ["gaussian", "t(df=4)", "clayton(2)", "galambos", "independent"])
def test_one_line_or_none_needs_no_copula(copula):
    assert QIS4_NLPR_COPULA([0, 3], [0, 2], copula) == approx(QIS4_NLPR(3, 2, 2))
    assert QIS4_NLPR_COPULA([None] * 12, [None] * 12, copula) == 0


def test_lines_without_volume_or_risk_are_left_out():
    book = [1, 1, None, 9], [1.2, 1.2, None, None]
    found = QIS4_NLPR_COPULA(*book, "galambos", sigma_prem=[None, None, None, 0])
    assert found == approx(0.9389229246413, rel=1e-5)  # the two lines of Wanat (2011), exactly


@pytest.mark.parametrize("copula", ["t(df=4)", "frank"])
def test_the_order_of_the_rows_does_not_matter(copula):
    order = np.array([9, 2, 5, 0])
    one, other = (
        QIS4_NLPR_COPULA(PREMIUM[rows], None, copula, rows + 1) for rows in (order, order[::-1])
    )
    assert one == approx(other, rel=1e-7)


def test_a_valid_matrix_whose_calibration_is_indefinite_is_repaired():
    singular = 1.5 * np.eye(3) - 0.5
    hedged = QIS4_NLPR_COPULA([1] * 3, None, "gaussian", sigma_prem=[0.2] * 3, corr=singular)
    assert 0 < hedged < QIS4_NLPR(1, None, sigma_prem=0.2)


def test_the_seed_moves_only_a_simulation():
    def capital(lines, seed):
        return QIS4_NLPR_COPULA(PREMIUM[:lines], None, "gumbel(1.5)", draws=4096, seed=seed)

    assert capital(2, 1) == capital(2, 2)
    assert capital(3, 1) != capital(3, 2) == approx(capital(3, 1), rel=0.05)


@pytest.mark.parametrize(
    ("lines", "copula", "corr", "message"),
    [
        (3, "galambos", None, "copula: .*two risks"),
        (1, "t", None, "copula: .*no df"),
        (3, "t", None, "copula: .*no df"),
        (2, "gumbel", [[1, -0.5], [-0.5, 1]], "copula: .*out of reach"),
        (2, "gaussian(0.3)", np.eye(2), "corr: gaussian.0.3. already has its rho"),
    ],
)
def test_bad_input_is_named(lines, copula, corr, message):
    with pytest.raises(InputError, match=message):
        QIS4_NLPR_COPULA(PREMIUM[:lines], None, copula, corr=corr)
