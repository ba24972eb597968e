"""From the pool's fractional clustering to cheaper partitions."""

import numpy as np
from scipy import sparse

from core.bounds.prices import kernels
from core.bounds.prices.ascent import Ascent
from core.bounds.prices.frame import Frame
from core.bounds.prices.incumbent import Incumbent
from core.bounds.prices.tiles import WIDTH
from core.rows.arrays import Array
from core.runtime.budget import CALL, ROW_VISIT, Budget
from core.runtime.threads import Workers
from core.search.descended import local_minimum
from core.search.regions import improve_regions
from core.search.solution import Solution

_LEAST_SHARE = 3e-3
_AVERSION = 6  # A centre's chance falls with this power of the part of its rows that chosen centres do not have.
_NOISE = 0.5  # The standard deviation of the logarithm of each draw's random factors.
_PATIENCE = 5  # For each cluster, the regions that may fail in a row.
_RESTARTS = 6  # That may fail in a row.
_PROGRESS = 1 - 1e-11


class Draws:
    """Holds the `best` partition, and tells the ascent of each better one."""

    def __init__(self, frame: Frame, ascent: Ascent, start: Solution, budget: Budget, workers: Workers) -> None:
        self._frame, self._ascent, self._budget, self._workers = frame, ascent, budget, workers
        self.best = start
        self._rng, self._has_polished = np.random.default_rng(0), False

    def draw(self) -> Solution:
        """A partition near the pool's shares."""
        solution = local_minimum(self._frame.points, self._frame.weights, self._centres(), self._budget, self._workers)
        self._budget.spend(solution.work)
        self._offer(solution)
        return solution

    def polish(self, tol: float) -> bool:
        """Once, swap centres in the best partition, and then in new draws while that pays. True if it did."""
        if self._has_polished or not self._ascent.suggests_cheaper(tol):
            return False
        self._has_polished, frame, patience = True, self._frame, _PATIENCE * len(self.best.centres)
        budget, start, first, failures = self._budget.part(self._budget.left / 2, 0.5), self.best, self.best, 0
        budget.announce("looking for a cheaper partition")
        while failures < _RESTARTS and not budget.is_spent:
            cost = self.best.cost
            self._offer(improve_regions(frame.points, frame.weights, start, patience, self._rng, budget, self._workers))
            failures = 0 if self.best.cost < cost else failures + 1
            start = self.draw()
        return self.best is not first

    def _offer(self, solution: Solution) -> None:
        if solution.cost < _PROGRESS * self.best.cost and self._frame.resolves(solution):
            self.best = solution
            self._ascent.adopt(Incumbent(self._frame, solution.labels))

    def _centres(self) -> Array:
        """K of the pool's heavy centres, taken in turn, avoiding those whose rows are taken already."""
        ascent, n_clusters = self._ascent, len(self.best.centres)
        count = max(int(np.count_nonzero(ascent.shares > _LEAST_SHARE)), n_clusters)
        heavy = np.argsort(-ascent.shares, kind="stable")[:count]
        centres, paying = ascent.centres[heavy], self._paying_rows(ascent.centres[heavy])
        chances = ascent.shares[heavy] * np.exp(_NOISE * self._rng.standard_normal(len(heavy)))
        masses, is_free, chosen = np.maximum(paying.sum(axis=1), 1e-300), np.ones(paying.shape[1]), []
        for _ in range(n_clusters):
            index = np.argmax(chances * np.maximum(paying @ is_free / masses, 1e-3) ** _AVERSION)
            chances[index], is_free[paying.indices[paying.indptr[index] : paying.indptr[index + 1]]] = -np.inf, 0
            chosen.append(index)
        self._budget.spend(n_clusters * (CALL + paying.nnz * ROW_VISIT / 2))
        return centres[chosen]

    def _paying_rows(self, centres: Array) -> sparse.csr_array:
        """For each centre, the weights of the tiled rows that pay it."""
        tiles, prices = self._ascent.scout.tiles, self._ascent.prices
        starts, members, distances = kernels.within_reach(
            tiles.points, tiles.corners, prices, prices.max(axis=1), centres
        )
        owners = np.repeat(np.arange(len(prices)), np.diff(starts))
        entries, places = np.nonzero(distances < prices[owners])
        rows = owners[entries] * WIDTH + places
        self._budget.spend(20 * CALL + 10 * ROW_VISIT * distances.size)
        return sparse.csr_array((tiles.weights.ravel()[rows], (members[entries], rows)), (len(centres), prices.size))
