"""These functions choose the centres from which the search starts."""

import numpy as np

from core.rows.arrays import Array, totals_by
from core.rows.ward import merged_by_ward
from core.runtime.budget import CALL, FLOP, ROW_VISIT, Budget
from core.search.nearest import nearest_centres, sparse_distances
from core.search.rows import Rows
from core.search.sampling import subsample
from core.search.splitting import split_rows

_STARTS, _MANY_CLUSTERS = 4, 100  # With more clusters, starts differ too little in cost to choose among.
_GROUPS_PER_CLUSTER = 2  # With only K groups, halving cuts some true clusters and joins others.
_ROWS_PER_SEED, _FEWEST_SEEDING_ROWS = 10, 5000  # K-means++ draws from a sample of this size.
_SEEDS_PER_BATCH = 16  # K-means++ adds one more seed at a time for every so many that it has.


def default_n_starts(n_clusters: int) -> int:
    return _STARTS if n_clusters <= _MANY_CLUSTERS else 1


def random_centres(rows: Rows, n_clusters: int, rng: np.random.Generator) -> Array:
    return rows.points(rng.choice(rows.n_rows, n_clusters, replace=False, p=rows.weights / rows.weights.sum()))


def seeded_centres(rows: Rows, n_clusters: int, rng: np.random.Generator, budget: Budget) -> Array:
    """Seed by greedy K-means++, in batches that grow so that the number of passes goes as log K.

    If time is up, the remaining seeds are drawn at once.
    """
    rows = subsample(rows, max(_FEWEST_SEEDING_ROWS, _ROWS_PER_SEED * n_clusters), rng)
    data, weights = rows
    centres = [random_centres(rows, 1, rng)]
    trials = 2 + int(np.log(n_clusters))
    squares = None if rows.is_sparse else np.einsum("ij,ij->i", data, data)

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
        drawn = rows.points(np.searchsorted(ends, ends[-1] * rng.random(batch if is_late else batch * trials)))
        if not is_late:
            best: list[int] = []
            for place, options in enumerate(distances_to(drawn).reshape(batch, trials, -1)):
                choice = (np.minimum(options, nearest, out=options) @ weights).argmin()
                nearest = options[choice]
                best.append(place * trials + choice)
            drawn = drawn[best]
        centres.append(drawn)
        count += batch
    return np.vstack(centres)


def merged_centres(
    rows: Rows, n_clusters: int, rng: np.random.Generator, budget: Budget, groups_per_cluster: int = _GROUPS_PER_CLUSTER
) -> Array:
    """Form more groups than clusters, and merge their means by Ward's rule. Dense rows are grouped by halving."""
    n_groups = min(groups_per_cluster * n_clusters, rows.n_rows)
    if 2 * merging_work(rows.data.shape[1], n_groups, n_clusters) > budget.work_in_time:
        n_groups = n_clusters
    if rows.is_sparse:
        labels = nearest_centres(rows.data, seeded_centres(rows, n_groups, rng, budget))
    else:
        labels = split_rows(*rows, n_groups, rng, budget)
    masses = totals_by(labels, rows.weights, n_groups)
    centres = rows.means(labels, n_groups)
    if (count := int(np.count_nonzero(masses))) < n_clusters:
        return np.vstack([centres[masses > 0], random_centres(rows, n_clusters - count, rng)])
    return merged_by_ward(centres[masses > 0], masses[masses > 0], n_clusters, lambda: budget.is_late)


def merging_work(n_features: float, count: int, n_clusters: int) -> float:
    """Estimate the work of merging `count` centres down to K, in which each looks for a partner about three times."""
    return (count - n_clusters) * CALL + 3 * count**2 * (ROW_VISIT + n_features * FLOP)
