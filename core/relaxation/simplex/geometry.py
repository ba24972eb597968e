"""This is the manifold {P > 0: P1 = 1, h(P) = 0}, with h(P) = Σ_k ‖p_k‖²/m_k − K, and its retraction."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.relaxation.problem import Problem
from core.relaxation.simplex import kernels, moves
from core.relaxation.simplex.kernels import Diagonal
from core.rows.arrays import Array
from core.runtime.threads import Workers

_FEASIBILITY = 2e-14  # The largest |h|/K of a feasible point, which is about the roundoff of its sums.
_MAX_RESTORATIONS = 12  # Two or three are usual.


@dataclass(frozen=True)
class Multipliers:
    """These weigh the barrier, the constraint h and the regulariser: μ, α and λ."""

    mu: float
    alpha: float
    shift: float

    def diagonal(self, masses: Array, slack: float = 0.0) -> Diagonal:
        """Return the Hessian's diagonal. `slack` adds diag(slack/m), which is to P what slack·I is to U."""
        return Diagonal(self.mu, self.shift, (2 * self.alpha + slack) / masses)


@dataclass(frozen=True)
class Point:
    """This holds P as tiles, with each column's m, ‖p‖² and centre c, and the two terms of f."""

    tiles: Array
    masses: Array
    squares: Array
    centres: Array
    explained: float  # ‖XᵀU‖²
    log_sum: float  # Σ log U_ik

    def objective(self, mu: float) -> float:
        return -self.explained - mu * self.log_sum


@dataclass(frozen=True)
class View:
    """This holds the rows [x_i·axes, 1] as tiles. The axes are orthonormal; None stands for the data's own."""

    features: Array
    axes: Array | None = None


class Simplex:
    """This is the feasible set for one data matrix, and the threads that pass over its rows."""

    def __init__(self, problem: Problem, workers: Workers) -> None:
        self.data, self.n_clusters, self.rank = problem.data, problem.n_clusters, problem.rank
        self.n_samples, self._workers = len(problem.data), workers
        self.full = self.view(None)

    def sum_rows(self, kernel: Any, *arguments: Any) -> Any:
        return self._workers.sum_rows(kernel, self.n_samples, *arguments)

    def pack(self, matrix: Array, n_ones: int = 0) -> Array:
        tiles = np.empty((self.n_samples, matrix.shape[1] + n_ones))
        self.sum_rows(kernels.pack, np.ascontiguousarray(matrix), tiles)
        return tiles

    def unpack(self, tiles: Array) -> Array:
        matrix = np.empty_like(tiles)
        self.sum_rows(kernels.unpack, tiles, matrix)
        return matrix

    def view(self, axes: Array | None) -> View:
        return View(self.pack(self.data if axes is None else self.data @ axes, n_ones=1), axes)

    def factor(self, point: Point) -> Array:
        return self.unpack(point.tiles) / np.sqrt(point.masses)

    def evaluate(self, tiles: Array) -> Point:
        moments, log_sum = self.sum_rows(kernels.moments, self.full.features, tiles)
        totals, masses, squares = moments[:, :-2], moments[:, -2], moments[:, -1]
        centres = totals / masses[:, None]
        log_sum -= self.n_samples / 2 * float(np.log(masses).sum())
        return Point(tiles, masses, squares, centres, float(np.vdot(centres, totals)), log_sum)

    def retract(self, point: Point, step: Array, multipliers: Multipliers) -> Point | None:
        """Move along a tangent step, then restore h = 0. Return None if that fails."""
        return self._restore(*self._move(point.tiles, step, multipliers.diagonal(point.masses)), multipliers)

    def from_columns(self, columns: Array, multipliers: Multipliers) -> Point | None:
        """Return the feasible point next to a transposed P whose h is small, or None.

        The last column is dealt into equal parts until there are r, which leaves UUᵀ as it is.
        """
        parts = self.rank - len(columns) + 1
        columns = np.vstack([columns[:-1], *[columns[-1] / parts] * parts])
        sums = np.array([columns.sum(axis=1), np.einsum("ki,ki->k", columns, columns)])
        return self._restore(self.pack(columns.T), sums, multipliers)

    def _move(self, tiles: Array, step: Array, diagonal: Diagonal) -> tuple[Array, Array]:
        moved = np.empty_like(tiles)
        return moved, self.sum_rows(moves.along_step, tiles, step, diagonal, moved)

    def _restore(self, tiles: Array, sums: Array, multipliers: Multipliers) -> Point | None:
        """Bring h to 0 by Newton's steps along |W|∇h, from the columns' m and ‖p‖². Return None if they fail."""
        direction = np.empty_like(tiles)
        for _ in range(_MAX_RESTORATIONS):
            excess = float((sums[1] / sums[0]).sum()) - self.n_clusters
            diagonal = multipliers.diagonal(sums[0])
            if abs(excess) <= _FEASIBILITY * self.n_clusters:
                return self.evaluate(tiles)
            slope = self.sum_rows(moves.trace_direction, tiles, sums, diagonal, direction)
            if not slope > 0:
                return None
            direction *= -excess / slope
            tiles, sums = self._move(tiles, direction, diagonal)
        return None
