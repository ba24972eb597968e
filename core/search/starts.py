"""These functions choose starting centres."""

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, totals_by
from core.rows.ward import merged_by_ward
from core.runtime.budget import Budget
from core.search.drawing import Weighted, thinned
from core.search.nearest import cluster_means, nearest_centres, sparse_distances
from core.search.splitting import split_rows

SEEDS_PER_CLUSTER = 2
"""Halving makes this many groups for each cluster.

With only K groups it cuts some true clusters and joins others, which twice as many groups seldom do.
"""

_ROWS_PER_SEED, _FEWEST_SEEDING_ROWS = 10, 5000  # K-means++ draws from a sample of this size.
_SEEDS_PER_BATCH = 16  # K-means++ adds one more seed at a time for every so many that it has.


def random_centres(rows: Weighted, n_clusters: int, rng: np.random.Generator) -> Array:
    chosen = rows.data[rng.choice(len(rows.weights), n_clusters, replace=False, p=rows.weights / rows.weights.sum())]
    return chosen.toarray() if sparse.issparse(chosen) else chosen


def seeded_centres(rows: Weighted, n_clusters: int, rng: np.random.Generator, budget: Budget) -> Array:
    """Seed by greedy K-means++, in batches that grow so that the number of passes goes as log K.

    If time is up, the remaining seeds are drawn at once.
    """
    data, weights = thinned(rows, max(_FEWEST_SEEDING_ROWS, _ROWS_PER_SEED * n_clusters), rng)
    centres, trials = [random_centres(Weighted(data, weights), 1, rng)], 2 + int(np.log(n_clusters))
    squares = None if sparse.issparse(data) else np.einsum("ij,ij->i", data, data)

    def distances_to(points: Array) -> Array:
        if squares is None:
            return sparse_distances(data, points).T
        distances = (-2 * points) @ data.T
        distances += squares
        distances += np.einsum("kj,kj->k", points, points)[:, None]
        return np.maximum(distances, 0, out=distances)

    nearest, count = distances_to(centres[0])[0], 1
    while count < n_clusters:
        is_late, ends = budget.is_late, np.cumsum(weights * nearest + 1e-300)
        most = n_clusters if is_late else 1 + min(count // _SEEDS_PER_BATCH, 2**22 // (trials * len(weights)))
        batch = min(most, n_clusters - count)
        drawn = data[np.searchsorted(ends, ends[-1] * rng.random(batch if is_late else batch * trials))]
        drawn = drawn.toarray() if sparse.issparse(drawn) else drawn
        if not is_late:
            best: list[int] = []
            for place, options in enumerate(distances_to(drawn).reshape(batch, trials, -1)):
                choice = (np.minimum(options, nearest, out=options) @ weights).argmin()
                nearest, best = options[choice], [*best, place * trials + choice]
            drawn = drawn[best]
        centres.append(drawn)
        count += batch
    return np.vstack(centres)


def merged_centres(rows: Weighted, n_clusters: int, n_seeds: int, rng: np.random.Generator, budget: Budget) -> Array:
    """Form more groups than clusters, and merge their means by Ward's rule. Dense rows are grouped by halving."""
    data, weights = rows
    n_seeds = min(n_seeds, len(weights))
    if sparse.issparse(data):
        labels = nearest_centres(data, seeded_centres(rows, n_seeds, rng, budget))
    else:
        labels = split_rows(data, weights, n_seeds, rng, budget)
    masses, centres = totals_by(labels, weights, n_seeds), cluster_means(data, weights, labels, n_seeds)
    if (count := int(np.count_nonzero(masses))) < n_clusters:
        return np.vstack([centres[masses > 0], random_centres(rows, n_clusters - count, rng)])
    return merged_by_ward(centres[masses > 0], masses[masses > 0], n_clusters, lambda: budget.is_late)
