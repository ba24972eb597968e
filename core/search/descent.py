"""Descent makes Lloyd's and Hartigan's moves, and uses Elkan's distance bounds to skip most of the work.

A partition is held in five arrays, so that the kernels can copy it cheaply:
labels (n); sums (K, d + 1), each cluster's weighted row sum and weight; centres (K, d + 1), each centre and the length
of the path that it has travelled; lower (n, K), a distance plus that path length when it was measured; and
upper (n), the distance to the row's own centre less its path length.
"""

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.jit import helper, kernel

LLOYD_PASSES = 3
MAX_PASSES = 2000
GAIN = 1 - 1e-11  # A move must beat roundoff, or equal rows could cycle.
DISTANCE_OVERHEAD = 24  # The work of one distance, beyond its d terms.
HOPELESS = 25  # A descent is dropped once this many passes like its last would not reach the target.


@helper
def squared_distance(data: Array, row: int, centres: Array, cluster: int) -> float:
    total = 0.0
    for j in range(data.shape[1]):
        difference = data[row, j] - centres[cluster, j]
        total += difference * difference
    return total


@helper
def add_row(data: Array, row: int, sums: Array, cluster: int, weight: float) -> None:
    for j in range(data.shape[1]):
        sums[cluster, j] += weight * data[row, j]
    sums[cluster, -1] += weight


@kernel
def update_centres(sums: Array, centres: Array) -> None:
    for cluster in range(len(centres)):
        if sums[cluster, -1] > 0:
            squared_shift = 0.0
            for j in range(centres.shape[1] - 1):
                mean = sums[cluster, j] / sums[cluster, -1]
                squared_shift += (mean - centres[cluster, j]) ** 2
                centres[cluster, j] = mean
            centres[cluster, -1] += np.sqrt(squared_shift)


@kernel
def assign(
    data: Array, weights: Array, labels: Labels, sums: Array, centres: Array, lower: Array, upper: Array
) -> None:
    """Give rows to their nearest centres, whose path lengths are zero, fill the sums, and move the centres."""
    for row in range(len(data)):
        nearest = 0
        for cluster in range(len(centres)):
            lower[row, cluster] = np.sqrt(squared_distance(data, row, centres, cluster))
            if lower[row, cluster] < lower[row, nearest]:
                nearest = cluster
        labels[row], upper[row] = nearest, lower[row, nearest]
        lower[row, nearest] = np.inf
        add_row(data, row, sums, nearest, weights[row])
    update_centres(sums, centres)


@helper
def measure(data: Array, weights: Array, labels: Labels, centres: Array, upper: Array) -> float:
    """Compute the cost from direct differences, and make the upper bounds exact."""
    cost = 0.0
    for row in range(len(data)):
        squared = squared_distance(data, row, centres, labels[row])
        upper[row] = np.sqrt(squared) - centres[labels[row], -1]
        cost += weights[row] * squared
    return cost


@helper
def join_gain(data: Array, row: int, sums: Array, cluster: int, change: float) -> float:
    """Return n/(n + change)·‖x − c‖², the cost that joining adds (change = 1) or that leaving saves (change = −1)."""
    size, total = sums[cluster, -1], 0.0
    for j in range(data.shape[1]):
        difference = size * data[row, j] - sums[cluster, j]
        total += difference * difference
    return total / (size * (size + change)) if size > 0 else 0.0


@helper
def _sweep(
    data: Array, weights: Array, labels: Labels, sums: Array, centres: Array, lower: Array, upper: Array, hartigan: bool
) -> tuple[int, float, float]:
    """Make one pass over the rows. Return the number of moves, Hartigan's fall in cost, and the work done.

    Centres stand still during the pass and nominate each move; Hartigan's rule then checks it on the live sums.
    """
    n_clusters = len(centres)
    path, inverse = np.zeros(n_clusters), np.zeros(n_clusters)
    for cluster in range(n_clusters):
        path[cluster] = centres[cluster, -1]
        if hartigan:
            inverse[cluster] = 1 / max(sums[cluster, -1], 1e-100)
    moves, fall, distances = 0, 0.0, 0
    for row in range(len(data)):
        own, weight = labels[row], weights[row]
        if sums[own, -1] < weight * (1 + 1e-9):
            continue
        leaving = 1 / max(1 - weight * inverse[own], 1e-9)
        reach, rivals = leaving * (upper[row] + path[own]) ** 2, 0
        for cluster in range(n_clusters):
            least = lower[row, cluster] - path[cluster]
            rivals += least * abs(least) < reach * (1 + weight * inverse[cluster])
        if rivals == 0:
            continue
        squared = squared_distance(data, row, centres, own)
        own_distance, reach = np.sqrt(squared), GAIN * leaving * squared
        upper[row], target, distances = own_distance - path[own], own, distances + 1
        for cluster in range(n_clusters):
            least, joining = lower[row, cluster] - path[cluster], 1 + weight * inverse[cluster]
            if least * abs(least) < reach * joining:
                squared = squared_distance(data, row, centres, cluster)
                lower[row, cluster], distances = np.sqrt(squared) + path[cluster], distances + 1
                if squared < reach * joining:
                    target, reach = cluster, squared / joining
        if target == own:
            continue
        distances += 3
        if hartigan:
            saved, added = join_gain(data, row, sums, own, -weight), join_gain(data, row, sums, target, weight)
            if not added < GAIN * saved:
                continue
            fall += weight * (saved - added)
        add_row(data, row, sums, own, -weight)
        add_row(data, row, sums, target, weight)
        labels[row], moves = target, moves + 1
        upper[row] = lower[row, target] - 2 * path[target]
        lower[row, own], lower[row, target] = own_distance + path[own], np.inf
    update_centres(sums, centres)
    return moves, fall, len(data) * (2.0 * n_clusters + 20) + distances * (data.shape[1] + DISTANCE_OVERHEAD)


@kernel
def descend(
    data: Array,
    weights: Array,
    labels: Labels,
    sums: Array,
    centres: Array,
    lower: Array,
    upper: Array,
    target: float,
    most_terms: float,
) -> tuple[float, float]:
    """Move rows until no single move lowers the cost, or until the target cost looks unattainable.

    Return the cost and the number of distance terms used.
    """
    cost, work = np.inf, 2.0 * len(data) * (data.shape[1] + DISTANCE_OVERHEAD)
    for sweep in range(MAX_PASSES):
        if work > most_terms:
            break
        if sweep == LLOYD_PASSES:
            cost = measure(data, weights, labels, centres, upper)
        moves, fall, sweep_work = _sweep(data, weights, labels, sums, centres, lower, upper, sweep >= LLOYD_PASSES)
        cost, work = cost - fall, work + sweep_work
        if sweep >= LLOYD_PASSES:
            if cost - HOPELESS * fall > target:
                return np.inf, work
            if moves == 0:
                break
    return measure(data, weights, labels, centres, upper), work
