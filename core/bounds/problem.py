"""A problem is a partition that a lower bound is sought for. Its rows are either in memory or in chunks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.bounds.certificate import Certificate, allowing_for_loss, certificate_of
from core.bounds.low_rank.residuals import Residuals
from core.rows.arrays import Array, Labels
from core.rows.conversion import shifted
from core.rows.partition import COST_ERROR, Partition
from core.rows.sample import Sample
from core.rows.source import Source
from core.rows.summary import Summary
from core.search.nearest import nearest_centres
from core.sizes.limits import Limits

_SMALLEST_COST = 1e-250  # Far above what underflow can take from the chunks' costs.
_TOO_MANY_DIGITS = (
    "X holds numbers with more digits than a double has, such as whole numbers beyond 2⁵³, and rounding them moves "
    "them by more than these clusters can bear. Subtract an offset, or cluster the distant groups of rows separately."
)


class Shape(NamedTuple):
    """`row_length` is the number of columns, or the mean number of nonzeros in a sparse row."""

    n_rows: int
    row_length: float
    n_clusters: int


class Bound(NamedTuple):
    """No partition costs less than `value`, which is in the unit that the problem measures its bounds in.

    `prices` are the dual variables behind it, if it has any, and `labels` are a partition that was met on the way.
    `converged` says that the bound has stopped rising, so that more work would not narrow the gap by much.
    """

    value: float = 0.0
    prices: Array | None = None
    labels: Labels | None = None
    converged: bool = False


class _Cost:
    """`cost` is in the user's units, and `scaled_cost` in that of the bounds.

    `is_exact` says that the true cost is zero, and `is_resolved` that it is large enough for any bound to resolve.
    """

    def __init__(self, shape: Shape, cost: float, scaled_cost: float, is_exact: bool, is_resolved: bool) -> None:
        if not cost < np.inf:
            raise ValueError("The cost is beyond the range of floating point, 1e308. Divide X by a power of ten.")
        self.shape, self.cost, self._scaled_cost, self._is_exact = shape, cost, scaled_cost, is_exact
        self.needs_bound = shape.n_clusters > 1 and is_resolved

    def gap(self, bound: Bound) -> float:
        return 1 - bound.value / self._scaled_cost

    def certificate(self, bound: Bound) -> Certificate:
        """State the bound in the user's units."""
        if self._is_exact or self.shape.n_clusters == 1:
            return certificate_of(self.cost, 1.0, self._is_exact)
        return certificate_of(self.cost, float(bound.value / self._scaled_cost) if self.needs_bound else 0.0, False)


@dataclass(eq=False)
class Problem(_Cost):
    """This is a partition of rows in memory, with no empty cluster. Its bounds are in the unit of `partition.cost`.

    With `limits`, which are in the unit of the sample's weights, it is compared only with the partitions that keep
    them, and `free_labels` are a good partition without them, if one is known. `first_prices` start the price bound. If
    the rows are one block of a larger table, `whole` is that table's shape, and the block gets its share of each quota.
    """

    sample: Sample
    labels: Labels
    limits: Limits | None = None
    free_labels: Labels | None = None
    first_prices: Array | None = None
    whole: Shape | None = None

    def __post_init__(self) -> None:
        self.partition = partition = Partition(self.sample.data, self.labels, self.sample.weights)
        shape = Shape(len(self.labels), self.sample.row_length, partition.n_clusters)
        cost = partition.plain_cost(self.sample.weight_unit)
        super().__init__(shape, cost, partition.cost, partition.is_exact, partition.is_resolved)
        self.without_limits: Problem | None = None  # The cheapest partition known, once a bound has asked for it.

    @cached_property
    def residuals(self) -> Residuals:
        """Return the rows as the low-rank bounds take them. They must be dense."""
        return Residuals(self.partition)

    def improved(self, labels: Labels | None) -> "Problem":
        """Return the problem of these labels if they are cheaper and keep the limits, and otherwise this one."""
        if labels is None or np.array_equal(labels, self.labels):
            return self
        if not np.bincount(labels, minlength=self.partition.n_clusters).all():
            return self
        if self.limits is not None and not self.limits.are_kept(labels, self.sample.weights):
            return self
        other = replace(self, labels=labels)
        return other if other.cost < self.cost * (1 - COST_ERROR) else self

    def certificate(self, bound: Bound) -> Certificate:
        """State the bound in the user's units, and its prices in the user's rows."""
        proof, sample, unit = super().certificate(bound), self.sample, self.partition.unit
        prices = None if bound.prices is None else sample.spread(bound.prices * unit * unit, 0.0)
        proof = replace(proof, prices=prices, converged=proof.converged or bound.converged)
        if sample.loss is None:
            return proof
        lost, weights = sample.loss
        return allowing_for_loss(proof, lost, sample.spread(self.labels, 0), weights, _TOO_MANY_DIGITS)

    def user_labels(self, source: Source, offsets: Array | None = None) -> np.ndarray:
        """Return the labels of all the user's rows. A row of weight zero goes where `predict` sends it."""
        labels, origin = self.sample.spread(self.labels, -1), self.sample.origin
        if (unplaced := np.flatnonzero(labels < 0)).size:
            X, data = source.held
            rows = data if origin is None else shifted(X, data, origin)
            labels[unplaced] = nearest_centres(rows[unplaced], self.user_means(), offsets=offsets)
        return labels

    def user_means(self) -> Array:
        """Return the means in all the user's columns, which for sparse rows may take far more memory."""
        return self.sample.with_all_columns(self.partition.means)


class ChunkedProblem(_Cost):
    """This is a partition of rows that are never held whole. Its bounds are in the user's units, and ignore limits."""

    def __init__(self, source: Source, labels: np.ndarray, summary: Summary, limits: Limits | None = None) -> None:
        self.source, self.labels, self.summary, self.limits = source, labels, summary, limits
        self.whole = Shape(*source.shape, len(summary.masses))
        is_resolved = summary.cost > _SMALLEST_COST * max(summary.masses.sum(), 1)
        super().__init__(self.whole, summary.cost, summary.cost, summary.is_exact, is_resolved)

    def improved(self, labels: Labels | None) -> "ChunkedProblem":
        """Return this problem, since no bound on chunks meets a partition of all the rows."""
        return self

    def user_labels(self, source: Source, offsets: Array | None = None) -> np.ndarray:
        """Return the labels, among the clusters that have any weight."""
        if (is_filled := self.summary.masses > 0).all():
            return self.labels
        # Rows of weight zero may be with a centre that no other row has.
        return np.maximum(np.cumsum(is_filled) - 1, 0).astype(self.labels.dtype)[self.labels]

    def user_means(self) -> Array:
        return self.summary.means[self.summary.masses > 0]


AnyProblem = Problem | ChunkedProblem
