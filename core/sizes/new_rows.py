"""New rows get their labels from fitted centres, either by the centres' offsets or within limits of their own."""

from typing import Any

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels, row_blocks
from core.runtime.budget import Budget
from core.runtime.threads import Workers, workers
from core.search.nearest import nearest_centres
from core.sizes.assignment import Assigner
from core.sizes.frame import Frame, check_room
from core.sizes.limits import Limits


def assign_within(data: Any, centres: Array, offsets: Array, limits: Limits) -> Labels:
    """Return the labels of least cost that keep limits on the numbers of rows. The offsets are only a guess."""
    n_rows = data.shape[0]
    check_room(data.shape, len(centres), data if sparse.issparse(data) else None)
    frame = Frame.of(data, np.arange(n_rows), centres)
    guess = np.append(offsets, np.median(offsets)) / frame.unit / frame.unit
    with workers() as threads:
        assigner = Assigner(frame.rows, Budget(np.inf), threads)
        return assigner.assign(frame.place(centres), np.ones(n_rows), limits, guess, np.zeros(n_rows, np.intp)).labels


def nearest_with_offsets(offsets: Array, data: Any, centres: Array, threads: Workers | None = None) -> Labels:
    """Label each row with the centre that has the least squared distance plus offset.

    An offset is treated as the centre's squared height above the rows, in an extra dimension.
    """
    if not offsets.any():
        return nearest_centres(data, centres, threads)
    lifted = np.column_stack([centres, np.sqrt(offsets - offsets.min())])
    if sparse.issparse(data):
        return nearest_centres(sparse.hstack([data, sparse.csr_array((data.shape[0], 1))], format="csr"), lifted)
    blocks = (np.pad(data[block], ((0, 0), (0, 1))) for block in row_blocks(*data.shape))
    return np.concatenate([nearest_centres(block, lifted, threads) for block in blocks])
