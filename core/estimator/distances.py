"""These functions measure distances and costs from fitted centres to new rows."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from core.rows.arrays import Array, Labels, row_blocks, unit_of
from core.rows.partition import partition_of
from core.rows.source import Piece, Source
from core.search.nearest import nearest_centres, sparse_distances


def distances_to_centres(data: Any, centres: Array) -> Array:
    """Return the distance from each row to each centre.

    On dense rows it comes from direct differences, so that neither an offset nor a far centre costs accuracy.
    """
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
    """Return the cost of the labelled rows about these centres.

    It is the cost of the clusters about their own means, plus that of the means' distances from the centres.
    """
    partition, clusters, weight_unit = partition_of(data, labels, weights)
    shifts = (partition.anchors - centres[clusters]) + partition.offsets * partition.unit
    with np.errstate(over="ignore"):
        return partition.plain_cost(weight_unit) + float(partition.masses @ np.square(shifts).sum(axis=1)) * weight_unit


def cost_of_piece(centres: Array, piece: Piece) -> float:
    if not piece.weights.any():
        return 0.0
    return cost_with_centres(piece.data, piece.weights, centres, nearest_centres(piece.data, centres))


def gathered(source: Source, function: Callable[[Any, Array], np.ndarray], centres: Array, out: np.ndarray) -> Any:
    """Write function(rows, centres) for each piece to its rows of `out`."""
    size = out.size * source.piece_rows / len(out)
    for rows, result in source.map(partial(_on_rows, function, centres), result_floats=size):
        out[rows] = result
    return out


def _on_rows(function: Callable[[Any, Array], np.ndarray], centres: Array, piece: Piece) -> tuple[slice, np.ndarray]:
    return piece.rows, function(piece.data, centres)
