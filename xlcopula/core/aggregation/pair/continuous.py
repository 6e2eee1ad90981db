"""Two continuous risks: P(S > s) = ∫ P(Y > s − x(z) | z) φ(z) dz over the normal score of X."""

import math
from functools import cached_property

import numpy as np
from scipy import special

from xlcopula.core.aggregation.pair.adaptive import integrate
from xlcopula.core.aggregation.pair.base import (
    FURTHEST_SCORE,
    TINY,
    Estimate,
    Quantile,
    Risk,
    Tail,
    bounded_score,
    normal_density,
)
from xlcopula.core.aggregation.pair.ridge import turning_scores
from xlcopula.core.aggregation.pair.search import Miss, Start, Target, find_quantile
from xlcopula.core.copulas.base import Copula
from xlcopula.core.probability import Array, Prob

_TOLERANCE = 1e-12
# The tails that are cut off hold this share of the probability that is sought.
_CUT_OFF = 1e-14

# Panels on the scale t of `_stretch`.
_STRAIGHT = 10.0
_EDGES = np.array([-36.0, -12, -3, 1.5, 4, 6.5, 9, 12, 16, 24, 46])

# Means reach as far into the tails as a tail index of 1 can without overflow.
_MEAN_SCORES = np.array(
    [-33.0, -28, -24, *range(-20, -8, 3), *range(-8, 8, 2), *range(8, 21, 3), 24, 28, 33]
)
_QUARTILES = Prob.of([0.25, 0.5, 0.75])


class ContinuousSum:
    def __init__(self, risks: tuple[Risk, Risk], copula: Copula) -> None:
        self.risks = risks
        self.copula = copula
        first, second = (risk.quantile(_QUARTILES).tolist() for risk in risks)
        self.middle = first[1] + second[1]
        # Over the narrower risk the integrand is the gentler one.
        self.own, self.other = risks[:: 1 if first[2] - first[0] <= second[2] - second[0] else -1]

    def cdf(self, s: float) -> Estimate:
        upper, size = s > self.middle, 1e-3
        while True:
            found = self._side(s, upper, self._reach(size), _TOLERANCE, 0.0, 0.0)
            if upper and found.value <= 0.75:
                return Estimate(1 - found.value, found.error)
            if not upper and (found.value >= size / 10 or size <= TINY):
                return Estimate(min(found.value, 1.0), found.error)
            upper, size = False, (size if upper else max(found.value, TINY))

    def quantile(self, level: Prob) -> Quantile:
        target = Target.of(level)
        reach = self._reach(target.probability)

        def miss(s: float, precision: float) -> Miss:
            absolute = precision * target.density
            found = self._side(s, target.upper, reach, 0.0, absolute, target.probability)
            return Miss(target.miss(found.value), found.error / target.density)

        return find_quantile(miss, Start.of(self.risks, level), smooth=True)

    def tail(self, risk: int, s: float) -> Tail:
        own, other = self.risks[risk], self.risks[1 - risk]
        grid = Prob.from_score(_MEAN_SCORES)
        amounts = own.quantile(grid)
        # Measured from here, a risk far from 0 loses no digits to its location.
        origin = min(max(0.0, amounts[0]), amounts[-1])
        crossings = own.cdf(s - other.quantile(grid)).score()
        edges = np.concatenate([_MEAN_SCORES, crossings, turning_scores(own, other, self.copula)])
        edges = np.unique(np.clip(edges, _MEAN_SCORES[0], _MEAN_SCORES[-1]))

        def integrand(z: Array, power: int) -> Array:
            u = Prob.from_score(z)
            x = own.quantile(u)
            exceeds = self.copula.conditional(u, other.cdf(s - x)).q
            return (x - origin) ** power * normal_density(z) * exceeds

        panels = (edges[:-1], np.diff(edges), lambda size: _TOLERANCE * size + TINY)
        mass = integrate(lambda z, _: integrand(z, 0), *panels)
        moment = integrate(lambda z, _: integrand(z, 1), *panels)
        if mass.value == 0:
            return Tail(0.0, 0.0, 0.0, 0.0)

        # With a tail index near 1 much of the mean lies further out still. There the conditional
        # probability has settled, and its last change says how well.
        exceeds = self.copula.conditional(grid, other.cdf(s - amounts)).q
        lowest = grid.p[0] * amounts[0] / (1 - 1 / own.margin.tail_index)
        highest = own.mean_above(grid.at(-1))
        rest = lowest * exceeds[0] + highest * exceeds[-1]
        doubt = abs(lowest * (exceeds[0] - exceeds[2])) + abs(highest * (exceeds[-1] - exceeds[-3]))
        mean = (moment.value + rest) / mass.value
        error = (moment.error + doubt + abs(mean) * mass.error) / mass.value
        return Tail(mass.value, origin + mean, error, (moment.size + abs(rest)) / mass.value)

    @cached_property
    def _turns(self) -> Array:
        return turning_scores(self.own, self.other, self.copula)

    def _reach(self, probability: float) -> tuple[float, Array]:
        """The score beyond which tails do not matter, and the other risk's range within it."""
        reach = min(-float(special.ndtri(_CUT_OFF * probability)), FURTHEST_SCORE)
        return reach, self.other.quantile(Prob.from_score(np.array([reach, -reach])))

    def _side(
        self,
        s: float,
        upper: bool,
        reach: tuple[float, Array],
        relative: float,
        absolute: float,
        sought: float,
    ) -> Estimate:
        """P(S > s) if `upper`, else P(S ≤ s); only roughly while it is far from `sought`."""
        # Below `low` the sum is all but surely within s, and above `high` beyond it.
        ends = self.own.cdf(s - reach[1])
        low, high = bounded_score(ends, reach[0]).tolist()
        sure = float(ends.q[1] if upper else ends.p[0])
        if not high > low:
            return Estimate(sure, 0.0)
        unit = (high - low) / _STRAIGHT

        def integrand(t: Array, _: object) -> Array:
            stretched, derivative = _stretch(t)
            z = low + unit * stretched
            u = Prob.from_score(z)
            within = self.copula.conditional(u, self.other.cdf(s - self.own.quantile(u)))
            return (within.q if upper else within.p) * normal_density(z) * derivative

        def allowed(size: float) -> float:
            value = sure + unit * size
            distance = abs(value - sought) if sought else 0.0
            rough = 1e-3 * distance * min(1.0, distance / (sought or 1.0))
            return max(relative * value, absolute, rough, TINY) / unit

        edges = _EDGES
        if len(self._turns):
            inside = self._turns[(self._turns > low) & (self._turns < high)]
            edges = np.union1d(edges, np.clip(_unstretch((inside - low) / unit), *edges[[0, -1]]))
        found = integrate(integrand, edges[:-1], edges[1:] - edges[:-1], allowed)
        return Estimate(sure + unit * found.value, unit * found.error)


def _stretch(t: Array) -> tuple[Array, Array]:
    """Map the real line onto (0, _STRAIGHT), straight in the middle; with the derivative.

    It nears the ends exponentially, which smooths out the power with which a margin's support
    begins or ends there.
    """
    growth, shrink = np.exp(t), math.exp(-_STRAIGHT)
    share = growth * (1 - shrink) / (1 + growth * shrink)
    return np.log1p(share), share / (1 + growth)


def _unstretch(stretched: Array) -> Array:
    return np.log(np.expm1(stretched) / np.abs(np.expm1(stretched - _STRAIGHT)))
