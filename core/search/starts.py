"""Starting centres: from the relaxation on a sketch of the data, or from K-means++."""

import numpy as np
from sklearn.cluster import kmeans_plusplus

from core.arrays import Array, centre
from core.relaxation import solve

_SKETCH_ROWS = 1000
_ROWS_PER_CLUSTER = 40
_SKETCH_ORDER = 160  # The order of the Newton system that the number of components aims at.
_FEWEST_COMPONENTS = 6
_RELATIVE_MU = 1e-4  # Small enough for the labels, which are all that is kept.
_NEWTON_SYSTEMS = 60  # About how many one relaxation factors.


class Sketch:
    """A sample of the rows, and its scores on the leading principal components."""

    def __init__(self, data: Array, n_clusters: int, rng: np.random.Generator) -> None:
        self.n_clusters = n_clusters
        self.rows = sample_rows(data, max(_SKETCH_ROWS, _ROWS_PER_CLUSTER * n_clusters), rng)
        self._scores = centre(self.rows)
        components = max(_SKETCH_ORDER // (n_clusters + 1) - 2, _FEWEST_COMPONENTS)
        if data.shape[1] > components:
            basis = rng.standard_normal((data.shape[1], components + 8))
            for _ in range(4):
                basis = np.linalg.qr(self._scores.T @ (self._scores @ basis))[0]
            left, values, _ = np.linalg.svd(self._scores @ basis, full_matrices=False)
            self._scores = left[:, :components] * values[:components]

    def relaxation_work(self, rank: int) -> float:
        """The work of one relaxation, in the units of `descent`."""
        n_rows, depth = len(self._scores), self._scores.shape[1] + 2
        return _NEWTON_SYSTEMS * (n_rows * rank**2 * (depth**2 / 8 + 20) + (rank * depth) ** 3 / 10)

    def relaxed_centres(self, rank: int, max_iter: int, rng: np.random.Generator) -> tuple[Array, int]:
        """The means of the rounded relaxation's clusters, and its number of iterations."""
        scale = np.vdot(self._scores, self._scores) / len(self._scores) or 1.0
        mu = _RELATIVE_MU / rank
        result = solve(
            self._scores / np.sqrt(scale), self.n_clusters, rank, mu, random_state=rng, tol=1e-4, max_iter=max_iter
        )
        members = np.equal.outer(np.arange(self.n_clusters), result.labels)
        return members @ self.rows / np.maximum(members.sum(axis=1, keepdims=True), 1), result.n_iter


def seeded_centres(data: Array, n_clusters: int, rng: np.random.Generator) -> Array:
    """Greedy K-means++ seeding, on a sample where the data is large."""
    rows = sample_rows(data, max(20_000, 200 * n_clusters), rng)
    return kmeans_plusplus(rows, n_clusters, random_state=int(rng.integers(2**31 - 1)))[0]


def sample_rows(data: Array, count: int, rng: np.random.Generator) -> Array:
    return data if len(data) <= count else data[np.sort(rng.choice(len(data), count, replace=False))]
