"""An assignment within limits works on this copy of all rows."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels, unit_of
from core.runtime.limits import check_memory

_ORIGIN_ROWS = 1000  # Their median is a typical row, however far a few others lie.


class Frame(NamedTuple):
    """A frame holds the rows minus `origin`, divided by `unit`. Its i-th row is row `order[i]` of the data."""

    rows: Any
    order: Labels
    origin: Array | float
    unit: float

    @classmethod
    def around(cls, data: Any, centres: Array, labels: Labels) -> "Frame":
        """Copy the rows cluster by cluster, for the cache's sake, and bring them and the centres to about 1 or less."""
        order = np.argsort(labels.astype(np.min_scalar_type(len(centres))), kind="stable")  # Short keys sort fastest.
        if sparse.issparse(data):
            unit = unit_of(np.append(data.data, centres))
            return cls(data[order].astype(float) / unit, order, 0.0, unit)
        origin = np.median(data[:: 1 + len(data) // _ORIGIN_ROWS].astype(float), axis=0)
        rows = data.take(order, axis=0).astype(float, copy=False)
        rows -= origin
        unit = unit_of(np.append(centres - origin, [rows.min(), rows.max()]))
        rows /= unit
        return cls(rows, order, origin, unit)

    def place(self, centres: Array, offsets: Array) -> tuple[Array, Array]:
        """Return centres and offsets in the frame. The offsets gain that of a cluster whose limits do not bind."""
        return (centres - self.origin) / self.unit, np.append(offsets, 0) / self.unit / self.unit

    def restore(self, centres: Array, offsets: Array) -> tuple[Array, Array]:
        return centres * self.unit + self.origin, offsets[:-1] * self.unit * self.unit

    def in_data_order(self, labels: Labels) -> Labels:
        restored = np.empty_like(labels)
        restored[self.order] = labels
        return restored


def check_room(shape: tuple[int, int], n_clusters: int, sparse_rows: Any = None) -> None:
    """Refuse rows whose assignment would not fit in memory."""
    n_rows, n_features = shape
    n_floats = 2 * n_rows * n_features if sparse_rows is None else 4 * sparse_rows.size + n_rows * n_clusters
    what = "Size limits cannot be kept on rows that are read in chunks, and loading them all"
    check_memory(n_floats + 20 * n_rows + 8 * n_clusters**2, what, "Use a sample of the rows, or fewer clusters.")
