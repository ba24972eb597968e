"""An assignment within limits works on this copy of all rows."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels, row_blocks, unit_of
from core.runtime.limits import check_memory

_ORIGIN_ROWS = 1000  # Their median is a typical row, however far a few others lie.


class Frame(NamedTuple):
    """A frame holds the rows minus `origin`, divided by `unit`.

    A last column of ones carries the centres' squared lengths.
    """

    rows: Any
    origin: Array | float
    unit: float

    @classmethod
    def of(cls, data: Any, order: Labels, centres: Array | None = None) -> "Frame":
        """Copy the rows in this order. The unit brings them, and any centres, to about 1 or less."""
        if sparse.issparse(data):
            unit = unit_of(np.append(data.data, 0 if centres is None else centres))
            return cls(sparse.hstack([data[order] / unit, np.ones((len(order), 1))], format="csr"), 0.0, unit)
        origin = np.median(data[:: 1 + len(data) // _ORIGIN_ROWS].astype(float), axis=0)
        unit = unit_of(np.vstack([data.min(axis=0), data.max(axis=0), origin if centres is None else centres]) - origin)
        rows = np.empty((len(order), data.shape[1] + 1))
        for block in row_blocks(*rows.shape):
            rows[block, :-1], rows[block, -1] = (data[order[block]] - origin) / unit, 1
        return cls(rows, origin, unit)

    def place(self, centres: Array) -> Array:
        return np.column_stack([(centres - self.origin) / self.unit, np.ones(len(centres))])


def check_room(shape: tuple[int, int], n_clusters: int, sparse_rows: Any = None) -> None:
    """Refuse rows whose assignment would not fit in memory."""
    n_rows, n_features = shape
    n_floats = 2 * n_rows * n_features if sparse_rows is None else 4 * sparse_rows.size + n_rows * n_clusters
    what = "Size limits cannot be kept on rows that are read in pieces, and holding them all"
    check_memory(n_floats + 20 * n_rows + 8 * n_clusters**2, what, "Use a sample of the rows, or fewer clusters.")
