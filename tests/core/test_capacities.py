"""Under limits on weight, a fit always ends with an answer, in time, and whatever its seed."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial.distance import cdist

from core import RiemannianKMeans
from core.runtime.budget import Budget
from core.runtime.deadline import Deadline
from core.runtime.threads import Workers
from core.search.interface import Start
from core.search.rows import Rows
from core.sizes import transport
from core.sizes.assignment import Assigner
from core.sizes.descent import SizeLimits
from core.sizes.limits import check_limits
from core.sizes.new_rows import assign_within
from core.sizes.packing import equal_limits, packed

WEIGHTS = {
    "rounded": lambda rng, n: (rng.integers(1, 6, n) / 3).round(rng.integers(3, 13)),
    "singles": lambda rng, n: (rng.integers(1, 9, n) / 10).astype(np.float32).astype(float),
    "nearly equal": lambda rng, n: 1 + 10.0 ** -rng.integers(2, 15) * rng.random(n),
    "a few units apart": lambda rng, n: 1 + rng.integers(3, size=n) / 4096,
    "wild": lambda rng, n: 10.0 ** rng.uniform(-12, 0, n),
}


def fitted(X, n_clusters, weights=None, seed=0, **options):
    return RiemannianKMeans(n_clusters, certificate="none", random_state=seed, **options).fit(X, sample_weight=weights)


def assert_within(labels, weights, low, high, n_clusters):
    masses = np.bincount(labels, weights, n_clusters)
    assert (masses > 0).all()
    np.testing.assert_allclose(masses, masses.clip(low, high), rtol=1e-12)


def with_outliers(n_rows, n_clusters, seed=0):
    rng = np.random.default_rng(seed)
    X = 4 * rng.normal(size=(n_clusters, 5))[rng.integers(n_clusters, size=n_rows)] + rng.normal(size=(n_rows, 5))
    X[rng.choice(n_rows, n_clusters // 2, replace=False)] *= rng.uniform(20, 300, (n_clusters // 2, 1))
    return X


@pytest.fixture
def visits(monkeypatch):
    """The entries that each call of the transport solver visits. It fails a solver that would never end."""
    counts, augment = [], transport.augment

    def counted(*arguments):
        has_ended, count = augment(*arguments)
        counts.append(count)
        assert sum(counts) < 1e10
        return has_ended, count

    monkeypatch.setattr(transport, "augment", counted)
    return counts


def visits_of_assignment(visits, X, weights, centres, high):
    limits = check_limits(None, high, len(centres), weights)
    visits.clear()
    assigner = Assigner(X, weights, limits, Budget(np.inf), Workers())
    plan = assigner.assign(centres, np.zeros(len(centres) + 1), np.zeros(len(X), np.intp))
    assert plan.is_complete
    assert np.bincount(plan.clusters, plan.amounts).max() <= high + 1e-3 * weights.sum()
    return sum(visits)


@pytest.mark.parametrize("kind", WEIGHTS)
def test_the_steps_of_an_assignment_do_not_depend_on_the_digits_of_the_weights(kind, visits):
    for seed in range(150):
        rng = np.random.default_rng(seed)
        n_clusters = rng.integers(2, 13)
        n_rows = n_clusters * rng.integers(3, 20)
        X, weights = rng.normal(size=(n_rows, 2)).round(0 if seed % 3 == 0 else 9), WEIGHTS[kind](rng, n_rows)
        high = max(rng.choice([1.0, 1.01, 1.1]) * weights.mean() * n_rows / n_clusters, weights.max()) * (1 + 1e-12)
        high = np.ceil(high) if seed % 2 else high
        count = visits_of_assignment(visits, X, weights, rng.normal(size=(n_clusters, 2)), high)
        assert count < 600 * n_rows * n_clusters


def test_the_steps_of_an_assignment_grow_about_as_the_rows_do(visits):
    X = np.exp(1.5 * np.random.default_rng(0).standard_normal((80_000, 8)))
    few, many = (visits_of_assignment(visits, X[:n], np.ones(n), X[:20], n // 20) for n in (10_000, 80_000))
    assert many < 10 * few


def test_weights_that_are_rounded_to_eight_decimals_are_fitted(visits):
    rng = np.random.default_rng(61)
    X, thirds = rng.normal(size=(60, 2)), rng.integers(1, 6, 60) / 3
    model = fitted(X, 6, thirds.round(8), size_max=11)
    assert_within(model.labels_, thirds.round(8), 0, 11, 6)
    assert model.inertia_ < 1.05 * fitted(X, 6, thirds, size_max=11).inertia_


def greedy_masses(weights, high, is_first_fit):
    masses = np.zeros(len(high))
    for weight in np.sort(weights)[::-1]:
        masses[(masses + weight <= high).argmax() if is_first_fit else masses.argmin()] += weight
    return masses


@pytest.mark.parametrize("options", [{"effort": 0}, {"max_time": 1e-9}])
@pytest.mark.parametrize("is_first_fit", [False, True])
def test_what_a_greedy_rule_can_pack_is_never_refused(is_first_fit, options):
    """The limits are drawn tight around the rule's own packing, for all clusters alike or for each."""
    n_packed = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        n_clusters = rng.integers(2, 8)
        weights = rng.integers(10, 80, n_clusters * rng.integers(2, 6)) / (1 if seed % 2 else 8)
        high = rng.uniform(1, 1.15, n_clusters if seed % 3 == 0 else 1) * np.full(
            n_clusters, weights.sum() / n_clusters
        )
        masses = greedy_masses(weights, high, is_first_fit)
        if masses.all() and not (is_first_fit and (masses > high).any()):
            low, high = (masses, masses) if seed % 3 == 0 else (masses.min() * (seed % 3 == 1), masses.max())
            X, n_packed = rng.normal(size=(len(weights), 2)), n_packed + 1
            model = fitted(X, n_clusters, weights, size_min=low, size_max=high, **options)
            assert_within(model.labels_, weights, low, high, n_clusters)
    assert n_packed >= 20


@pytest.mark.parametrize(
    ("weights", "n_clusters", "high"),
    [
        ([19, 16, 16, 21, 30, 20, 13, 23, 3, 19], 5, 38),
        ([39, 45, 38, 10, 47, 12, 80, 45, 42, 38, 10, 13, 16, 3, 1, 5, 3, 13, 17, 38, 7, 43, 4, 31], 6, 110),
    ],
)
def test_a_few_heavy_rows_are_packed(weights, n_clusters, high):
    X = np.random.default_rng(0).random((len(weights), 3))
    assert_within(fitted(X, n_clusters, weights, size_max=high).labels_, weights, 0, high, n_clusters)


def test_where_no_rule_packs_the_rows_moves_are_tried_even_without_effort():
    rng = np.random.default_rng(2)
    triples = rng.integers(10, 60, (5, 3))
    triples[:, 2] = 130 - triples[:, :2].sum(axis=1)
    weights = triples.ravel().astype(float)
    limits = check_limits(None, 130, 5, weights)
    assert not limits.are_kept(packed(weights, limits), weights)
    assert_within(fitted(rng.normal(size=(15, 2)), 5, weights, size_max=130, effort=0).labels_, weights, 0, 130, 5)


@pytest.mark.parametrize(
    ("n_rows", "n_clusters", "slack", "is_weighted"),
    [(1200, 300, 1, False), (5000, 100, 1.05, True), (3000, 7, 1, True)],
)
def test_a_late_descent_stops_at_once_and_gives_compact_clusters(n_rows, n_clusters, slack, is_weighted, visits):
    rng = np.random.default_rng(1)
    X, weights = rng.normal(size=(n_rows, 2)), rng.integers(1, 30, n_rows) * 1.0 if is_weighted else np.ones(n_rows)
    limits = check_limits(None, np.ceil(slack * weights.sum() / n_clusters), n_clusters, weights)
    start = Start(fitted(X, n_clusters, weights, effort=0).cluster_centers_)
    costs = []
    for most_calls in (np.inf, 0, 1):  # The clock runs out after so many calls of the transport solver.
        visits.clear()
        descent = SizeLimits(limits).descent(Rows(X, weights), n_clusters, False, Workers())
        deadline = Deadline(is_stopped=lambda most=most_calls: len(visits) >= most)
        found = descent.run([start], Budget(np.inf, deadline))
        assert len(visits) <= most_calls
        assert_within(found.labels, weights, 0, limits.high, n_clusters)
        costs.append(weights @ np.square(X - found.centres[found.labels]).sum(axis=1))
    assert max(costs) < 2 * costs[0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n_rows", "n_clusters", "high"), [(300, 15, np.ceil(np.arange(1, 16) / 120 * 315)), (12_000, 10, 1800)]
)
def test_the_seed_does_not_decide_among_outliers(n_rows, n_clusters, high):
    costs = [
        fitted(with_outliers(n_rows, n_clusters), n_clusters, seed=seed, size_max=high).inertia_ for seed in range(3)
    ]
    assert max(costs) < 1.01 * min(costs)


@pytest.mark.parametrize("seed", range(8))
def test_weighted_new_rows_fill_the_room_that_is_left_at_nearly_the_least_cost(seed):
    rng = np.random.default_rng(seed)
    X, centres, weights = rng.normal(size=(30, 2)), rng.normal(size=(5, 2)), rng.lognormal(size=30).round(1)
    weights[:2], offsets = 0, rng.random(5)
    room = np.array([0, 0.1, 0.2, 0.3, 0.45]) * weights.sum()
    limits = check_limits(None, room, 5, weights, may_be_empty=True)
    labels = assign_within(sparse.csr_array(X) if seed % 2 else X, centres, offsets, limits, weights)
    assert (np.bincount(labels, weights, 5) <= room + 1e-9).all()

    distances = cdist(X, centres, "sqeuclidean")
    np.testing.assert_array_equal(labels[:2], (distances + offsets)[:2].argmin(axis=1))
    rules = (
        LinearConstraint(np.kron(np.eye(30), np.ones(5)), 1, 1),
        LinearConstraint(np.kron(weights, np.eye(5)), 0, room),
    )
    least = milp((weights[:, None] * distances).ravel(), integrality=1, bounds=Bounds(0, 1), constraints=rules).fun
    assert weights @ distances[np.arange(30), labels] < 1.05 * least


def test_a_row_that_is_too_heavy_is_named_before_the_total():
    with pytest.raises(ValueError, match=r"weight 9 fits no cluster .* index is 2\."):
        check_limits(None, 5, 2, np.array([0, 4, 9, 5.0]))


@pytest.mark.parametrize("n_rows", [25, 400])
@pytest.mark.parametrize("kind", ["parcels", "between one and two", "one giant"])
def test_equal_loads_are_within_a_few_percent_where_whole_rows_allow_it(kind, n_rows):
    rng = np.random.default_rng(0)
    X, weights = rng.normal(size=(n_rows, 2)), 1 + rng.random(n_rows)
    weights = rng.lognormal(0, 0.7, n_rows).round(1) + 0.1 if kind == "parcels" else weights
    weights[0] += n_rows * (kind == "one giant")
    low, high = equal_limits(weights, 4)
    model = fitted(X, 4, weights, size_min=low, size_max=high, effort=0.3)
    masses = np.sort(np.bincount(model.labels_, weights))[: 3 if kind == "one giant" else 4]
    assert np.ptp(masses) < 0.05 * masses.mean()
    assert n_rows < 400 or kind == "one giant" or model.inertia_ < 1.1 * model.free_inertia_
    assert equal_limits(np.r_[0, np.full(10, 0.5)], 4) == (1, 1.5)
