"""The Newton system of wide data is solved without its matrix.

The Hessian is H − BBᵀ. H keeps the data term of the leading axes, and is factored. Column k of By is
√(2/m_k)·(X − 1c_kᵀ)y_k, for y_k orthogonal to those axes. Conjugate gradients run on S = I − BᵀH⁻¹B, which acts on
r×d matrices, at two passes over X a product. That is the Newton system preconditioned by H, and if H is positive on
the tangent space, then the Hessian is positive exactly when S is.
"""

import numpy as np

from core.relaxation.simplex.kernels import tile_at
from core.relaxation.simplex.system import NewtonSystem
from core.relaxation.tiles import add_inner_products, combine_rows
from core.rows.arrays import Array
from core.runtime.jit import kernel
from core.runtime.threads import TILE

_MAX_STEP_PRODUCTS = 200  # Every iterate is a descent direction, so a step may be cut short.
_MAX_TEST_PRODUCTS = 5000
_MISS_CHANCE = 1e-8  # The most that a curvature test can have of overlooking a negative eigenvalue.


@kernel
def _expand(first: int, end: int, features: Array, coefficients: Array, out: Array) -> int:
    """Write out_ik = coefficients[k]·a_i."""
    rank, depth = coefficients.shape
    for start in range(first, end, TILE):
        combined = combine_rows(coefficients, tile_at(features, depth, start, end))
        tile = tile_at(out, rank, start, end)
        for k in range(rank):
            for i in range(tile.shape[1]):
                tile[k, i] = combined[k, i]
    return 0


@kernel
def _contract(first: int, end: int, features: Array, depth: int, values: Array, rank: int) -> Array:
    """Return Σ_i values_ik·a_i for each column k, the adjoint of `_expand`."""
    sums = np.zeros((rank, depth))
    for start in range(first, end, TILE):
        add_inner_products(tile_at(values, rank, start, end), tile_at(features, depth, start, end), sums)
    return sums


class ConjugateSystem:
    """This is the full Newton system, given that of the leading axes, which must be positive."""

    def __init__(self, leading: NewtonSystem) -> None:
        self._space, self._leading = leading.space, leading
        self._centres = leading.point.centres
        self._scales = np.sqrt(2 / leading.point.masses)[:, None]
        self._expanded, self._image = self._space.new_tiles(), self._space.new_tiles()

    def solve(self, vector: Array, accuracy: float, out: Array) -> float | None:
        """Do as `NewtonSystem.solve` does, or return None if negative curvature is met.

        The residual falls to `accuracy` times the length of H's own step, in the norm of H.
        """
        alpha_change = self._leading.solve(vector, out)
        goal = accuracy * np.sqrt(abs(np.vdot(vector, out)))
        more, _ = self._iterate(self._adjoint(out), goal, _MAX_STEP_PRODUCTS, out)
        return None if more is None else alpha_change + more

    def is_positive(self, out: Array) -> bool:
        """Run Lanczos's test, in the form of conjugate gradients on a standard normal right side.

        While every pivot is positive, the residual cannot lose its part along an eigenvector whose eigenvalue is
        not, and that part is standard normal. So a residual below ε passes a bad system with a chance below ε.
        After a pivot that is not positive, `out` holds a tangent direction whose curvature is not positive either.
        """
        residual = self._project(np.random.default_rng(0).standard_normal(self._centres.shape))
        out.fill(0.0)
        is_solved = self._iterate(residual, _MISS_CHANCE, _MAX_TEST_PRODUCTS, out)[1]
        np.copyto(out, self._image)
        return is_solved

    def _iterate(self, residual: Array, goal: float, limit: int, step: Array) -> tuple[float | None, bool]:
        """Solve Sy = residual, and add H⁻¹By to `step`.

        Return the change of α, or None at a pivot that is not positive; and whether the residual fell to `goal`.
        """
        direction, squared, alpha_change = residual.copy(), np.vdot(residual, residual), 0.0
        for _ in range(limit):
            if squared <= goal**2:
                return alpha_change, True
            self._apply(-direction, self._expanded)
            alpha_slope = self._leading.solve(self._expanded, self._image)
            product = direction - self._adjoint(self._image)
            pivot = np.vdot(direction, product)
            if not pivot > 0:
                return None, False
            length = float(squared / pivot)
            step += length * self._image
            alpha_change += length * alpha_slope
            residual -= length * product
            squared, previous = np.vdot(residual, residual), squared
            direction = residual + squared / previous * direction
        return alpha_change, False

    def _project(self, matrix: Array) -> Array:
        axes = self._leading.view.axes
        return np.zeros_like(matrix) if axes is None else matrix - (matrix @ axes) @ axes.T

    def _apply(self, matrix: Array, out: Array) -> None:
        """Write By to `out`, for y that is orthogonal to the axes."""
        slopes = self._scales * matrix
        coefficients = np.column_stack([slopes, -np.einsum("kj,kj->k", slopes, self._centres)])
        self._space.sum_wide_rows(_expand, self._space.full.features, coefficients, out)

    def _adjoint(self, tiles: Array) -> Array:
        """Return BᵀΔ."""
        full = self._space.full
        sums = self._space.sum_wide_rows(_contract, full.features, full.depth, tiles, self._space.rank)
        return self._project(self._scales * (sums[:, :-1] - sums[:, -1:] * self._centres))
