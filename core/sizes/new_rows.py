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
from core.sizes.limits import Limits, in_rows
from core.sizes.whole import made_whole, no_packing


def assign_within(data: Any, centres: Array, offsets: Array, limits: Limits, weights: Array | None = None) -> Labels:
    """Return labels that keep the limits, at the least cost if the weights are equal and else close to it.

    The offsets are only a guess, except for rows without weight, which they place.
    """
    check_room(data.shape, len(centres), data if sparse.issparse(data) else None)
    labels = nearest_with_offsets(offsets, data, centres)
    weights = np.ones(len(labels)) if weights is None else weights
    has_weight = slice(None) if weights.all() else weights > 0
    frame = Frame.around(data[has_weight], centres, labels[has_weight])
    weights, limits = in_rows(weights[has_weight][frame.order], limits)
    centres, offsets = frame.place(centres, offsets - np.median(offsets))
    with workers() as threads:
        assigner = Assigner(frame.rows, weights, limits, Budget(np.inf), threads)
        plan = assigner.assign(centres, offsets, labels[has_weight][frame.order])
        found = (made_whole(assigner, centres, plan, are_fixed=True).plan if np.ptp(weights) else plan).labels
    if not limits.are_kept(found, weights):
        raise no_packing()
    labels[has_weight] = frame.in_data_order(found)
    return labels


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
