"""Rounding turns a nonnegative factor U into labels."""

import numpy as np

from core.rows.arrays import Array, Labels
from core.rows.ward import merged_by_ward

_MAX_LLOYD_STEPS = 30


def round_factor(factor: Array, n_clusters: int) -> Labels:
    """Run K-means on the rows of U's rank-K approximation, which stand for the rows of UUᵀ.

    No randomness enters: the first centres are those of U's own r soft groups, merged down to K.
    """
    gram = factor.T @ factor
    basis = np.linalg.eigh(gram)[1][:, -n_clusters:]
    sums = np.maximum(np.ones(len(factor)) @ factor, 1e-150)
    centres = merged_by_ward(gram @ basis / sums[:, None], sums**2, n_clusters)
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
