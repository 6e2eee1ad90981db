"""Copula families. A new one needs its own file and a place in `FAMILIES`."""

from xlcopula.core.copulas.archimedean import Archimedean
from xlcopula.core.copulas.base import Copula
from xlcopula.core.copulas.choice import CopulaChoice
from xlcopula.core.copulas.clayton import Clayton
from xlcopula.core.copulas.elliptical import Elliptical
from xlcopula.core.copulas.frank import Frank
from xlcopula.core.copulas.galambos import Galambos
from xlcopula.core.copulas.gaussian import Gaussian
from xlcopula.core.copulas.gumbel import Gumbel
from xlcopula.core.copulas.independent import Independent
from xlcopula.core.copulas.monotonic import Comonotonic, Countermonotonic
from xlcopula.core.copulas.student_t import StudentT
from xlcopula.core.copulas.survival import Survival
from xlcopula.core.copulas.yager import Yager

_ALL: tuple[type[Copula], ...] = (
    Independent,
    Comonotonic,
    Countermonotonic,
    Gaussian,
    StudentT,
    Clayton,
    Gumbel,
    Frank,
    Galambos,
    Yager,
)
FAMILIES: dict[str, type[Copula]] = {family.name: family for family in _ALL}

__all__ = [
    "FAMILIES",
    "Archimedean",
    "Clayton",
    "Comonotonic",
    "Copula",
    "CopulaChoice",
    "Countermonotonic",
    "Elliptical",
    "Frank",
    "Galambos",
    "Gaussian",
    "Gumbel",
    "Independent",
    "StudentT",
    "Survival",
    "Yager",
]
