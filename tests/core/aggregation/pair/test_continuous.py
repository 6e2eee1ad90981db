"""Two continuous risks, against closed forms and integrals in mpmath."""

import math

import mpmath
import pytest
from scipy import stats

from xlcopula.core.aggregation.pair import PairSum
from xlcopula.core.copulas import (
    Clayton,
    Comonotonic,
    Countermonotonic,
    Frank,
    Galambos,
    Gaussian,
    Gumbel,
    Independent,
    StudentT,
    Survival,
    Yager,
)
from xlcopula.core.errors import InputError
from xlcopula.core.margins import (
    Exponential,
    Gamma,
    GeneralisedPareto,
    Lognormal,
    Lomax,
    Normal,
    Pareto,
    Student,
    Uniform,
    Weibull,
)

ALPHAS = [1e-6, 0.01, 0.6, 0.995, 0.9999, 1 - 1e-9]
ONES = (1.0, 1.0)
EXPONENTIALS = (Exponential(1), Exponential(2))


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


def check(pair, alpha, var, shares=None):
    assert pair.var(alpha) == close(var)
    assert abs(pair.var(alpha) - var) <= pair.var_error(alpha) + 1e-13 * abs(var)
    assert pair.cdf(var) == close(alpha)
    if shares is not None:
        assert pair.tvar(alpha) == close(sum(shares))
        assert pair.allocation(alpha) == close(shares)


def elliptical_sum(weights, rho):
    """The scale of the sum of two unit risks, and each one's part of it."""
    a, b = weights
    scale = math.sqrt((a - b) ** 2 + 2 * (1 + rho) * a * b)
    return scale, (a * (a + rho * b) / scale, b * (b + rho * a) / scale)


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("rho", [-1, -0.999999, -0.997, 0.3, 0.997, 0.999999])
@pytest.mark.parametrize("weights", [(1, 0.7), (1e9, 1e13), (1e-9, 1e-13)])
def test_normal_risks_under_a_gaussian_copula(weights, rho, alpha):
    scale, parts = elliptical_sum(weights, rho)
    z = stats.norm.ppf(alpha)
    beyond = stats.norm.pdf(z) / (1 - alpha)
    shares = [w + part * beyond for w, part in zip(weights, parts, strict=True)]
    pair = PairSum((Normal(1, 1), Normal(1, 1)), weights, Gaussian(rho))
    check(pair, alpha, sum(weights) + scale * z, shares)


@pytest.mark.parametrize("alpha", [0.01, 0.9999])
@pytest.mark.parametrize("rho", [-0.997, 0, 0.997])
@pytest.mark.parametrize("df", [0.3, 1, 1.001, 1.05, 4])
def test_student_risks_under_their_t_copula(df, rho, alpha):
    scale, parts = elliptical_sum((1, 3), rho)
    x = stats.t.ppf(alpha, df)
    shares = None
    if df > 1:
        beyond = stats.t.pdf(x, df) * (df + x * x) / (df - 1) / (1 - alpha)
        shares = [part * beyond for part in parts]
    check(PairSum((Student(df), Student(df)), (1, 3), StudentT(rho, df)), alpha, scale * x, shares)


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("shapes", [(0.02, 0.03), (0.5, 0.5), (0.01, 400)])
def test_independent_gamma_risks_with_poles(shapes, alpha):
    total = sum(shapes)
    var = stats.gamma.ppf(alpha, total)
    shares = [shape * stats.gamma.sf(var, total + 1) / (1 - alpha) for shape in shapes]
    check(PairSum(tuple(Gamma(k, 1) for k in shapes), ONES, Independent()), alpha, var, shares)


@pytest.mark.parametrize("alpha", ALPHAS)
def test_independent_uniform_risks_make_a_triangle(alpha):
    if alpha < 0.5:
        var = math.sqrt(2 * alpha)
        tvar = (1 - alpha * 2 * var / 3) / (1 - alpha)
    else:
        var = 2 - math.sqrt(2 * (1 - alpha))
        tvar = var + (2 - var) / 3
    pair = PairSum((Uniform(0, 1), GeneralisedPareto(-1, 1)), ONES, Independent())
    check(pair, alpha, var, [tvar / 2] * 2)


@pytest.mark.parametrize("alpha", [0.01, 0.5, 0.9999])
def test_countermonotonic_exponential_risks_cross_twice(alpha):
    # S = −ln(U(1 − U)) exceeds its VaR where U is within `end` of 0 or 1.
    end = (1 - alpha) / 2
    share = 1 + ((1 - end) * math.log1p(-end) - end * math.log(end)) / (2 * end)
    pair = PairSum((Exponential(1), Exponential(1)), ONES, Countermonotonic())
    check(pair, alpha, -math.log(end * (1 - end)), [share, share])
    assert pair.cdf(math.log(4) - 1e-9) == 0


@pytest.mark.parametrize(
    ("copula", "blur"), [(Countermonotonic(), 1e-9), (Gaussian(-1 + 1e-14), 1e-2)], ids=str
)
def test_a_dip_narrower_than_the_nodes_is_found(copula, blur):
    # The least of e^z + 3e^−z is 2√3, and the sum is within s for z within ±width of ln √3.
    pair = PairSum((Lognormal(0, 1), Lognormal(0, 1)), (1, 3), copula)
    width, middle = 0.003, math.log(3) / 2
    expected = stats.norm.cdf(middle + width) - stats.norm.cdf(middle - width)
    assert pair.cdf(2 * math.sqrt(3) * math.cosh(width)) == pytest.approx(expected, rel=blur)


def test_the_tail_of_a_sum_that_peaks_inside_its_range():
    # u + 1 − u² is at most 5/4, and exceeds 5/4 − d² where u is within d of 1/2.
    pair = PairSum((Uniform(0, 1), GeneralisedPareto(-2, 2)), ONES, Countermonotonic())
    d = (1 - 0.999) / 2
    assert pair.var(0.999) == close(1.25 - d * d)
    assert pair.allocation(0.999) == close([0.5, 0.75 - d * d / 3])


@pytest.mark.parametrize(
    ("margins", "weights", "means"),
    [
        ((Normal(1, 2), Normal(5, 1)), (1, 2), [1, 10]),
        ((Uniform(0, 0.3), Uniform(1, 1.1)), (1, 3), [0.15, 3.15]),
        ((Student(1.5, 2), Student(1.5, -1)), ONES, [2, -1]),
    ],
)
def test_a_perfect_hedge_is_constant(margins, weights, means):
    pair, total = PairSum(margins, weights, Countermonotonic()), sum(means)
    assert [pair.var(0.01), pair.var(0.9999)] == close([total, total])
    assert pair.allocation(0.99) == close(means)
    assert (pair.cdf(total - 1e-9), pair.cdf(total)) == (0, 1)


@pytest.mark.parametrize("alpha", [0.01, 0.9999])
def test_comonotonic_quantiles_add_up(alpha):
    pair = PairSum((Pareto(1.01, 1), Exponential(1)), (1, 50), Comonotonic())
    x, y = (1 - alpha) ** (-1 / 1.01), -50 * math.log1p(-alpha)
    check(pair, alpha, x + y, [x * 1.01 / (1.01 - 1), y + 50])


# s, P(S ≤ s) and each risk's mean where S > s. From the textbook conditional distributions in
# mpmath, integrated over the amounts of either risk; the two integrals agree to 17 digits.
INTEGRATED = [
    (Lognormal(0, 1), Lognormal(1, 0.5), Gumbel(1.5),
     20, 0.99362125743803141, 17.09335592765, 9.969516558813),
    (Lognormal(0, 1), Exponential(1), Gumbel(20),
     50, 0.99989614471999884, 53.49505125347, 10.1689632263),
    (Lomax(1.01, 1), Lomax(2.5, 1.5), Clayton(38),
     200, 0.99508031862744166, 19476.0881472, 8.626809039851),
    (*EXPONENTIALS, Frank(-80), 1, 0.21287492600286342, 1.158089466721, 0.4879893786696),
    (Weibull(0.4, 1), Weibull(0.5, 1), Galambos(2),
     0.001, 0.014872054740883584, 3.373520158939, 2.030189645382),
    (Lomax(3, 1), Lomax(3, 1e4), Survival(Clayton(2)),
     2e5, 0.99989199155869938, 28.44359616487, 304972.0564035),
    (*EXPONENTIALS, Clayton(-0.75), 1, 0.3593935317841392, 1.340084605446, 0.5381404969765),
    (*EXPONENTIALS, Yager(1.5), 0.75, 0.29124203225908159, 1.284650448083, 0.5549727339815),
    (*EXPONENTIALS, Survival(Yager(1.5)), 2, 0.80467825803050797, 2.441959301547, 0.4022175466037),
]  # fmt: skip


@pytest.mark.parametrize("case", INTEGRATED, ids=lambda case: str(case[2]))
def test_against_mpmath(case):
    first, second, copula, s, alpha, *shares = case
    check(PairSum((first, second), ONES, copula), alpha, s, shares)


@pytest.mark.parametrize("alpha", ALPHAS)
def test_independent_risks_with_no_mean(alpha):
    # For two lomax(1/2, 1) risks P(S > s) = 2 √(1 + s) / (2 + s).
    with mpmath.workdps(40):
        tail = 1 - mpmath.mpf(alpha)
        var = float(((1 + mpmath.sqrt(1 - tail**2)) / tail) ** 2 - 1)
    check(PairSum((Lomax(0.5, 1), Lomax(0.5, 1)), ONES, Independent()), alpha, var)


@pytest.mark.parametrize("z", [-8, -15, -30])
def test_tiny_probabilities_keep_their_digits(z):
    pair = PairSum((Normal(0, 3), Normal(0, 4)), ONES, Independent())
    assert pair.cdf(5 * z) == close(stats.norm.cdf(z))


@pytest.mark.parametrize("copula", [Gumbel(2), Countermonotonic(), Yager(3)], ids=str)
def test_the_cdf_beyond_the_support(copula):
    pair = PairSum((Uniform(1, 2), GeneralisedPareto(-0.5, 1)), ONES, copula)
    assert [pair.cdf(s) for s in (-1e308, 0.5, 1, 4, 1e308)] == [0, 0, 0, 1, 1]


def test_a_var_of_zero_is_no_error():
    pair = PairSum((Student(4), Normal(0, 1)), ONES, Frank(3))
    assert pair.var(0.5) == pytest.approx(0, abs=1e-12)


def test_a_location_far_above_the_spread_costs_no_digits():
    pair = PairSum((Normal(1e9, 3), Normal(0, 4)), ONES, Independent())
    z = stats.norm.ppf(0.99)
    assert pair.var(0.99) - 1e9 == pytest.approx(5 * z, abs=1e-4)
    assert pair.allocation(0.99)[1] == pytest.approx(16 / 5 * stats.norm.pdf(z) / 0.01, rel=1e-6)


def test_an_infinite_mean_has_no_tvar():
    with pytest.raises(InputError, match=r"margins: lomax\(0.9, 1\) has an infinite mean"):
        PairSum((Normal(0, 1), Lomax(0.9, 1)), ONES, Gumbel(2)).tvar(0.99)


def test_a_var_that_overflows_is_an_error():
    with pytest.raises(InputError, match=r"alpha: the VaR at 0\.9999 is too large"):
        PairSum((Pareto(0.01, 1), Normal(0, 1)), ONES, Gumbel(2)).var(0.9999)


def test_a_mean_beyond_the_reach_of_doubles_is_an_error():
    # Most of each mean lies past 1e200, where the two risks have not settled which one wins.
    pair = PairSum((Student(1.001), Student(1.002)), ONES, StudentT(-0.5, 4))
    with pytest.raises(InputError, match=r"the TVaR at 0\.99 cannot be computed to 9 digits"):
        pair.tvar(0.99)
