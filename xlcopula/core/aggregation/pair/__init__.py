"""The distribution of the weighted sum of two risks, computed without simulation."""

from xlcopula.core.aggregation.pair.pair_sum import PairSum

__all__ = ["PairSum"]
