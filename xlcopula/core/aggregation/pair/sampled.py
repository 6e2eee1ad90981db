"""A sample as one risk or both: a sum over its distinct values."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcopula.core.aggregation.pair.adaptive import Integral
from xlcopula.core.aggregation.pair.base import (
    EPSILON,
    TINY,
    Estimate,
    Quantile,
    Risk,
    Tail,
    bounded_score,
)
from xlcopula.core.aggregation.pair.search import Miss, Start, Target, find_quantile
from xlcopula.core.aggregation.pair.strips import Index, Strips
from xlcopula.core.cache import cached
from xlcopula.core.copulas.base import Copula
from xlcopula.core.errors import InputError
from xlcopula.core.margins import Empirical
from xlcopula.core.probability import Array, Prob

# A probability this close to the level, relative to its tail, has reached it.
_TIE = 2e-12
# Sums of strips that are less accurate than this decide nothing.
_TRUSTED = 1e-10
_UNDERFLOW = 1e-270


class _Atoms(NamedTuple):
    values: Array
    #: The normal scores of the probabilities that part the values, with both ends.
    edges: Array


@cached
def _atoms(sample: Empirical, weight: float) -> _Atoms:
    values, levels = sample.atoms()
    edges = bounded_score(Prob(np.append(0.0, levels.p), np.append(1.0, levels.q)))
    return _Atoms(weight * values, edges)


class SampledSum:
    def __init__(self, risks: tuple[Risk, Risk], copula: Copula) -> None:
        self.risks = risks
        self.copula = copula
        self.atoms = [
            _atoms(r.margin, r.weight) if isinstance(r.margin, Empirical) else None for r in risks
        ]
        counts = [len(atoms.values) if atoms else math.inf for atoms in self.atoms]
        #: The sample with the fewer distinct values.
        self.own = int(counts[1] < counts[0])

    def cdf(self, s: float) -> Estimate:
        above = self._strips(self.own, s, upper=True).total()
        if above.value < 0.75:
            return Estimate(1 - above.value, above.error)
        within = self._strips(self.own, s, upper=False).total()
        return Estimate(within.value, within.error)

    def quantile(self, level: Prob) -> Quantile:
        target = Target.of(level)
        discrete = all(self.atoms)
        step = None if discrete else self._step_at(level)
        slack = _TIE * target.probability + EPSILON * float(level.p) if discrete else 0.0

        def miss(s: float, _: float) -> Miss:
            if step is not None:
                return Miss(self._balance(s, step) / target.density)
            found = self._strips(self.own, s, target.upper).total()
            _require_trust(found, target.probability)
            value = target.miss(max(found.value + (-slack if target.upper else slack), 0.0))
            return Miss(value, atom=self._atom_near(s, value < 0) if discrete else None)

        found = find_quantile(miss, Start.of(self.risks, level), smooth=False)
        if discrete:
            return found._replace(value=self._atom_near(found.above, beyond=False))
        return found

    def tail(self, risk: int, s: float) -> Tail:
        atoms = self.atoms[risk]
        if atoms:
            strips = self._strips(risk, s, upper=True)
            mass, moment = strips.total(), replace(strips, factors=atoms.values).total()
        else:
            mass, moment = self._continuous_tail(s)
        if mass.value == 0:
            return Tail(0.0, 0.0, 0.0, 0.0)
        mean = moment.value / mass.value
        error = (moment.error + abs(mean) * mass.error) / mass.value
        return Tail(mass.value, mean, error, moment.size / mass.value)

    def _sample(self, risk: int) -> _Atoms:
        atoms = self.atoms[risk]
        assert atoms is not None
        return atoms

    def _strips(self, risk: int, s: float, upper: bool) -> Strips:
        values, edges = self._sample(risk)
        if other := self.atoms[1 - risk]:
            levels = other.edges[self._partners(risk, s)]
        else:
            levels = bounded_score(self.risks[1 - risk].cdf(s - values))
        return Strips(self.copula, edges, levels, upper)

    def _partners(self, risk: int, s: float) -> Index:
        """For each value, how many of the other sample's keep the sum within s."""
        x = self._sample(risk).values
        # 0.1 + 0.2 is 0.30000000000000004, and still the same sum as 0.3 + 0.
        room = s - x + 4 * EPSILON * (np.abs(x) + abs(s))
        return np.searchsorted(self._sample(1 - risk).values, room, side="right")

    def _atom_near(self, s: float, beyond: bool) -> float:
        """The least sum of two values beyond s, or the greatest one within it."""
        x, y = self._sample(self.own).values, self._sample(1 - self.own).values
        sums = x + np.concatenate([[-np.inf], y, [np.inf]])[self._partners(self.own, s) + beyond]
        return float(sums.min() if beyond else sums.max())

    def _continuous_tail(self, s: float) -> tuple[Integral, Integral]:
        """P(S > s) and E[Y; S > s] for the risk Y that is no sample, by strips of Y."""
        values, edges = self._sample(self.own)
        risk, rooms = self.risks[1 - self.own], s - values[::-1]
        bounds = risk.cdf(rooms)
        strips = Strips(self.copula, bounded_score(bounds), edges[-2:0:-1], upper=True)
        mass = strips.total()
        moment = replace(
            strips, amount=lambda v: np.clip(risk.quantile(v), rooms[0], rooms[-1])
        ).total()
        # Beyond the last bound the sum exceeds s whatever the sample gives.
        sure, rest = float(bounds.q[-1]), risk.mean_above(bounds.at(-1))
        return (
            Integral(mass.value + sure, mass.error, mass.size + sure),
            Integral(moment.value + rest, moment.error, moment.size + abs(rest)),
        )

    def _step_at(self, level: Prob) -> int | None:
        """How many distinct values make up the level exactly, as 99 of 100 make up 0.99."""
        sample = self.risks[self.own].margin
        value = sample.quantile(level)
        reached = sample.cdf(value)
        if reached.q == 0 or abs(reached.p - level.p) > 4 * EPSILON * level.p:
            return None
        values = self._sample(self.own).values
        return int(np.searchsorted(values, self.risks[self.own].weight * value, side="right"))

    def _balance(self, s: float, step: int) -> float:
        """P(S ≤ s) − α, where the first `step` values make up α.

        In a gap of the sample that difference is far below the rounding of α. It is what the
        higher values gain by a low partner, less what the lower ones lose by a high one.
        """
        values, edges = self._sample(self.own)
        other = self.risks[1 - self.own]
        levels = self._strips(self.own, s, upper=True).levels
        loss = Strips(self.copula, edges[: step + 1], levels[:step], upper=True).total()
        gain = Strips(self.copula, edges[step:], levels[step:], upper=False).total()
        if max(loss.value, gain.value) > _UNDERFLOW:
            _require_trust(loss, gain.value)
            _require_trust(gain, loss.value)
            return gain.value - loss.value
        low, high = (other.weight * end for end in other.margin.support)
        has_edge = self.copula.edge(Prob.of(0.5)) is not None
        if s - values[step - 1] >= high or (
            has_edge and (high < math.inf or self.copula.kendall == 1)
        ):
            return 0.0
        if s - values[step] <= low:
            return -TINY
        raise InputError(
            f"the level falls between the values {values[step - 1]:.15g} and {values[step]:.15g} "
            "of the weighted sample, where the sum has too little probability to place its VaR; "
            "take a level slightly above or below",
            "alpha",
        )


def _require_trust(found: Integral, scale: float) -> None:
    if not found.error <= _TRUSTED * max(found.size, scale):
        raise InputError("the VaR of these two risks cannot be computed to 9 digits", "copula")
