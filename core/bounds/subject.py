"""The partition that bounds are sought for, and the way from a bound to its certificate."""

from functools import cached_property

import numpy as np

from core.bounds.bound import Bound
from core.bounds.certificate import Certificate
from core.bounds.conversion import allowing_for_loss
from core.bounds.low_rank.residuals import Residuals
from core.rows.arrays import Labels
from core.rows.partition import COST_ERROR, Partition
from core.rows.sample import Sample

_TOO_MANY_DIGITS = (
    "X holds numbers with more digits than a double has, such as whole numbers beyond 2⁵³, and rounding them moves "
    "them by more than these clusters can bear. Subtract an offset, or cluster the distant groups of rows separately."
)


class Subject:
    """A partition of a sample, with no empty cluster."""

    def __init__(self, sample: Sample, labels: Labels) -> None:
        self.sample, self.labels = sample, labels
        self.partition = Partition(sample.data, labels, sample.weights)
        self.cost = self.partition.plain_cost(sample.weight_unit)
        if not self.cost < np.inf:
            raise ValueError("The cost is beyond the range of floating point, 1e308. Divide X by a power of ten.")

    @cached_property
    def residuals(self) -> Residuals:
        """Of dense rows only."""
        return Residuals(self.partition)

    def improved(self, bound: Bound) -> "Subject":
        """The bound's partition if it is whole and cheaper, and else this one."""
        labels = bound.labels
        if labels is None or np.array_equal(labels, self.labels):
            return self
        if not np.bincount(labels, minlength=self.partition.n_clusters).all():
            return self
        other = Subject(self.sample, labels)
        return other if other.cost < self.cost * (1 - COST_ERROR) else self

    def certificate(self, bound: Bound) -> Certificate:
        """In the user's units and rows."""
        partition, sample, unit = self.partition, self.sample, self.partition.unit
        if partition.is_exact or partition.n_clusters == 1:
            share = 1.0
        else:
            share = float(np.clip(bound.value / partition.cost, 0, 1)) if partition.is_resolved else 0.0
        lower_bound = self.cost * share * (1 - COST_ERROR)
        if lower_bound < np.finfo(float).tiny:  # It may have been rounded up.
            lower_bound = 0.0
        gap = 0.0 if partition.is_exact else 1 - share * (1 - COST_ERROR)
        prices = None if bound.prices is None else sample.spread(bound.prices * unit * unit, 0.0)
        proof = Certificate(self.cost, lower_bound, gap, prices)
        if sample.loss is None:
            return proof
        lost, weights = sample.loss
        return allowing_for_loss(proof, lost, sample.spread(self.labels, 0), weights, _TOO_MANY_DIGITS)
