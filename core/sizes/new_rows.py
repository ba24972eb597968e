"""New rows are assigned to fitted centres within limits of their own."""

from typing import Any

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels
from core.runtime.budget import Budget
from core.runtime.threads import workers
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
    labels = nearest_centres(data, centres, offsets=offsets)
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
