"""A copula as the user named it, whose first parameter may still be open."""

from dataclasses import dataclass

from xlcopula.core.copulas.base import Copula
from xlcopula.core.probability import Array


@dataclass(frozen=True)
class CopulaChoice:
    family: type[Copula]
    #: One per parameter in `family.ranges`; None where it was not given.
    values: tuple[float | None, ...]
    survival: bool = False

    @property
    def is_open(self) -> bool:
        """Whether the first parameter is still to be supplied."""
        return bool(self.values) and self.values[0] is None

    def with_parameter(self, value: float) -> Copula:
        """The copula with its open first parameter set."""
        raise NotImplementedError

    def with_tau(self, tau: float) -> Copula:
        """The copula with its open first parameter set by Kendall's τ; 0 is independence."""
        raise NotImplementedError

    def for_risks(self, risks: int, corr: Array | None = None) -> Copula:
        """The finished copula of so many risks; `corr` supplies a Gaussian or t's correlations."""
        raise NotImplementedError
