"""The search on many rows: nearest centres, the descent and the swaps."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs

from core import RiemannianKMeans
from core.runtime.budget import Budget
from core.runtime.threads import Workers
from core.search.large import descend_all
from core.search.nearest import nearest_centres
from core.search.regions import improve_regions
from tests.helpers import direct_cost


@given(
    st.integers(0, 10**6),
    st.tuples(st.integers(1, 600), st.integers(1, 20), st.integers(1, 9)),
    st.sampled_from([np.float32, np.float64]),
    st.sampled_from([0.0, 1e4]),
    st.booleans(),
)
def test_the_nearest_centre_is_that_of_direct_differences(seed, shape, dtype, offset, on_grid):
    rng, (n, d, n_clusters) = np.random.default_rng(seed), shape
    X, centres = (rng.standard_normal((count, d)) for count in (n, n_clusters))
    X, centres = (np.round(X), np.round(centres)) if on_grid else (X, centres)
    X, centres = (X + offset).astype(dtype), centres + offset
    np.testing.assert_array_equal(nearest_centres(X, centres), cdist(X, centres, "sqeuclidean").argmin(axis=1))


@given(st.integers(0, 10**6), st.integers(1, 6), st.integers(2, 30))
def test_the_descent_on_many_rows_ends_at_nearest_centres_that_are_the_means(seed, d, n_clusters):
    rng = np.random.default_rng(seed)
    X, weights = rng.standard_normal((700, d)), rng.random(700) + 0.1
    start = X[rng.integers(10, size=n_clusters)]  # Some twice, so that clusters begin empty.
    found = descend_all(X, weights, start, Budget(np.inf), Workers())
    means = [np.average(X[found.labels == k], 0, weights[found.labels == k]) for k in range(n_clusters)]
    np.testing.assert_allclose(found.centres, means, atol=1e-12)
    np.testing.assert_array_equal(found.labels, cdist(X, means).argmin(axis=1))
    assert found.cost == pytest.approx(weights @ cdist(X, means, "sqeuclidean").min(axis=1))


def test_swaps_in_regions_move_centres_across_the_plane():
    grid = 20.0 * np.indices((6, 6)).reshape(2, -1).T
    X, truth = make_blobs(1080, centers=grid, random_state=0)
    budget, weights = Budget(np.inf), np.ones(1080)
    start = descend_all(X, weights, np.vstack([grid[:30], grid[:6] + 0.5]), budget, Workers())
    found = improve_regions(X, weights, start, 100, np.random.default_rng(0), budget, Workers())
    assert start.cost > 10 * found.cost == pytest.approx(10 * direct_cost(X, truth))


def test_swaps_on_further_samples_only_lower_the_cost(capsys):
    X = np.random.default_rng(0).random((12_000, 3))
    first = RiemannianKMeans(9, effort=0, n_init=1, tol=1, random_state=0).fit(X)
    model = RiemannianKMeans(9, tol=1, random_state=0, verbose=True).fit(X)
    costs = [float(cost) for cost in re.findall(r"cost ([\d.]+)", capsys.readouterr().out)]
    assert costs == sorted(costs, reverse=True)
    assert model.inertia_ == pytest.approx(costs[-1]) and model.inertia_ < first.inertia_
