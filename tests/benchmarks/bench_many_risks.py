"""The VaR of many risks beside statsmodels' plain simulation, and how time and memory scale."""

import numpy as np
from scipy import stats

import xlcopula as xl
from tests.benchmarks.harness import Row, best_time, duration, scaling

TITLE = "The sum of many risks"

RISKS = 12
ALPHA = 0.995
PEER_DRAWS = 10**6
SEEDS = 100
#: A few of the peer's runs, each cut into batches, give its error as well as many runs would.
PEER_SEEDS, BATCHES = 5, 20


def ours(copula, risks=RISKS, draws=None, seed=None):
    return xl.COPULA_VAR(["lognormal(0, 0.1)"] * risks, copula, ALPHA, draws=draws, seed=seed)


def beside_statsmodels(spec, peer_copula, speed_bar):
    from statsmodels.distributions.copula.api import CopulaDistribution

    model = CopulaDistribution(peer_copula, [stats.lognorm(0.1)] * RISKS)
    rng, samples = np.random.default_rng(0), []

    def peer():
        samples.append(model.rvs(PEER_DRAWS, None, None, rng).sum(axis=1))
        return np.quantile(samples[-1], ALPHA)

    peer_time = best_time(peer, PEER_SEEDS)
    batches = np.quantile(np.reshape(samples, (PEER_SEEDS * BATCHES, -1)), ALPHA, axis=1)
    peer_error = batches.std(ddof=1) / BATCHES**0.5

    # The default number of draws depends on the seed, so the time is a mean over seeds too.
    times = [best_time(lambda seed=seed: ours(spec, seed=seed), 2) for seed in range(20)]
    time = np.mean(times)
    error = np.std([ours(spec, seed=seed) for seed in range(SEEDS)], ddof=1)
    return Row(
        f"{RISKS} risks, `{spec}`, default settings",
        f"{duration(time)}, {peer_time / time:.0f} times faster, error {error:.4f}",
        f"statsmodels, 10^6 draws: {duration(peer_time)}, error {peer_error:.4f}",
        f"{speed_bar} times faster with half its error",
        bool(peer_time >= speed_bar * time and error <= peer_error / 2),
    )


def run():
    from statsmodels.distributions.copula.api import GumbelCopula, StudentTCopula

    t = "t(0.25, 4)"
    matrix = 0.25 + 0.75 * np.eye(RISKS)
    yield beside_statsmodels(t, StudentTCopula(matrix, df=4, k_dim=RISKS), 20)
    yield beside_statsmodels("gumbel(1.5)", GumbelCopula(1.5, k_dim=RISKS), 10)
    yield scaling(
        "10^7 draws of 12 risks", lambda: ours(t, draws=10**7), lambda: ours(t, draws=10**6)
    )
    yield scaling(
        "120 risks, 2^18 draws", lambda: ours(t, 120, 2**18), lambda: ours(t, RISKS, 2**18)
    )
