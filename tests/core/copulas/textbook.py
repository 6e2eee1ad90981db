"""The textbook formulas in mpmath, with enough digits that their cancellation does no harm."""

import math
from collections import Counter
from itertools import product

import mpmath
import numpy as np

from xlcopula.core.copulas import Elliptical, Survival

mp = mpmath.mp.clone()
mp.dps = 330
#: Results below this are lost to the formulas' own cancellation.
FLOOR = 1e-130
_STEP = mp.mpf(10) ** -25


def _frank(theta, u):
    with mp.extradps(int(abs(theta))):
        terms = mp.fprod(mp.expm1(-theta * x) ** count for x, count in Counter(u).items())
        return -mp.log1p(terms / mp.expm1(-theta) ** (len(u) - 1)) / theta


def _power_sum(u, power, transform=lambda x: x):
    return mp.fsum(count * transform(x) ** power for x, count in Counter(u).items())


def _minus_log(x):
    return -mp.log(x)


_FORMULAS = {
    "independent": mp.fprod,
    "comonotonic": min,
    "countermonotonic": lambda u: max(sum(u) - 1, 0),
    "clayton": lambda t, u: max(_power_sum(u, -t) - len(u) + 1, 0) ** (-1 / t),
    "gumbel": lambda t, u: mp.exp(-(_power_sum(u, t, _minus_log) ** (1 / t))),
    "frank": _frank,
    "galambos": lambda t, u: mp.fprod(u) * mp.exp(_power_sum(u, -t, _minus_log) ** (-1 / t)),
    "yager": lambda t, u: max(1 - _power_sum(u, t, lambda x: 1 - x) ** (1 / t), 0),
}


def has_formula(copula):
    base = getattr(copula, "base", copula)
    return base.simplest() is base and not isinstance(base, Elliptical)


def exact(u):
    """The coordinates of a point, each from the side of it that has its digits."""
    return [mp.mpf(p) if p < q else 1 - mp.mpf(q) for p, q in zip(*u, strict=True)]


def cdf(copula, u):
    if isinstance(copula, Survival):
        return joint_survival(copula.base, [1 - x for x in u])
    if len(u) < 2:
        return mp.fprod(u)
    return _FORMULAS[copula.name](*map(mp.mpf, copula.parameters.values()), u)


def joint_survival(copula, u):
    """Inclusion and exclusion, with equal coordinates counted together."""
    if isinstance(copula, Survival):
        return cdf(copula.base, [1 - x for x in u])
    groups, total = Counter(u), 0
    for taken in product(*(range(count + 1) for count in groups.values())):
        ways = math.prod(map(math.comb, groups.values(), taken))
        point = [x for x, count in zip(groups, taken, strict=True) for _ in range(count)]
        total += (-1) ** len(point) * ways * cdf(copula, point)
    return total


def derivative(copula, u, risks):
    """The mixed derivative of C in its first so many coordinates, by differences."""
    if not risks:
        return cdf(copula, u)
    step = _STEP * min(u[risks - 1], 1 - u[risks - 1])
    moved = [x + step * (at == risks - 1) for at, x in enumerate(u)]
    return (derivative(copula, moved, risks - 1) - derivative(copula, u, risks - 1)) / step


def assert_close(found, expected, rtol=1e-11):
    np.testing.assert_allclose(found, np.array(expected, dtype=float), rtol=rtol, atol=FLOOR)


def assert_both_sides(found, expected, rtol=1e-11):
    assert_close(found.p, expected, rtol)
    assert_close(found.q, [1 - value for value in expected], rtol)
