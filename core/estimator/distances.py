"""From fitted centres to new rows."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from core.rows.arrays import Array, Labels, unit_of
from core.search.nearest import row_blocks, sparse_distances


def distances_to_centres(data: Any, centres: Array) -> Array:
    """On dense rows, from direct differences, so that neither an offset nor a far centre costs accuracy."""
    if sparse.issparse(data):
        unit = unit_of(centres)
        return np.sqrt(sparse_distances(data / unit, centres / unit)) * unit
    distances = cdist(data, centres)
    for block in (
        row_blocks(len(data), centres.size) if not 1e-150 <= distances.min() <= distances.max() <= 1e150 else ()
    ):
        rows, clusters = np.nonzero((distances[block] < 1e-150) | (distances[block] > 1e150))  # Squares left the range.
        distances[block][rows, clusters] = np.hypot.reduce(np.abs(data[block][rows] - centres[clusters]), axis=1)
    return distances


def cost_with_centres(data: Any, weights: Array, centres: Array, labels: Labels) -> float:
    total = 0.0
    for block in row_blocks(len(labels), len(centres) if sparse.issparse(data) else centres.shape[1]):
        if sparse.issparse(data):
            squares = np.take_along_axis(sparse_distances(data[block], centres), labels[block, None], axis=1)[:, 0]
        else:
            squares = np.square(data[block] - centres[labels[block]]).sum(axis=1)
        total += float(weights[block] @ np.where(weights[block] > 0, squares, 0))
    return total
