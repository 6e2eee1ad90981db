"""Sample copulas for family-wide tests. Use `ids=str` to name the tests after them."""

from xlcopula.core.copulas import (
    Clayton,
    Comonotonic,
    Countermonotonic,
    Frank,
    Galambos,
    Gaussian,
    Gumbel,
    Independent,
    StudentT,
    Survival,
    Yager,
)
from xlcopula.core.errors import InputError

ORDINARY = [
    Independent(), Comonotonic(), Countermonotonic(),
    Gaussian(0.5), Gaussian(-0.4), StudentT(0.5, 4), StudentT(-0.3, 2.5),
    Clayton(2), Clayton(-0.4), Gumbel(1.5), Frank(5), Frank(-3), Galambos(0.8), Yager(3),
    Survival(Clayton(2)), Survival(Clayton(-0.4)), Survival(Gumbel(1.5)), Survival(Frank(5)),
    Survival(Galambos(0.8)), Survival(Yager(3)), Survival(StudentT(0.5, 4)),
]  # fmt: skip

EXTREME = [
    Gaussian(1e-10), Gaussian(0.9999), Gaussian(-0.9999),
    StudentT(0, 1), StudentT(0.999, 0.3), StudentT(-0.99, 30), StudentT(0.3, 1e6),
    Clayton(1e-12), Clayton(-1e-12), Clayton(200), Clayton(-0.97),
    Gumbel(1 + 1e-9), Gumbel(100),
    Frank(1e-10), Frank(-1e-5), Frank(80), Frank(-80), Frank(1000),
    Galambos(0.05), Galambos(100), Yager(1.02), Yager(100),
    Survival(Clayton(200)), Survival(Gumbel(100)), Survival(Frank(80)),
]  # fmt: skip

#: Parameters at which a family is the product copula or a Fréchet bound.
LIMITS = [
    Gaussian(0), Gaussian(1), Gaussian(-1), StudentT(1, 4), StudentT(-1, 4),
    Clayton(0), Clayton(-1), Gumbel(1), Frank(0), Galambos(0), Yager(1), Survival(Gumbel(1)),
]  # fmt: skip

COPULAS = ORDINARY + EXTREME + LIMITS


def for_risks(risks, copulas=COPULAS):
    """Those that are copulas of so many risks."""

    def allows(copula):
        try:
            copula.check_risks(risks)
        except InputError:
            return False
        return True

    return list(filter(allows, copulas))
