"""These weighted sums by cluster have an error that does not grow with the number of rows."""

from contextlib import nullcontext
from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.jit import plain_interrupts, read_only, strict_helper, strict_kernel
from core.runtime.threads import Workers, workers

_WORTH_THREADS = 500_000  # Entries.
_RUN = 16  # So many rows of a cluster are added plainly, which is quick and errs by as many units of roundoff.


class _Totals(NamedTuple):
    """Each of the masses and sums is followed by what its additions lost, which Knuth's two-sum gives exactly."""

    masses: Array
    sums: Array  # Σwr and Σwr², of the runs that have ended.
    largest: Array
    first: Array  # Σwr of each cluster's open run,
    second: Array  # its Σwr²,
    counts: Labels  # and its number of rows.


@plain_interrupts()
def moments(
    data: np.ndarray, labels: Labels, weights: Array, anchors: Array, scale: float = 1.0
) -> tuple[Array, Array, Array, float]:
    """Return each cluster's Σw, its Σwr and Σwr² by column, and the largest |r|, where r = (x − anchor)·scale.

    Each sum errs by under 20 units of roundoff times the sum of its terms' sizes, for up to a billion rows.
    """
    halves = slice(len(data) // 2), slice(len(data) // 2, None)
    n_clusters, n_features = anchors.shape

    def add_up(rows: slice) -> _Totals:
        ended = np.zeros((n_clusters, 2)), np.zeros((n_clusters, 4, n_features)), np.zeros(n_features)
        totals = _Totals(*ended, np.zeros(anchors.shape), np.zeros(anchors.shape), np.zeros(n_clusters, np.intp))
        given = read_only(data[rows]), read_only(labels[rows]), read_only(weights[rows]), read_only(anchors)
        _compensated(*given, scale, totals)
        totals.sums[:, 1] += totals.first
        totals.sums[:, 3] += totals.second
        return totals

    with workers() if data.size > _WORTH_THREADS else nullcontext(Workers()) as threads:
        top, bottom = threads.map(add_up, halves)
    masses = top.masses + bottom.masses
    sums = top.sums + bottom.sums
    largest = np.maximum(top.largest, bottom.largest)
    return masses.sum(axis=1), sums[:, 0] + sums[:, 1], sums[:, 2] + sums[:, 3], float(largest.max(initial=0))


def total_weights(labels: Labels, weights: Array, count: int) -> Array:
    """Sum the weights that have each label. `np.bincount` would lose a digit for every tenfold of rows."""
    return moments(np.empty((len(labels), 0)), labels, weights, np.empty((count, 0)))[0]


@strict_kernel
def _compensated(data: Array, labels: Labels, weights: Array, anchors: Array, scale: float, totals: _Totals) -> None:
    masses, sums, largest, first, second, counts = totals
    n_features = anchors.shape[1]
    for row in range(len(data)):
        cluster, weight = labels[row], weights[row]
        masses[cluster, 0], lost = _two_sum(masses[cluster, 0], weight)
        masses[cluster, 1] += lost
        for j in range(n_features):
            residual = (data[row, j] - anchors[cluster, j]) * scale
            size, most = abs(residual), largest[j]
            largest[j] = size if size > most else most
            first[cluster, j] += weight * residual
            second[cluster, j] += weight * residual * residual
        counts[cluster] += 1
        if counts[cluster] == _RUN:
            counts[cluster] = 0
            _empty(first, cluster, sums, 0)
            _empty(second, cluster, sums, 2)


@strict_helper
def _empty(runs: Array, cluster: int, sums: Array, place: int) -> None:
    for j in range(runs.shape[1]):
        sums[cluster, place, j], lost = _two_sum(sums[cluster, place, j], runs[cluster, j])
        sums[cluster, place + 1, j] += lost
        runs[cluster, j] = 0.0


@strict_helper
def _two_sum(first: float, second: float) -> tuple[float, float]:
    total = first + second
    taken = total - first
    return total, (first - (total - taken)) + (second - taken)
