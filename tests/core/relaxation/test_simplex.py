import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import eigh, null_space

from core.relaxation import tiles as products
from core.relaxation.simplex.conjugate import ConjugateSystem
from core.relaxation.simplex.geometry import Multipliers, Simplex
from core.relaxation.simplex.system import NewtonSystem, gradient
from core.relaxation.start import to_assignments
from core.runtime.threads import Workers
from tests.helpers import random_model, taylor_order

MU = 0.3


class Case:
    """A generic point in the simplex form, beside f and h written out from their definitions."""

    def __init__(self, seed, **shape):
        self.model = random_model(seed, mu=MU, **shape)
        problem = self.model.problem
        self.X, self.P = problem.data, to_assignments(self.model.factor)
        self.space = Simplex(problem, Workers())
        self.point = self.space.evaluate(self.space.pack(self.P))

    def matrix(self, tiles):
        return self.space.unpack(tiles)

    def gradient(self, alpha):
        return gradient(self.space, self.point, Multipliers(MU, alpha, 0.0))

    def system(self, alpha, shift, axes=None):
        return NewtonSystem(self.space, self.space.view(axes), self.point, Multipliers(MU, alpha, shift))

    def lagrangian_gradient(self, P, alpha):
        masses = P.sum(axis=0)
        centres = self.X.T @ P / masses
        of_f = (centres**2).sum(axis=0) - 2 * self.X @ centres - MU / P + MU * len(P) / (2 * masses)
        return of_f + alpha * (2 * P / masses - (P**2).sum(axis=0) / masses**2)

    def lagrangian(self, P, alpha):
        U = P / np.sqrt(P.sum(axis=0))
        return -np.square(self.X.T @ U).sum() - MU * np.log(U).sum() + alpha * np.square(U).sum()

    def tangent_basis(self):
        n, rank = self.P.shape
        normal = self.lagrangian_gradient(self.P, 1.0) - self.lagrangian_gradient(self.P, 0.0)
        return null_space(np.vstack([np.kron(np.eye(n), np.ones(rank)), normal.ravel()]))

    def hessian(self, alpha):
        """By complex steps, which are exact to rounding."""
        units = np.eye(self.P.size).reshape(-1, *self.P.shape)
        return np.array([self.lagrangian_gradient(self.P + 1e-30j * unit, alpha).imag.ravel() * 1e30 for unit in units])


def test_the_objective_is_that_of_the_product_form():
    case = Case(0)
    assert case.point.objective(MU) == pytest.approx(case.model.objective, rel=1e-12)
    np.testing.assert_allclose(case.space.factor(case.point), case.model.factor, rtol=1e-10)


@pytest.mark.parametrize("seed", range(3))
def test_gradient_hessian_and_retraction_have_their_taylor_orders(seed):
    case, alpha = Case(seed), -1.5
    space, basis = case.space, case.tangent_basis()
    tangent = (basis @ np.random.default_rng(seed).standard_normal(basis.shape[1])).reshape(case.P.shape)
    tangent /= np.linalg.norm(tangent)
    tiles, _ = case.gradient(alpha)
    slope, curvature = np.vdot(case.matrix(tiles), tangent), tangent.ravel() @ case.hessian(alpha) @ tangent.ravel()

    def retract(t):
        return space.retract(case.point, space.pack(t * tangent), Multipliers(MU, alpha, 1.0))

    def along_line(t):
        return case.lagrangian(case.P + t * tangent, alpha) - case.lagrangian(case.P, alpha)

    assert taylor_order(lambda t: retract(t).objective(MU) - case.point.objective(MU) - t * slope) > 1.9
    assert taylor_order(lambda t: along_line(t) - t * slope - t * t * curvature / 2, (1e-2, 3e-3, 1e-3)) > 2.8
    assert taylor_order(lambda t: np.linalg.norm(case.matrix(retract(t).tiles) - case.P - t * tangent)) > 1.9
    far = space.factor(retract(2.0))
    assert far.min() > 0
    np.testing.assert_allclose(far @ far.sum(axis=0), 1, atol=1e-13)
    assert np.square(far).sum() == pytest.approx(space.n_clusters, abs=1e-12)


@settings(max_examples=25)
@given(
    st.integers(0, 10_000),
    st.sampled_from([-20.0, -3.0, 0.0, 4.0]),
    st.sampled_from([0.0, 1.0, 30.0]),
    st.sampled_from([{}, {"n_clusters": 3, "rank": 5}, {"d": 15}, {"n_clusters": 4, "rank": 8}]),
)
def test_the_reduced_solve_and_its_inertia_match_dense_algebra(seed, alpha, shift, shape):
    check_against_dense(Case(seed, **shape), alpha, shift)


def test_the_reduced_solve_spans_several_tiles():
    check_against_dense(Case(0, n=270, rank=3), -2.0, 5.0)


def check_against_dense(case, alpha, shift):
    basis = case.tangent_basis()
    reduced = basis.T @ (case.hessian(alpha) + np.diag(shift / case.P.ravel())) @ basis
    expected = -basis @ np.linalg.solve(reduced, basis.T @ case.lagrangian_gradient(case.P, alpha).ravel())
    system = case.system(alpha, shift)
    step, _ = system.solve(case.gradient(alpha)[0])
    np.testing.assert_allclose(case.matrix(step).ravel(), expected, atol=1e-7 * np.abs(expected).max())
    assert system.n_negative == np.count_nonzero(np.linalg.eigvalsh(reduced) < 0)


def test_the_reported_gradient_norm_bounds_the_riemannian_one():
    case = Case(3)
    U, sums = case.model.factor, case.model.factor.sum(axis=0)
    rows = [(np.outer(unit, sums) + U[i]).ravel() for i, unit in enumerate(np.eye(len(U)))]
    euclidean = (-2 * case.X @ (case.X.T @ U) - MU / U).ravel()
    riemannian = np.linalg.norm(null_space(np.vstack([*rows, U.ravel()])).T @ euclidean)
    assert riemannian <= case.gradient(0.7)[1] <= 10 * riemannian


def test_a_view_of_some_axes_leaves_the_others_out_of_the_hessian():
    case = Case(4, d=6)
    axes = np.linalg.qr(np.random.default_rng(0).standard_normal((6, 2)))[0]
    basis, (vector, _) = case.tangent_basis(), case.gradient(1.0)
    step, _ = case.system(1.0, 2.0, axes).solve(vector)
    case.X = case.X @ axes
    reduced = basis.T @ (case.hessian(1.0) + np.diag(2.0 / case.P.ravel())) @ basis
    expected = -basis @ np.linalg.solve(reduced, basis.T @ case.matrix(vector).ravel())
    np.testing.assert_allclose(case.matrix(step).ravel(), expected, atol=1e-9)


@given(st.integers(0, 10_000), st.integers(1, 8), st.integers(1, 10), st.integers(1, 40))
def test_the_blocked_products_match_numpy_at_every_edge(seed, height, depth, width):
    rng = np.random.default_rng(seed)
    left, right, total = rng.random((height, width)), rng.random((depth, width)), np.ones((height, depth + 2))
    products.add_inner_products(left, right, total)
    np.testing.assert_allclose(total, 1 + np.pad(left @ right.T, [(0, 0), (0, 2)]))
    np.testing.assert_allclose(products.combine_rows(total, right)[:height], total[:, :depth] @ right)


def test_a_high_rank_matches_dense_algebra():
    check_against_dense(Case(0, n=20, n_clusters=9, rank=17), -2.0, 5.0)


def conjugate_case(seed, alpha, margin):
    """Wide data, at the λ that leaves the full Hessian's lowest eigenvalue, in the metric 1/p, at `margin`."""
    case = Case(seed, n=16, d=30)
    basis, hessian = case.tangent_basis(), case.hessian(alpha)
    metric = basis.T @ np.diag(1 / case.P.ravel()) @ basis
    shift = margin - eigh(basis.T @ hessian @ basis, metric, eigvals_only=True)[0]
    axes = np.linalg.qr(np.random.default_rng(seed).standard_normal((30, 3)))[0]
    leading = case.system(alpha, shift, axes)
    assert leading.positive
    return case, ConjugateSystem(leading), basis, hessian + np.diag(shift / case.P.ravel()), shift


@settings(max_examples=10)
@given(st.integers(0, 10_000), st.sampled_from([-3.0, 0.0, 4.0]), st.sampled_from([0.01, 1.0, 100.0]))
def test_the_matrix_free_step_matches_dense_algebra(seed, alpha, margin):
    case, system, basis, hessian, shift = conjugate_case(seed, alpha, margin)
    slope, (vector, _) = case.lagrangian_gradient(case.P, alpha).ravel(), case.gradient(alpha)
    step, alpha_change = system.solve(vector, 1e-12)
    expected = -basis @ np.linalg.solve(basis.T @ hessian @ basis, basis.T @ slope)
    np.testing.assert_allclose(case.matrix(step).ravel(), expected, atol=1e-7 * np.abs(expected).max())
    assert alpha_change == pytest.approx(case.system(alpha, shift).solve(vector)[1], rel=1e-6)

    step, _ = system.solve(vector, 0.5)
    rough = case.matrix(step).ravel()
    assert rough @ slope < 0
    np.testing.assert_allclose(basis @ (basis.T @ rough), rough, atol=1e-9 * np.abs(rough).max())


@settings(max_examples=20)
@given(st.integers(0, 10_000), st.sampled_from([-3.0, 4.0]), st.sampled_from([-1.0, -1e-5, 1e-5, 1.0]))
def test_the_matrix_free_curvature_test_matches_dense_eigenvalues(seed, alpha, margin):
    case, system, basis, hessian, _ = conjugate_case(seed, alpha, margin)
    tiles = system.negative_direction()
    assert (tiles is None) == (margin > 0)
    if margin < 0:
        direction = case.matrix(tiles).ravel()
        assert direction @ hessian @ direction < 0
        np.testing.assert_allclose(basis @ (basis.T @ direction), direction, atol=1e-9 * np.abs(direction).max())
