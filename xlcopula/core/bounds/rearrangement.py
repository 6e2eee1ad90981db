"""The rearrangement algorithm (Embrechts, Puccetti and Rüschendorf 2013), coarse grids first."""

import numpy as np

from xlcopula.core.bounds.terms import Term, above, total_at
from xlcopula.core.errors import InputError
from xlcopula.core.probability import Prob

TOLERANCE = 1e-3
_FIRST_ROWS = 256
_MOST_ROWS = 2**21
_MOST_CELLS = 2**25
# Up to this size a finer grid is cheap, so the search goes on past the tolerance.
_CHEAP_CELLS = 2**17


def highest_var(terms: tuple[Term, ...], level: Prob, ceiling: float) -> float:
    """The highest VaR with nothing known, or `ceiling`, a valid bound, where that is no higher.

    The grid of each cell's lowest quantile gives a VaR that some dependence attains. The grid is
    refined until the ceiling, or the grid of each cell's highest quantile, is that close to it.
    """
    floor = total_at(terms, level)
    spread = total_at(terms, Prob.of(0.75)) - total_at(terms, Prob.of(0.25))
    generator = np.random.default_rng(0)
    ranks = np.array([generator.permutation(_FIRST_ROWS) for _ in terms], dtype=np.int32)
    while True:
        attained = _rearranged(_Grid(terms, level, ranks.shape[1], ceiling - floor, 0), ranks)
        size, scale = abs(attained), spread + attained - floor
        cheap = ranks.size < _CHEAP_CELLS
        wanted = TOLERANCE * (min(size, scale) / 5 if cheap else max(size, scale / 100) * 0.8)
        if ceiling - attained <= wanted:
            return ceiling
        if not cheap:
            upper = _Grid(terms, level, ranks.shape[1], ceiling - floor, 1)
            highest = min(ceiling, max(attained, _rearranged(upper, ranks.copy())))
            last = ranks.shape[1] >= _MOST_ROWS or 2 * ranks.size > _MOST_CELLS
            if highest - attained <= (TOLERANCE * max(size, scale / 10) if last else wanted):
                return highest
            if last:
                raise InputError(
                    f"the rearrangement did not reach {TOLERANCE:.1%} for these {len(terms)} "
                    'risks; COPULA_VAR_BOUNDS with method "standard" gives wider bounds that hold'
                )
        ranks = _refined(ranks, generator)


class _Grid:
    """Each term's quantiles at one end of `rows` equal cells of the tail, above its lowest one."""

    def __init__(self, terms: tuple[Term, ...], level: Prob, rows: int, cap: float, end: int):
        self.floor = total_at(terms, level)
        columns = {}
        for term in dict.fromkeys(terms):
            # A sample whose steps the grid resolves has no error of discretisation to bracket.
            resolved = term.is_sample and 32 * np.sum(term.steps()[1].p > level.p) <= rows
            cells = np.arange(rows) + (0 if resolved else end)
            amounts = term.amount(above(level, Prob(cells / rows, (rows - cells) / rows)))
            # One amount past the cap lifts its row over the ceiling; more would only cost digits.
            columns[term] = np.minimum(amounts - term.amount(level), cap)
        self.columns = [columns[term] for term in terms]


def _rearranged(grid: _Grid, ranks: np.ndarray) -> float:
    """The least row sum once each column runs against the sum of the others. Updates `ranks`."""
    descending = np.arange(ranks.shape[1], dtype=ranks.dtype)[::-1]
    sums = np.zeros(ranks.shape[1])
    for column, rank in zip(grid.columns, ranks, strict=True):
        sums += column[rank]
    best, idle = sums.min(), 0
    for _ in range(200):
        for column, rank in zip(grid.columns, ranks, strict=True):
            sums -= column[rank]
            rank[np.argsort(sums)] = descending
            sums += column[rank]
        # Gains far below a cell's height no longer matter beside the grid's own error.
        idle = idle + 1 if sums.min() - best <= 0.02 * best / len(sums) else 0
        best = max(best, sums.min())
        if idle == 2:
            break
    return grid.floor + float(best)


def _refined(ranks: np.ndarray, generator: np.random.Generator) -> np.ndarray:
    """Each row as two, which share each cell's halves at random so that rows can mix anew."""
    finer = np.empty((len(ranks), 2 * ranks.shape[1]), dtype=ranks.dtype)
    for coarse, fine in zip(ranks, finer, strict=True):
        half = generator.integers(2, size=len(coarse), dtype=ranks.dtype)
        fine[::2], fine[1::2] = 2 * coarse + half, 2 * coarse + 1 - half
    return finer
