"""The one loop of the search, and what its rungs may spend."""

import numpy as np
import pytest
from sklearn.datasets import make_blobs

from core.estimator.seeding import Seeding
from core.internal import search_without
from core.rows.source import Source
from core.runtime.budget import Budget
from core.search import ladder
from core.search.datasets import open_dataset
from core.search.descents import Unconstrained
from core.search.interface import Search
from tests.helpers import direct_cost

NOISE = np.random.default_rng(0).random((1500, 2))


def climbed(X, n_clusters, monkeypatch, effort):
    """The rows, the quota and the work spent on moves of each rung."""
    rungs, improve = [], ladder.improve

    def counting(descent, best, effort, rng, budget):
        before = budget.spent
        best = improve(descent, best, effort, rng, budget)
        rungs.append((len(best.labels), effort * descent.quota, budget.spent - before))
        return best

    search = Search(n_clusters, Unconstrained(), effort, Seeding("auto", 1))
    with monkeypatch.context() as patch:
        patch.setattr(ladder, "improve", counting)
        ladder.climb(open_dataset(Source(X, None), n_clusters, None), search, np.random.default_rng(0), Budget(np.inf))
    return np.array(rungs).T


def test_rungs_grow_fourfold_and_more_rows_never_get_a_smaller_quota(monkeypatch):
    X, quotas = np.random.default_rng(0).random((80_000, 8)), []
    for n_rows in (1000, 4000, 4100, 10_000, 20_000, 40_000, 80_000):
        sizes, quota, _ = climbed(X[:n_rows], 16, monkeypatch, effort=0.01)
        quotas.append(quota.sum())
    assert sizes == pytest.approx([2000, 8000, 32_000, 80_000], rel=0.1)
    assert quotas == sorted(quotas)


def test_moves_stop_once_they_gain_nothing(monkeypatch):
    X = make_blobs(300, centers=100 * np.eye(3), random_state=0)[0]
    _, quota, spent = climbed(X, 3, monkeypatch, effort=1)
    assert 0 < spent.sum() < quota.sum() / 2


def test_the_ablation_switches_a_mechanism_off_and_names_those_that_are_gone():
    whole = search_without(NOISE, 20, None, 0)
    assert direct_cost(NOISE, search_without(NOISE, 20, "swaps", 0)) > direct_cost(NOISE, whole)
    for name in ("regions", "further_samples"):
        with pytest.warns(UserWarning, match="further_samples and regions are gone"):
            np.testing.assert_array_equal(search_without(NOISE, 20, name, 0), whole)
    for name in ("merged_seeds", "second_look", "more_starts", "breathing"):
        assert len(set(search_without(NOISE[:100], 3, name, 0))) == 3
    with pytest.raises(ValueError, match="one of merged_seeds"):
        search_without(NOISE, 20, "luck", 0)
