"""A model's offsets place new rows. They are dual variables, so they can be checked by the bound that they prove."""

import numpy as np

from data_prep.readers.selection.features import Features
from riemeans.cli.size_limits import Limits

Offsets = np.ndarray | None

_BLOCK_ROWS = 4096  # Each has a distance to every centre.


def nearest(features: Features, centres: np.ndarray, offsets: Offsets) -> np.ndarray:
    """Give each row to the centre with the least squared distance plus offset.

    Rows on a border tie under the offsets, and roundoff then decides. So this is the arithmetic of every release, and
    not that of `predict`: a saved model must always give the same labels.
    """
    from scipy.spatial.distance import cdist

    unit = np.ldexp(1.0, np.frexp(np.ptp(centres, axis=0).max())[1])  # So that no square overflows or vanishes.
    labels, added = np.empty(features.n_rows, dtype=np.intp), 0.0 if offsets is None else offsets / unit / unit
    for start in range(0, len(labels), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        distances = cdist(np.asarray(features.values[rows], np.float64) / unit, centres / unit, "sqeuclidean")
        labels[rows] = (distances + added).argmin(axis=1)
    return labels


def cost_of(features: Features, centres: np.ndarray, labels: np.ndarray) -> float:
    """Return the cost of rows with centres that need not be their means."""
    with np.errstate(over="ignore", invalid="ignore"):
        squares = [np.square(piece - centres[labels[rows]]).sum(axis=1) for rows, piece in features.pieces()]
        return float(features.row_weights @ np.concatenate(squares))


def assignment_bound(features: Features, centres: np.ndarray, offsets: Offsets, limits: Limits) -> float | None:
    """Return a cost below that of any assignment to these centres within the limits, or None if there are no offsets.

    With offsets λ it is Σ_i w_i min_k (|x_i − c_k|² + λ_k), minus the largest Σ_k λ_k load_k that the limits allow.
    Worse offsets or wider limits lower it.
    """
    if offsets is None or not limits:
        return None
    labels, weights = nearest(features, centres, offsets), features.row_weights
    bound = cost_of(features, centres, labels) + weights @ offsets[labels]
    loads, high = limits.ends(len(offsets))
    for cluster in np.argsort(-offsets):
        loads[cluster] = min(high[cluster], loads[cluster] + weights.sum() - loads.sum())
    return float(bound - offsets @ loads)
