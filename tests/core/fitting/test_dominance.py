import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tests.core.fitting.samples import claims
from xlcopula.core.fitting import dominance
from xlcopula.core.fitting.association import kendall_influence
from xlcopula.core.fitting.ranks import Ranks, column_ranks


@st.composite
def tables(draw, columns):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    levels = draw(st.sampled_from([2, 5, 30, 10**9]))
    return rng.integers(levels, size=(draw(st.integers(2, 200)), columns)).astype(float)


@given(tables(1))
def test_ranks_are_averaged_over_ties(data):
    assert (Ranks.of(data[:, 0]).doubled == 2 * stats.rankdata(data[:, 0])).all()


@given(tables(2))
def test_concordance_matches_all_pairs(data):
    signs = np.sign(data[:, None] - data).prod(axis=2)
    assert (dominance.concordance(*column_ranks(data)) == signs.sum(axis=1)).all()


@given(st.integers(2, 4).flatmap(tables))
def test_empirical_copula_matches_all_pairs(data):
    expected = (data <= data[:, None]).all(axis=2).sum(axis=1)
    assert (dominance.rows_up_to(column_ranks(data)) == expected).all()


def test_counting_in_blocks_changes_nothing(monkeypatch):
    ranks = column_ranks(claims("gumbel(2)", 300, 3))
    whole = dominance.rows_up_to(ranks)
    monkeypatch.setattr(dominance, "_WORDS_AT_ONCE", 600)
    assert (dominance.rows_up_to(ranks) == whole).all()


def test_imposed_ties_follow_the_new_order():
    ranks = Ranks.of(np.array([0.0, 0, 0, 4, 9])).imposed_on(np.array([0.9, 0.1, 0.7, 0.3, 0.2]))
    assert (ranks.doubled / 2).tolist() == [5, 2, 4, 2, 2]


def test_influence_on_tau_b_matches_the_jackknife():
    data = claims("clayton(2)", 200).round(0)
    left_out = np.array([stats.kendalltau(*np.delete(data, row, 0).T)[0] for row in range(200)])
    jackknife = 199 * (left_out.mean() - left_out)
    assert kendall_influence(*column_ranks(data)) == pytest.approx(jackknife, abs=0.05)
