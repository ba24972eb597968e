"""This file measures the cost, the centres and the scatter of a partition. Every proof rests on it.

A first pass finds each cluster's mean, from its heaviest row. The second measures from that mean as a double, the
anchor. No row is nearer to the true mean than the anchor is, in any column, so in

    cost = Σ w‖x − anchor‖² − Σ mass·‖mean − anchor‖²

the second term is at most half of the first, whatever the offsets and the weights. One bit cancels.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from core.rows.arrays import Array, Labels, unit_of
from core.rows.sums import moments, total_weights
from core.runtime.limits import check_memory

COST_ERROR = 1e-12
"""This is far above the relative error of a cost or of merged weights, which is a few dozen units of roundoff."""

_LEAST_EXPONENT = -1000  # Of a unit, so that its inverse is finite.


class Partition:
    """A partition has dense or sparse rows, weights between 1e-100 and 2, and labels that leave no cluster empty.

    `means` and `anchors` are in the data's own place. `offsets`, from the anchors to the true means, `centres`,
    `cost` and `scatter` are in `unit`, a power of two that brings the rows near 1.
    """

    def __init__(self, data: Any, labels: Labels, weights: Array) -> None:
        self.data, self.labels, self.weights = data, labels, weights
        self.sizes = np.bincount(labels)
        self.n_samples, self.n_features = data.shape
        self.n_clusters = len(self.sizes)
        self.unit = unit_of(data)
        self.masses = total_weights(labels, weights, self.n_clusters)
        masses, is_measured = self.masses[:, None], self._columns_to_measure()
        heaviest = data[_heaviest_rows(labels, weights, self.n_clusters)]
        anchors = np.where(is_measured, heaviest.toarray() if sparse.issparse(data) else heaviest, 0).astype(float)
        with np.errstate(over="ignore", invalid="ignore"):  # An overflow leaves a cost that is not finite.
            first, _, spread = self._moments(anchors, 1.0)
            self.is_exact = spread == 0  # Whether the rows of each cluster are all equal.
            # In the unit of the longest residual, squares cannot vanish, even beside a far cluster.
            self._exponent = max(int(np.frexp(spread)[1]), _LEAST_EXPONENT)
            self.anchors = anchors + np.where(is_measured, first / masses, 0)
            first, second, _ = self._moments(self.anchors, float(np.ldexp(1.0, -self._exponent)))
            self._own_cost = float((second - first * (first / masses)).sum())
            self.means = self.anchors + np.ldexp(first / masses, self._exponent)
            to_unit = self._exponent - _exponent_of(self.unit)
            self.offsets = np.ldexp(first / masses, to_unit)
            self.cost = float(np.ldexp(self._own_cost, 2 * to_unit))

    def plain_cost(self, weight_unit: float) -> float:
        """Return the cost in the data's own unit, with the weights multiplied by this power of two. It may overflow."""
        with np.errstate(over="ignore"):
            return float(np.ldexp(self._own_cost, 2 * self._exponent + _exponent_of(weight_unit)))

    @property
    def is_resolved(self) -> bool:
        """Tell whether the residuals are far enough above underflow, in `unit`, for relative error bounds to hold."""
        return self.cost > 1e-120

    def centres_from(self, cluster: int) -> Array:
        """Return every centre minus the centre of this cluster."""
        anchors = self.anchors / self.unit
        return (anchors - anchors[cluster]) + (self.offsets - self.offsets[cluster])

    @cached_property
    def centres(self) -> Array:
        """Return the centres minus the mean of all rows, by way of the heaviest cluster, whose error weighs most."""
        centres = self.centres_from(int(self.masses.argmax()))
        return centres - self.masses @ centres / self.masses.sum()

    @cached_property
    def scatter(self) -> float:
        """Return the cost of a single cluster."""
        return self.cost + float(self.masses @ np.square(self.centres).sum(axis=1))

    def _columns_to_measure(self) -> np.ndarray | bool:
        """Where a sparse cluster has half its weight at zero, zero is as good an anchor as any, and keeps it sparse."""
        if not sparse.issparse(self.data):
            return True
        check_memory(24 * self.n_clusters * self.data.shape[1], "The centres", "Use fewer clusters or columns.")
        cells, weights = self._entries(self.data)
        filled = np.bincount(cells, weights, self.n_clusters * self.data.shape[1]).reshape(self.n_clusters, -1)
        is_measured = filled > self.masses[:, None] / 2
        check_memory(6 * float(self.sizes @ is_measured.sum(axis=1)), "The residuals", "Use a sample of the rows.")
        return is_measured

    def _entries(self, matrix: sparse.csr_array) -> tuple[Labels, Array]:
        """Return each stored entry's place among the clusters' columns, and its row's weight."""
        counts = np.diff(matrix.indptr)
        return np.repeat(self.labels * matrix.shape[1], counts) + matrix.indices, np.repeat(self.weights, counts)

    def _moments(self, anchors: Array, scale: float) -> tuple[Array, Array, float]:
        if not sparse.issparse(self.data):
            return moments(self.data, self.labels, self.weights, anchors, scale)[1:]
        residuals = self.data - sparse.csr_array(anchors)[self.labels]
        cells, weights = self._entries(residuals)
        _, first, second, spread = moments(residuals.data[:, None], cells, weights, np.zeros((anchors.size, 1)), scale)
        return first.reshape(anchors.shape), second.reshape(anchors.shape), spread


def partition_of(data: Any, labels: Labels, weights: Array) -> tuple[Partition, Labels, float]:
    """Partition by any weights and labels. Also return the clusters that have any weight, and the weights' unit."""
    unit = unit_of(weights)
    if not weights.all():
        rows = np.flatnonzero(weights)
        data, labels, weights = data[rows], labels[rows], weights[rows]
    is_used = np.bincount(labels) > 0
    return Partition(data, (np.cumsum(is_used) - 1)[labels], weights / unit), np.flatnonzero(is_used), unit


def _heaviest_rows(labels: Labels, weights: Array, n_clusters: int) -> Labels:
    rows = np.arange(len(labels))
    heaviest = np.empty(n_clusters, np.intp)
    if weights.min() < weights.max():
        highest = np.zeros(n_clusters)
        np.maximum.at(highest, labels, weights)
        rows = np.flatnonzero(weights == highest[labels])
        labels = labels[rows]
    heaviest[labels] = rows
    return heaviest


def _exponent_of(power_of_two: float) -> int:
    return int(np.frexp(power_of_two)[1]) - 1
