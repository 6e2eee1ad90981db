"""Both ends of the range of a sum's VaR or distribution function, by the method that fits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlcopula.core.bounds import convolution, rearrangement, standard, two_risks
from xlcopula.core.bounds.search import root_of_rising
from xlcopula.core.bounds.terms import Term, total_at
from xlcopula.core.cache import cached
from xlcopula.core.copulas import Comonotonic, Copula, Countermonotonic, Independent, Survival
from xlcopula.core.margins import Empirical, Margin
from xlcopula.core.probability import Prob

# A probability nearer than this logit to 0 or 1 counts as 0 or 1 when a bound is inverted.
_FARTHEST_LOGIT = 32.0


@dataclass(frozen=True)
class Knowledge:
    """C ≥ `below`, and the dual of C is at most that of `dual`. None means nothing is known."""

    below: Copula | None = None
    dual: Copula | None = None


def var_bounds(
    margins: Sequence[Margin], weights: Sequence[float], alpha: float, known: Knowledge, sharp: bool
) -> tuple[float, float]:
    level = Prob.of(alpha)
    mirrored, plain = _sides(margins, weights, known)
    return -_highest_var(*mirrored, level.flipped(), sharp), _highest_var(*plain, level, sharp)


def cdf_bounds(
    margins: Sequence[Margin], weights: Sequence[float], amount: float, known: Knowledge
) -> tuple[float, float]:
    mirrored, plain = _sides(margins, weights, known)
    if not plain[0]:
        return float(amount >= 0), float(amount >= 0)
    lowest, highest = _lowest_probability(*plain, amount), _lowest_probability(*mirrored, -amount)
    return float(lowest.p), float(highest.q)


_Side = tuple[tuple[Term, ...], Copula | None]


def _sides(
    margins: Sequence[Margin], weights: Sequence[float], known: Knowledge
) -> tuple[_Side, _Side]:
    """The mirrored and the plain terms, each with the copula that bounds theirs from below."""
    risks = [(margin, float(w)) for margin, w in zip(margins, weights, strict=True) if w > 0]
    # A fixed order, so that the order on the sheet cannot change a digit.
    risks.sort(key=lambda risk: (_name(risk[0]), risk[1]))
    below, dual = (copula and copula.simplest() for copula in (known.below, known.dual))
    if dual and not isinstance(dual, Independent | Comonotonic | Countermonotonic):
        dual = dual.base if isinstance(dual, Survival) else Survival(dual)
    return (
        (tuple(Term(margin, weight, True) for margin, weight in risks), dual),
        (tuple(Term(margin, weight, False) for margin, weight in risks), below),
    )


def _name(margin: Margin) -> tuple[str, list[float]]:
    if isinstance(margin, Empirical):
        return str(margin), [*margin.support, margin.mean]
    return str(margin), []


@cached
def _highest_var(terms: tuple[Term, ...], copula: Copula | None, level: Prob, sharp: bool) -> float:
    together = total_at(terms, level)
    if len(terms) < 2 or isinstance(copula, Comonotonic):
        return together
    if len(terms) == 2:
        bound = two_risks.highest_var(terms[0], terms[1], copula or Countermonotonic(), level)
    elif not sharp:
        bound = standard.highest_var(terms, copula, level)
    elif (exact := convolution.sharp_bound(terms, level)) is not None:
        bound = min(exact, _highest_var(terms, copula, level, False)) if copula else exact
    elif copula:
        bound = min(
            _highest_var(terms, copula, level, False), _highest_var(terms, None, level, True)
        )
    else:
        ceiling = min(_highest_var(terms, None, level, False), convolution.tail_mean(terms, level))
        bound = rearrangement.highest_var(terms, level, ceiling) if ceiling > together else ceiling
    # Comonotonic risks meet every condition, so rounding must not leave their VaR outside.
    return max(bound, together)


def _lowest_probability(terms: tuple[Term, ...], copula: Copula | None, amount: float) -> Prob:
    """The least P(sum ≤ amount); for mirrored terms, the least P(sum < amount)."""
    samples = any(term.is_sample for term in terms)
    if len(terms) == 1:
        return terms[0].level(np.asarray(amount))
    if len(terms) == 2:
        return two_risks.lowest_probability(
            terms[0], terms[1], copula or Countermonotonic(), amount
        )
    # Where the bound is flat at `amount`, this picks the end of the flat that the inequality asks.
    amount += samples * (-1e-14 if terms[0].mirrored else 1e-14) * max(abs(amount), 1e-290)

    def invert(known: Copula | None, start: float, tolerance: float) -> float:
        return root_of_rising(
            lambda x: _highest_var(terms, known, Prob.from_logit(x), True) - amount,
            start,
            1.0,
            _FARTHEST_LOGIT,
            tolerance,
        )

    # Comonotonic risks give the most that the least probability can be.
    logit = invert(Comonotonic(), 0.0, 1e-13)
    if logit > -math.inf and not isinstance(copula, Comonotonic):
        logit = min(logit, invert(copula, logit, 1e-7))
    return Prob.from_logit(logit)
