"""P(X ≤ x) for three or more elliptical scores."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import special

from xlcopula.core.copulas.quadrature import Rows, integrate, panel_ends
from xlcopula.core.errors import InputError
from xlcopula.core.probability import Array, Prob

_SEED = 1_992
_SCRAMBLES = 10
#: Three standard errors, relative to the result: what is sought, and what is still accepted.
_SOUGHT, _ACCEPTED = 1e-5, 1e-3
#: The points times risks that may be spent on reaching each of those.
_USUAL_WORK, _MOST_WORK = 2**21, 2**25
_CHUNK = 2**20
_MOST_RISKS_FOR_UNION = 100
#: A variance left by the earlier risks that is only rounding.
_DETERMINED = 1e-12


class Latent(ABC):
    """The variable behind each risk: a standard normal one times a common scale."""

    @abstractmethod
    def score(self, u: Prob) -> Array:
        """Its quantile."""

    @abstractmethod
    def score_probability(self, x: Array) -> Prob:
        """Its distribution function."""

    @abstractmethod
    def inverse_scale_given(self, x: Array, level: Array) -> Array:
        """The quantile of one over the scale, once one score is known to be x."""


def one_factor_orthant(limits: Array, counts: Array, rho: float, tolerance: float) -> Prob:
    """For normal scores with one correlation rho ≥ 0; column j stands for counts[j] risks."""
    if rho == 0:
        return Prob.from_log(special.log_ndtr(limits) @ counts)
    loading, residual = math.sqrt(rho), math.sqrt(1 - rho)

    def given(rows: Rows, z: Array) -> Array:
        log_each = special.log_ndtr((limits[rows, None, :] - loading * z[..., None]) / residual)
        return np.array(Prob.from_log(log_each @ counts)) * np.exp(-z * z / 2)

    # Where the factor lies when the tightest limit is just met.
    likely = loading * np.clip(limits.min(axis=1, keepdims=True), -40, 40)
    reach = np.minimum(np.abs(likely) + 9 + math.sqrt(len(counts) + counts.max()), 39)
    ends = panel_ends(-reach, reach, np.array([-7.0, 0, 7]), likely + residual * np.array([-7, 7]))
    return Prob(*integrate(given, ends, tolerance, len(counts)) / math.sqrt(2 * math.pi))


def simulated_orthant(latent: Latent, matrix: Array, limits: Array) -> tuple[float, float]:
    """The probability and its complement, by Genz's sequential conditioning on Sobol points."""
    order = np.argsort(limits, kind="stable")[: np.count_nonzero(limits < np.inf)]
    matrix, limits = matrix[np.ix_(order, order)], limits[order]
    risks = len(limits)
    if risks > _MOST_RISKS_FOR_UNION or latent.score_probability(limits).q.sum() > 0.2:
        inside = _estimate([_conditioned(latent, matrix, limits)], risks, risks)
        return inside, 1 - inside
    # Close to 1, add up the chances that each risk is the first to exceed its limit.
    terms = []
    for count in range(1, risks + 1):
        signs = np.append(np.ones(count - 1), -1.0)
        turned = matrix[:count, :count] * np.outer(signs, signs)
        terms.append(_conditioned(latent, turned, signs * limits[:count]))
    outside = _estimate(terms, risks, risks * (risks + 1) // 2)
    return 1 - outside, outside


def _estimate(terms: list[Callable[[Array], Array]], risks: int, work_per_point: int) -> float:
    from scipy.stats import qmc

    rng = np.random.default_rng(_SEED)
    engines = [qmc.Sobol(risks + 1, rng=rng) for _ in range(_SCRAMBLES)]
    sums, points = np.zeros(_SCRAMBLES), 0
    while True:
        batch = min(max(points, 256), _CHUNK >> risks.bit_length())
        for at, engine in enumerate(engines):
            uniforms = engine.random(batch).T + 2.0**-31
            sums[at] += sum(term(uniforms).sum() for term in terms)
        points += batch
        mean = sums.mean() / points
        # Taken relative first, since the square of a tiny probability underflows.
        spread = np.std(sums / sums.mean(), ddof=1) if mean else 0.0
        error = 3 * spread / math.sqrt(_SCRAMBLES) * max(1.0, mean / (1 - mean))
        work = points * _SCRAMBLES * work_per_point
        if (mean or work >= _USUAL_WORK) and error <= (
            _SOUGHT if work < _USUAL_WORK else _ACCEPTED
        ):
            return float(mean)
        if work >= _MOST_WORK or math.isnan(mean):
            raise InputError(
                f"the joint probability of these {risks} risks could not be computed to within "
                f"{_ACCEPTED:.1%}; it is roughly {mean:.2g}"
            )


def _conditioned(latent: Latent, matrix: Array, limits: Array) -> Callable[[Array], Array]:
    """A function of uniforms, one column per point, whose mean is P(X ≤ limits)."""
    factor, settled = _ordered_factor(matrix, latent.score_probability(limits).score())

    def weights(uniforms: Array) -> Array:
        normals = np.empty((len(settled), uniforms.shape[1]))
        weight, inverse_scale = np.ones(uniforms.shape[1]), np.ones(1)
        for step, rows in enumerate(settled):
            room = np.outer(limits[rows], inverse_scale)
            slopes = factor[rows, step, None]
            bounds = (room - factor[rows, :step] @ normals[:step] if step else room) / slopes
            cdf = special.ndtr if step else lambda x: latent.score_probability(x).p
            low = cdf(bounds[slopes[:, 0] < 0].max(axis=0)) if (slopes < 0).any() else 0.0
            mass = np.maximum(cdf(bounds[slopes[:, 0] > 0].min(axis=0)) - low, 0.0)
            weight *= mass
            level = np.clip(low + mass * uniforms[step + (step > 0)], 1e-308, 1 - 1e-16)
            if step:
                normals[step] = special.ndtri(level)
            else:
                # The rarest event comes before the scale, which it can drag far into its tail.
                first = latent.score(Prob.of(level))
                inverse_scale = latent.inverse_scale_given(first, uniforms[1])
                normals[0] = first * inverse_scale
        return weight

    return weights


def _ordered_factor(matrix: Array, limits: Array) -> tuple[Array, list[Rows]]:
    """A Cholesky factor that takes the tightest limit next, and the risks that each step fixes.

    A step fixes several risks where the matrix is singular.
    """
    risks = len(limits)
    factor, variances, means = np.zeros((risks, risks)), np.ones(risks), np.zeros(risks)
    waiting, settled = np.arange(risks), list[Rows]()
    while len(waiting):
        step = len(settled)
        room = (limits[waiting] - means[waiting]) / np.sqrt(variances[waiting])
        pivot, limit = waiting[room.argmin()], np.clip(room.min(), -37, 37)
        covariances = matrix[waiting, pivot] - factor[waiting, :step] @ factor[pivot, :step]
        column = factor[waiting, step] = covariances / math.sqrt(variances[pivot])
        variances[waiting] -= column**2
        means[waiting] -= column * math.sqrt(2 / math.pi) / special.erfcx(-limit / math.sqrt(2))
        fixed = variances[waiting] < _DETERMINED
        settled.append(waiting[fixed])
        waiting = waiting[~fixed]
    return factor, settled
