"""The most common fit, Gumbel for two columns, with exact derivatives in place of differences."""

import math

import numpy as np

from xlcopula.core.fitting.one_parameter import OneParameter
from xlcopula.core.fitting.points import Points
from xlcopula.core.probability import Array


class GumbelPair(OneParameter):
    """The log density is x + y − N + (θ − 1)(r − 2s) + ln(1 + (θ − 1)/N).

    Here x ≥ y are the two −ln u, r = ln(y/x), s = ln(1 + e^θr)/θ and N = x e^s.
    """

    def _derivatives(self, at: float, points: Points) -> tuple[Array, Array]:
        theta, rate = math.sinh(at), math.cosh(at)
        first, second = (
            (column.flipped if self.choice.survival else column).log for column in points.columns
        )
        lower = np.minimum(first, second)
        r = np.log(np.maximum(first, second) / lower)
        power = np.exp(theta * r)
        s = np.log1p(power) / theta
        pull = r * power / (1 + power)
        s1 = (pull - s) / theta
        s2 = (pull * (r - pull) - 2 * s1) / theta
        norm = -lower * np.exp(s)
        norm1, norm2 = norm * s1, norm * (s1 * s1 + s2)
        inverse = 1 / (norm + (theta - 1))
        share = (norm1 + 1) * inverse
        slope = r - 2 * s - norm1 - (2 * theta - 1) * s1 + share
        bend = norm2 * (inverse - 1) - 4 * s1 - (2 * theta - 1) * s2 - share * share
        return slope * rate, bend * rate**2 + slope * theta
