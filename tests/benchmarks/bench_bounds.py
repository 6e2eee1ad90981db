"""Both VaR bounds beside a plain rearrangement, and how time and memory grow with the risks."""

import numpy as np

import xlcopula
from tests.benchmarks.harness import Row, best_time, duration, scaling

TITLE = "Bounds for many risks"
ALPHA = 0.99
TOLERANCE = 1e-3


def rearranged(shapes, low, high, extreme):
    """One end, by the adaptive algorithm as published: random starts on ever finer grids."""
    generator = np.random.default_rng(0)
    for power in range(8, 20):
        rows, ends = 2**power, []
        for offset in (0, 1):
            levels = low + (high - low) * (np.arange(rows) + offset) / rows
            levels[levels >= 1] = 1 - (1 - low) / (2 * rows)
            ordered = (1 - levels) ** (-1 / shapes[:, None]) - 1
            grid = generator.permuted(ordered, axis=1)
            sums, before = grid.sum(axis=0), np.inf
            while abs(extreme(sums) / before - 1) > TOLERANCE / 10:
                before = extreme(sums)
                for column, values in zip(grid, ordered, strict=True):
                    sums -= column
                    column[np.argsort(sums)] = values[::-1]
                    sums += column
            ends.append(extreme(sums))
        if abs(ends[0] / ends[1] - 1) <= TOLERANCE:
            break
    return np.mean(ends)


def ours(family, parameters):
    return xlcopula.COPULA_VAR_BOUNDS([family.format(each) for each in parameters], ALPHA)[0]


def beside_rearrangement(shapes):
    found = []

    def peer():
        found[:] = rearranged(shapes, 0, ALPHA, np.max), rearranged(shapes, ALPHA, 1, np.min)

    time, peer_time = best_time(lambda: ours("lomax({}, 1)", shapes)), best_time(peer, 1)
    agree = np.allclose(ours("lomax({}, 1)", shapes), found, rtol=TOLERANCE)
    return Row(
        f"Both bounds, {len(shapes)} unequal Pareto risks",
        f"{duration(time)}, {peer_time / time:.0f} times faster",
        f"plain rearrangement to 1e-3: {duration(peer_time)}",
        "3 times faster",
        bool(agree and peer_time >= 3 * time),
    )


def run():
    for risks in (8, 56):
        yield beside_rearrangement(np.linspace(1.8, 2.2, risks))
    for name, family in (("Pareto", "lomax({}, 1)"), ("lognormal", "lognormal(0, {})")):
        span = (1.8, 2.2) if name == "Pareto" else (0.2, 1)
        yield scaling(
            f"648 unequal {name} risks",
            lambda family=family, span=span: ours(family, np.linspace(*span, 648)),
            lambda family=family, span=span: ours(family, np.linspace(*span, 65)),
        )
