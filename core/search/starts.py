"""Starting centres, and the sample of rows that they are tried on."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from sklearn.cluster import kmeans_plusplus

from core.rows.arrays import Array
from core.runtime.threads import Workers
from core.search.nearest import cluster_means, nearest_centres

_SEEDS_PER_CLUSTER = 2  # K-means++ leaves some true clusters without a centre, and twice as many seeds seldom do.
_SETTLING_PASSES = 2


class Weighted(NamedTuple):
    data: Any
    weights: Array


def thinned(rows: Weighted, count: int, rng: np.random.Generator) -> Weighted:
    """About `count` of the centred rows, weighted to stand for all. Heavy and far rows are the likelier to be drawn."""
    if len(rows.weights) <= count or sparse.issparse(rows.data):
        return rows
    costs = rows.weights * np.einsum("ij,ij->i", rows.data, rows.data)
    chances = count * (0.75 * rows.weights / rows.weights.sum() + 0.25 * costs / costs.sum())
    for _ in range(3 if chances.max() > 1 else 0):  # What the certain rows cannot use goes to the others.
        chances = np.minimum(chances * (count / np.minimum(chances, 1).sum()), 1)
    chosen = np.flatnonzero(rng.random(len(chances)) < chances)
    return Weighted(rows.data[chosen], rows.weights[chosen] / chances[chosen]) if 2 * len(chosen) > count else rows


def random_centres(rows: Weighted, n_clusters: int, rng: np.random.Generator) -> Array:
    chosen = rows.data[rng.choice(len(rows.weights), n_clusters, replace=False, p=rows.weights / rows.weights.sum())]
    return chosen.toarray() if sparse.issparse(chosen) else chosen


def seeded_centres(rows: Weighted, n_clusters: int, rng: np.random.Generator, trials: int | None = None) -> Array:
    """Greedy K-means++ seeding."""
    seed = int(rng.integers(2**31 - 1))
    data, weights = rows
    return kmeans_plusplus(data, n_clusters, sample_weight=weights, random_state=seed, n_local_trials=trials)[0]


def merged_centres(rows: Weighted, n_clusters: int, rng: np.random.Generator, workers: Workers) -> Array:
    """More seeds than clusters, settled by Lloyd's passes and then merged by Ward's rule."""
    centres = seeded_centres(rows, min(_SEEDS_PER_CLUSTER * n_clusters, len(rows.weights)), rng, trials=2)
    for _ in range(_SETTLING_PASSES):
        labels = nearest_centres(rows.data, centres, workers)
        masses = np.bincount(labels, rows.weights, len(centres))
        centres = np.where(masses[:, None] > 0, cluster_means(*rows, labels, len(centres)), centres)
    masses += 1e-9 * rows.weights.min()
    while (surplus := len(centres) - n_clusters) > 0:
        norms = np.square(centres).sum(axis=1)
        added = (norms[:, None] + norms - 2 * centres @ centres.T) / np.add.outer(1 / masses, 1 / masses)
        added = np.maximum(added, added.T)
        np.fill_diagonal(added, np.inf)
        # Pairs that choose each other are disjoint, so the cheapest few can be merged at once.
        partners, own = added.argmin(axis=1), np.arange(len(centres))
        kept = np.flatnonzero((partners[partners] == own) & (own < partners))
        kept = kept[np.argsort(added[kept, partners[kept]], kind="stable")[: 1 + surplus // 4]]
        dropped = partners[kept]
        masses[kept] += masses[dropped]
        centres[kept] += (masses[dropped] / masses[kept])[:, None] * (centres[dropped] - centres[kept])
        centres, masses = np.delete(centres, dropped, axis=0), np.delete(masses, dropped)
    return centres
