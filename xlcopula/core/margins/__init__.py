"""Distributions of single risks."""

from xlcopula.core.margins.base import Margin, Parametric
from xlcopula.core.margins.empirical import Empirical
from xlcopula.core.margins.exponential import Exponential
from xlcopula.core.margins.gamma import Gamma
from xlcopula.core.margins.lognormal import Lognormal
from xlcopula.core.margins.normal import Normal
from xlcopula.core.margins.pareto import GeneralisedPareto, Lomax, Pareto
from xlcopula.core.margins.student import Student
from xlcopula.core.margins.uniform import Uniform
from xlcopula.core.margins.weibull import Weibull

FAMILIES: dict[str, type[Parametric]] = {
    family.name: family
    for family in (
        Normal,
        Lognormal,
        Gamma,
        Weibull,
        Exponential,
        Pareto,
        Lomax,
        GeneralisedPareto,
        Uniform,
        Student,
    )
}

__all__ = [
    "FAMILIES",
    "Empirical",
    "Exponential",
    "Gamma",
    "GeneralisedPareto",
    "Lognormal",
    "Lomax",
    "Margin",
    "Normal",
    "Parametric",
    "Pareto",
    "Student",
    "Uniform",
    "Weibull",
]
