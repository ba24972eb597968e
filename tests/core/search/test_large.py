"""The search on many rows: nearest centres, the descent and the swaps."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import fcluster, ward
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs

from core import RiemannianKMeans
from core.rows.ward import merged_by_ward
from core.runtime.budget import Budget
from core.runtime.threads import Workers
from core.search.breathing import breathe
from core.search.drawing import Weighted
from core.search.large import descend_all
from core.search.nearest import Ranking, nearest_centres
from core.search.regions import improve_regions
from core.search.splitting import split_rows
from core.search.starts import seeded_centres
from tests.helpers import direct_cost, same_partition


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


@given(
    st.integers(0, 10**6),
    st.sampled_from([3, 40, 300]),
    st.sampled_from([0, 1e3, 1e9]),
    st.sampled_from([1, 1e-200, 1e200]),
)
def test_the_rankings_distances_are_bounds(seed, n_clusters, apart, unit):
    rng = np.random.default_rng(seed)
    X, centres = (
        rng.standard_normal((count, 5)) + apart * rng.integers(2, size=(count, 1)) for count in (99, n_clusters)
    )
    ranked, lengths, discounts = np.empty((2, 99), np.intp), np.empty((3, 99)), rng.choice([0.5, 0.75, 1], n_clusters)
    Ranking(centres * unit, Workers()).write(X * unit, centres * unit, ranked, lengths, discounts=discounts)
    distances, rows, lengths = cdist(X, centres), np.arange(99), lengths / unit
    slack = 1e-13 * (1 + apart)
    np.testing.assert_array_equal(ranked[0], (distances**2 * discounts).argmin(axis=1))
    assert (lengths[0] >= distances[rows, ranked[0]] - slack).all()
    assert (lengths[1] <= distances[rows, ranked[1]] + slack).all()
    distances[rows, ranked] = np.inf
    assert (lengths[2] <= distances.min(axis=1) + slack).all()


def test_halving_and_batches_of_seeds_find_distant_groups():
    X, truth = make_blobs(3200, centers=1e3 * np.indices((8, 8)).reshape(2, -1).T, random_state=0)
    rows, rng, budget = Weighted(X, np.ones(3200)), np.random.default_rng(0), Budget(np.inf)
    assert len(set(zip(split_rows(*rows, 128, rng, budget), truth, strict=True))) == 128  # No group spans two.
    assert len(set(truth[cdist(seeded_centres(rows, 80, rng, budget), X).argmin(axis=1)])) == 64
    assert len(set(split_rows(X[:5].repeat(4, axis=0).round(), np.ones(20), 9, rng, budget))) >= 5


@pytest.mark.parametrize("seed", range(5))
def test_mergers_cost_about_what_wards_rule_does(seed):
    X = np.random.default_rng(seed).standard_normal((200, 3))
    centres = merged_by_ward(X.copy(), np.ones(200), 100)
    assert len(centres) == 100
    assert cdist(X, centres, "sqeuclidean").min(axis=1).sum() <= 1.05 * direct_cost(
        X, fcluster(ward(X), 100, "maxclust")
    )


def test_breathing_moves_many_centres_at_once():
    grid = 20.0 * np.indices((12, 12)).reshape(2, -1).T
    X, truth = make_blobs(2880, centers=grid, random_state=0)
    budget, weights = Budget(1.0), np.ones(2880)
    start = descend_all(X, weights, np.vstack([grid[:124], grid[:20] + 0.5]), budget, Workers())
    assert same_partition(breathe(X, weights, start, np.random.default_rng(0), budget, Workers()).labels, truth)


def test_many_clusters_end_at_a_local_minimum():
    X = np.random.default_rng(0).random((3000, 4))
    model, plain = (RiemannianKMeans(150, effort=effort, tol=1, random_state=0).fit(X) for effort in (0.2, 0))
    np.testing.assert_array_equal(model.predict(X), model.labels_)
    assert model.inertia_ < 0.99 * plain.inertia_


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


@given(
    st.integers(0, 10**6),
    st.tuples(st.sampled_from([1, 2, 7, 24]), st.sampled_from([1, 2, 9, 70])),
    st.sampled_from([np.float32, np.float64]),
    st.sampled_from(["plain", "grid", "near ties", "far groups", "far centre", "far row"]),
    st.sampled_from([1.0, 2.0**-60, 2.0**60]),
)
def test_many_narrow_rows_get_the_labels_of_direct_differences(seed, shape, dtype, kind, unit):
    rng, (d, n_clusters) = np.random.default_rng(seed), shape
    X, centres = (rng.standard_normal((count, d)) for count in (1100, n_clusters))
    if kind == "grid":
        X, centres = np.round(X), np.round(centres)
    elif kind == "near ties":
        X = centres[rng.integers(n_clusters, size=(2, len(X)))].mean(axis=0) + 1e-8 * X
    elif kind == "far groups":
        X, centres = (points + 1e4 * rng.integers(2, size=(len(points), 1)) for points in (X, centres))
    elif kind == "far centre":
        centres[0] = 1e25
    elif kind == "far row":
        X[0] *= 1e6
    X, centres = (X * unit).astype(dtype), centres * unit
    distances, labels = cdist(X, centres, "sqeuclidean"), nearest_centres(X, centres)
    np.testing.assert_allclose(distances[np.arange(len(X)), labels], distances.min(axis=1), rtol=1e-14)
    if kind == "grid":
        np.testing.assert_array_equal(labels, distances.argmin(axis=1))
