"""Hartigan's rule moves a row if that lowers the cost once both centres have shifted. Every descent ends by it.

A row of weight w saves w·‖x − c‖²/(1 − w/m) by leaving a cluster of mass m, and adds w·‖x − c‖²/(1 + w/m) by joining.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from core.rows.arrays import Array
from core.runtime.jit import helper, kernel

Index: TypeAlias = int | np.integer  # Kernels make some indices unsigned, which spares a test for negative ones.

MAX_SWEEPS = 2000
GAIN = 1 - 1e-11  # A move must beat roundoff, or equal rows could cycle.
ALONE = 1 + 1e-9  # A row whose cluster weighs less than this multiple of its own weight is alone there, and stays.
HOPELESS = 25  # A trial is dropped once this many sweeps like its last would not reach the best cost.


class Clusters(NamedTuple):
    """Each cluster has the weighted sum of its rows, their total weight, and a centre that follows them.

    `drift` is the length of the path that the centre has travelled. A distance that was measured when the drift was
    smaller has changed by at most the difference.
    """

    sums: Array
    masses: Array
    centres: Array
    drift: Array

    @classmethod
    def at(cls, centres: Array) -> "Clusters":
        """Return clusters that have these centres and no rows yet."""
        return cls(np.zeros(centres.shape), np.zeros(len(centres)), centres.copy(), np.zeros(len(centres)))


@helper
def squared_distance(data: Array, row: int, centres: Array, cluster: Index) -> float:
    total = 0.0
    for j in range(data.shape[1]):
        difference = data[row, j] - centres[cluster, j]
        total += difference * difference
    return total


@helper
def add_row(data: Array, row: int, weight: float, sums: Array, masses: Array, cluster: Index) -> None:
    for j in range(data.shape[1]):
        sums[cluster, j] += weight * data[row, j]
    masses[cluster] += weight


@helper
def joining_cost(data: Array, row: int, weight: float, sums: Array, masses: Array, cluster: Index) -> float:
    """Return ‖x − c‖²/(1 + w/m) at the cluster's true mean. With a negative weight, it is what leaving saves."""
    mass, total = masses[cluster], 0.0
    for j in range(data.shape[1]):
        difference = mass * data[row, j] - sums[cluster, j]
        total += difference * difference
    return total / (mass * (mass + weight)) if mass > 0 else 0.0


@kernel
def update_centres(clusters: Clusters) -> None:
    """Move each centre to the mean of its rows, if it has any."""
    sums, masses, centres, drift = clusters
    for cluster in range(len(centres)):
        if masses[cluster] > 0:
            squared_shift = 0.0
            for j in range(centres.shape[1]):
                mean = sums[cluster, j] / masses[cluster]
                squared_shift += (mean - centres[cluster, j]) ** 2
                centres[cluster, j] = mean
            drift[cluster] += np.sqrt(squared_shift)
