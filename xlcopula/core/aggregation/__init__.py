"""The distribution of a weighted sum of risks under a known copula."""

from xlcopula.core.aggregation.weighted import WeightedSum, weighted_sum

__all__ = ["WeightedSum", "weighted_sum"]
