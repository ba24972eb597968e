"""Points of {P > 0: P1 = 1, h(P) = 0}, with h(P) = Σ_k ‖p_k‖²/m_k − K, and the retraction."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.arrays import Array
from core.simplex import kernels, reduced
from core.threads import Workers

_FEASIBILITY = 2e-14
_MAX_RESTORATIONS = 12


@dataclass(frozen=True)
class Point:
    """P as tiles, with the sums that f needs."""

    tiles: Array
    moments: Array  # A row [Xᵀp_k, m_k, ‖p_k‖²] for each column k.
    explained: float  # ‖XᵀU‖²
    log_sum: float  # Σ log U_ik

    @property
    def masses(self) -> Array:
        return self.moments[:, -2]

    def objective(self, mu: float) -> float:
        return -self.explained - mu * self.log_sum


@dataclass(frozen=True)
class View:
    """The rows [x_i·axes, 1] as tiles. The axes are orthonormal; None stands for all of the data's own."""

    features: Array
    depth: int
    axes: Array | None = None

    def moments(self, point: Point) -> Array:
        if self.axes is None:
            return point.moments
        return np.concatenate([point.moments[:, :-2] @ self.axes, point.moments[:, -2:]], axis=1)


class Simplex:
    """The feasible set for one data matrix, and the threads that pass over its rows."""

    def __init__(self, data: Array, n_clusters: int, rank: int, workers: Workers) -> None:
        self.n_samples = len(data)
        self.n_clusters, self.rank = n_clusters, rank
        self._workers = workers
        self.full = self.view(data)
        self._direction = self.new_tiles()

    def sum_rows(self, kernel: Any, *arguments: Any) -> Any:
        return self._workers.sum_rows(kernel, self.n_samples, *arguments)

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

    def evaluate(self, tiles: Array) -> Point:
        moments, log_sum = self.sum_rows(kernels.moments, self.full.features, self.full.depth, tiles, self.rank)
        explained, log_masses = reduced.column_terms(moments)
        return Point(tiles, moments, explained, log_sum - self.n_samples / 2 * log_masses)

    def retract(
        self, point: Point, step: Array, length: float, mu: float, shift: float, alpha: float, out: Array
    ) -> Point | None:
        """Move along a tangent step, then restore h = 0 by Newton steps along |W|∇h. None if they fail."""
        sums = self.sum_rows(kernels.move, point.tiles, self.rank, step, length, out)
        for _ in range(_MAX_RESTORATIONS):
            excess = reduced.trace_of(sums) - self.n_clusters
            if abs(excess) <= _FEASIBILITY * self.n_clusters:
                return self.evaluate(out)
            slope = self.sum_rows(kernels.trace_direction, out, sums, mu, shift, alpha, self._direction)
            if not 0 < slope < np.inf:
                return None
            sums = self.sum_rows(kernels.move, out, self.rank, self._direction, -excess / slope, out)
        return None
