"""`Rows` are the weighted points that one rung of the search works on. They are dense, or sparse in CSR form."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels


class Rows(NamedTuple):
    """Every weight is positive."""

    data: Any
    weights: Array

    @property
    def is_sparse(self) -> bool:
        return sparse.issparse(self.data)

    @property
    def n_rows(self) -> int:
        return len(self.weights)

    @property
    def row_length(self) -> float:
        """Return the mean number of values that are stored for a row."""
        return self.data.size / self.n_rows

    def points(self, chosen: Any) -> Array:
        """Return the chosen rows as a dense matrix."""
        return self.data[chosen].toarray() if self.is_sparse else self.data[chosen]

    def means(self, labels: Labels, n_clusters: int) -> Array:
        """Return the weighted mean of each cluster, or zero for an empty one."""
        shares = self.weights / np.bincount(labels, self.weights)[labels]
        members = sparse.csc_array((shares, labels, np.arange(self.n_rows + 1)), shape=(n_clusters, self.n_rows))
        return (members.tocsr() @ self.data).toarray() if self.is_sparse else members @ self.data
