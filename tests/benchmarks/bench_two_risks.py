"""The VaR of two risks by quadrature, beside a simulation in statsmodels."""

from functools import partial

import numpy as np

import xlcopula
from tests.benchmarks.harness import Row, best_time, duration

TITLE = "VaR of two risks"

ALPHA = 0.995
DRAWS = 10**6


def simulated_var(copula, sigmas, alpha):
    from scipy import stats
    from statsmodels.distributions.copula.api import CopulaDistribution

    joint = CopulaDistribution(copula, [stats.lognorm(sigma) for sigma in sigmas])
    return np.quantile(joint.rvs(DRAWS, None, None, 1).sum(axis=1), alpha)


def run():
    from statsmodels.distributions.copula.api import GumbelCopula, StudentTCopula

    gumbel, t = GumbelCopula(1.5), StudentTCopula(0.5, df=4)
    jobs = [
        ("gumbel(1.5)", gumbel, (0.1, 0.1), ALPHA),
        ("gumbel(1.5)", gumbel, (1, 0.5), ALPHA),
        ("t(0.5,4)", t, (1, 0.5), ALPHA),
        ("gumbel(1.5)", gumbel, (1, 0.5), np.linspace(0.9, 0.999, 100)),
    ]
    for spec, peer, sigmas, alpha in jobs:
        margins = [f"lognormal(0,{sigma})" for sigma in sigmas]
        job = partial(xlcopula.COPULA_VAR, margins, spec, alpha)
        simulation = partial(simulated_var, peer, sigmas, alpha)
        assert np.allclose(np.ravel(job()), simulation(), rtol=0.03), "the two models differ"
        ours, theirs = best_time(job, repeats=30), best_time(simulation, repeats=3)
        levels, bar = ("100 levels", 1) if np.ndim(alpha) else ("one level", 50)
        yield Row(
            f"{' + '.join(margins)}, {spec}, {levels}, not cached",
            f"{duration(ours)}, {theirs / ours:.0f} times faster",
            f"statsmodels, 10^6 draws, {duration(theirs)}",
            "faster" if bar == 1 else f"{bar} times faster",
            theirs >= bar * ours,
        )
