"""Distributions of single risks."""
