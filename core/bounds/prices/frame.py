"""A frame holds the rows as the price bound sees them, and leads back from their bound to that of the data."""

import numpy as np

from core.rows.arrays import EPSILON, Array, Labels
from core.rows.duplicates import merge_equal_rows
from core.rows.partition import Partition

_UNDERFLOW = 1e-280  # More than all that underflow can take from any sum of terms below 1.
_NEGLIGIBLE_AXIS = 1e-14  # Of the first axis's scatter. Leaving an axis out only lowers the bound.


class Frame:
    """These are the distinct rows of the data, divided by a power of two, centred and turned to their principal axes.

    `unit` brings every coordinate below 2. The weights of the data are positive and below 2.
    """

    def __init__(self, data: Array, weights: Array, unit: float) -> None:
        self.firsts, self.weights, self.kinds = merge_equal_rows(data, weights)
        centred = data[self.firsts] / unit
        self._unit, self._mean = unit, self.weights @ centred / self.weights.sum()
        centred -= self._mean
        self._axes = axes = _principal_axes(centred * np.sqrt(self.weights)[:, None])
        self.points = centred @ axes
        self.highest_price = float(np.square(np.ptp(self.points, axis=0)).sum())  # Every row pays any centre then.

        # The points are XQ + E. Q stretches no squared length by more than ‖QᵀQ‖, and `_error` is at least ‖E‖.
        n_features, n_axes = axes.shape
        self._stretch = np.abs(axes.T @ axes).sum(axis=0).max() + 2 * EPSILON * (n_features + 2) * n_axes**0.5
        squared_norm = float(self.weights @ np.einsum("ij,ij->i", centred, centred))
        self._error = EPSILON * (n_features + 2) * np.sqrt(n_axes * squared_norm)
        self._roundoff = EPSILON * (len(data) + 8)

    def place(self, centres: Array) -> Array:
        """Return where these points of the data's space lie among the rows."""
        return (centres / self._unit - self._mean) @ self._axes

    def own_prices(self, prices: Array) -> Array:
        """Convert prices from the data's rows and unit. Any give a valid bound, so those out of range are clipped."""
        with np.errstate(over="ignore"):
            return np.clip(prices[self.firsts] / self._unit / self._unit, 0, self.highest_price)

    def resolves(self, labels: Labels, n_clusters: int) -> bool:
        """Tell whether no cluster is empty, and the cost is far enough above the rows' roundoff to be bounded."""
        if not np.bincount(labels, minlength=n_clusters).all():
            return False
        return Partition(self.points, labels, self.weights).plain_cost(1.0) > max(1e6 * self._error**2, 1e-120)

    def bound(self, prices: Array, level: float, n_clusters: int) -> float:
        """Return Σ wλ − Kσ as a bound on the data's optimum, in units of `unit`², where σ ≤ `level` is proved."""
        income = float(self.weights @ prices)
        outlay = n_clusters * level
        value = income - outlay - self._roundoff * (income + outlay) - _UNDERFLOW
        # A partition's cost is a squared seminorm of the rows, so E moves its root by at most ‖E‖.
        root = max(np.sqrt(max(value, 0.0)) - self._error, 0.0)
        return float(root**2 / self._stretch * (1 - self._roundoff))


def _principal_axes(rows: Array) -> Array:
    if rows.shape[1] > len(rows):
        _, values, axes = np.linalg.svd(rows, full_matrices=False)
        scatters, axes = values**2, axes.T
    else:
        scatters, axes = np.linalg.eigh(rows.T @ rows)
        scatters, axes = scatters[::-1], axes[:, ::-1]
    return axes[:, : max(int(np.count_nonzero(scatters > _NEGLIGIBLE_AXIS * scatters[0])), 1)]
