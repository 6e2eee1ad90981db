"""Made-up example data, the same on every machine."""

import math
import random
from statistics import NormalDist


def normal_scores(count: int, theta: float, seed: int) -> list[tuple[float, float]]:
    """Standard normal pairs under a Gumbel copula, drawn by its stable frailty (Kanter 1975).

    Not through our own sampler: `random()` is a stream that no release of anything changes.
    """
    uniform, index = random.Random(seed).random, 1 / theta

    def pair() -> tuple[float, float]:
        angle = math.pi * uniform()
        frailty = math.sin(index * angle) / math.sin(angle) ** theta
        frailty *= (math.sin((1 - index) * angle) / -math.log(uniform())) ** (theta - 1)
        u, v = (math.exp(-((-math.log(uniform()) / frailty) ** index)) for _ in range(2))
        return NormalDist().inv_cdf(u), NormalDist().inv_cdf(v)

    return [pair() for _ in range(count)]
