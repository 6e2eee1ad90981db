"""The total claims S of n equal policies, every pair of which has the same copula."""

import math

from xlcopula.core.copulas import Copula
from xlcopula.core.dependence.covariance import pearson
from xlcopula.core.margins import Margin
from xlcopula.core.probability import Prob


def total_sd(claim: Margin, policies: int, copula: Copula) -> float:
    sd = claim.finite_sd()
    correlation = pearson(copula, claim, claim) if policies > 1 and sd else 0.0
    variance_ratio = 1 + (policies - 1) * correlation
    # Claims that cancel exactly leave only rounding, whose square root would look like a risk.
    return sd * math.sqrt(policies * variance_ratio) if variance_ratio > 1e-12 else 0.0


def safety_margin(sd: float, epsilon: float) -> float:
    """u(1 − ε) · sd(S), which Π adds to ES."""
    return float(Prob.of(epsilon).flipped().score()) * sd
