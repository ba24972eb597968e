"""A problem is a partition that a lower bound is sought for. Its rows are either in memory or in chunks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.bounds.bound import Bound
from core.bounds.certificate import Certificate, certificate_of, check_cost
from core.bounds.conversion import allowing_for_loss
from core.bounds.low_rank.residuals import Residuals
from core.rows.arrays import Array, Labels
from core.rows.partition import COST_ERROR, Partition
from core.rows.sample import Sample
from core.rows.source import Source
from core.rows.summary import Summary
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


@dataclass(eq=False)
class Problem:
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
        self.partition = Partition(self.sample.data, self.labels, self.sample.weights)
        self.cost = check_cost(self.partition.plain_cost(self.sample.weight_unit))  # In the user's units.
        self.shape = Shape(len(self.labels), self.sample.row_length, self.partition.n_clusters)
        self.without_limits: Problem | None = None  # The cheapest partition known, once a bound has asked for it.

    @cached_property
    def residuals(self) -> Residuals:
        """Return the rows as the low-rank bounds take them. They must be dense."""
        return Residuals(self.partition)

    @property
    def needs_bound(self) -> bool:
        """Tell whether the optimum is not trivial, and the cost is large enough for any bound to resolve."""
        return self.partition.n_clusters > 1 and self.partition.is_resolved

    def gap(self, bound: Bound) -> float:
        return 1 - bound.value / self.partition.cost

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
        """State the bound in the user's units and rows."""
        partition, sample = self.partition, self.sample
        if partition.is_exact or partition.n_clusters == 1:
            share = 1.0
        else:
            share = float(bound.value / partition.cost) if partition.is_resolved else 0.0
        prices = None if bound.prices is None else sample.spread(bound.prices * partition.unit * partition.unit, 0.0)
        proof = certificate_of(self.cost, share, partition.is_exact)
        proof = replace(proof, prices=prices, converged=proof.converged or bound.converged)
        if sample.loss is None:
            return proof
        lost, weights = sample.loss
        return allowing_for_loss(proof, lost, sample.spread(self.labels, 0), weights, _TOO_MANY_DIGITS)


@dataclass(eq=False)
class ChunkedProblem:
    """This is a partition of rows that are never held whole. Its bounds are in the user's units, and ignore limits."""

    source: Source
    labels: np.ndarray
    summary: Summary
    limits: Limits | None = None

    def __post_init__(self) -> None:
        self.cost = check_cost(self.summary.cost)
        self.shape = self.whole = Shape(*self.source.shape, len(self.summary.masses))

    @property
    def needs_bound(self) -> bool:
        """Tell whether the optimum is not trivial, and the cost is large enough for any bound to resolve."""
        return self.shape.n_clusters > 1 and self.cost > _SMALLEST_COST * max(self.summary.masses.sum(), 1)

    def gap(self, bound: Bound) -> float:
        return 1 - bound.value / self.cost

    def improved(self, labels: Labels | None) -> "ChunkedProblem":
        """Return this problem, since no bound on chunks meets a partition of all the rows."""
        return self

    def certificate(self, bound: Bound) -> Certificate:
        if self.summary.is_exact or self.shape.n_clusters == 1:
            return certificate_of(self.cost, 1.0, self.summary.is_exact)
        return certificate_of(self.cost, bound.value / self.cost if self.needs_bound else 0.0, False)
