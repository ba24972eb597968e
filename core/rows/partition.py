"""The means and the cost of a partition of sparse rows, without making them dense."""

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels, totals_by, unit_of


class SparsePartition:
    """Has the attributes of `Partition` that do not need the residuals."""

    def __init__(self, data: sparse.csr_array, labels: Labels, weights: Array) -> None:
        masses, counts, n_features = np.bincount(labels, weights), np.diff(data.indptr), data.shape[1]
        self.n_clusters, self.unit = len(masses), unit_of(data)
        cells, own = np.repeat(labels * n_features, counts) + data.indices, np.repeat(weights, counts)

        def totals(values: Array) -> Array:
            return totals_by(cells, values, self.n_clusters * n_features).reshape(self.n_clusters, n_features)

        # As in `Partition`, entries are measured from one row of their cluster where it has no zero.
        is_full = totals(np.ones(len(cells))) == np.bincount(labels)[:, None]
        anchors = np.zeros(is_full.shape)
        anchors.ravel()[cells] = data.data
        anchors *= is_full
        self.is_exact = bool((data.data == anchors.ravel()[cells]).all())
        with np.errstate(over="ignore", invalid="ignore"):
            entries = data.data - anchors.ravel()[cells]
            offsets = totals(own * entries) / masses[:, None]
            absent = np.where(is_full, 0.0, np.maximum(masses[:, None] - totals(own), 0))  # The weight of the zeros.
            self.means = anchors + offsets
            self.plain_cost = float(
                (own * np.square(entries - offsets.ravel()[cells])).sum() + (absent * offsets**2).sum()
            )
            self.cost = self.plain_cost / self.unit / self.unit

    @property
    def is_resolved(self) -> bool:
        return self.cost > 1e-120
