"""The estimator in the place of scikit-learn's `KMeans`: its arguments, weights, sparse rows and old pickles."""

import re
import signal
import threading
import tracemalloc

import numpy as np
import pytest
import sklearn
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.datasets import load_iris, make_blobs
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from core import RiemannianKMeans
from core.rows.duplicates import merge_equal_rows
from core.runtime.budget import Budget
from core.runtime.threads import Workers
from core.search.candidate import Candidate
from core.search.large import descend_all
from core.search.nearest import nearest_centres
from core.search.regions import improve_regions
from tests.core.oracles import all_partitions
from tests.helpers import direct_cost

IRIS = load_iris().data

# These shuffle the weighted rows and compare the clusters' numbers, which follow the order of the rows.
# `KMeans` is excused from them too. They pass with numbering="centers".
NUMBERED_BY_ROWS = [f"check_sample_weight_equivalence_on_{kind}_data" for kind in ("dense", "sparse")]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("options", "failing"),
    [({"numbering": "centers"}, []), ({}, NUMBERED_BY_ROWS), ({"kernel": "rbf", "n_clusters": 3}, NUMBERED_BY_ROWS)],
)
def test_scikit_learns_checks(options, failing):
    outcomes = estimator_checks.check_estimator(RiemannianKMeans(effort=0.1, **options), on_fail=None)
    names = {entry["check_name"] for entry in outcomes if entry["status"] == "passed"}
    assert {"check_estimator_sparse_array", "check_sample_weights_shape", "check_clustering"} <= names
    assert [entry["check_name"] for entry in outcomes if entry["status"] == "failed"] == failing


@pytest.mark.parametrize("name", NUMBERED_BY_ROWS)
def test_scikit_learns_checks_of_weights_pass_with_sorted_centres(name):
    if not hasattr(estimator_checks, name):
        pytest.skip("this scikit-learn lacks the check")
    model = RiemannianKMeans(effort=0.2, numbering="centers")
    assert getattr(estimator_checks, name)("RiemannianKMeans", model) is None


def test_every_argument_of_kmeans_is_taken():
    model = RiemannianKMeans(**KMeans(3, init="random", n_init=10, copy_x=False, algorithm="elkan").get_params())
    assert model.fit(IRIS).inertia_ == pytest.approx(78.851441426)
    assert 0 < model.gap_ <= model.tol


@pytest.mark.parametrize("container", [np.array, sparse.csr_array])
def test_given_centres_keep_their_numbers_and_are_never_bettered_by_kmeans(container):
    centres = IRIS[[120, 0, 60]]
    theirs = KMeans(3, init=centres).fit(IRIS)
    for init in (centres, lambda X, n_clusters, random_state: centres):
        model = RiemannianKMeans(3, init=init, effort=0).fit(container(IRIS))
        assert model.labels_[[120, 0, 60]].tolist() == [0, 1, 2]
        assert model.inertia_ <= theirs.inertia_ * (1 + 1e-12)
    with pytest.warns(RuntimeWarning, match="one start and not 5"):
        RiemannianKMeans(3, init=centres, n_init=5, effort=0).fit(container(IRIS))
    with pytest.raises(ValueError, match=r"shape \(2, 4\), but needs 3 rows"):
        RiemannianKMeans(3, init=centres[:2]).fit(container(IRIS))


@given(st.integers(0, 10**6), st.integers(1, 5), st.sampled_from([np.array, sparse.csr_array]))
def test_tiny_weighted_problems_reach_the_brute_force_optimum(seed, d, container):
    rng = np.random.default_rng(seed)
    X, weights = rng.standard_normal((8, d)), np.exp(2 * rng.standard_normal(8))
    weights[0], X[1, 0] = 0, 0
    model = RiemannianKMeans(3, effort=0.1, random_state=0).fit(container(X), sample_weight=weights)
    optimum = all_partitions(X[1:], 3, weights[1:])[1][0]
    assert model.lower_bound_ <= optimum == pytest.approx(model.inertia_, rel=1e-9)
    assert model.score(container(X), sample_weight=weights) == pytest.approx(-optimum)
    np.testing.assert_array_equal(model.predict(container(X)), model.labels_)


@pytest.mark.parametrize("container", [np.array, sparse.csr_array])
@pytest.mark.parametrize("init", ["auto", "relaxation", "random"])
def test_whole_weights_equal_repeated_rows(init, container):
    rng = np.random.default_rng(0)
    X, weights = rng.standard_normal((200, 12)), rng.integers(0, 4, 200)
    model = RiemannianKMeans(6, init=init, n_init=1, effort=0, random_state=0)
    labels = model.fit_predict(container(X), sample_weight=weights)
    weighted = (model.inertia_, model.lower_bound_)
    np.testing.assert_array_equal(model.fit_predict(container(X.repeat(weights, axis=0))), labels.repeat(weights))
    assert (model.inertia_, model.lower_bound_) == weighted


def test_weights_are_routed_through_a_pipeline():
    weights = np.r_[np.ones(100), np.zeros(50)]
    with sklearn.config_context(enable_metadata_routing=True):
        model = (
            RiemannianKMeans(2, random_state=0)
            .set_fit_request(sample_weight=True)
            .set_score_request(sample_weight=True)
        )
        pipeline = make_pipeline(
            StandardScaler(with_mean=False, with_std=False).set_fit_request(sample_weight=False), model
        )
        assert pipeline.fit_transform(IRIS, sample_weight=weights).shape == (150, 2)
        alone = RiemannianKMeans(2, random_state=0).fit(IRIS[:100])
        assert pipeline.score(IRIS, sample_weight=weights) == pytest.approx(-alone.inertia_)


@pytest.mark.parametrize("index_type", [np.int32, np.int64])
def test_sparse_rows_stay_sparse_and_get_a_bound(index_type):
    rng, topics = np.random.default_rng(0), np.arange(600) % 3
    columns = np.column_stack([5 * topics[:, None] + np.arange(5), rng.integers(15, 20_000, (600, 10))]).ravel()
    X = sparse.csr_array((1 + rng.random(9000), (np.arange(9000) // 15, columns)), shape=(600, 20_000))
    X.indices, X.indptr = X.indices.astype(index_type), X.indptr.astype(index_type)
    model = RiemannianKMeans(3, effort=0.1, random_state=0).fit(X)  # Compiles.
    tracemalloc.start()
    labels, distances = model.fit_predict(X), model.transform(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 600 * 20_000 / 5
    np.testing.assert_array_equal(labels, topics)
    assert np.square(distances.min(axis=1)).sum() == pytest.approx(model.inertia_)
    assert 0 < model.gap_ < 0.05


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


def test_predict_needs_no_memory_for_rows_times_clusters():
    X = np.random.default_rng(0).random((20_000, 3))
    model = RiemannianKMeans(200, effort=0, n_init=1, random_state=0).fit(X[:1000])
    model.predict(X)
    tracemalloc.start()
    model.predict(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 20_000 * 200 / 15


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


def test_the_clock_stops_every_stage_and_leaves_a_whole_result():
    X = np.random.default_rng(0).standard_normal((6000, 3))
    model = RiemannianKMeans(30, effort=1e4, max_time=0.3, random_state=0).fit(X)  # Hours, without the clock.
    assert model.inertia_ == pytest.approx(direct_cost(X, model.labels_))
    assert len(set(model.labels_)) == 30
    assert model.lower_bound_ < model.inertia_


def test_ctrl_c_stops_the_swaps_on_every_thread(monkeypatch):
    try_swaps, threads = Candidate.try_swaps, threading.active_count()

    def interrupted(self, *arguments):
        if threading.current_thread() is threading.main_thread():
            signal.raise_signal(signal.SIGINT)
        try_swaps(self, *arguments)

    monkeypatch.setattr(Candidate, "try_swaps", interrupted)
    with pytest.raises(KeyboardInterrupt):
        RiemannianKMeans(10, effort=1e6).fit(np.random.default_rng(0).standard_normal((2000, 5)))  # Else for days.
    assert threading.active_count() <= threads


def test_ctrl_c_inside_a_kernel_is_a_keyboard_interrupt():
    X, weights = np.random.default_rng(0).random((300_000, 2)), np.ones(300_000)
    merge_equal_rows(X[:9], weights[:9])
    for _ in range(3):
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.02, signal.raise_signal, [signal.SIGINT]).start()
            for _ in range(5000):
                merge_equal_rows(X, weights)


def test_swaps_on_further_samples_only_lower_the_cost(capsys):
    X = np.random.default_rng(0).random((12_000, 3))
    first = RiemannianKMeans(9, effort=0, n_init=1, tol=1, random_state=0).fit(X)
    model = RiemannianKMeans(9, tol=1, random_state=0, verbose=True).fit(X)
    costs = [float(cost) for cost in re.findall(r"cost ([\d.]+)", capsys.readouterr().out)]
    assert costs == sorted(costs, reverse=True)
    assert model.inertia_ == pytest.approx(costs[-1]) and model.inertia_ < first.inertia_
