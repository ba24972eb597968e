"""The search on many rows: nearest centres, the descent and the swaps."""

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
from core.search.breathing import BreathingDescent
from core.search.elkan import ElkanDescent
from core.search.frame import frame_of
from core.search.interface import Start
from core.search.ladder import improve
from core.search.nearest import Ranking, Ranks, nearest_centres
from core.search.rows import Rows
from core.search.splitting import split_rows
from core.search.starts import seeded_centres
from core.search.three_bounds import descend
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
    found = descend(Rows(X, weights), start, Budget(np.inf), Workers())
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
    ranks, discounts = Ranks.empty(99), rng.choice([0.5, 0.75, 1], n_clusters)
    Ranking(centres * unit, Workers()).write(X * unit, centres * unit, ranks, discounts=discounts)
    ranked, lengths = np.array(ranks[:2]), np.array(ranks[2:])
    distances, rows, lengths = cdist(X, centres), np.arange(99), lengths / unit
    slack = 1e-13 * (1 + apart)
    np.testing.assert_array_equal(ranked[0], (distances**2 * discounts).argmin(axis=1))
    assert (lengths[0] >= distances[rows, ranked[0]] - slack).all()
    assert (lengths[1] <= distances[rows, ranked[1]] + slack).all()
    distances[rows, ranked] = np.inf
    assert (lengths[2] <= distances.min(axis=1) + slack).all()


def test_halving_and_batches_of_seeds_find_distant_groups():
    X, truth = make_blobs(3200, centers=1e3 * np.indices((8, 8)).reshape(2, -1).T, random_state=0)
    rows, rng, budget = Rows(X, np.ones(3200)), np.random.default_rng(0), Budget(np.inf)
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


@pytest.mark.parametrize(("kind", "side"), [(BreathingDescent, 12), (ElkanDescent, 6)])
def test_moves_take_centres_across_the_plane(kind, side):
    grid = 20.0 * np.indices((side, side)).reshape(2, -1).T
    X, truth = make_blobs(20 * len(grid), centers=grid, random_state=0)
    budget, descent = Budget(np.inf), kind(frame_of(Rows(X, np.ones(len(X))), len(grid)), len(grid), Workers())
    start = descent.run([Start(np.vstack([grid[:-side], grid[:side] + 0.5]))], budget)
    found = descent.finish(improve(descent, start, 1, np.random.default_rng(0), budget), budget)
    assert start.cost > 5 * found.cost
    assert same_partition(found.labels, truth)


@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(2, 40), st.sampled_from([0, 2]))
def test_after_swaps_that_skip_far_clusters_no_single_move_lowers_the_cost(seed, d, n_clusters, spread):
    rng = np.random.default_rng(seed)
    frame = frame_of(Rows(rng.random((300, d)), rng.lognormal(0, spread, 300)), n_clusters)
    (X, weights), descent, budget = frame.rows, ElkanDescent(frame, n_clusters, Workers()), Budget(np.inf)
    found = descent.run([Start(frame.restore(X[rng.integers(10, size=n_clusters)]))], budget)
    for _ in range(2):
        masses, means = np.bincount(found.labels, weights), frame.rows.means(found.labels, n_clusters)
        squares, own = cdist(X, means, "sqeuclidean"), (np.arange(300), found.labels)
        assert found.cost == pytest.approx(weights @ squares[own])
        is_alone = np.bincount(found.labels)[found.labels] == 1
        saved = np.where(is_alone, 0, squares[own] / np.maximum(1 - weights / masses[found.labels], 1e-9))
        added = squares / (1 + weights[:, None] / masses)
        added[own] = np.inf
        assert (saved <= added.min(axis=1) * (1 + 1e-8)).all()
        found = descent.try_move(found, rng, budget)


def test_many_clusters_end_at_a_local_minimum():
    X = np.random.default_rng(0).random((3000, 4))
    model, plain = (RiemannianKMeans(150, effort=effort, tol=1, random_state=0).fit(X) for effort in (0.2, 0))
    np.testing.assert_array_equal(model.predict(X), model.labels_)
    assert model.inertia_ < 0.99 * plain.inertia_


def test_moves_on_the_ladder_lower_the_cost():
    X = np.random.default_rng(0).random((12_000, 3))
    first, model = (RiemannianKMeans(9, effort=effort, n_init=1, tol=1, random_state=0).fit(X) for effort in (0, 1))
    assert model.inertia_ < first.inertia_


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
