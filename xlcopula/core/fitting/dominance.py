"""Counts of the rows that lie below a row in every column, without comparing all pairs."""

from collections.abc import Sequence

import numpy as np

from xlcopula.core.fitting.ranks import Counts, Ranks

_WORDS_AT_ONCE = 2**20


def concordance(first: Ranks, second: Ranks) -> Counts:
    """For each row, the rows concordant with it less those discordant. It takes n log n."""
    both, heights, smaller = _sweep(first, second)
    discordant = np.empty_like(smaller)
    discordant[both.order] = np.arange(len(both)) + heights - 2 * smaller
    return len(both) - first.ties - second.ties + both.ties - 2 * discordant


def rows_up_to(ranks: Sequence[Ranks]) -> Counts:
    """For each row, the rows that exceed it in no column: n times the empirical copula."""
    if len(ranks) > 2:
        return within([each.order for each in ranks], [each.up_to for each in ranks])
    both, _, smaller = _sweep(*ranks)
    return smaller[both.up_to - 1] + 1


def within(orders: Sequence[Counts], limits: Sequence[Counts]) -> Counts:
    """For each i, how many rows are among the first `limits[j][i]` of `orders[j]` for every j.

    Sets of rows are held as bits, so 64 rows are compared at once.
    """
    rows, points = len(orders[0]), len(limits[0])
    steps = []
    for order, limit in zip(orders, limits, strict=True):
        reached = np.zeros(rows + 1, np.intp)
        reached[limit] = 1
        passed = np.cumsum(reached)
        joins = np.empty_like(order)
        joins[order] = passed[:-1]
        steps.append((joins, passed[limit] - 1))
    counts = np.zeros(points, np.intp)
    words = min(max(1, _WORDS_AT_ONCE // points), -(-rows // 64))
    for start in range(0, rows, 64 * words):
        block = np.arange(min(64 * words, rows - start))
        bits = np.uint64(1) << (block % 64).astype(np.uint64)
        common = np.full((points, words), ~np.uint64(0))
        for joins, chosen in steps:
            sets = np.zeros((points + 1, words), np.uint64)
            np.add.at(sets.reshape(-1), joins[start + block] * words + block // 64, bits)
            common &= np.bitwise_or.accumulate(sets, axis=0, out=sets)[chosen]
        counts += np.bitwise_count(common).sum(axis=1, dtype=np.intp)
    return counts


def _sweep(first: Ranks, second: Ranks) -> tuple[Ranks, Counts, Counts]:
    """Order the rows by the first column, then the second.

    In that order: each row's place by the second column, and the earlier rows placed below it.
    """
    rows = len(first)
    both = Ranks.of(first.below * rows + second.below)
    places = np.arange(rows)
    heights = np.empty_like(places)
    heights[np.argsort(second.below[both.order] * rows + places)] = places
    return both, heights, _earlier_and_smaller(heights)


def _earlier_and_smaller(permutation: Counts) -> Counts:
    """A radix sort from the top bit down, which counts the entries that each one passes."""
    places = np.arange(len(permutation))
    # The count rides in the upper half of each entry, so that one move carries both.
    entries = permutation.astype(np.int64)
    for bit in reversed(range((len(permutation) - 1).bit_length())):
        ones = (entries >> bit) & 1
        start = places & -(2 << bit)
        # Every earlier group is full, so half of its entries have this bit.
        ones_before = np.cumsum(ones) - ones - (start >> 1)
        zeros_before = places - start - ones_before
        target = np.where(ones, start + (1 << bit) + ones_before, start + zeros_before)
        entries[target] = entries + ((ones * zeros_before) << 32)
    return (entries >> 32)[permutation]
