"""This is the manifold {P > 0: P1 = 1, h(P) = 0}, with h(P) = Σ_k ‖p_k‖²/m_k − K, and its retraction."""

from dataclasses import dataclass
from math import isfinite
from typing import Any

import numpy as np

from core.relaxation.simplex import kernels, moves, reduced
from core.rows.arrays import Array
from core.runtime.threads import TILE, Workers

_FEASIBILITY = 2e-14  # The largest |h|/K of a feasible point, which is about the roundoff of its sums.
_MAX_RESTORATIONS = 12  # One or two are usual.
_WIDE_WORK = 500_000  # Entries of X from which a pass outlasts the hand-over to another thread.
_MOST_WIDE_TILES = 32  # With more, `Workers` shares the rows out itself.
_WIDE_CHUNKS = 4


@dataclass(frozen=True)
class Point:
    """This holds P as tiles, with the sums that f needs."""

    tiles: Array
    moments: Array  # A row [Xᵀp_k, m_k, ‖p_k‖²] for each column k.
    explained: float  # ‖XᵀU‖²
    log_sum: float  # Σ log U_ik

    @property
    def masses(self) -> Array:
        return self.moments[:, -2]

    @property
    def centres(self) -> Array:
        return self.moments[:, :-2] / self.moments[:, -2:-1]

    def objective(self, mu: float) -> float:
        return -self.explained - mu * self.log_sum


@dataclass(frozen=True)
class View:
    """This holds the rows [x_i·axes, 1] as tiles. The axes are orthonormal; None stands for the data's own."""

    features: Array
    depth: int
    axes: Array | None = None

    def moments(self, point: Point) -> Array:
        if self.axes is None:
            return point.moments
        return np.concatenate([point.moments[:, :-2] @ self.axes, point.moments[:, -2:]], axis=1)


class Simplex:
    """This is the feasible set for one data matrix, and the threads that pass over its rows."""

    def __init__(self, data: Array, n_clusters: int, rank: int, workers: Workers) -> None:
        self.n_samples, self.n_clusters, self.rank = len(data), n_clusters, rank
        self._workers = workers
        self.full = self.view(data)
        self._direction = self.new_tiles()

    def sum_rows(self, kernel: Any, *arguments: Any) -> Any:
        return self._workers.sum_rows(kernel, self.n_samples, *arguments)

    def sum_wide_rows(self, kernel: Any, *arguments: Any) -> Any:
        """Do as `sum_rows` does, for a pass over all of X. Of wide data, even a few tiles are worth a thread."""
        if self.n_samples > _MOST_WIDE_TILES * TILE or self.n_samples * self.full.depth < _WIDE_WORK:
            return self.sum_rows(kernel, *arguments)
        return self._workers.sum_chunks(kernel, self.n_samples, _WIDE_CHUNKS, *arguments)

    def new_tiles(self) -> Array:
        return np.empty(self.n_samples * self.rank)

    def pack(self, matrix: Array, height: int) -> Array:
        tiles = np.empty(self.n_samples * height)
        self.sum_rows(kernels.pack, np.ascontiguousarray(matrix), height, tiles)
        return tiles

    def view(self, data: Array, axes: Array | None = None) -> View:
        scores = data if axes is None else data @ axes
        return View(self.pack(scores, scores.shape[1] + 1), scores.shape[1] + 1, axes)

    def unpack(self, tiles: Array, scales: Array) -> Array:
        matrix = np.empty((self.n_samples, self.rank))
        self.sum_rows(kernels.unpack, tiles, scales, matrix)
        return matrix

    def factor(self, point: Point) -> Array:
        return self.unpack(point.tiles, point.masses**-0.5)

    def columns(self, point: Point) -> Array:
        """Return P, transposed."""
        return np.ascontiguousarray(self.unpack(point.tiles, np.ones(self.rank)).T)

    def from_columns(self, columns: Array, mu: float, shift: float, alpha: float) -> Point | None:
        """Return the feasible point next to a transposed P whose h is small, or None."""
        sums = np.array([columns.sum(axis=1), np.einsum("ki,ki->k", columns, columns)])
        return self._restore(self.pack(columns.T, self.rank), sums, mu, shift, alpha)

    def evaluate(self, tiles: Array) -> Point:
        moments, log_sum = self.sum_wide_rows(kernels.moments, self.full.features, self.full.depth, tiles, self.rank)
        explained, log_masses = reduced.column_terms(moments)
        return Point(tiles, moments, explained, log_sum - self.n_samples / 2 * log_masses)

    def retract(
        self, point: Point, step: Array, length: float, mu: float, shift: float, alpha: float, out: Array
    ) -> Point | None:
        """Move along a tangent step, then restore h = 0. Return None if that fails."""
        curvature = 2 * alpha / mu / point.masses
        sums = self.sum_rows(moves.along_step, point.tiles, step, length, shift / mu, curvature, out)
        return self._restore(out, sums, mu, shift, alpha)

    def _restore(self, tiles: Array, sums: Array, mu: float, shift: float, alpha: float) -> Point | None:
        """Bring h to 0 in place, by moves along |W|∇h, from the columns' m and ‖p‖². Return None if they fail."""
        for _ in range(_MAX_RESTORATIONS):
            if abs(reduced.trace_of(sums) - self.n_clusters) <= _FEASIBILITY * self.n_clusters:
                return self.evaluate(tiles)
            changes = self.sum_rows(moves.trace_direction, tiles, sums, mu, shift, 2 * alpha / sums[0], self._direction)
            length = reduced.restoring_length(sums, changes, self.n_clusters)
            if not isfinite(length):
                return None
            sums = self.sum_rows(moves.along_line, tiles, self.rank, self._direction, length)
        return None
