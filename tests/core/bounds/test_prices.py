"""The price bound as `certify` gives it, and the ascent behind it."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.cluster import KMeans
from sklearn.datasets import load_iris
from threadpoolctl import threadpool_limits

from core import RiemannianKMeans, certify
from core.bounds.prices import bound
from core.bounds.prices.kernels import Terms
from core.bounds.prices.pool import PoolProblem
from core.bounds.prices.tiles import Tiles
from core.runtime.budget import Budget
from core.runtime.threads import Workers
from data_prep.standard import read_instance
from tests.core.oracles import all_partitions, optimum_on_a_line
from tests.helpers import direct_cost, taylor_order

IRIS = load_iris().data
IRIS_OPTIMUM = 78.85144142614601  # For K = 3.


@pytest.fixture(scope="module")
def iris_proof():
    labels = KMeans(3, n_init=10, tol=0, random_state=0).fit_predict(IRIS)
    return labels, certify(IRIS, labels)


@given(
    seed=st.integers(0, 10**6),
    n=st.integers(10, 40),
    n_clusters=st.integers(2, 7),
    on_grid=st.booleans(),
    change=st.sampled_from([(0.0, 1.0), (1e9, 1.0), (0.0, 1e-90), (1e3, 1e90)]),
)
def test_on_a_line_the_bound_meets_dynamic_programming_from_any_partition(seed, n, n_clusters, on_grid, change):
    rng = np.random.default_rng(seed)
    values, weights = 10 * rng.standard_normal(n) * rng.random(n), rng.integers(1, 4, n)
    values = ((np.round(values) if on_grid else values) + change[0]) * change[1]
    optimum = optimum_on_a_line(values, weights.tolist(), n_clusters)
    proof = certify(values[:, None], np.arange(n) % n_clusters, sample_weight=weights)
    assert optimum * (1 - 1e-6) <= Fraction(proof.lower_bound) <= optimum  # On a line the dual has no gap.


def test_iris_is_proved_and_another_can_check_the_prices_without_ascent(iris_proof, monkeypatch):
    labels, proof = iris_proof
    assert proof.optimal
    assert proof.better_labels is None
    assert proof.lower_bound <= IRIS_OPTIMUM
    monkeypatch.delattr(bound, "Ascent")
    order = np.random.default_rng(0).permutation(150)
    assert certify(IRIS[order], labels[order], prices=proof.prices[order].tolist()).optimal


def test_the_same_prices_bound_another_number_of_clusters(iris_proof):
    assert 0 < certify(IRIS, np.arange(150) % 4, prices=iris_proof[1].prices).lower_bound <= 57.2284732142857


@pytest.mark.parametrize(
    "tamper",
    [
        lambda prices: prices * 1.2,
        lambda prices: prices + 1e-3 * np.random.default_rng(0).random(150),
        lambda prices: np.r_[1e3, prices[1:]],
        lambda prices: np.r_[1e308, -1e308, prices[2:]],
        lambda prices: prices[::-1],
        np.zeros_like,
        np.negative,
    ],
)
def test_tampered_prices_give_a_weaker_bound(iris_proof, tamper):
    labels, proof = iris_proof
    checked = certify(IRIS, labels, prices=tamper(proof.prices))
    assert 0 <= checked.lower_bound < proof.lower_bound
    assert not checked.optimal


@given(st.integers(0, 10**6), st.integers(1, 4), st.sampled_from([0.0, 1e-9, 1e-3, 1.0]))
def test_no_prices_prove_a_partition_that_is_second_best(seed, d, noise):
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((7, d))
    X[6] = X[0]
    partitions, costs = all_partitions(X, 3)
    prices = certify(X, partitions[-1]).prices  # Those of the best partition, which it finds.
    tampered = prices * (1 + noise * rng.random(7)) + (costs[1] - costs[0]) / 7
    assert certify(X, partitions[1], prices=tampered).lower_bound <= costs[0]


def test_a_poor_partition_gets_the_same_bound_and_is_offered_a_better_one():
    proof = certify(IRIS, np.arange(150) % 3)
    assert proof.lower_bound == pytest.approx(IRIS_OPTIMUM, rel=1e-9)
    assert proof.gap > 0.8
    assert direct_cost(IRIS, proof.better_labels) == pytest.approx(IRIS_OPTIMUM)


def test_fit_takes_a_cheaper_partition_from_the_prices(monkeypatch, capsys):
    monkeypatch.setattr("core.search.ladder.improve", lambda descent, best, *rest: best)
    model = RiemannianKMeans(7, init=IRIS[:7], verbose=True).fit(IRIS)
    assert "from the prices" in capsys.readouterr().out
    assert model.certified_
    assert model.inertia_ == pytest.approx(34.2982, rel=1e-5)


def test_weights_equal_repeated_rows_and_zero_weights_absent_ones():
    weights, labels = np.arange(150) % 4, load_iris().target
    weighted = certify(IRIS, labels, sample_weight=weights)
    repeated = certify(IRIS.repeat(weights, axis=0), labels.repeat(weights))
    assert weighted.lower_bound == pytest.approx(repeated.lower_bound, rel=1e-9)
    assert certify(IRIS, weighted.better_labels, sample_weight=weights, prices=weighted.prices).optimal


def test_a_tolerance_saves_work_and_is_met(monkeypatch):
    X, spent, spend = np.random.default_rng(0).random((400, 2)), [], Budget.spend
    labels = RiemannianKMeans(6, effort=0.1, random_state=0).fit_predict(X)
    monkeypatch.setattr(Budget, "spend", lambda self, work: (spent.append(work), spend(self, work)))
    loose, loose_work = certify(X, labels, tol=0.05), sum(spent)
    assert certify(X, labels).gap < loose.gap <= 0.05
    assert 2 * loose_work < sum(spent) - loose_work


def test_nothing_is_spent_on_prices_in_many_dimensions(monkeypatch):
    monkeypatch.setattr("core.bounds.prices.bound.Frame", None)
    proof = certify(np.random.default_rng(0).standard_normal((100, 40)), np.arange(100) % 2, effort=0.1)
    assert proof.prices is None
    assert proof.lower_bound > 0


def test_the_proof_does_not_depend_on_the_threads():
    X, proofs = np.random.default_rng(0).standard_normal((9000, 2)), []
    for threads in (1, 2):
        with threadpool_limits(threads):
            proofs.append(certify(X, np.arange(9000) % 4, tol=0.02, effort=0.3))
    assert proofs[0].lower_bound == pytest.approx(proofs[1].lower_bound, rel=1e-9)
    np.testing.assert_array_equal(proofs[0].better_labels, proofs[1].better_labels)


def test_long_work_shows_progress_only_when_asked(monkeypatch, capsys):
    monkeypatch.setattr("core.runtime.progress._DELAY", 0)
    certify(IRIS, np.arange(150) % 3)
    assert not capsys.readouterr().err
    certify(IRIS, np.arange(150) % 3, verbose=True)
    assert "of the budget" in capsys.readouterr().err


def test_the_pools_gradient_and_hessian_have_their_taylor_orders():
    rng = np.random.default_rng(0)
    tiles, centres = Tiles(rng.random((150, 2)), rng.random(150) + 0.5), np.sort(rng.random((12, 2)), axis=0)
    terms = Terms(*(tiles.tiled(np.full(150, value)) for value in (0.1, 5.0, 0.04)))
    problem = PoolProblem(tiles, centres, terms, 10 + terms[0], 0.0, Budget(np.inf), Workers())
    shares, step = 0.2 + rng.random(12) / 2, rng.standard_normal(12)
    point = problem.evaluate(shares, terms[0])
    upper = np.array([np.pad(row, (index, 12))[:12] for index, row in enumerate(problem.hessian(point))])

    def moved(length):
        return problem.evaluate(shares + length * step, terms[0])

    assert taylor_order(lambda t: moved(t).merit - point.merit + t * point.profits @ step) > 1.9
    curvature = (upper + np.triu(upper, 1).T) @ step
    np.testing.assert_allclose((moved(-1e-5).profits - moved(1e-5).profits) / 2e-5, curvature, rtol=1e-3, atol=1e-5)


def test_a_gap_of_the_linear_program_is_not_proved_away(shared_data):
    model = RiemannianKMeans(8, random_state=0).fit(read_instance(shared_data / "instances/pr299.txt"))
    assert model.prices_ is not None
    assert 0.00725 < model.gap_ < 0.0077
