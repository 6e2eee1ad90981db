import numpy as np
import pytest
from pytest import approx
from scipy import optimize

from tests.sheet.functions import solvency_figures as law
from tests.sheet.functions.solvency_examples import USP_CREDIT, USP_LOSSES, USP_MOTOR, USP_VOLUMES
from xlcopula import SII_USP, InputError


def by_the_annex(x, y):
    """σ̂ from the annex's formulas as written, minimised by SciPy from several starts."""

    def terms(delta, gamma):
        pi = 1 / np.log1p(((1 - delta) * x.mean() / x + delta) * np.exp(2 * gamma))
        sigma = np.exp(gamma + (len(x) / 2 + pi @ np.log(y / x)) / pi.sum())
        gaps = np.log(y / x) + 1 / (2 * pi) + gamma - np.log(sigma)
        return pi @ gaps**2 - np.log(pi).sum(), sigma

    fits = [
        optimize.minimize(
            lambda point: terms(np.sin(point[0]) ** 2, point[1])[0],
            [angle, -2],
            method="Nelder-Mead",
            options={"xatol": 1e-9, "fatol": 1e-13},
        )
        for angle in (0.1, 0.8, 1.5)
    ]
    angle, gamma = min(fits, key=lambda fit: fit.fun).x
    return terms(np.sin(angle) ** 2, gamma)[1]


@pytest.mark.parametrize("basis", USP_MOTOR)
def test_the_published_example(basis):
    found = SII_USP(USP_VOLUMES, USP_LOSSES, law.NON_LIFE_NAMES[0], basis)
    assert found == approx(USP_MOTOR[basis], abs=1e-9)


def test_the_standard_sigma_is_the_segments_and_the_regimes():
    history = USP_VOLUMES, USP_LOSSES
    assert SII_USP(*history, 6) == approx(USP_CREDIT, abs=1e-9)
    assert SII_USP(*history, 6, regime=2015) == approx(USP_CREDIT - 0.41 * 0.07, abs=1e-9)
    assert SII_USP(*history, 1, "net", "2027-preview") == approx(USP_MOTOR["gross"], abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_the_likelihoods_highest_peak_is_found(seed):
    random = np.random.default_rng(seed)
    years = 10 + seed
    x = 1e6 * np.exp(random.normal(0, 0.3 * (1 + seed % 6), years))
    spread = (0.01, 0.1, 0.5)[seed % 3] * np.sqrt(0.5 + 0.5 * np.median(x) / x)
    y = 0.7 * x * np.exp(random.normal(0, spread))
    expected = by_the_annex(x, y) * np.sqrt((years + 1) / (years - 1))
    assert SII_USP(x, y, "Fire") == approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("line", "standard", "factors"),
    [
        ("General liability", 0.14, law.CREDIBILITY_LONG),
        ("Other motor", 0.08, law.CREDIBILITY_SHORT),
        ("Workers' compensation", 0.096, law.CREDIBILITY_SHORT),
    ],
)
def test_a_constant_loss_ratio_leaves_only_the_standard_sigmas_share(line, standard, factors):
    for years, factor in enumerate([*factors, 1], 5):
        volumes = np.arange(1.0, years + 1)
        assert SII_USP(volumes, 0.7 * volumes, line) == approx((1 - factor) * standard)


def test_headers_and_incomplete_years_are_left_out():
    volumes, losses = ["Premium", *USP_VOLUMES, 140, None], ["Loss", *USP_LOSSES, None, None]
    assert SII_USP(volumes, losses, 1) == approx(USP_MOTOR["gross"], abs=1e-9)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ((USP_VOLUMES[:4], USP_LOSSES[:4], 1), r"volumes: at least five years .*\(5 .* is 4"),
        ((USP_VOLUMES, [0, *USP_LOSSES[1:]], 1), "losses: cell 1: 0 is not above 0"),
        ((USP_VOLUMES, USP_LOSSES[1:], 1), "losses: its length is 7, .* is 8"),
        ((USP_VOLUMES, USP_LOSSES, 13), "line: 13 .*12 NP property; or by name Medical expense"),
        ((USP_VOLUMES, USP_LOSSES, 1, "ceded"), "basis: .*gross, net, reserve"),
    ],
)
def test_bad_input_is_named(cells, message):
    with pytest.raises(InputError, match=message):
        SII_USP(*cells)
