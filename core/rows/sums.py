"""Weighted sums by cluster whose error does not grow with the number of rows."""

from contextlib import nullcontext

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.jit import plain_interrupts, strict_kernel
from core.runtime.threads import Workers, workers

_WORTH_THREADS = 500_000  # Entries.


@plain_interrupts()
def moments(
    data: np.ndarray, labels: Labels, weights: Array, anchors: Array, scale: float = 1.0
) -> tuple[Array, Array, Array, float]:
    """With r = (x − anchor)·scale: each cluster's Σw, its Σwr and Σwr² by column, and the largest |r| of all.

    Each sum errs by a few units of roundoff times the sum of its terms' sizes, for up to a billion rows.
    """
    halves = slice(len(data) // 2), slice(len(data) // 2, None)
    with workers() if data.size > _WORTH_THREADS else nullcontext(Workers()) as threads:
        top, bottom = threads.map(
            lambda rows: _compensated(data[rows], labels[rows], weights[rows], anchors, scale), halves
        )
    masses, sums, largest = top[0] + bottom[0], top[1] + bottom[1], np.maximum(top[2], bottom[2])
    return masses.sum(axis=1), sums[:, 0] + sums[:, 1], sums[:, 2] + sums[:, 3], float(largest.max(initial=0))


def total_weights(labels: Labels, weights: Array, count: int) -> Array:
    """`np.bincount`, which adds in turn and so loses a digit for every tenfold of rows, without that loss."""
    return moments(np.empty((len(labels), 0)), labels, weights, np.empty((count, 0)))[0]


@strict_kernel
def _compensated(
    data: np.ndarray, labels: Labels, weights: Array, anchors: Array, scale: float
) -> tuple[Array, Array, Array]:
    """Each sum is followed by the sum of what its additions lost, which Knuth's two-sum gives exactly."""
    n_clusters, n_features = anchors.shape
    masses, sums, largest = np.zeros((n_clusters, 2)), np.zeros((n_clusters, 4, n_features)), np.zeros(n_features)
    for row in range(len(data)):
        cluster, weight = labels[row], weights[row]
        masses[cluster, 0], lost = _two_sum(masses[cluster, 0], weight)
        masses[cluster, 1] += lost
        for j in range(n_features):
            residual = (data[row, j] - anchors[cluster, j]) * scale
            largest[j] = abs(residual) if abs(residual) > largest[j] else largest[j]
            sums[cluster, 0, j], lost = _two_sum(sums[cluster, 0, j], weight * residual)
            sums[cluster, 1, j] += lost
            sums[cluster, 2, j], lost = _two_sum(sums[cluster, 2, j], weight * residual * residual)
            sums[cluster, 3, j] += lost
    return masses, sums, largest


@strict_kernel
def _two_sum(first: float, second: float) -> tuple[float, float]:
    total = first + second
    taken = total - first
    return total, (first - (total - taken)) + (second - taken)
