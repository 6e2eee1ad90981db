"""Bounds on the distribution of a sum of risks whose dependence is unknown or partly known."""

from xlcopula.core.bounds.range import Knowledge, cdf_bounds, var_bounds

__all__ = ["Knowledge", "cdf_bounds", "var_bounds"]
