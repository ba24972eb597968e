"""Hartigan's moves and centre swaps on sparse rows, at the cost of their nonzeros times K for each pass."""

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels
from core.runtime.budget import CALL, ROW_VISIT, TERM, Budget
from core.runtime.jit import kernel
from core.runtime.threads import Workers
from core.search.descent import GAIN, HOPELESS, MAX_PASSES
from core.search.nearest import cluster_means, sparse_distances
from core.search.solution import IMPROVEMENT, Solution


class SparseCandidate:
    """Stands in for `Candidate`."""

    def __init__(
        self, data: sparse.csr_array, weights: Array, centres: Array, budget: Budget, workers: Workers
    ) -> None:
        self._data, self._weights, self._budget, self._workers = data, weights, budget, workers
        self._squares, self.work = data.power(2).sum(axis=1), 0.0
        self._pass_work = CALL + data.nnz * ROW_VISIT * (1 + len(centres) / 2) + centres.size * TERM
        self.labels, self.centres, self._distances = self._descend(centres, np.inf)

    @property
    def cost(self) -> float:
        return float(self._weights @ self._distances)

    @property
    def solution(self) -> Solution:
        return Solution(self.labels, self.centres, self.cost, self.work)

    def try_swaps(self, count: int, work: float, rng: np.random.Generator, budget: Budget, workers: Workers) -> None:
        """A centre is put a little way from another towards one of its rows, which splits that cluster in two."""
        end = self.work + work
        for _ in range(count):
            if self.work >= end or self.cost == 0 or budget.is_late or workers.is_cancelled:
                return
            anchor = rng.choice(len(self.labels), p=self._weights * self._distances / self.cost)
            centres, own = self.centres.copy(), self.centres[self.labels[anchor]]
            centres[rng.integers(len(centres))] = own + rng.random() ** 3 * (self._data[[anchor]].toarray()[0] - own)
            trial = self._descend(centres, self.cost)
            if self._weights @ trial[2] < IMPROVEMENT * self.cost:
                self.labels, self.centres, self._distances = trial

    def _descend(self, centres: Array, target: float) -> tuple[Labels, Array, Array]:
        """Labels, means, and each row's squared distance to its own: infinite if the target is out of reach."""
        data, weights, n_clusters = self._data, self._weights, len(centres)
        labels = sparse_distances(data, centres).argmin(axis=1)
        self.work += 30 * CALL + 5 * self._pass_work
        for _ in range(MAX_PASSES):
            cost, fall = _sweep(
                data.indptr, data.indices, data.data, self._squares, weights, labels, n_clusters, data.shape[1]
            )
            self.work += self._pass_work
            if cost - (HOPELESS + 1) * fall > target:
                return labels, centres, np.full(len(labels), np.inf)
            if not fall or self._budget.is_late or self._workers.is_cancelled:
                break
        centres = cluster_means(data, weights, labels, n_clusters)
        return labels, centres, sparse_distances(data, centres)[np.arange(len(labels)), labels]


@kernel
def _sweep(
    edges: np.ndarray,
    columns: np.ndarray,
    values: Array,
    squares: Array,
    weights: Array,
    labels: Labels,
    n_clusters: int,
    n_features: int,
) -> tuple[float, float]:
    """One pass of moves, on sums that are made afresh. Returns the cost before it, and its fall."""
    sums, masses, norms = np.zeros((n_clusters, n_features)), np.zeros(n_clusters), np.zeros(n_clusters)
    products, cost, fall = np.empty(n_clusters), 0.0, 0.0
    for row in range(len(labels)):
        masses[labels[row]] += weights[row]
        cost += weights[row] * squares[row]
        for entry in range(edges[row], edges[row + 1]):
            sums[labels[row], np.uintp(columns[entry])] += weights[row] * values[entry]
    for cluster in range(n_clusters):
        norm = 0.0
        for j in range(n_features):
            norm += sums[cluster, j] ** 2
        norms[cluster] = norm
        cost -= norms[cluster] / masses[cluster] if masses[cluster] else 0.0

    for row in range(len(labels)):
        own, weight, square = labels[row], weights[row], squares[row]
        if masses[own] < weight * (1 + 1e-9):
            continue
        for cluster in range(n_clusters):
            product = 0.0
            for entry in range(np.uintp(edges[row]), np.uintp(edges[row + 1])):  # Unsigned, to skip index checks.
                product += values[entry] * sums[cluster, np.uintp(columns[entry])]
            products[cluster] = product
        # With S a cluster's sum and m its weight, leaving saves ‖mx − S‖²/(m(m − w)), and joining adds it with m + w.
        mass = masses[own]
        saved = (mass * square - 2 * products[own] + norms[own] / mass) / (mass - weight)
        target, added = own, GAIN * saved - 1e-13 * square  # The second term is the roundoff of these differences.
        for cluster in range(n_clusters):
            mass = masses[cluster]
            joining = (mass * square - 2 * products[cluster] + norms[cluster] / mass) / (mass + weight) if mass else 0.0
            if cluster != own and joining < added:
                target, added = cluster, joining
        if target != own:
            for cluster, change in ((own, -weight), (target, weight)):
                masses[cluster] += change
                norms[cluster] += change * (2 * products[cluster] + change * square)
                for entry in range(edges[row], edges[row + 1]):
                    sums[cluster, columns[entry]] += change * values[entry]
            labels[row], fall = target, fall + weight * (saved - added)
    return cost, fall
