"""The Newton system of wide data is solved without its matrix.

The Hessian is H − BBᵀ. H keeps the data term of the leading axes, and is factored. Column k of By is
√(2/m_k)·(X − 1c_kᵀ)y_k, for y_k orthogonal to those axes. Conjugate gradients run on S = I − BᵀH⁻¹B, which acts on
r×d matrices, at two passes over X a product. That is the Newton system preconditioned by H, and if H is positive on
the tangent space, then the Hessian is positive exactly when S is.
"""

from typing import NamedTuple

import numpy as np

from core.relaxation.problem import Problem
from core.relaxation.simplex import kernels
from core.relaxation.simplex.system import NewtonSystem
from core.rows.arrays import Array

_LARGEST_LEADING_ORDER = 1500  # With many clusters, fewer axes are kept, so that their system stays below this order.
_PRODUCTS_PER_STEP = 8  # About what conjugate gradients need.
_CALL_WORK = 1.5e6  # What the interpreter adds to one product, in floating-point operations.
_MAX_STEP_PRODUCTS = 200  # Every iterate is a descent direction, so a step may be cut short.
_MAX_TEST_PRODUCTS = 5000
_MISS_CHANCE = 1e-8  # The most that a curvature test can have of overlooking a negative eigenvalue.


def leading_axes(problem: Problem) -> Array | None:
    """Return the K leading principal axes as columns, or None if it is less work to factor the full system."""
    n_samples, n_features = problem.data.shape
    rank = problem.rank
    axes = problem.principal_axes[1][:, : min(problem.n_clusters, max(_LARGEST_LEADING_ORDER // rank - 2, 1))]

    def factoring_work(n_axes: int) -> float:
        """Count the operations of the rank-n update and of LDLᵀ, which runs at about half the speed."""
        return n_samples * rank * (rank - 1) / 2 * (n_axes + 2) ** 2 + 2 / 3 * (rank * (n_axes + 2)) ** 3

    product_work = 4 * n_samples * rank * (n_features + axes.shape[1] + 10) + _CALL_WORK
    is_cheaper = factoring_work(axes.shape[1]) + _PRODUCTS_PER_STEP * product_work < factoring_work(n_features)
    return np.ascontiguousarray(axes) if is_cheaper else None


class _Outcome(NamedTuple):
    """Conjugate gradients end with H⁻¹By and its change of α, or with a tangent whose curvature is not positive."""

    tangent: Array
    alpha_change: float | None
    is_solved: bool


class ConjugateSystem:
    """This is the full Newton system, given that of the leading axes, which must be positive."""

    def __init__(self, leading: NewtonSystem) -> None:
        self._space, self._leading = leading.space, leading
        self._centres = leading.point.centres
        self._scales = np.sqrt(2 / leading.point.masses)[:, None]

    def solve(self, vector: Array, accuracy: float) -> tuple[Array, float] | None:
        """Do as `NewtonSystem.solve` does, or return None if negative curvature is met.

        The residual falls to `accuracy` times the length of H's own step, in the norm of H.
        """
        step, alpha_change = self._leading.solve(vector)
        goal = accuracy * np.sqrt(abs(np.vdot(vector, step)))
        more = self._iterate(self._adjoint(step), goal, _MAX_STEP_PRODUCTS)
        return None if more.alpha_change is None else (step + more.tangent, alpha_change + more.alpha_change)

    def negative_direction(self) -> Array | None:
        """Return None if the system is positive, and else a tangent to follow, by Lanczos's test.

        That is conjugate gradients on a standard normal right side. While every pivot is positive, the residual cannot
        lose its part along an eigenvector whose eigenvalue is not, and that part is standard normal. So a residual
        below ε passes a bad system with a chance below ε.
        """
        residual = self._project(np.random.default_rng(0).standard_normal(self._centres.shape))
        outcome = self._iterate(residual, _MISS_CHANCE, _MAX_TEST_PRODUCTS)
        return None if outcome.is_solved else outcome.tangent

    def _iterate(self, residual: Array, goal: float, limit: int) -> _Outcome:
        """Solve Sy = residual, until the residual falls to `goal` or a pivot is not positive."""
        direction = residual.copy()
        squared = np.vdot(residual, residual)
        step, alpha_change = np.zeros_like(self._leading.point.tiles), 0.0
        for _ in range(limit):
            if squared <= goal**2:
                return _Outcome(step, alpha_change, True)
            image, alpha_slope = self._leading.solve(self._apply(-direction))
            product = direction - self._adjoint(image)
            pivot = np.vdot(direction, product)
            if not pivot > 0:
                return _Outcome(image, None, False)
            length = float(squared / pivot)
            step += length * image
            alpha_change += length * alpha_slope
            residual -= length * product
            squared, previous = np.vdot(residual, residual), squared
            direction = residual + squared / previous * direction
        return _Outcome(step, alpha_change, False)

    def _project(self, matrix: Array) -> Array:
        axes = self._leading.view.axes
        return np.zeros_like(matrix) if axes is None else matrix - (matrix @ axes) @ axes.T

    def _apply(self, matrix: Array) -> Array:
        """Return By, for y that is orthogonal to the axes."""
        slopes = self._scales * matrix
        coefficients = np.column_stack([slopes, -np.einsum("kj,kj->k", slopes, self._centres)])
        tiles = np.empty_like(self._leading.point.tiles)
        self._space.sum_rows(kernels.expand, self._space.full.features, coefficients, tiles)
        return tiles

    def _adjoint(self, tiles: Array) -> Array:
        """Return BᵀΔ."""
        sums = self._space.sum_rows(kernels.contract, self._space.full.features, tiles)
        return self._project(self._scales * (sums[:, :-1] - sums[:, -1:] * self._centres))
