import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from xlcopula import COPULA_CDF, COPULA_MEASURE, InputError
from xlcopula.core.copulas import FAMILIES

OPEN = [f"{name}(df=3)" if name == "t" else name for name, f in FAMILIES.items() if f.ranges]


def with_tau(family, tau):
    return f"t(tau={tau}, df=3)" if "df" in family else f"{family}(tau={tau})"


def pearson(copula, first, second=None):
    if isinstance(first, str) and not isinstance(second, np.ndarray):
        return COPULA_MEASURE(copula, "pearson", [first, second or first])
    columns = [[each] if isinstance(each, str) else each.tolist() for each in (first, second)]
    rows = max(map(len, columns))
    block = zip(*(column + [None] * (rows - len(column)) for column in columns), strict=True)
    return COPULA_MEASURE(copula, "pearson", list(block))


@pytest.mark.parametrize("shape", [2.001, 2.02, 2.1, 2.5, 40])
def test_the_bivariate_pareto_has_correlation_one_over_its_shape(shape):
    found = pearson(f"survival_clayton({1 / shape})", f"lomax({shape}, 7)")
    assert found == pytest.approx(1 / shape, rel=1e-8)


@pytest.mark.parametrize("rho", [-0.999, -0.3, 0.6, 0.99999])
@pytest.mark.parametrize("df", [2.05, 3, 25])
def test_the_bivariate_t_has_its_rho(rho, df):
    assert pearson(f"t({rho}, {df})", f"student({df}, 5, 2)") == pytest.approx(rho, rel=1e-8)


@pytest.mark.parametrize("theta", [1.000001, 1.5, 20, 3000])
@pytest.mark.parametrize("shape", [0.2, 1, 4])
def test_hougaards_bivariate_weibull(theta, shape):
    def moment(theta):
        power = 1 / (shape * theta)
        return special.gamma(1 + power) ** 2 / special.gamma(1 + 2 * power)

    expected = (moment(theta) - moment(1)) / (1 - moment(1))
    found = pearson(f"survival_gumbel({theta})", f"weibull({shape}, 1e9)")
    assert found == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("rho", [-0.99, 1e-7, 0.8])
def test_gaussian_closed_forms(rho):
    gaussian = f"gaussian({rho})"
    uniform = 6 / math.pi * math.asin(rho / 2)
    assert pearson(gaussian, "uniform(0, 3)") == pytest.approx(uniform, rel=1e-8)
    mixed = pearson(gaussian, "uniform(0, 3)", "normal(1, 2)")
    assert mixed == pytest.approx(rho * math.sqrt(3 / math.pi), rel=1e-8)
    lognormal = math.expm1(rho * 1.5) / math.sqrt(math.expm1(0.25) * math.expm1(9))
    assert pearson(gaussian, "lognormal(0, 0.5)", "lognormal(1, 3)") == pytest.approx(lognormal)


def test_the_two_extremes():
    assert pearson("countermonotonic", "exponential(2)") == pytest.approx(1 - math.pi**2 / 6, 1e-11)
    assert pearson("comonotonic", "lomax(2.01, 1)") == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize("family", OPEN)
@pytest.mark.parametrize("tau", [0.02, 0.95])
def test_uniform_margins_give_spearmans_rho(family, tau):
    copula = with_tau(family, tau)
    assert pearson(copula, "uniform(2, 5)") == pytest.approx(COPULA_MEASURE(copula, "spearman"))


@pytest.mark.parametrize(
    "copula", ["gumbel(3)", "t(-0.6, 3)", "yager(1.5)", "comonotonic", "countermonotonic"]
)
def test_two_samples_against_the_sum_over_their_pairs(copula):
    generator = np.random.default_rng(3)
    x, y = np.sort(generator.lognormal(size=240)), np.sort(generator.poisson(4, 170) * 1.0)
    grid = np.meshgrid(np.linspace(0, 1, 241), np.linspace(0, 1, 171), indexing="ij")
    cdf = np.reshape(COPULA_CDF(copula, np.stack(grid, axis=-1).reshape(-1, 2)), (241, 171))
    masses = np.diff(np.diff(cdf, axis=0), axis=1)
    expected = stats.zscore(x) @ masses @ stats.zscore(y)
    assert pearson(copula, x, y) == pytest.approx(expected, rel=1e-7)


def test_a_large_sample_beside_a_normal_margin():
    x = np.sort(np.random.default_rng(4).lognormal(size=20_000))
    densities = stats.norm.pdf(stats.norm.ppf(np.arange(1, len(x)) / len(x)))
    expected = 0.7 * np.diff(x) @ densities / x.std()
    assert pearson("gaussian(0.7)", "normal(5, 2)", x) == pytest.approx(expected, rel=1e-8)


@given(st.sampled_from(OPEN), st.floats(0.01, 0.9), st.floats(-6, 9))
def test_order_and_scale_do_not_matter(family, tau, power):
    copula = with_tau(family, tau)
    scaled = pearson(copula, f"lomax(3, {10**power})", "weibull(2, 1)")
    assert scaled == pytest.approx(pearson(copula, "weibull(2, 1)", "lomax(3, 1)"), rel=1e-8)


def test_no_variance_no_correlation():
    with pytest.raises(InputError, match=r"^margins: lomax\(2, 1\) has an infinite variance"):
        pearson("gumbel(2)", "lomax(2, 1)")
    with pytest.raises(InputError, match="does not vary"):
        pearson("gumbel(2)", "normal(0, 1)", np.ones(5))


@pytest.mark.parametrize("margin", ["uniform(1e12, 1000000000001)", "gpd(-1, 1, 1e12)"])
def test_a_location_that_dwarfs_the_spread_changes_nothing(margin):
    assert pearson("gaussian(0.5)", margin) == pytest.approx(6 / math.pi * math.asin(0.25))


def test_far_normal_and_student_risks_keep_their_correlation():
    assert pearson("t(0.5, 5)", "student(5, 1e12, 1)") == pytest.approx(0.5)
    for other in ("normal(0, 1)", np.array([1.0, 2, 7])):
        near = pearson("frank(2)", "normal(0, 1)", other)
        assert pearson("frank(2)", "normal(1e12, 1)", other) == pytest.approx(near, rel=1e-9)


@pytest.mark.parametrize("theta", [1.05, 4 / 3])
def test_opposed_yager_risks_with_heavy_tails(theta):
    # (1 − U, 1 − V) = R (W, 1 − W)^(1/θ): W is uniform, and R is uniform or, by 1/θ, exactly 1.
    power = 1 / 2.1
    radial = 1 / theta + (1 - 1 / theta) / (1 - 2 * power)
    product = radial * special.beta(1 - power / theta, 1 - power / theta)
    mean, square = 1 / (1 - power), 1 / (1 - 2 * power)
    exact = (product - mean**2) / (square - mean**2)
    assert pearson(f"yager({theta})", "pareto(2.1, 1)") == pytest.approx(exact, rel=1e-6)
