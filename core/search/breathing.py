"""This descent serves many dense rows. Its move splits the costliest clusters, descends, merges as many, and descends.

The scheme is Fritzke's breathing K-means, with Ward's rule for the mergers. A move takes a few passes whatever K is,
where swaps need about K tries to visit every cluster.
"""

from collections.abc import Sequence

import numpy as np

from core.rows.arrays import Array, totals_by
from core.rows.ward import merged_by_ward
from core.runtime.budget import ROW_VISIT, TERM, Budget
from core.runtime.threads import Workers
from core.search.frame import Frame
from core.search.interface import Descent, Solution, Start, least_quota
from core.search.nearest import ranking_work, squared_distances
from core.search.starts import merging_work
from core.search.three_bounds import Minimum, descend

_DEPTH = 1 / 6  # The share of the clusters that are split at first. It falls to nothing as the quota is spent.
# The work of a descent, in passes. The first pass ranks the rows, and the others move them.
_PASSES_FROM_START, _PASSES_AFTER_SPLITS, _PASSES_AFTER_MERGERS = 8, 2.2, 3.2
_NOISE = 0.3  # On the logarithm of the clusters' costs, so that a split which was undone is not tried for ever.
_STEP = 0.3  # A new centre is put this share of the way to a row of its cluster.
_PATIENCE = 6  # Moves.
_QUOTA_PASSES = 40  # Beyond the least quota. With 100, the search takes twice as long and gains about 0.1%.


class BreathingDescent(Descent):
    """Descents keep three bounds for each row, and stop after a few passes until the partition is finished."""

    def __init__(self, frame: Frame, n_clusters: int, threads: Workers) -> None:
        self._frame, self._rows, self._threads = frame, frame.rows, threads
        self._pass_work = self._rows.n_rows * ranking_work(self._rows.row_length, n_clusters)
        self.patience = _PATIENCE
        self.quota = least_quota(n_clusters) + _QUOTA_PASSES * self._pass_work

    def run(self, starts: Sequence[Start], budget: Budget) -> Solution:
        minima = [
            descend(self._rows, self._frame.place(start.centres), budget, self._threads, _PASSES_FROM_START)
            for index, start in enumerate(starts)
            if not (index and budget.is_late)
        ]
        return self._solution(min(minima, key=lambda minimum: minimum.cost))

    def try_move(self, best: Solution, rng: np.random.Generator, budget: Budget) -> Solution:
        rows, n_clusters = self._rows, len(best.centres)
        depth = _DEPTH * budget.left / (budget.left + budget.spent)
        count = min(1 + int(depth * n_clusters), rows.n_rows - n_clusters)
        centres = np.vstack([best.state.centres, self._new_centres(best.state, count, rng)])
        split = descend(rows, centres, budget, self._threads, _PASSES_AFTER_SPLITS)
        masses = totals_by(split.labels, rows.weights, len(centres)) + 1e-9 * rows.weights.min()
        centres = merged_by_ward(split.centres, masses, n_clusters, lambda: budget.is_late)
        if budget.is_late:
            return best
        merged = descend(rows, centres, budget, self._threads, _PASSES_AFTER_MERGERS)
        budget.spend(merging_work(rows.row_length, len(masses), n_clusters) / 2)
        budget.spend(rows.n_rows * (10 * ROW_VISIT + 6 * rows.row_length * TERM))
        return self._solution(merged)

    def finish(self, best: Solution, budget: Budget) -> Solution:
        if best.state.is_converged or budget.work_in_time < 2 * self._pass_work:
            return best
        return self._solution(descend(self._rows, best.state.centres, budget, self._threads))

    def _new_centres(self, minimum: Minimum, count: int, rng: np.random.Generator) -> Array:
        """Put a new centre into each of the costliest clusters, towards one of its costly rows."""
        data, weights = self._rows
        labels = minimum.labels
        centres = minimum.centres
        costs = weights * squared_distances(data, centres, labels)
        totals = totals_by(labels, costs, len(centres)) * rng.lognormal(0, _NOISE, len(centres))
        chosen = np.argsort(-totals, kind="stable")[:count]
        scores = costs * rng.random(len(costs))
        highest = np.zeros(len(centres))
        np.maximum.at(highest, labels, scores)
        winners = np.flatnonzero(scores == highest[labels])
        anchors = np.zeros(len(centres), np.intp)
        anchors[labels[winners]] = winners
        return centres[chosen] + _STEP * (data[anchors[chosen]] - centres[chosen])

    def _solution(self, minimum: Minimum) -> Solution:
        return Solution(minimum.labels, self._frame.restore(minimum.centres), minimum.cost, state=minimum)
