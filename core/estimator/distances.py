"""These functions measure distances and costs from fitted centres to new rows."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from core.rows.arrays import Array, Labels, row_blocks, unit_of
from core.rows.partition import partition_of
from core.search.nearest import sparse_distances

_SHORTEST = 1e-150  # Below this distance and above its inverse, squares may leave the range of doubles.


def distances_to_centres(data: Any, centres: Array) -> Array:
    """Return the distance from each row to each centre.

    On dense rows it comes from direct differences, so that neither an offset nor a far centre costs accuracy.
    """
    if sparse.issparse(data):
        unit = unit_of(centres)
        return np.sqrt(sparse_distances(data / unit, centres / unit)) * unit
    distances = cdist(data, centres)
    if not _SHORTEST <= distances.min() <= distances.max() <= 1 / _SHORTEST:
        for block in row_blocks(len(data), centres.size):
            rows, clusters = np.nonzero((distances[block] < _SHORTEST) | (distances[block] > 1 / _SHORTEST))
            distances[block][rows, clusters] = np.hypot.reduce(np.abs(data[block][rows] - centres[clusters]), axis=1)
    return distances


def cost_about(data: Any, weights: Array, centres: Array, labels: Labels) -> float:
    """Return the cost of the labelled rows about these centres.

    It is the cost of the clusters about their own means, plus that of the means' distances from the centres.
    """
    if not weights.any():
        return 0.0
    partition, clusters, weight_unit = partition_of(data, labels, weights)
    shifts = (partition.anchors - centres[clusters]) + partition.offsets * partition.unit
    with np.errstate(over="ignore"):
        return partition.plain_cost(weight_unit) + float(partition.masses @ np.square(shifts).sum(axis=1)) * weight_unit
