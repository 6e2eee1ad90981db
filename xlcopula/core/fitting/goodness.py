"""The Cramér-von Mises test of a copula family, with a parametric bootstrap."""

from collections.abc import Sequence

import numpy as np

from xlcopula.core.copulas import CopulaChoice
from xlcopula.core.fitting.copulas import checked_ranks, estimate_by_tau, model_of
from xlcopula.core.fitting.dominance import rows_up_to
from xlcopula.core.fitting.fitted_cdf import FittedCdf
from xlcopula.core.fitting.points import Points
from xlcopula.core.fitting.ranks import Ranks
from xlcopula.core.fitting.search import TOLERANCE
from xlcopula.core.limits import MAX_DRAWS, within_limit
from xlcopula.core.probability import Array
from xlcopula.core.sampling import generator, sample

_MOST_ROWS_PAST_TWO_COLUMNS = 20_000
# A last Newton step of this size leaves an error far below the estimate's own scatter.
_REFIT_TOLERANCE = 1e-2


def goodness_of_fit(
    data: Array, choice: CopulaChoice, runs: int, seed: int | None
) -> tuple[float, float]:
    """The statistic and its p-value. An estimate on a boundary is tested like any other."""
    ranks = checked_ranks(data)
    rows, columns = data.shape
    model = model_of(choice, columns)
    within_limit(rows * runs, MAX_DRAWS, "draws (rows times runs)", "runs")
    if columns > 2:
        within_limit(rows, _MOST_ROWS_PAST_TWO_COLUMNS, "rows of three or more columns")
    cdf, rng = FittedCdf(model, rows), generator(seed)

    def estimate(ranks: tuple[Ranks, ...], start: Array | None = None) -> Array:
        points = Points.from_ranks(ranks)
        if not choice.family.has_density:
            return estimate_by_tau(model, ranks, points).values
        return model.maximise(points, start, TOLERANCE if start is None else _REFIT_TOLERANCE)[0]

    def simulate(values: Array) -> tuple[Ranks, ...]:
        drawn = sample(model.copula(values), columns, rows, rng).p
        return tuple(map(Ranks.imposed_on, ranks, drawn.T))

    values = estimate(ranks)
    observed = _distance(ranks, cdf.quick(values, ranks))
    as_far = 0
    for _ in range(runs):
        drawn = simulate(values)
        as_far += _distance(drawn, cdf.quick(estimate(drawn, values), drawn)) >= observed * (
            1 - 1e-9
        )
    return _distance(ranks, cdf.precise(values, ranks)), (as_far + 1) / (runs + 1)


def _distance(ranks: Sequence[Ranks], fitted: Array) -> float:
    gaps = rows_up_to(ranks) / len(fitted) - fitted
    return float(gaps @ gaps)
