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
from core.search.large import descend_all
from core.search.regions import improve_regions
from core.search.solution import Solution

_DRAWS = 3
_LEAST_SHARE = 3e-3
_AVERSION = 6  # A centre's chance falls with this power of the part of its rows that chosen centres do not have.
_NOISE = 0.5  # The standard deviation of the logarithm of each draw's random factors.
_PATIENCE = 5  # For each cluster, the regions that may fail in a row.
_RESTARTS = 6  # That may fail in a row.
_RESERVE = 0.4  # Of the work, for the ascent to go on from a better partition.
_PROGRESS = 1 - 1e-11


class Rounding:
    """Holds the `best` partition, and tells the ascent of each better one."""

    def __init__(self, rows: Frame, ascent: Ascent, start: Solution, budget: Budget, workers: Workers) -> None:
        self._rows, self._ascent, self._budget, self._workers = rows, ascent, budget, workers
        self.best = start
        self._rng, self._has_polished = np.random.default_rng(0), False

    def round(self) -> Solution:
        """The cheapest of a few partitions near the pool's shares."""
        rows, budget = self._rows, self._budget
        solutions = [descend_all(rows.points, rows.weights, draw, budget, self._workers) for draw in self._draws()]
        budget.spend(sum(solution.work for solution in solutions))
        cheapest = min(solutions, key=lambda solution: solution.cost)
        self._offer(cheapest)
        return cheapest

    def polish(self, budget: Budget) -> None:
        """Once, swap centres in the best partition, and then in newly rounded ones for as long as that pays."""
        if self._has_polished:
            return
        self._has_polished, rows, patience = True, self._rows, _PATIENCE * len(self.best.centres)
        budget.announce("looking for a cheaper partition")
        start, failures, reserve = self.best, 0, _RESERVE * budget.left
        while failures < _RESTARTS and budget.left > reserve and not budget.is_late:
            cost, part = self.best.cost, budget.part(budget.left / 2, 0.5)
            self._offer(improve_regions(rows.points, rows.weights, start, patience, self._rng, part, self._workers))
            failures = 0 if self.best.cost < cost else failures + 1
            start = self.round()

    def _offer(self, solution: Solution) -> None:
        if solution.cost < _PROGRESS * self.best.cost and self._rows.resolves(solution):
            self.best = solution
            self._ascent.adopt(Incumbent(self._rows, solution.labels))

    def _draws(self) -> list[Array]:
        """Sets of K centres. Each takes heavy centres in turn, avoiding those whose rows are taken already."""
        ascent, n_clusters = self._ascent, len(self.best.centres)
        count = max(int(np.count_nonzero(ascent.shares > _LEAST_SHARE)), n_clusters)
        heavy = np.argsort(-ascent.shares, kind="stable")[:count]
        centres, paying = ascent.centres[heavy], self._paying_rows(ascent.centres[heavy])
        masses, draws = np.maximum(paying.sum(axis=1), 1e-300), []
        for _ in range(_DRAWS):
            chances = ascent.shares[heavy] * np.exp(_NOISE * self._rng.standard_normal(count))
            is_free, chosen = np.ones(paying.shape[1]), []
            for _ in range(n_clusters):
                index = np.argmax(chances * np.maximum(paying @ is_free / masses, 1e-3) ** _AVERSION)
                chances[index], is_free[paying.indices[paying.indptr[index] : paying.indptr[index + 1]]] = -np.inf, 0
                chosen.append(index)
            draws.append(centres[chosen])
            self._budget.spend(n_clusters * (CALL + paying.nnz * ROW_VISIT / 2))
        return draws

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
