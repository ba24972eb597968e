"""From a nonnegative factor U to labels."""

import numpy as np
from scipy.spatial.distance import cdist

from core.rows.arrays import Array, Labels

_MAX_LLOYD_STEPS = 30


def round_factor(factor: Array, n_clusters: int) -> Labels:
    """K-means on the rows of U's rank-K approximation, which stand for the rows of UUᵀ.

    No randomness enters: the first centres are those of U's own r soft groups, merged down to K.
    """
    gram = factor.T @ factor
    basis = np.linalg.eigh(gram)[1][:, -n_clusters:]
    sums = np.maximum(np.ones(len(factor)) @ factor, 1e-150)
    centres = merge_groups(gram @ basis / sums[:, None], sums**2, n_clusters)
    embedding = basis.T @ factor.T
    labels = np.full(len(factor), -1)
    for _ in range(_MAX_LLOYD_STEPS):
        scores = embedding.T @ centres.T
        scores -= np.square(centres).sum(axis=1) / 2
        labels, previous = scores.argmax(axis=1), labels
        if np.array_equal(labels, previous):
            break
        sizes = np.bincount(labels, minlength=n_clusters)
        totals = np.column_stack([np.bincount(labels, row, n_clusters) for row in embedding])
        np.divide(totals, sizes[:, None], out=centres, where=sizes[:, None] > 0)
    return labels


def cheapest_union(centres: Array, masses: Array) -> tuple[int, int, float]:
    """Ward's rule: the two groups whose union adds the least scatter, and what it adds."""
    added = cdist(centres, centres, "sqeuclidean") * np.multiply.outer(masses, masses) / np.add.outer(masses, masses)
    added.flat[:: len(added) + 1] = np.inf
    first, second = sorted(divmod(int(added.argmin()), len(added)))
    return first, second, float(added[first, second])


def merge_groups(centres: Array, masses: Array, count: int) -> Array:
    """The centres that are left when groups are joined by Ward's rule until there are `count`."""
    centres, masses = centres.copy(), masses.copy()
    while len(centres) > count:
        kept, dropped, _ = cheapest_union(centres, masses)
        masses[kept] += masses[dropped]
        centres[kept] += masses[dropped] / masses[kept] * (centres[dropped] - centres[kept])
        centres, masses = np.delete(centres, dropped, axis=0), np.delete(masses, dropped)
    return centres
