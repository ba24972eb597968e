"""ADMM starts from the partition's own Z, and a B that cuts each pair's cost down to the mean of two prices.

On many clusters this saves about twenty steps over B = 0, and the last block's end is no better a start.
"""

import numpy as np

from core.bounds.semidefinite.admm import DualPoint, Point, Sdp
from core.rows.arrays import Labels, totals_by

_PROFIT = 0.5  # What a row's price has above its squared distance to its centre, in its cluster's mean of those.
_SPARE_VECTORS = 16


def first_point(sdp: Sdp, labels: Labels) -> Point:
    """Return the starting point, with N in single precision."""
    costs, weights = sdp.costs, sdp.weights
    roots, masses = np.sqrt(weights), totals_by(labels, weights)
    shares = np.sqrt(weights / masses[labels])
    members = (labels[:, None] == np.arange(len(masses))) * shares[:, None]  # Z is this times its transpose.
    # Row i of D∘Z sums to w_i/2 times its squared distance to its centre plus its cluster's mean of those.
    row_sums = (costs @ members)[np.arange(len(labels)), labels] * shares
    prices = 2 * row_sums / weights + (_PROFIT - 1) * (totals_by(labels, row_sums) / masses)[labels]
    matrix = np.column_stack([roots * prices, roots]) @ np.vstack([roots, roots * prices]) / 2
    noise = np.random.default_rng(0).standard_normal((len(costs), sdp.n_clusters + _SPARE_VECTORS))
    single = members.astype(np.float32)
    return Point(single @ single.T, DualPoint(matrix), np.hstack([members[:, 1:], np.minimum(matrix, costs) @ noise]))
