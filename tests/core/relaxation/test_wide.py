import tracemalloc

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

from core import smallest_hessian_eigenvalue, solve
from core.relaxation.problem import make_problem, without_empty_axes
from core.relaxation.product import manifold
from core.relaxation.product.model import LocalModel
from core.relaxation.simplex.conjugate import ConjugateSystem, leading_axes
from data_prep.mixture import mixture
from tests.helpers import same_partition


def axes_for(n, d, n_clusters):
    return leading_axes(make_problem(np.random.default_rng(0).standard_normal((n, d)), n_clusters, None, None))


def assert_second_order_critical(X, n_clusters, result):
    """In the product form, which shares no derivative with the simplex form and sees every axis."""
    problem = make_problem(X, n_clusters, None, result.mu)
    model = LocalModel(problem, manifold.from_factor(result.factor))
    assert result.converged
    assert result.objective == pytest.approx(model.objective, rel=1e-10)
    assert model.gradient_norm < 1e-8 * problem.scale
    assert smallest_hessian_eigenvalue(X, result.factor, result.mu) > -2 * problem.curvature_tolerance(1e-9)


def test_the_work_count_factors_small_systems_and_no_large_one():
    assert axes_for(1000, 10, 4) is None
    assert axes_for(300, 768, 10) is not None
    assert 61 * (axes_for(300, 250, 60).shape[1] + 2) < 2500


@pytest.mark.parametrize("escape", [False, True])
@pytest.mark.parametrize("gamma", [0.3, 1.5])
def test_a_matrix_free_run_ends_second_order_critical_for_the_full_problem(gamma, escape):
    X = mixture(n=150, d=100, n_clusters=3, gamma=gamma).features
    assert leading_axes(make_problem(X, 3, None, None)) is not None
    assert_second_order_critical(X, 3, solve(X, 3, mu=0.01, escape=escape, random_state=0))


def test_a_saddle_that_only_the_other_axes_show_is_left(monkeypatch):
    # Each group holds one row of each cluster, so no gradient tells them apart. The factored system has an empty axis.
    X, found, test = np.tile([[0.0, -1.0], [0.0, 1.0]], (3, 1)), [], ConjugateSystem.negative_direction
    monkeypatch.setattr("core.relaxation.solver.leading_axes", lambda _: np.array([[1.0], [0.0]]))
    monkeypatch.setattr(ConjugateSystem, "negative_direction", lambda system: found.append(test(system)) or found[-1])
    result = solve(X, 2, mu=1e-3, init=[0, 0, 1, 1, 2, 2], escape=False)
    assert (found[0] is None, found[-1] is None) == (False, True)
    assert same_partition(result.labels, X[:, 1])
    assert_second_order_critical(X, 2, result)


@pytest.mark.parametrize("distinct", [3, 40])
def test_more_columns_than_rows_are_rotated_into_as_many_as_are_needed(distinct):
    X = np.resize(np.random.default_rng(0).standard_normal((distinct, 300)), (40, 300))
    problem = make_problem(X, 2, None, None)
    rotated = without_empty_axes(problem).data
    assert distinct - 1 <= rotated.shape[1] <= 40
    np.testing.assert_allclose(rotated @ rotated.T, problem.data @ problem.data.T, atol=1e-10)


def test_a_run_on_rotated_data_is_critical_for_the_data_as_given():
    data = mixture(n=40, d=220, n_clusters=2, gamma=2.0)
    result = solve(data.features, 2, mu=0.01, random_state=0)
    assert same_partition(result.labels, data.labels)
    assert_second_order_critical(data.features, 2, result)


def test_the_size_of_vit_features_is_solved_in_memory_like_the_data_on_any_number_of_threads():
    data, factors = mixture(n=800, d=768, n_clusters=10, gamma=3.0), []
    for threads in (1, 2):
        with threadpool_limits(threads):
            tracemalloc.start()
            result = solve(data.features, 10, random_state=0)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        factors.append(result.factor)
    assert result.converged
    assert same_partition(result.labels, data.labels)
    assert peak < 10 * data.features.nbytes  # The matrix of the full Newton system alone is over 100 times X.
    np.testing.assert_allclose(*factors, rtol=1e-10)  # The last bit can differ from one run to the next.
