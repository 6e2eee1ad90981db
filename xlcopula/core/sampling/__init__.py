"""Scenarios from a copula: plain ones, and quasi-random ones that favour the tail of a sum."""

from xlcopula.core.sampling.plain import DEFAULT_SEED, generator, plain_chunks, sample

__all__ = ["DEFAULT_SEED", "generator", "plain_chunks", "sample"]
