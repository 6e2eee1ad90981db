"""The sum of any number of risks, by quasi-Monte Carlo with importance sampling."""

import functools
import math

import numpy as np

from xlcopula.core.aggregation.histogram import Histogram, standard_error
from xlcopula.core.aggregation.losses import LARGEST_LOSS
from xlcopula.core.aggregation.portfolio import Portfolio
from xlcopula.core.aggregation.symmetry import twins
from xlcopula.core.aggregation.tally import SCRAMBLES, Tally, most_default_draws, tally
from xlcopula.core.errors import InputError
from xlcopula.core.limits import MAX_DRAWS
from xlcopula.core.probability import Array, Prob
from xlcopula.core.sampling import DEFAULT_SEED

LEAST_DRAWS = 16 * SCRAMBLES
#: The largest standard error that is accepted, as a share of the tail's probability or the TVaR.
_WORST_ERROR = 0.1
#: So many scenarios must lie past a quantile for their scatter to be a guide.
_LEAST_BEYOND = 20
#: The quantile's slope is measured over so many standard errors on either side.
_WINDOW = 3


class SimulatedSum:
    def __init__(
        self, portfolio: Portfolio, draws: int | None = None, seed: int | None = None
    ) -> None:
        if draws is not None and draws < LEAST_DRAWS:
            raise InputError(
                f"{draws} draws are too few to judge their own error; "
                f"give at least {LEAST_DRAWS}, or leave it blank",
                "draws",
            )
        self._portfolio, self._draws = portfolio, draws
        self._seed = DEFAULT_SEED if seed is None else seed
        # A long sample makes the shared cache's key costly, and a range asks many times.
        self._tally = functools.cache(self._run)

    def _run(self, draws: int | None, by_risk: bool = False) -> Tally:
        return tally(self._portfolio, draws, self._seed, by_risk)

    def draws(self, alpha: float) -> int:
        return self._tally(self._draws_for(alpha)).draws

    def var(self, alpha: float) -> float:
        value = self._tally(self._draws_for(alpha)).histogram.quantile(alpha)
        if abs(value) > LARGEST_LOSS * self._portfolio.weights.min() / 1e10:
            raise InputError(f"the VaR at {alpha:.15g} is too large to compute")
        return value

    def var_error(self, alpha: float) -> float:
        histogram = self._tally(self._draws_for(alpha)).histogram
        reach = _WINDOW * histogram.level_error(alpha)
        return (histogram.quantile(alpha + reach) - histogram.quantile(alpha - reach)) / 2 / _WINDOW

    def cdf(self, s: float) -> float:
        amount = self._portfolio.rounded(s) if abs(s) < 1e280 else s
        return self._tally(self._draws).histogram.cdf(float(amount))

    def tvar(self, alpha: float) -> float:
        run, var = self._tally(self._draws_for(alpha)), self.var(alpha)
        simulated, exact = self._tail_totals(run, alpha)
        histogram = run.histogram
        tvar = float(simulated.sum() / histogram.total + exact.sum()) / (1 - alpha)
        excesses = simulated - var * histogram.beyond(alpha, histogram.mass)
        error = standard_error(excesses / histogram.mass.sum(axis=1)) / (1 - alpha)
        if not error <= _WORST_ERROR * max(abs(tvar), abs(tvar - var), self._resolution):
            raise _too_few(run.draws, f"the TVaR at {alpha:.15g}")
        return max(tvar, var)

    def allocation(self, alpha: float) -> Array:
        """Each risk's mean loss in the tail. Risks that could swap places share equally."""
        self.tvar(alpha)
        portfolio, run = self._portfolio, self._tally(self._draws_for(alpha), True)
        simulated, exact = self._tail_totals(run, alpha)
        shares = (simulated / run.histogram.total + exact) / (1 - alpha)
        keys = list(zip(portfolio.kinds, portfolio.weights, strict=True))
        classes = twins(keys, portfolio.matrix)
        return (np.bincount(classes, shares) / np.bincount(classes))[classes]

    def covariances(self) -> float:
        """The sum of Cov(X_i, X_j) over i ≠ j."""
        run, portfolio = self._tally(self._draws, True), self._portfolio
        skews = portfolio.each(lambda margin: margin.mean) - portfolio.quantiles(Prob.of(0.5))
        return float(run.products / run.histogram.total - (skews.sum() ** 2 - skews @ skews))

    @property
    def _resolution(self) -> float:
        """What the tables leave of a sum that is hedged to a constant."""
        return 1e-6 * float(np.abs(self._portfolio.quantiles(Prob.of([0.1, 0.9]))).sum())

    @np.errstate(all="ignore")
    def _tail_totals(self, run: Tally, alpha: float) -> tuple[Array, Array]:
        """Each row's losses in the tail less the control variate, and the control's true mean."""
        height = run.histogram.quantile(alpha) - run.histogram.quantile(0.5)
        losses = run.histogram.beyond(alpha, run.moments)
        control = run.ladder.simulated(run.climbs, height)
        return losses - control, run.ladder.exact(self._portfolio, height)

    def _draws_for(self, alpha: float) -> int | None:
        """The draws given. By default, a level too far out for the usual run gets a longer one."""
        draws, run = self._draws, self._tally(self._draws)
        if self._serves(run.histogram, alpha):
            return draws
        if draws is None:
            run = self._tally(draws := 4 * most_default_draws(len(self._portfolio)))
            if self._serves(run.histogram, alpha):
                return draws
        raise _too_few(run.draws, f"the quantile at {alpha:.15g}")

    def _serves(self, histogram: Histogram, alpha: float) -> bool:
        slot, _ = histogram.locate(alpha)
        tail, upper = min(alpha, 1 - alpha), alpha > 0.5
        beyond = (histogram.counts[slot + 1 :] if upper else histogram.counts[:slot]).sum()
        error, mass = histogram.level_error(alpha), np.diff(histogram.levels[slot : slot + 2])[0]
        if slot % 2 == 0:
            return beyond >= _LEAST_BEYOND and max(error, mass / 4) <= _WORST_ERROR * tail
        # An atom is certain when it is the last one, or when the level lies well inside it.
        end = self._portfolio.each(lambda margin: margin.support[upper]).sum()
        if math.isclose(histogram.edges[slot], end, rel_tol=1e-12) and mass > 2 * tail:
            return True
        if max(beyond, tail * histogram.counts.sum()) < _LEAST_BEYOND:
            return False
        outer = 1 - histogram.levels[slot + 1] if upper else histogram.levels[slot]
        return error <= _WORST_ERROR * tail or (outer < tail / 2 and mass > 2 * tail)


def _too_few(draws: int, figure: str) -> InputError:
    remedy = "give more" if draws < MAX_DRAWS else "ask for a less extreme level"
    return InputError(f"{draws:,} draws are too few to estimate {figure} well; {remedy}", "draws")
