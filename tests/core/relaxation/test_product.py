import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import smallest_hessian_eigenvalue, solve
from core.relaxation.product import manifold
from core.relaxation.product.cubic import solve_cubic_model
from core.relaxation.product.curvature import eigenvalue, leave_saddle
from core.relaxation.start import random_factor
from data_prep.mixture import mixture
from tests.helpers import dense_hessian, flatten, random_model, taylor_order, unflatten

seeds = st.integers(0, 10_000)


@given(seeds, st.integers(2, 5), st.integers(1, 4), st.integers(0, 30))
def test_the_start_is_strictly_feasible_for_any_n(seed, n_clusters, spare, extra):
    rank = n_clusters + spare
    factor = random_factor(rank + extra, n_clusters, rank, np.random.default_rng(seed))
    assert factor.min() > 0
    np.testing.assert_allclose(factor @ factor.sum(axis=0), 1, atol=1e-13)
    assert np.square(factor).sum() == pytest.approx(n_clusters, abs=1e-13)
    np.testing.assert_allclose(manifold.to_factor(manifold.from_factor(factor)), factor, atol=1e-13)


@pytest.mark.parametrize("seed", range(4))
def test_gradient_hessian_and_retraction_have_their_taylor_orders(seed):
    model = random_model(seed)
    tangent = manifold.random_tangent(model.point, np.random.default_rng(seed))
    slope, curvature = model.gradient.dot(tangent), model.hessian(tangent).dot(tangent)

    def change(t):
        return model.moved(t * tangent).objective - model.objective

    def departure(t):
        return model.moved(t * tangent).point - (model.point + t * tangent)

    assert taylor_order(lambda t: change(t) - t * slope) == pytest.approx(2, abs=0.1)
    assert taylor_order(lambda t: change(t) - t * slope - t * t * curvature / 2) > 2.8
    assert taylor_order(lambda t: departure(t).norm()) == pytest.approx(2, abs=0.05)
    assert taylor_order(lambda t: manifold.project(model.point, departure(t)).norm()) > 2.9


def test_the_hessian_is_symmetric_and_tangent():
    model = random_model(0)
    basis, hessian = dense_hessian(model)
    np.testing.assert_allclose(hessian, hessian.T, atol=1e-9)
    image = flatten(model.hessian(unflatten(basis[:, 0], model.point)))
    np.testing.assert_allclose(basis @ (basis.T @ image), image, atol=1e-9)


@settings(max_examples=20)
@given(seeds, st.sampled_from([-30.0, -3.0, 0.1, 50.0]), st.sampled_from([(2, 3), (2, 4), (3, 5)]))
def test_the_schur_solve_and_its_inertia_match_dense_algebra(seed, shift, shape):
    model = random_model(seed, n_clusters=shape[0], rank=shape[1])
    basis, hessian = dense_hessian(model)
    system = model.shifted_hessian(shift)
    expected = basis @ np.linalg.solve(hessian + shift * np.eye(len(hessian)), basis.T @ flatten(model.gradient))
    np.testing.assert_allclose(flatten(system.solve(model.gradient)), expected, atol=1e-7 * np.abs(expected).max())
    assert system.n_negative == np.count_nonzero(np.linalg.eigvalsh(hessian) < -shift)


@pytest.mark.parametrize("seed", range(3))
def test_eigenvalues_match_dense_algebra(seed):
    model = random_model(seed)
    expected = np.linalg.eigvalsh(dense_hessian(model)[1])
    found = smallest_hessian_eigenvalue(model.problem.data + 7, model.factor, model.problem.mu)
    assert found == pytest.approx(expected[0], rel=1e-6)
    assert eigenvalue(model, 5) == pytest.approx(expected[5], rel=1e-6)


@pytest.mark.parametrize("hard_case", [False, True])
def test_the_cubic_step_is_the_models_global_minimiser(hard_case):
    model, lipschitz = random_model(1), 0.5
    basis, hessian = dense_hessian(model)
    values, vectors = np.linalg.eigh(hessian)
    gradient = basis.T @ flatten(model.gradient)
    if hard_case:
        gradient -= vectors[:, 0] * (vectors[:, 0] @ gradient)
        model.gradient = unflatten(basis @ gradient, model.point)
    step, shift = solve_cubic_model(model, lipschitz, guess=1.0, tolerance=1e-4)
    p = basis.T @ flatten(step)
    # These three conditions characterise the global minimiser.
    np.testing.assert_allclose(hessian @ p + shift * p, -gradient, atol=1e-4 * np.linalg.norm(gradient))
    assert 2 * shift == pytest.approx(lipschitz * np.linalg.norm(p), rel=1e-3)
    assert shift >= -values[0] * (1 - 1e-9)
    assert (shift < -values[0] * (1 + 1e-6)) == hard_case


def test_leaving_a_saddle_lowers_the_objective():
    model = random_model(2)
    assert leave_saddle(model).objective < model.objective


def test_the_kappas_of_algorithm_1_are_arguments():
    X, settings = mixture(n=60).features, {"mu": 0.1, "method": "product", "random_state": 0}
    usual, given = solve(X, 4, **settings), solve(X, 4, kappa_minus=1.1, kappa_plus=1.3, **settings)
    assert usual.trace.objective == given.trace.objective
    for name in ("kappa_minus", "kappa_plus"):
        other = solve(X, 4, **settings, **{name: 2})
        assert other.converged
        assert other.n_iter != usual.n_iter
    with pytest.raises(ValueError, match="belong to Algorithm 1"):
        solve(X, 4, kappa_plus=2)
    with pytest.raises(ValueError, match="kappa_plus above 1"):
        solve(X, 4, kappa_plus=1, **settings)


@pytest.mark.parametrize(("n", "d", "rank"), [(140, 2, 3), (12, 30, 3), (10, 2, 8)])
def test_the_schur_solve_holds_over_several_tiles_and_on_wide_products(n, d, rank):
    model = random_model(0, n=n, d=d, rank=rank)
    step = model.shifted_hessian(3.0).solve(model.gradient)
    np.testing.assert_allclose(flatten(model.hessian(step) + 3.0 * step), flatten(model.gradient), atol=1e-7)
