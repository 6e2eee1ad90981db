"""Pearson's correlation under a copula, and the calibration of copulas to a measure."""
