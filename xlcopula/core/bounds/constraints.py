"""The condition C(u) ≥ level for many risks, as a slack that rises with every logit of u."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlcopula.core.copulas import Archimedean, Copula, Independent
from xlcopula.core.probability import Array, Prob


@dataclass(frozen=True)
class Budget:
    """Σ φ(u_i) ≤ φ(level): nothing known, independence, or an Archimedean copula."""

    level: Prob
    #: ln φ(u), and its inverse.
    log_cost: Callable[[Prob], Array]
    level_at: Callable[[Array], Prob]

    def slack(self, logits: Array, counts: np.ndarray) -> float:
        """For `counts[i]` risks at `logits[i]`."""
        costs = self.log_cost(Prob.from_logit(logits))
        most = costs.max()
        return float(self.log_cost(self.level) - most - np.log(counts @ np.exp(costs - most)))

    def gains(self, logits: Array, counts: np.ndarray, steps: Array) -> Array:
        """In proportion to what the slack gains when one risk of each kind moves up by its step."""
        before, after = self.log_cost(Prob.from_logit(np.array([logits, logits + steps])))
        return np.exp(before - before.max()) * -np.expm1(after - before)


@dataclass(frozen=True)
class Orthant:
    """Any other copula, through its distribution function."""

    level: Prob
    copula: Copula

    def slack(self, logits: Array, counts: np.ndarray) -> float:
        return float(self._logit(np.repeat(logits, counts)) - self.level.logit())

    def gains(self, logits: Array, counts: np.ndarray, steps: Array) -> Array:
        points = np.tile(np.repeat(logits, counts), (len(logits) + 1, 1))
        points[np.arange(len(logits)), np.cumsum(counts) - 1] += steps
        values = self._logit(points)
        return values[:-1] - values[-1]

    def _logit(self, points: Array) -> Array:
        return self.copula.cdf(Prob.from_logit(points)).logit()


def constraint_for(copula: Copula | None, level: Prob) -> Budget | Orthant:
    if copula is None:
        return Budget(level, lambda u: u.flipped().log(), lambda t: Prob.from_log(t).flipped())
    if isinstance(copula, Independent):
        return Budget(level, lambda u: np.log(-u.log()), lambda t: Prob.from_log(-np.exp(t)))
    if isinstance(copula, Archimedean):
        return Budget(level, copula.log_inverse_generator, copula.generator)
    return Orthant(level, copula)
