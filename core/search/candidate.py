"""A candidate is one partition under improvement, on rows few enough to keep a distance bound to each centre."""

import numpy as np

from core.rows.arrays import Array, totals_by
from core.runtime.budget import CALL, SLICE, TERM, Budget
from core.runtime.threads import Workers
from core.search import descent, swaps
from core.search.solution import Solution


class Candidate:
    """A candidate starts as the local minimum that descent reaches from given centres. See `descent` for the arrays.

    Its `work` is counted and not spent, so that several candidates can run side by side.
    """

    def __init__(self, data: Array, weights: Array, centres: Array, budget: Budget) -> None:
        n_samples, n_clusters = len(data), len(centres)
        # The arrays share one block of memory, so that a swap is undone by one copy.
        sizes = [n_samples, *2 * [n_clusters * (data.shape[1] + 1)], n_samples * n_clusters, n_samples]
        self._block = np.zeros(sum(sizes), np.int64)
        self.labels, *others = np.split(self._block, np.cumsum(sizes)[:-1])
        sums, self._centres, lower, upper = (array.view(np.float64) for array in others)
        sums, self._centres = sums.reshape(n_clusters, -1), self._centres.reshape(n_clusters, -1)
        self._centres[:, :-1], lower = centres, lower.reshape(n_samples, -1)
        descent.assign(data, weights, self.labels, sums, self._centres, lower, upper)
        self._state = (data, weights, self.labels, sums, self._centres, lower, upper)
        self.cost, terms = descent.descend(*self._state, np.inf, _terms_in_time(budget))
        self.work = 2 * CALL + TERM * (terms + lower.size * (data.shape[1] + descent.DISTANCE_OVERHEAD) / 2)

    @property
    def centres(self) -> Array:
        return self._centres[:, :-1]

    @property
    def costs(self) -> Array:
        """Return the cost of each cluster."""
        distances = self._state[-1] + self._centres[self.labels, -1]
        return totals_by(self.labels, self._state[1] * distances**2, len(self._centres))

    @property
    def solution(self) -> Solution:
        return Solution(self.labels.copy(), self.centres.copy(), self.cost, self.work)

    def try_swaps(self, count: int, work: float, rng: np.random.Generator, budget: Budget, workers: Workers) -> None:
        """Try up to `count` swaps within this much work, in slices between which the caller can be interrupted."""
        end, kept = self.work + work, self._block.copy()
        while count > 0 and self.work < end and self.cost > 0 and not (budget.is_late or workers.is_cancelled):
            draws = rng.random((min(count, 1000), swaps.DRAWS_PER_SWAP))
            self.cost, tried, terms = swaps.try_swaps(
                *self._state,
                self._block,
                kept,
                self.cost,
                draws,
                min(end - self.work, SLICE) / TERM,
                _terms_in_time(budget),
            )
            count, self.work = count - tried, self.work + CALL + TERM * terms


def _terms_in_time(budget: Budget) -> float:
    """Return half the number of distance terms that fit before the deadline, since kernels cannot see the clock."""
    return budget.work_in_time / TERM / 2
