import pytest
from scipy import stats

import xlcopula as xl


@pytest.mark.parametrize("family", ["gaussian", "t(df=2)", "clayton", "survival_gumbel", "frank"])
def test_the_simulated_premium_estimates_the_exact_one(family):
    call = ("exponential(1)", 10, family, [0, 0.3, 0.95])
    assert xl.PREMIUM_PI_SIM(*call, draws=40_000)[0] == pytest.approx(
        xl.PREMIUM_PI(*call)[0], rel=0.02
    )


def test_a_tau_gives_the_same_premium_alone_and_in_a_range_but_not_for_another_seed():
    def premium(tau, seed):
        return xl.PREMIUM_PI_SIM([0, 1, 5], 4, "gumbel", tau, 0.01, 1000, seed)

    assert premium([[0.2], [0.4]], 1)[1] == [premium(0.4, 1)] != [premium(0.4, 2)]


def test_the_quantile_of_independent_and_comonotonic_claims():
    assert xl.PREMIUM_QUANTILE("exponential(1)", 10) == pytest.approx(stats.gamma(10).ppf(0.95))
    [quantiles] = xl.PREMIUM_QUANTILE("exponential(1)", 1000, "gaussian", [0, 1], 0.01)
    assert quantiles == pytest.approx([stats.gamma(1000).isf(0.01), 1000 * stats.expon.isf(0.01)])


def test_the_quantile_of_dependent_pareto_claims():
    # Lomax(a) claims under survival Clayton(1 / a) add up to a beta prime variable.
    quantile = xl.PREMIUM_QUANTILE("lomax(2.5, 1.5)", 10, "survival_clayton", 0.4 / 2.4)
    assert quantile == pytest.approx(1.5 * stats.betaprime(10, 2.5).ppf(0.95), rel=0.003)


@pytest.mark.parametrize("function", [xl.PREMIUM_PI_SIM, xl.PREMIUM_QUANTILE], ids=repr)
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1001, "gumbel(2)"), "n: 1,?001 .* 1,000"),
        ((10, None, 0.3), "tau: it needs a family"),
        ((10, "gaussian", -0.5), "tau: 10 risks cannot"),
        ((10, "gumbel", [0.1, 0.2], None, 10**8), "draws: .* limit"),
        ((10, "gumbel", 0.1, None, 1), "draws: "),
    ],
)
def test_bad_input_is_refused_by_name(function, arguments, message):
    with pytest.raises(xl.InputError, match=message):
        function("exponential(1)", *arguments)


def test_a_sample_does_not_hide_an_infinite_variance():
    with pytest.raises(xl.InputError, match=r"claim: .* infinite variance"):
        xl.PREMIUM_PI_SIM("lomax(2, 1)", 10)


def test_an_epsilon_that_rounding_would_swallow_is_refused():
    with pytest.raises(xl.InputError, match="epsilon: 1e-17 is not at least"):
        xl.PREMIUM_QUANTILE("exponential(1)", 10, epsilon=1e-17)


@pytest.mark.parametrize("n", [1000, 1001, 10**6])
def test_a_closed_form_serves_any_number_of_policies(n):
    spread = (n + 0.2 * n * (n - 1)) ** 0.5
    for claim, copula, total in [
        ("gamma(0.1, 500)", None, stats.gamma(0.1 * n, scale=500)),
        ("exponential(mean=3)", "gumbel(1)", stats.gamma(n, scale=3)),
        ("normal(5, 2)", None, stats.norm(5 * n, 2 * n**0.5)),
        ("normal(5, 2)", "gaussian(0.2)", stats.norm(5 * n, 2 * spread)),
        ("student(3, 5, 2)", "t(0.2, 3)", stats.t(3, 5 * n, 2 * spread)),
        ("lomax(0.8, 2)", "comonotonic", stats.lomax(0.8, scale=2 * n)),
    ]:
        assert xl.PREMIUM_QUANTILE(claim, n, copula) == pytest.approx(total.ppf(0.95), rel=1e-10)
