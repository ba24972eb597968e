import csv
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.datasets import load_iris, make_blobs, make_circles
from sklearn.exceptions import ConvergenceWarning
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from threadpoolctl import threadpool_limits

from core import RiemannianKMeans, certify
from data_prep.mixture import mixture
from data_prep.standard import read_instance
from tests.core.oracles import all_partitions
from tests.helpers import direct_cost, same_partition

IRIS = load_iris().data


def fit(X, n_clusters, **options):
    return RiemannianKMeans(n_clusters, random_state=0, **options).fit(X)


@given(st.integers(0, 10_000), st.integers(4, 8), st.integers(1, 10), st.integers(2, 3))
def test_tiny_problems_reach_the_brute_force_optimum(seed, n, d, n_clusters):
    X = np.random.default_rng(seed).standard_normal((n, d))
    model, optimum = fit(X, n_clusters), all_partitions(X, n_clusters)[1][0]
    assert model.inertia_ == pytest.approx(optimum, rel=1e-10)
    assert model.lower_bound_ <= optimum


@pytest.mark.parametrize("n_clusters", [3, 7])
def test_labels_centres_cost_and_predictions_agree(n_clusters):
    original = IRIS.copy()
    model = fit(original, n_clusters)
    np.testing.assert_array_equal(original, IRIS)
    np.testing.assert_array_equal(model.labels_, model.predict(IRIS))
    np.testing.assert_allclose(model.cluster_centers_, pd.DataFrame(IRIS).groupby(model.labels_).mean())
    assert model.inertia_ == pytest.approx(direct_cost(IRIS, model.labels_), rel=1e-12)
    assert model.score(IRIS) == pytest.approx(-model.inertia_)
    assert model.gap_ == pytest.approx(1 - model.lower_bound_ / model.inertia_)
    assert model.certified_
    assert certify(IRIS, model.labels_, prices=model.prices_).optimal


def test_no_single_move_lowers_the_cost():
    X = np.random.default_rng(0).standard_normal((70, 3))
    labels = fit(X, 5, effort=0, n_init=1).labels_
    moves = [np.where(np.arange(70) == row, cluster, labels) for row in range(70) for cluster in range(5)]
    assert min(direct_cost(X, moved) for moved in moves) == pytest.approx(direct_cost(X, labels), rel=1e-12)


def test_a_relaxation_on_a_sample_leads_to_a_proof_on_all_rows(capsys):
    data = mixture(n=30_000, gamma=2.0)
    model = fit(data.features, 4, init="relaxation", n_init=1, verbose=1)
    assert model.certified_
    assert same_partition(model.labels_, data.labels)
    assert model.inertia_ == pytest.approx(direct_cost(data.features, data.labels), rel=1e-12)
    *stages, last = capsys.readouterr().out.splitlines()
    assert any("relaxation at rank 5" in stage for stage in stages)
    assert "proved optimal" in last


def test_a_tiny_far_cluster_that_samples_miss_is_found():
    X = np.random.default_rng(0).standard_normal((60_000, 2))
    X[:30_000] += 8
    X[12_345] = 3000
    assert sorted(np.bincount(fit(X, 3).labels_))[0] == 1


def test_fewer_distinct_rows_than_clusters():
    X = np.repeat([[0.1, 0.2], [3.0, 4.0]], 20, axis=0)
    with pytest.warns(ConvergenceWarning, match="only 2 distinct"):
        model = fit(X, 4)
    assert model.cluster_centers_.shape == (4, 2)
    assert np.isfinite(model.cluster_centers_).all()
    assert (model.inertia_, model.certified_) == (0, True)
    np.testing.assert_array_equal(model.labels_, model.predict(X))


def test_extreme_shapes():
    rng = np.random.default_rng(0)
    X = rng.standard_normal((9, 40))
    assert fit(X, 1).inertia_ == pytest.approx(9 * X.var(axis=0).sum())
    assert fit(X, 1).certified_
    assert fit(X, 9).labels_.tolist() == list(range(9))
    assert fit(X, 8).inertia_ == pytest.approx(np.partition(np.square(X[:, None] - X).sum(axis=2).ravel(), 9)[9] / 2)
    padded = np.repeat(np.column_stack([IRIS, np.full(150, 1e6)]), 2, axis=0)
    assert fit(padded, 3).inertia_ == pytest.approx(2 * fit(IRIS, 3).inertia_)
    with pytest.raises(ValueError, match="n_clusters=10 is more than"):
        fit(X, 10)


@pytest.mark.parametrize(
    "change",
    [
        lambda X: X + 1e9,
        lambda X: X * 1e-150,
        lambda X: X * 1e150,
        lambda X: (X + 1e4).astype(np.float32),
        np.asfortranarray,
    ],
)
def test_offset_unit_and_precision_do_not_change_the_partition(change):
    expected, X = fit(IRIS, 4), change(IRIS)
    model = fit(X, 4)
    np.testing.assert_array_equal(model.labels_, expected.labels_)
    np.testing.assert_array_equal(model.predict(X), expected.labels_)
    assert model.inertia_ == pytest.approx(direct_cost(X, model.labels_), rel=1e-9, abs=0)


def test_one_or_two_threads_give_the_same_labels():
    X, labels = make_blobs(9000, 3, centers=12, cluster_std=3, random_state=0)[0], []
    for threads in (1, 2):
        with threadpool_limits(threads):
            labels.append(fit(X, 9, effort=0.2).labels_)
    np.testing.assert_array_equal(*labels)


@pytest.mark.parametrize("fill", [1e20, 9.97e36, -1e200])
@pytest.mark.parametrize("cells", [np.s_[0], np.s_[0, 1], np.s_[:100, 2]])
def test_a_fill_value_does_not_swallow_the_other_rows(fill, cells):
    X, truth = make_blobs(301, 3, centers=[[0, 0, 0], [9, 0, 0], [0, 9, 0]], cluster_std=0.5, random_state=0)
    X[cells] = fill
    truth += 3 * (fill == X).any(axis=1)
    model = fit(X, len(set(truth)))
    assert same_partition(model.labels_, truth)
    assert model.inertia_ == pytest.approx(direct_cost(X, truth))
    assert model.score(X) == pytest.approx(-model.inertia_)
    np.testing.assert_array_equal(model.predict(X), model.labels_)
    np.testing.assert_array_equal(model.transform(X).argmin(axis=1), model.labels_)


def test_whole_numbers_beyond_the_reach_of_doubles_are_clustered_and_predicted():
    X = np.array([[0], [1], [100], [101]]) + 17 * 10**17
    model = fit(X, 2)
    assert (model.labels_.tolist(), model.inertia_, model.certified_) == ([0, 0, 1, 1], 1, True)
    assert model.predict(X[:2] + np.array([[40], [60]])).tolist() == [0, 1]
    with pytest.raises(ValueError, match="beyond the range of floating point"):
        fit(IRIS * 1e160, 3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("init", ["auto", "relaxation"])
def test_many_equal_rows_and_a_few_others_raise_no_warning(init):
    X = np.vstack([np.zeros((100_000, 2)), np.random.default_rng(0).standard_normal((12, 2))])
    assert len(set(fit(X, 8, init=init).labels_)) == 8


def test_work_past_a_limit_is_refused(monkeypatch):
    monkeypatch.setattr("core.runtime.limits.memory_limit", lambda: 1000)
    with pytest.raises(ValueError, match="Fit a sample"):
        fit(IRIS, 3)


def test_pipelines_names_and_pickling():
    frame = pd.DataFrame(IRIS, columns=list("abcd"))
    pipeline = (
        make_pipeline(StandardScaler(), RiemannianKMeans(2, random_state=0)).set_output(transform="pandas").fit(frame)
    )
    assert pipeline[-1].feature_names_in_.tolist() == list("abcd")
    assert pipeline.transform(frame).columns.tolist() == ["riemanniankmeans0", "riemanniankmeans1"]
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(pipeline)).predict(frame), pipeline[-1].labels_)


def test_a_kernel_separates_circles_and_predicts_new_rows():
    X, truth = make_circles(600, noise=0.05, factor=0.3, random_state=0)
    model = fit(X[:400], 2, kernel="rbf", gamma=3)
    assert same_partition(model.predict(X), truth)


def test_the_dense_certificate_tightens_the_gap():
    assert fit(IRIS[::2], 3, certificate="sdp", effort=0).gap_ < 0.9 * fit(IRIS[::2], 3, effort=0).gap_


@pytest.mark.slow
def test_known_optima_are_reached_and_never_undercut(shared_data):
    folder, missed = shared_data / "kmeans-instances", []
    with (folder / "reference.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["status"] == "optimal"]
    for row in rows:
        X, n_clusters, optimum = read_instance(folder / row["file"]), int(row["n_clusters"]), float(row["cost"])
        model, other = fit(X, n_clusters), KMeans(n_clusters, n_init=1, random_state=0).fit(X)
        proof = certify(X, other.labels_, effort=0.1)
        assert max(model.lower_bound_, proof.lower_bound) <= optimum * (1 + 1e-5)
        assert model.inertia_ >= optimum * (1 - 1e-5)
        assert not proof.optimal or proof.cost <= optimum * (1 + 1e-5)
        if model.inertia_ > optimum * (1 + 1e-4):
            assert not model.certified_
            missed.append(row)
    assert len(missed) <= 1


def test_few_sparse_rows_get_the_dense_bounds_and_empty_columns_cost_only_their_centres():
    rows, columns = np.indices(IRIS.shape).reshape(2, -1)
    X = sparse.csr_array((IRIS.ravel(), (rows, 1000 * columns)), shape=(150, 2**20))
    fit(X, 3).transform(X)
    tracemalloc.start()
    model = fit(X, 3)
    labels, distances = model.predict(X), model.transform(X[:, ::-1])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2.2 * model.cluster_centers_.nbytes
    assert model.certified_ and certify(X, labels).optimal
    np.testing.assert_array_equal(labels, fit(IRIS, 3).labels_)
    lengths = np.square(IRIS).sum(axis=1)[:, None] + np.square(model.cluster_centers_).sum(axis=1)
    np.testing.assert_allclose(distances**2, lengths)  # They have no column in common.


def test_no_bound_is_sought_without_a_certificate_and_no_tol_changes_the_search():
    X = np.random.default_rng(0).standard_normal((300, 40))
    plain = fit(X, 5, certificate="none")
    assert (plain.lower_bound_, plain.gap_, plain.certified_) == (0, 1, False)
    for tol in (0.5, 1):
        np.testing.assert_array_equal(fit(X, 5, tol=tol).labels_, plain.labels_)
    far_apart = make_blobs(90, centers=100 * np.eye(3), random_state=0)[0]
    assert fit(far_apart, 3, tol=1).certified_
    assert not fit(far_apart, 3, certificate="none").certified_


def test_predict_keeps_limits_on_the_weights_of_new_rows():
    model, weights = fit(IRIS, 3, certificate="none"), np.linspace(1, 2, 150)
    assert np.bincount(model.predict(IRIS, sample_weight=weights), weights).max() > 80
    assert np.bincount(model.predict(IRIS, sample_weight=weights, size_max=80), weights).max() <= 80
    with pytest.raises(ValueError, match="a value for each of the 150 rows"):
        model.predict(IRIS, sample_weight=weights[1:])
