"""The convolution bound on the highest VaR when nothing is known about the dependence.

Split the tail 1 − level into a window β0 and an offset β_i per risk. The VaR is at most the sum
of each term's mean quantile between 1 − β_i − β0 and 1 − β_i. The least such sum is the sharp
bound if the densities in the tail all fall, or all rise (Blanchet, Lam, Liu and Wang,
"Convolution bounds on quantile aggregation").
"""

from collections import Counter

import numpy as np
from scipy import optimize

from xlcopula.core.bounds.terms import Term, above
from xlcopula.core.margins import Parametric
from xlcopula.core.probability import Array, Prob
from xlcopula.core.quadrature import on_panels

_LOG_SHARES = np.concatenate([np.arange(-40, -12, 0.5), np.linspace(-12, 0, 301)])
_WINDOW_LOGITS = np.arange(-20.0, 37.0, 4.0)
_PANELS = np.linspace(0, 1, 31)
_ON_PANELS = [nodes.ravel() for nodes in on_panels(_PANELS, 8)]


def sharp_bound(terms: tuple[Term, ...], level: Prob) -> float | None:
    """The highest VaR, where the shapes of the densities make the bound sharp."""
    kinds = Counter(terms)
    shapes = [_density_shape(term, level) for term in kinds]
    if all(rises for _, rises in shapes):
        # The sum is then concave in the split, so it is least with all of the tail in one place.
        spans = np.array([(term.amount(level), term.amount(Prob.of(1.0))) for term in terms])
        one_low = spans[:, 1].sum() - np.diff(spans).max()
        return min(float(one_low), tail_mean(terms, level))
    if not all(falls for falls, _ in shapes):
        return None
    scanned = [_best_offsets(logit, kinds, level) for logit in _WINDOW_LOGITS]
    centre = _WINDOW_LOGITS[int(np.argmin(scanned))]
    found = optimize.minimize_scalar(
        _best_offsets, bounds=(centre - 4, centre + 4), args=(kinds, level), options={"xatol": 1e-5}
    )
    return float(min(found.fun, *scanned))


def tail_mean(terms: tuple[Term, ...], level: Prob) -> float:
    """The sum of the TVaRs: a bound for any margins, and sharp where their tails mix."""
    total = 0.0
    for term, count in Counter(terms).items():
        if not term.is_sample:
            total += count * _window_mean(term, level, Prob.of(1e-18), Prob.of(1.0))
        elif term.mirrored:
            upper = level.p * term.margin.tvar(level.flipped())
            total += count * term.weight * float((upper - term.margin.mean) / level.q)
        else:
            total += count * term.weight * float(term.margin.tvar(level))
    return total


def _density_shape(term: Term, level: Prob) -> tuple[bool, bool]:
    """Whether the density above the level never rises, and whether it never falls."""
    if not isinstance(term.margin, Parametric):
        return False, False
    u = above(level, Prob.from_logit(np.arange(-30, 30, 0.25)))
    spacing = term.margin.quantile_slope(u.flipped() if term.mirrored else u) / (u.p * u.q)
    inner, outer = spacing[:-1], spacing[1:]
    bounded = bool(np.isfinite(term.amount(Prob.of(1.0))))
    falls, rises = (outer >= inner * (1 - 1e-10)).all(), (outer <= inner * (1 + 1e-10)).all()
    return bool(falls), bool(rises) and bounded


def _best_offsets(window_logit: float, kinds: Counter[Term], level: Prob) -> float:
    """The least sum for this window: there every term drops by the same amount across it."""
    window = Prob.from_logit(window_logit)
    counts = np.array(list(kinds.values()))
    shares = Prob.from_log(_LOG_SHARES)
    # Shares of the whole tail, measured down from 1.
    offset = Prob(window.q * shares.p, window.p + window.q * shares.q)
    both = Prob(offset.p + window.p, window.q * shares.q)
    tops, bottoms = above(level, offset.flipped()), above(level, both.flipped())
    drops = np.array([term.amount(tops) - term.amount(bottoms) for term in kinds])
    drops = np.log(np.clip(np.nan_to_num(drops, nan=np.inf), 1e-300, 1e300))
    chosen = _equalised(np.maximum.accumulate(drops[:, ::-1], axis=1), counts)
    return float(
        sum(
            count
            * _window_mean(
                term,
                level,
                Prob(window.q * share, window.p + window.q * (1 - share)),
                Prob(window.q * share + window.p, window.q * (1 - share)),
            )
            for (term, count), share in zip(kinds.items(), chosen, strict=True)
        )
    )


def _equalised(drops: Array, counts: np.ndarray) -> Array:
    """Shares that add up to 1 and at which the drops are equal; a row runs from share 1 down."""
    log_shares = _LOG_SHARES[::-1]
    low = drops[:, 0].max() - 1e-6
    high = drops[:, np.argmax(log_shares < -np.log(counts.sum()))].max() + 1e-6
    for _ in range(3):
        trials = np.linspace(low, high, 129)
        shares = np.exp([np.interp(trials, row, log_shares) for row in drops])
        totals = counts @ shares
        at = int(np.argmax(totals[1:] < 1))
        low, high = trials[at : at + 2]
    blend = (totals[at] - 1) / (totals[at] - totals[at + 1])
    return np.minimum((1 - blend) * shares[:, at] + blend * shares[:, at + 1], 1.0)


def _window_mean(term: Term, level: Prob, near: Prob, far: Prob) -> float:
    """The mean quantile between two depths below 1, each a share of the tail."""
    top, bottom = (above(level, depth.flipped()).logit() for depth in (near, far))
    u = Prob.from_logit(bottom + (top - bottom) * _ON_PANELS[0])
    weights = _ON_PANELS[1] * u.p * u.q
    return float(weights @ term.amount(u) / weights.sum())
