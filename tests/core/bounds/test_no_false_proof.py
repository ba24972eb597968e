"""Hostile inputs against rational brute force. RIEMEANS_PROOF_CASES=50000 runs the long version."""

import os
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning

from core import RiemannianKMeans, certify
from tests.core.oracles import rational_costs

pytestmark = pytest.mark.usefixtures("sparse_rows_stay_sparse")

N_CASES, N_BATCHES = int(os.environ.get("RIEMEANS_PROOF_CASES", 400)), 4


def hostile_case(rng):
    n, d = rng.integers(2, 7), rng.integers(1, 5)
    X = np.round(rng.standard_normal((n, d)), rng.choice([0, 1, 16])) * (rng.random((n, d)) < rng.choice([0.6, 1]))
    X += rng.choice([0, 0, 0, 1e4, 1e12]) * (rng.random(d) < 0.7)
    if rng.random() < 0.3:
        X[rng.integers(n), rng.integers(d) :] = rng.choice([1e6, -1e12, 1e20, 9.96921e36])
    if rng.random() < 0.3:
        X[rng.integers(n)] = X[rng.integers(n)]
    X = X.astype(np.float32) if rng.random() < 0.25 else X * rng.choice([1, 1, 1e-60, 1e60])
    orders = rng.choice([0, 3, 18, 50])
    weights = 10.0 ** (orders * (rng.random(n) if rng.random() < 0.5 else rng.random(n) < 0.3)) * rng.choice([1, 0.07])
    return X, weights, int(rng.integers(1, min(n, 3) + 1))


def assert_true(costs, labels, cost, lower_bound, is_optimal):
    order = list(dict.fromkeys(labels))
    true_cost, optimum = costs[tuple(order.index(label) for label in labels)], min(costs.values())
    assert abs(Fraction(cost) - true_cost) <= true_cost / 10**12
    assert 0 <= Fraction(lower_bound) <= optimum
    assert not is_optimal or true_cost * (1 - Fraction(1, 10**9)) <= optimum


def check_case(seed):
    rng = np.random.default_rng(seed)
    X, weights, n_clusters = hostile_case(rng)
    costs = rational_costs(X.tolist(), weights.tolist(), n_clusters)
    given, effort = sparse.csr_array(X) if rng.random() < 0.3 else X, rng.choice([0, 0.002, 0.01])
    if seed % 2:
        ranked = sorted(costs, key=costs.get)
        labels = ranked[min(rng.choice([0, 1, rng.integers(len(ranked))]), len(ranked) - 1)]
        proof = certify(given, labels, sample_weight=weights, effort=effort)
        assert_true(costs, labels, proof.cost, proof.lower_bound, proof.optimal)
        return proof.optimal
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        model = RiemannianKMeans(n_clusters, n_init=1, effort=effort, random_state=seed).fit(
            given, sample_weight=weights
        )
    if (found := len(set(model.labels_))) < n_clusters:
        assert found == len(np.unique(X, axis=0))
        costs = rational_costs(X.tolist(), weights.tolist(), found)
    assert_true(costs, model.labels_.tolist(), model.inertia_, model.lower_bound_, model.certified_)
    return model.certified_


@pytest.mark.parametrize("batch", range(N_BATCHES))
def test_costs_are_right_and_no_bound_is_above_the_optimum(batch):
    proved = 0
    for seed in range(batch * N_CASES // N_BATCHES, (batch + 1) * N_CASES // N_BATCHES):
        try:
            proved += check_case(seed)
        except Exception as error:
            raise AssertionError(f"check_case({seed})") from error
    assert proved > 0.4 * N_CASES / N_BATCHES  # A bound of zero would pass all the rest.


@pytest.mark.parametrize(
    ("rows", "labels", "weights", "effort"),
    [
        ([[1.4], [0.4], [1.5]], [1, 0, 0], [5e40, 1, 1], 1),
        ([[2.9], [1.3], [0.6], [0.3]], [1, 0, 1, 0], [2e18, 1, 1, 1], 0),
        ([[1, 0], [1, 3.3e-162]], [0, 0], [1e100, 1e100], 1),
    ],
)
def test_heavy_rows(rows, labels, weights, effort):
    proof = certify(rows, labels, sample_weight=weights, effort=effort)
    assert_true(rational_costs(rows, weights, max(labels) + 1), labels, proof.cost, proof.lower_bound, proof.optimal)


@pytest.mark.parametrize(
    ("rows", "weights", "cost"), [([[1], [0]], [1e15, 0.07], 0.07), ([[1], [0], [9]], [1e17, 1, 1], 1.0)]
)
def test_heavy_sparse_rows(rows, weights, cost):
    X = sparse.csr_array(rows)
    model = RiemannianKMeans(len(rows) - 1, random_state=0).fit(X, sample_weight=weights)
    assert model.lower_bound_ <= cost == pytest.approx(model.inertia_, rel=1e-12)
    assert model.score(X, sample_weight=weights) == pytest.approx(-cost, rel=1e-9)


def test_a_fill_value_among_heavy_rows_gives_a_result():
    rng = np.random.default_rng(358219)
    X = rng.normal(size=(100, 2))
    X[0] = 9.96921e36
    model = RiemannianKMeans(8, random_state=0).fit(X, sample_weight=10 ** rng.uniform(0, 9, 100))
    assert len(set(model.labels_)) == 8
    assert np.count_nonzero(model.labels_ == model.labels_[0]) == 1


def test_long_sums_do_not_drift():
    X = np.repeat([[0.0], [1], [10], [11]], 10**6, axis=0)
    model = RiemannianKMeans(2, random_state=0).fit(X, sample_weight=0.1)
    assert model.certified_
    assert Fraction(model.lower_bound_) <= 10**6 * Fraction(0.1) == pytest.approx(model.inertia_, rel=1e-14)
    proof = certify(np.repeat([[0.0], [0.1]], 2 * 10**6, axis=1), [0, 0])
    assert Fraction(proof.lower_bound) <= 10**6 * Fraction(0.1) ** 2 == pytest.approx(proof.cost, rel=1e-14)


STEPS = [0, 9, 1, 10]  # The best split, [0, 1, 0, 1], costs 1 and [0, 0, 1, 1] costs 81.


@pytest.mark.parametrize(
    ("X", "step"),
    [
        ([[Decimal(1_700_000_000) + Decimal(step) / 10**8] for step in STEPS], 1e-8),
        ([[f"1700000000.{step:08}"] for step in STEPS], 1e-8),
        (pd.DataFrame({"t": [Fraction(1, 3) + Fraction(step, 10**20) for step in STEPS], "dtype": 1.5}), 1e-20),
        (pd.DataFrame({"t": pd.array([2**60 + step for step in STEPS], dtype="Int64")}), 1),
        (pd.DataFrame({"t": pd.arrays.SparseArray([2**60 + step for step in STEPS]), "u": 0.0}), 1),
        pytest.param(
            np.longdouble(2**60) + np.array(STEPS)[:, None],
            1,
            marks=pytest.mark.skipif(np.finfo(np.longdouble).nmant < 63, reason="long doubles are doubles here"),
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:pandas.DataFrame with sparse columns")
def test_digits_beyond_a_double_are_kept(X, step):
    poor, model = certify(X, [0, 0, 1, 1]), RiemannianKMeans(2, random_state=0).fit(X)
    assert (poor.cost, poor.optimal) == (pytest.approx(81 * step**2, rel=1e-9, abs=0), False)
    assert (model.inertia_, model.certified_) == (pytest.approx(step**2, rel=1e-9, abs=0), True)
    assert model.labels_.tolist() == model.predict(X).tolist() == [0, 1, 0, 1]


@pytest.mark.parametrize("container", [sparse.csr_array, lambda X: pd.DataFrame({"t": pd.arrays.SparseArray(X[:, 0])})])
def test_sparse_digits_that_doubles_lose_are_refused(container):
    with pytest.raises(ValueError, match="more digits than a double"):
        RiemannianKMeans(2).fit(container(2**60 + np.array([0, 9, 1000, 1010])[:, None]))


def test_ordinary_decimals_are_proved_and_equal_ones_cost_nothing():
    X = [[Decimal("0.1")], [Decimal("0.1")], [Decimal("7.3")], [Decimal("7.4")]]
    proof = certify(X, [0, 0, 1, 1])
    assert proof.optimal
    assert Fraction(proof.lower_bound) <= Fraction(1, 200)
    assert certify(X, [0, 0, 1, 2]).optimal


def test_a_column_called_dtype_and_a_missing_label():
    frame = pd.DataFrame({"dtype": [0.0, 1, 9, 10], "iloc": [1, 1, 2, 2]})
    assert RiemannianKMeans(2).fit(frame).inertia_ == certify(frame, [0, 0, 1, 1]).cost == 1
    with pytest.raises(ValueError, match="missing value at row 2"):
        certify(frame, pd.array(["a", "a", pd.NA, "b"], dtype="string"))


@pytest.mark.filterwarnings("error")
def test_a_descent_whose_cost_is_all_roundoff_is_not_priced():
    check_case(37572)  # It asserts the cost and the bound.
