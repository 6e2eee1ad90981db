"""The interface behind which every copula family stands."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from xlcopula.core.family import Family, Interval
from xlcopula.core.probability import Array, Prob


@dataclass(frozen=True)
class Copula(Family, ABC):
    """An exchangeable copula, for as many risks as `check_risks` allows.

    Points have one coordinate per risk along their last axis; other arguments broadcast.
    Every method is right on the closed unit cube, and keeps both sides of a `Prob` to full
    relative precision.
    """

    def check_risks(self, risks: int) -> None:
        """Raise an InputError unless this is a copula of so many risks."""

    @abstractmethod
    def cdf(self, u: Prob) -> Prob:
        """C(u), the probability that every U_i ≤ u_i."""

    @abstractmethod
    def joint_survival(self, u: Prob) -> Prob:
        """The probability that every U_i > u_i. Its complement is the dual of C."""

    @abstractmethod
    def log_pdf(self, u: Prob) -> Array:
        """The log density; an InputError where the copula has a singular part."""

    @abstractmethod
    def conditional(self, u: Prob, v: Prob) -> Prob:
        """P(V ≤ v | U = u) for two of the risks."""

    @abstractmethod
    def conditional_quantile(self, u: Prob, level: Prob) -> Prob:
        """The least v with P(V ≤ v | U = u) ≥ level."""

    @abstractmethod
    def excess(self, u: Prob, v: Prob) -> Array:
        """C(u, v) − uv, with no cancellation in any corner."""

    def edge(self, u: Prob) -> Prob | None:
        """The curve v(u) on which the mass of two risks ends or piles up, if there is one.

        `conditional` jumps or has a kink there, so quadratures split at it.
        """
        return None

    def simplest(self) -> "Copula":
        """Independent, Comonotonic or Countermonotonic where the parameters make it so."""
        return self

    @property
    @abstractmethod
    def kendall(self) -> float: ...

    @property
    @abstractmethod
    def spearman(self) -> float: ...

    @property
    @abstractmethod
    def lower_tail(self) -> float: ...

    @property
    @abstractmethod
    def upper_tail(self) -> float: ...

    @classmethod
    def tau_range(cls) -> Interval:
        """The values of Kendall's τ that the first parameter reaches for two risks."""
        raise NotImplementedError

    @classmethod
    def parameter_from_tau(cls, tau: float) -> float:
        """The first parameter for a τ within `tau_range`. τ grows with it in every family."""
        raise NotImplementedError
