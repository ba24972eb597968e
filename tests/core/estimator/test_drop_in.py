"""The estimator in the place of scikit-learn's `KMeans`: its arguments, weights, sparse rows and old pickles."""

import tracemalloc

import numpy as np
import pytest
import sklearn
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.datasets import load_iris
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from core import RiemannianKMeans
from tests.core.oracles import all_partitions

pytestmark = pytest.mark.usefixtures("sparse_rows_stay_sparse")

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


def test_predict_needs_no_memory_for_rows_times_clusters():
    X = np.random.default_rng(0).random((20_000, 3))
    model = RiemannianKMeans(200, effort=0, n_init=1, random_state=0).fit(X[:1000])
    model.predict(X)
    tracemalloc.start()
    model.predict(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 20_000 * 200 / 15
