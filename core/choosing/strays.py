"""A stray cluster holds only a few rows, and lies far from all the others."""

import numpy as np
from scipy.spatial.distance import cdist

from core.rows.arrays import Array
from core.rows.partition import Partition

_FEW_ROWS, _FEW_SHARE = 3, 0.005
_SMALLER = 3  # The typical other cluster must be at least so many times as large.
_FAR = 5.0  # Times the root mean square distance of the other rows from their centres.


def stray_clusters(sizes: Array, centres: Array, cost: float) -> np.ndarray:
    """Return a mask of the stray clusters. `sizes` count rows, or their weights, as `cost` does."""
    is_few = (sizes > 0) & (sizes <= max(_FEW_ROWS, _FEW_SHARE * sizes.sum()))
    is_few &= _SMALLER * sizes <= np.average(sizes, weights=sizes * (sizes > sizes.min()) + 1e-300)
    is_bulk = (sizes > 0) & ~is_few
    if not (is_few.any() and is_bulk.any() and cost > 0):
        return np.zeros(len(sizes), bool)
    with np.errstate(over="ignore"):
        scaled = (centres - centres[sizes.argmax()]) / np.sqrt(cost / sizes[is_bulk].sum())
        bulk, shares = scaled[is_bulk], sizes[is_bulk] / sizes[is_bulk].sum()
        radius = np.sqrt(1 + shares @ np.square(bulk - shares @ bulk).sum(axis=1))  # Of all the other rows together.
        return is_few & ~(cdist(scaled, bulk).min(axis=1) <= max(_FAR, radius))


def stray_rows(partition: Partition, weight_unit: float) -> np.ndarray:
    """Return a mask of the rows in stray clusters. Weights that are mostly below 1 count as shares of the rows."""
    unit = max(weight_unit, len(partition.weights) / partition.masses.sum())
    return stray_clusters(partition.masses * unit, partition.centres, partition.cost * unit)[partition.labels]
