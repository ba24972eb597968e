"""From a nonnegative factor U to labels."""

import numpy as np

from core.arrays import Array, Labels

_MAX_LLOYD_STEPS = 30


def round_factor(factor: Array, n_clusters: int) -> Labels:
    """K-means on the rows of U's rank-K approximation, which stand for the rows of UUᵀ.

    No randomness enters: the first centres are those of U's own r soft groups, merged down to K.
    """
    gram = factor.T @ factor
    basis = np.linalg.eigh(gram)[1][:, -n_clusters:]
    sums = np.maximum(np.ones(len(factor)) @ factor, 1e-150)
    centres = _merge(gram @ basis / sums[:, None], sums**2, n_clusters)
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


def _merge(centres: Array, masses: Array, count: int) -> Array:
    """Ward's rule: join the two groups whose union adds the least scatter, until `count` are left."""
    while len(centres) > count:
        distances = np.square(centres[:, None] - centres).sum(axis=2)
        added = distances * np.outer(masses, masses) / np.add.outer(masses, masses)
        added[np.tril_indices(len(added))] = np.inf
        kept, dropped = np.unravel_index(added.argmin(), added.shape)
        masses[kept] += masses[dropped]
        centres[kept] += masses[dropped] / masses[kept] * (centres[dropped] - centres[kept])
        centres, masses = np.delete(centres, dropped, axis=0), np.delete(masses, dropped)
    return centres
