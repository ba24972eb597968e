"""Size limits: the assignment against a linear program, and the search and the bound against enumeration."""

import pickle
import tracemalloc
from itertools import product

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial.distance import cdist
from sklearn.datasets import load_iris, make_blobs

from core import RiemannianKMeans, certify
from core.bounds.semidefinite.proof import Masses, pair_costs, proved_bound
from core.runtime.budget import Budget
from core.runtime.threads import Workers
from core.sizes.assignment import Assigner
from core.sizes.limits import Limits
from data_prep.balanced import read_balanced
from tests.helpers import direct_cost

IRIS = load_iris().data
IRIS_IN_FIFTIES = 81.2778  # The optimum, by the exact solver cc-sos-sdp.


def cheapest_transport(costs, weights, low, high):
    n_rows, n_clusters = costs.shape
    by_row, by_cluster = np.kron(np.eye(n_rows), np.ones(n_clusters)), np.kron(np.ones(n_rows), np.eye(n_clusters))
    return linprog(costs.ravel(), np.vstack([by_cluster, -by_cluster]), np.r_[high, -low], by_row, weights).fun


def partitions_within(X, weights, low, high):
    """Every numbered partition that keeps the limits and leaves no cluster empty, with its cost, cheapest first."""
    labels = np.array(list(product(range(len(low)), repeat=len(X))))
    members = (labels[:, None] == np.arange(len(low))[:, None]) * weights
    masses = members.sum(axis=2)
    is_kept = ((masses > 0) & (masses >= low) & (masses <= high)).all(axis=1)
    costs = (((members[is_kept] @ cdist(X, X, "sqeuclidean")) * members[is_kept]).sum(axis=2) / masses[is_kept]).sum(1)
    return labels[is_kept][costs.argsort()], np.sort(costs) / 2


def small_case(seed):
    """Eight rows at any scale, maybe with copies and weights, and limits around a partition that is drawn at random."""
    rng = np.random.default_rng(seed)
    n_clusters, scale = rng.integers(2, 4), [1e-6, 1.0, 1e12][seed % 3]
    X = rng.standard_normal((8, 2)) * rng.lognormal(size=(8, 1))
    X[: 5 * (seed % 4 == 0)] = X[0]
    weights = [np.ones(8), np.ones(8), rng.integers(1, 5, 8).astype(float), rng.lognormal(size=8), np.full(8, 0.25)][
        seed % 5
    ]
    masses = np.bincount(rng.permutation(8) % n_clusters, weights)
    if seed % 7 < 2:
        low, high = 0.9 * masses, 1.1 * masses
    else:
        low, high = np.full(n_clusters, 0.99 * masses.min() * (seed % 7 > 2)), np.full(n_clusters, 1.01 * masses.max())
    return (X + 100 * (seed % 2)) * scale, weights, low, high


@pytest.mark.parametrize("seed", range(48))
def test_the_assignment_is_that_of_a_linear_program(seed, monkeypatch):
    monkeypatch.setattr("core.sizes.assignment._MOST_STORED", 2**20 * (seed % 2))
    rng = np.random.default_rng(seed)
    n_rows, n_clusters = rng.integers(10, 150), rng.integers(2, 9)
    X = rng.standard_normal((n_rows, 2)).round(0 if seed % 3 == 0 else 9)  # Whole numbers make ties.
    centres = rng.standard_normal((n_clusters, 2)) * (30 if seed % 5 == 0 else 1)
    weights = np.ceil(256 * rng.lognormal(size=n_rows)) / 256 if seed % 4 > 1 else np.ones(n_rows)  # Whole units.
    masses = np.bincount(rng.integers(n_clusters, size=n_rows), weights, n_clusters)
    low, high = np.maximum(masses - rng.integers(3, size=n_clusters), 0), masses + rng.integers(3, size=n_clusters)
    guess = rng.standard_normal(n_clusters + 1) * (seed % 7 < 3)

    assigner = Assigner(X, weights, Limits(low, high), Budget(np.inf), Workers())
    plan = assigner.assign(centres, guess, np.zeros(n_rows, np.intp))
    rows, costs = np.r_[np.arange(n_rows), plan.rows], cdist(X, centres, "sqeuclidean")
    totals = np.bincount(plan.clusters, plan.amounts, n_clusters)
    np.testing.assert_allclose(np.bincount(rows, plan.amounts), weights)
    np.testing.assert_allclose(totals, totals.clip(low, high), atol=1e-9)
    assert plan.amounts @ costs[rows, plan.clusters] == pytest.approx(cheapest_transport(costs, weights, low, high))
    assert seed % 4 > 1 or not len(plan.rows)
    costs += plan.offsets[:-1]
    assert (costs[rows, plan.clusters] - costs.min(axis=1)[rows])[plan.amounts > 0].max() < 1e-9


@pytest.mark.parametrize("seed", range(42))
def test_the_search_finds_the_optimum_of_enumeration(seed):
    X, weights, low, high = small_case(seed)
    model = RiemannianKMeans(len(low), size_min=low, size_max=high, tol=1, random_state=0).fit(X, sample_weight=weights)
    partitions, costs = partitions_within(X, weights, low, high)
    assert (partitions == model.labels_).all(axis=1).any()
    assert model.inertia_ == pytest.approx(costs[0], rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", [*range(15), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(15, 105))])
def test_no_bound_is_above_the_optimum_of_enumeration(seed):
    X, weights, low, high = small_case(seed)
    partitions, costs = partitions_within(X, weights, low, high)
    free_optimum = partitions_within(X, weights, 0 * low, np.inf)[1][0]
    for place in (0, len(costs) // 2):
        proof = certify(X, partitions[place], size_min=low, size_max=high, sample_weight=weights, effort=0.05)
        assert 0.9 * free_optimum <= proof.lower_bound <= costs[0]
        assert proof.better_labels is None or (partitions == proof.better_labels).all(axis=1).any()


@pytest.mark.parametrize("seed", range(30))
def test_no_dual_point_proves_too_much_on_the_box(seed):
    """The points lie around the costs, where B has either sign and the bound is near the optimum."""
    X, weights, low, high = small_case(seed)
    X, rng, most = X / np.abs(X).max(), np.random.default_rng(seed), weights.max()
    weights, low, high = weights / most, low / most * (1 - 1e-15), high / most * (1 + 1e-15)
    costs, optimum = pair_costs(X, weights), partitions_within(X, weights, low, high)[1][0]
    masses, cuts = Masses(max(low.min(), weights.min()), high.max()), np.empty((0, 3), np.int32)
    for size in np.logspace(-3, 8, 12) * costs.mean():
        for change in (rng.standard_normal((8, 8)), np.eye(8), -np.eye(8), np.sqrt(np.outer(weights, weights))):
            assert proved_bound(costs, weights, len(low), costs + size * change, cuts, np.empty(0), masses) <= optimum


def test_iris_in_equal_thirds_is_proved_and_is_a_model():
    model = RiemannianKMeans(3, size_min=50, random_state=0).fit(IRIS)
    assert (np.bincount(model.labels_).tolist(), model.certified_) == ([50, 50, 50], True)
    assert (model.inertia_, model.free_inertia_) == pytest.approx((IRIS_IN_FIFTIES, 78.8514), abs=1e-4)
    by_rule = (cdist(IRIS, model.cluster_centers_, "sqeuclidean") + model.offsets_).argmin(axis=1)
    for labels in (by_rule, model.predict(IRIS), pickle.loads(pickle.dumps(model)).predict(sparse.csr_array(IRIS))):
        np.testing.assert_array_equal(labels, model.labels_)
    assert model.predict(IRIS[77:78]) == model.labels_[77]
    assert model.score(IRIS) == pytest.approx(-model.inertia_)


@pytest.mark.parametrize("form", [np.asarray, np.float32, sparse.csr_array])
@pytest.mark.parametrize("rows", [slice(1), slice(40, 75)])
def test_predict_imposes_limits_on_a_batch(form, rows):
    model, batch = RiemannianKMeans(3, size_max=50, tol=1, random_state=0).fit(IRIS), IRIS[rows]
    high, costs = np.array([0, 20, 15]), cdist(batch, model.cluster_centers_, "sqeuclidean")
    labels = model.predict(form(batch), size_max=high)
    assert (np.bincount(labels, minlength=3) <= high).all()
    assert costs[np.arange(len(batch)), labels].sum() == pytest.approx(
        cheapest_transport(costs, np.ones(len(batch)), 0 * high, high)
    )


def test_equal_rows_part_and_one_cluster_is_allowed():
    model = RiemannianKMeans(3, size_max=4, random_state=0).fit(np.ones((12, 2)))
    assert (np.bincount(model.labels_).tolist(), model.inertia_, model.certified_) == ([4, 4, 4], 0, True)
    assert RiemannianKMeans(1, size_min=150).fit(IRIS).certified_
    assert RiemannianKMeans(5, size_max=1).fit(IRIS[:5]).certified_


@pytest.mark.parametrize("tol", [0, 1])
def test_limits_that_the_free_optimum_keeps_leave_it_and_its_proof(tol):
    X = np.repeat(make_blobs(60, centers=[[0, 0], [50, 0], [0, 50]], random_state=0)[0], 2, axis=0)
    free, model = (RiemannianKMeans(3, size_max=most, tol=tol, random_state=0).fit(X) for most in (None, 70))
    np.testing.assert_array_equal(model.labels_, free.labels_)
    assert model.certified_
    assert not model.offsets_.any()


@pytest.mark.usefixtures("sparse_rows_stay_sparse")
def test_sparse_rows_give_the_same_optimum_and_a_bound():
    model = RiemannianKMeans(3, size_max=50, tol=1e-3, random_state=0).fit(sparse.csr_array(IRIS))
    assert model.inertia_ == pytest.approx(IRIS_IN_FIFTIES, abs=1e-4)
    assert model.gap_ <= 1e-3


@pytest.mark.parametrize("options", [{"kernel": "rbf"}, {"max_time": 1e-9}, {"init": IRIS[:3]}, {"effort": 0}])
@pytest.mark.parametrize("is_weighted", [False, True])
def test_each_cluster_keeps_its_own_limits_under_any_option(options, is_weighted):
    weights = np.random.default_rng(0).lognormal(size=150) * (np.arange(150) > 3) if is_weighted else np.ones(150)
    high = np.array([0.1, 0.6, 0.32]) * weights.sum()
    model = RiemannianKMeans(3, size_max=high, tol=1, random_state=0, **options).fit(IRIS, sample_weight=weights)
    assert (np.bincount(model.labels_, weights) <= high).all()
    np.testing.assert_array_equal(model.labels_[weights == 0], model.predict(IRIS)[weights == 0])


@pytest.mark.parametrize("seed", range(4))
def test_tight_capacities_are_met(seed):
    """Whole weights with no slack at all, and real ones of which a few fill most of a cluster."""
    rng = np.random.default_rng(seed)
    X, weights = rng.random((600, 2)), rng.integers(1, 20, 600).astype(float) if seed % 2 else rng.lognormal(size=600)
    weights[:5] += 0 if seed % 2 else 120
    high = np.ceil(weights.sum() / 10) if seed % 2 else 1.002 * weights.sum() / 10
    model = RiemannianKMeans(10, size_max=high, tol=1, effort=0.2, random_state=0).fit(X, sample_weight=weights)
    assert np.bincount(model.labels_, weights).max() <= high
    assert model.inertia_ < 2 * model.free_inertia_


@pytest.mark.parametrize(
    ("options", "weights", "cause"),
    [
        ({"size_max": 40}, None, "3 clusters of at most 40 cannot hold 150 rows"),
        ({"size_min": 51}, None, "3 clusters of at least 51 cannot be filled by 150 rows"),
        ({"size_max": [10, 20, 30]}, None, "at most 60 in all cannot hold"),
        ({"size_min": 60, "size_max": 55}, None, "60, is above the most, 55"),
        ({"size_min": 49.2, "size_max": 49.8}, None, "whole rows"),
        ({"size_min": [75, 75, 0]}, None, "without a row"),
        ({"size_min": [1, 2]}, None, "each of the 3 clusters"),
        ({"size_min": [1, 2, np.nan]}, None, "at least 0"),
        ({"size_max": [50, 60, 70], "numbering": "centers"}, None, "fix the clusters' numbers"),
        ({"size_max": 90}, np.full(150, 2), "cannot hold a total weight of 300"),
        ({"size_max": 90}, np.r_[100, np.ones(149)], "weight 100 fits no cluster"),
        ({"size_max": 500}, np.r_[np.full(4, 300), np.ones(146)], "found no way .* though one may exist"),
    ],
)
def test_limits_that_are_not_met_are_refused_with_the_cause(options, weights, cause):
    with pytest.raises(ValueError, match=cause):
        RiemannianKMeans(3, random_state=0, **options).fit(IRIS, sample_weight=weights)


def test_certify_takes_limits_in_the_order_of_the_labels_and_refuses_a_breach():
    labels = np.repeat(["b", "a"], [50, 100])
    assert certify(IRIS, labels, size_max=[100, 50], tol=1).cost == pytest.approx(direct_cost(IRIS, labels))
    with pytest.raises(ValueError, match="cluster a has a size of 100, above the most, 50"):
        certify(IRIS, labels, size_max=[50, 100])
    assert certify([[0.0], [1], [2], [9]], [0, 0, 0, 1], sample_weight=[0.1, 0.1, 0.1, 0.25], size_max=0.3).optimal


def test_beyond_one_block_the_bound_is_the_free_one_and_says_so(monkeypatch):
    monkeypatch.setattr("core.bounds.semidefinite.bound._LONG_RUN_ROWS", 260)
    X = np.repeat(IRIS, 2, axis=0)
    with pytest.warns(UserWarning, match="without size limits, since 300 rows are too many"):
        model = RiemannianKMeans(3, size_max=100, random_state=0).fit(X)
    assert model.lower_bound_ == pytest.approx(2 * 78.8514, abs=1e-3)
    assert certify(X, model.labels_, size_max=100, prices=model.prices_).lower_bound == pytest.approx(
        model.lower_bound_
    )


def test_rows_that_would_be_read_in_pieces_are_held_or_refused(monkeypatch):
    monkeypatch.setattr("core.rows.source.MOST_HELD", 100)
    X = np.random.default_rng(0).lognormal(size=(2000, 2)).astype(np.float32)
    model = RiemannianKMeans(4, size_max=500, tol=1, random_state=0).fit(X)
    assert np.bincount(model.labels_).tolist() == [500] * 4
    np.testing.assert_array_equal(model.predict(X), model.labels_)
    with pytest.warns(UserWarning, match="read in chunks"):
        assert certify(X, model.labels_, size_max=500, effort=0).lower_bound <= model.free_inertia_
    monkeypatch.setattr("core.runtime.limits.memory_limit", lambda: 10**5)
    with pytest.raises(ValueError, match="cannot be kept on rows that are read in chunks"):
        model.fit(X)


def test_an_assignment_holds_no_score_for_every_row_and_cluster():
    X = np.random.default_rng(0).random((40_000, 2))
    model = RiemannianKMeans(200, effort=0, tol=1, random_state=0).fit(X[:4000])
    model.predict(X[:400], size_max=2)
    tracemalloc.start()
    labels, peak = model.predict(X, size_max=210), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.bincount(labels).max() == 210
    assert peak < 8 * 40_000 * 200 / 3


@pytest.mark.parametrize("name", ["glass", "wine"])
def test_the_published_costs_are_reached(shared_data, name):
    data = read_balanced(shared_data / "balanced" / f"{name}.csv")
    sizes = {"size_min": len(data.features) // data.n_clusters, "size_max": len(data.features) // data.n_clusters + 1}
    model = RiemannianKMeans(data.n_clusters, **sizes, tol=0.01, random_state=0).fit(data.features)
    assert float(f"{model.inertia_:.3g}") <= data.reference_cost
    assert model.gap_ <= 0.01
