"""Breathing moves many centres at once: it splits the costliest clusters, descends, merges as many, and descends.

The scheme is Fritzke's breathing K-means, with Ward's rule for the mergers. A round takes a few passes whatever K is,
where swaps need about K tries to visit every cluster.
"""

import numpy as np

from core.rows.arrays import Array, totals_by
from core.rows.ward import merged_by_ward
from core.runtime.budget import ROW_VISIT, TERM, Budget, merging_work, ranking_work
from core.runtime.threads import Workers
from core.search.drawing import squared_distances
from core.search.large import descend_all
from core.search.solution import Solution

_DEPTH = 1 / 6  # The share of the clusters that are split at first. It falls to nothing as the work is spent.
_PASSES_AFTER_SPLITS, _PASSES_AFTER_MERGERS = 2.2, 3.2  # In work. The first ranks the rows, and the others move them.
_NOISE = 0.3  # On the logarithm of the clusters' costs, so that a split which was undone is not tried for ever.
_STEP = 0.3  # A new centre is put this share of the way to a row of its cluster.
_PATIENCE = 6  # Rounds that may fail in a row.


def breathe(
    data: Array, weights: Array, best: Solution, rng: np.random.Generator, budget: Budget, workers: Workers
) -> Solution:
    """Split and merge clusters until the budget is spent or the rounds keep failing, and then descend to the end.

    `best` need not be a local minimum.
    """
    (n_clusters, n_features), work, failures = best.centres.shape, budget.left, 0
    rounds, pass_work = budget.part(work, 0.85), len(data) * ranking_work(n_features, n_clusters)
    while failures < _PATIENCE and not rounds.is_spent and best.cost > 0:
        count = min(1 + int(_DEPTH * n_clusters * rounds.left / work), len(data) - n_clusters)
        centres = np.vstack([best.centres, _new_centres(data, weights, best, count, rng)])
        more = descend_all(data, weights, centres, rounds, workers, _PASSES_AFTER_SPLITS * pass_work)
        masses = totals_by(more.labels, weights, len(centres)) + 1e-9 * weights.min()
        centres = merged_by_ward(more.centres, masses, n_clusters, lambda: rounds.is_late)
        if rounds.is_late:
            break
        trial = descend_all(data, weights, centres, rounds, workers, _PASSES_AFTER_MERGERS * pass_work)
        rounds.spend(more.work + trial.work + merging_work(n_features, len(masses), n_clusters) / 2)
        rounds.spend(len(data) * (10 * ROW_VISIT + 6 * n_features * TERM))
        best, failures = (trial, 0) if trial.cost < best.cost else (best, failures + 1)
    if budget.work_in_time < 2 * pass_work:
        return best
    last = descend_all(data, weights, best.centres, budget, workers)
    budget.spend(last.work)
    return last


def row_costs(data: Array, weights: Array, solution: Solution) -> Array:
    return weights * squared_distances(data, solution.centres, solution.labels)


def _new_centres(data: Array, weights: Array, solution: Solution, count: int, rng: np.random.Generator) -> Array:
    (labels, centres), costs = (solution.labels, solution.centres), row_costs(data, weights, solution)
    totals = totals_by(labels, costs, len(centres)) * rng.lognormal(0, _NOISE, len(centres))
    chosen, scores, highest = (
        np.argsort(-totals, kind="stable")[:count],
        costs * rng.random(len(data)),
        np.zeros(len(centres)),
    )
    np.maximum.at(highest, labels, scores)
    winners, rows = np.flatnonzero(scores == highest[labels]), np.zeros(len(centres), np.intp)
    rows[labels[winners]] = winners
    return centres[chosen] + _STEP * (data[rows[chosen]] - centres[chosen])
