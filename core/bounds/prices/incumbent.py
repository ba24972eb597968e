"""The incumbent is the best partition known. It suggests the prices that would prove it."""

import numpy as np
from scipy.spatial import cKDTree

from core.bounds.prices.frame import Frame
from core.rows.arrays import Array, Labels, totals_by
from core.rows.partition import Partition

_NEIGHBOURS = 4
_FIRST_PROFIT = 1.2  # Of a cluster's mean cost. Higher profits leave the search over boxes more room.


class Incumbent:
    """This is a partition of the distinct rows into K clusters, none of them empty."""

    def __init__(self, frame: Frame, labels: Labels) -> None:
        self.labels, self._weights = labels, frame.weights
        partition = Partition(frame.points, labels, frame.weights)
        self.masses, self.n_clusters, self.centres = partition.masses, partition.n_clusters, partition.means
        self.distances = np.square(frame.points - self.centres[labels]).sum(axis=1)
        self.cost = float(frame.weights @ self.distances)
        self._tree = cKDTree(self.centres)
        lengths, self.neighbours = self._tree.query(frame.points, min(self.n_clusters, _NEIGHBOURS))
        self.margins = np.maximum(lengths[:, 1] ** 2 - self.distances, 1e-12 * self.cost / frame.weights.sum())

    def totals(self, values: Array) -> Array:
        """Sum w·value over each cluster."""
        return totals_by(self.labels, self._weights * values)

    def owners(self, centres: Array) -> Labels:
        return self._tree.query(centres)[1]

    def first_prices(self) -> Array:
        """Return prices at which every cluster earns the same profit, shared evenly among its rows."""
        profit = min(_FIRST_PROFIT * self.cost / self.n_clusters, 0.9 * self.totals(self.margins).min())
        return self.distances + (profit / self.masses)[self.labels]

    def proving_prices(self, prices: Array, inset: Array) -> tuple[Array, float]:
        """Return nearby prices at which each row pays only its own centre and all clusters earn alike, and that profit.

        Then Σ wλ − Kσ is the cost exactly, unless another set of rows earns more.
        """
        inset = np.minimum(inset, self.margins / 4)
        payments = np.clip(prices - self.distances, inset, self.margins - inset)
        freedom = np.minimum(payments, self.margins - payments)
        profits, give = self.totals(payments), self.totals(freedom)
        level = float(np.average(profits, weights=1 / give))
        return np.maximum(self.distances + payments + freedom * ((level - profits) / give)[self.labels], 0), level
