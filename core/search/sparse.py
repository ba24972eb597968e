"""This descent serves sparse rows, at the cost of their nonzeros times K for each pass. Its move is the swap."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.budget import CALL, ROW_VISIT, TERM, Budget
from core.runtime.jit import kernel
from core.runtime.threads import Workers
from core.search.frame import Frame
from core.search.hartigan import ALONE, GAIN, HOPELESS, MAX_SWEEPS
from core.search.interface import Descent, Solution, Start, cheapest, least_quota
from core.search.nearest import nearest_centres, squared_distances

_SWAPS_AT_ONCE = 2  # The number is fixed, so that the result does not depend on the threads.
_PATIENCE_PER_CLUSTER = 3  # Moves, so that each centre is tried a few times.
_QUOTA_PASSES = 60  # Beyond the least quota. A swap takes about ten.


class _SparseRows(NamedTuple):
    """These are the arrays of a CSR matrix, with each row's squared length and weight."""

    edges: np.ndarray
    columns: np.ndarray
    values: Array
    squares: Array
    weights: Array
    n_features: int


class SparseDescent(Descent):
    """A swap puts a centre a little way from another, towards one of its rows, which splits that cluster in two."""

    def __init__(self, frame: Frame, n_clusters: int, threads: Workers) -> None:
        self._frame, self._rows, self._threads = frame, frame.rows, threads
        data, weights = frame.rows
        squares = data.power(2).sum(axis=1)
        self._arrays = _SparseRows(data.indptr, data.indices, data.data, squares, weights, data.shape[1])
        self._pass_work = CALL + data.nnz * ROW_VISIT * (1 + n_clusters / 2) + n_clusters * data.shape[1] * TERM
        self.patience = _PATIENCE_PER_CLUSTER * n_clusters
        self.quota = least_quota(n_clusters) + _QUOTA_PASSES * self._pass_work

    def run(self, starts: Sequence[Start], budget: Budget) -> Solution:
        places = [self._frame.place(start.centres) for start in starts]
        return cheapest(self._threads.map(lambda centres: self._descend(centres, np.inf, budget), places), budget)

    def try_move(self, best: Solution, rng: np.random.Generator, budget: Budget) -> Solution:
        places, row_costs = [], best.state
        for anchor in rng.choice(len(row_costs), _SWAPS_AT_ONCE, p=row_costs / best.cost):
            centres = self._frame.place(best.centres)
            own = centres[best.labels[anchor]]
            centres[rng.integers(len(centres))] = own + rng.random() ** 3 * (self._rows.points([anchor])[0] - own)
            places.append(centres)
        return cheapest(self._threads.map(lambda centres: self._descend(centres, best.cost, budget), places), budget)

    def _descend(self, centres: Array, target: float, budget: Budget) -> tuple[Solution, float]:
        """Return the local minimum and its work. Its cost is infinite if the target came out of reach."""
        labels = nearest_centres(self._rows.data, centres)
        work = 30 * CALL + 5 * self._pass_work
        for _ in range(MAX_SWEEPS):
            cost, fall = _sweep(self._arrays, labels, len(centres))
            work += self._pass_work
            if cost - (HOPELESS + 1) * fall > target:
                return Solution(labels, centres, np.inf), work
            if not fall or budget.is_late or self._threads.is_cancelled:
                break
        centres = self._rows.means(labels, len(centres))
        row_costs = self._rows.weights * squared_distances(self._rows.data, centres, labels)
        return Solution(labels, self._frame.restore(centres), float(row_costs.sum()), state=row_costs), work


@kernel
def _sweep(rows: _SparseRows, labels: Labels, n_clusters: int) -> tuple[float, float]:
    """Make one pass of moves, on sums that are made afresh. Return the cost before it, and its fall."""
    edges, columns, values, squares, weights, n_features = rows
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
        if masses[own] < ALONE * weight:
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
