import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import Status, sdp_bound, solve
from core.relaxation.problem import make_problem
from core.relaxation.simplex import columns as build
from core.relaxation.simplex.escape import Escape
from core.runtime.deadline import Deadline
from data_prep.cytof import cytof
from data_prep.mixture import mixture
from data_prep.standard import instances
from experiments.multipliers import row_prices
from tests.core.oracles import all_partitions
from tests.helpers import direct_cost, same_partition


def explained(X, factor):
    return np.square((X - X.mean(axis=0)).T @ factor).sum()


def relaxed_cost(X, factor):
    return np.square(X - X.mean(axis=0)).sum() - explained(X, factor)


def trap(size):
    """A wide cluster and, far off, two tight ones; with labels that spend three columns on the wide one."""
    rng, truth = np.random.default_rng(0), np.repeat([0, 0, 0, 1, 2], size)
    X = rng.standard_normal((5 * size, 2)) * np.where(truth == 0, 1.0, 0.1)[:, None]
    X += np.array([[0.0, 0.0], [30.0, 5.0], [30.0, -5.0]])[truth]
    return X, truth, np.where(truth == 0, np.digitize(X[:, 0], [-0.5, 0.5]), 3)


@pytest.mark.parametrize("size", [20, 1000])
def test_a_spurious_minimum_is_left_and_the_jump_is_counted(size):
    X, truth, start = trap(size)
    stuck = solve(X, 3, init=start, escape=False)
    assert (stuck.converged, stuck.n_escapes) == (True, 0)
    assert relaxed_cost(X, stuck.factor) > 2 * direct_cost(X, truth)

    factors = []
    result = solve(X, 3, init=stuck.factor, random_state=0, callback=lambda iterate: factors.append(iterate.factor))
    assert result.converged
    assert result.n_escapes >= 1
    assert same_partition(result.labels, truth)
    assert np.diff(result.trace.objective).max() < 1e-12 * abs(result.objective)
    for factor in factors:
        assert factor.min() > 0
        np.testing.assert_allclose(factor @ factor.sum(axis=0), 1, atol=1e-10)
        assert np.square(factor).sum() == pytest.approx(3, abs=1e-10)


def test_the_limits_hold_for_escapes_too():
    X, _, start = trap(20)
    stuck = solve(X, 3, init=start, escape=False).factor
    result = solve(X, 3, init=stuck, max_iter=2, random_state=0)
    assert (result.status, result.n_iter, result.n_escapes) == (Status.MAX_ITER, 2, 1)
    problem = make_problem(X, 3, None, None)
    poor = build.Partition(problem, problem.data[[0, 1, -1]])
    late, early = (
        Escape(problem, np.random.default_rng(0), Deadline(end))._with_centres_moved(poor)[0] for end in (0.0, np.inf)
    )
    assert early.cost < late.cost / 2


def test_the_papers_methods_never_escape():
    assert solve(mixture(n=40, n_clusters=2).features, 2, mu=0.1, method="product", escape=False).n_escapes == 0


@given(st.integers(0, 10_000), st.integers(2, 3), st.integers(1, 2))
def test_tiny_problems_end_no_higher_than_the_best_partition(seed, n_clusters, spare):
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((8, 2)) * rng.lognormal(size=(8, 1))
    result = solve(X, n_clusters, n_clusters + spare, init="random", random_state=seed)
    assert relaxed_cost(X, result.factor) < 1.01 * all_partitions(X, n_clusters)[1][0] + 1e-4 * np.square(X).sum()


@given(st.integers(0, 10_000))
def test_a_cut_explains_its_level_for_each_unit_of_trace(seed):
    rng = np.random.default_rng(seed)
    X = rng.uniform(-1, 1, (60, 3)) * [5, 1, 1]
    problem = make_problem(X, 2, None, None)
    partition = build.Partition(problem, problem.data[:2])
    columns, split = build.soften(partition, 1e-12, 0.0), build.best_split(problem.data, partition, rng)
    widened = build.with_column(columns, split.sides[0], 1e-24, build.trace_of(columns) + 0.01)
    before, after = (part.T / np.sqrt(part.sum(axis=1)) for part in (columns, widened))
    added = np.square(after).sum() - np.square(before).sum()
    assert added == pytest.approx(0.01, rel=0.01)
    assert explained(X, after) - explained(X, before) == pytest.approx(split.level * added, rel=1e-6)
    np.testing.assert_allclose(widened.sum(axis=0), 1)


@given(st.integers(0, 10_000), st.sampled_from([0.1, 10.0, 1000.0]))
def test_a_priced_column_is_the_projection_on_the_simplex(seed, spread):
    gains = spread * np.random.default_rng(seed).standard_normal((3, 20))
    lowered = build._lowered_to_simplex(gains.copy())
    np.testing.assert_allclose(np.maximum(lowered, 0).sum(axis=1), 1)
    np.testing.assert_allclose(np.ptp(gains - lowered, axis=1), 0, atol=1e-12 * spread)


@pytest.mark.parametrize("seed", [9, 24])
def test_a_spare_column_between_clusters_reaches_the_value_of_the_sdp(seed):
    X = mixture(n=100, gamma=0.8, seed=seed).features
    result = solve(X, 4, random_state=seed)
    assignments = result.factor * result.factor.sum(axis=0)
    spare = assignments[:, assignments.sum(axis=0).argmin()]
    assert np.count_nonzero(np.bincount(result.labels, spare) > 0.05) > 1
    assert relaxed_cost(X, result.factor) < (1 + 1e-4) * sdp_bound(X, 4, tol=1e-5).lower_bound


@pytest.mark.slow
def test_no_standard_instance_ends_over_one_percent_above_its_reference(shared_data):
    for case in instances(path=shared_data / "kmeans-instances"):
        if case.n_clusters <= 10:
            result = solve(case.features, case.n_clusters, random_state=0)
            assert relaxed_cost(case.features, result.factor) < 1.01 * case.reference_cost, (case.name, case.n_clusters)


def test_starts_on_the_real_cells_agree_only_with_the_escape(shared_data):
    X = cytof(path=shared_data / "levine32/levine32_labelled_notransform.csv", n=658).features
    plain, escaped = (
        np.array([explained(X, solve(X, 4, random_state=seed, escape=escape).factor) for seed in range(10)])
        for escape in (False, True)
    )
    assert escaped.min() > (1 - 1e-4) * max(plain.max(), escaped.max()) > plain.min()


@pytest.mark.parametrize("method", ["simplex", "product"])
def test_the_prices_are_the_multipliers_of_the_problem_in_the_factor(method):
    X = 3 * mixture(n=50, n_clusters=3, d=4, gamma=0.4).features + 7
    result = solve(X, 3, mu=0.05, method=method, random_state=0)
    prices, level = row_prices(X, result)
    X, U = X - X.mean(axis=0), result.factor
    rows = prices - np.square(X).sum(axis=1)  # The cost is ‖X‖² − ‖XᵀU‖², and each row's sum carries its ‖x‖².
    gradient = -2 * X @ (X.T @ U) - result.mu / U + 2 * level * U - np.add.outer(rows, rows) @ U
    assert np.abs(gradient).max() < 1e-7 * np.square(X).sum()
    assert prices.sum() - 3 * level == pytest.approx(relaxed_cost(X, U) - result.mu * U.size / 2)


def test_prices_need_the_result_for_the_same_data():
    X = mixture(n=30).features
    with pytest.raises(ValueError, match="for this X"):
        row_prices(X[:20], solve(X, 4, random_state=0))
