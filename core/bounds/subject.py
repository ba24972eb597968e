"""The partition that bounds are sought for, and the way from a bound to its certificate."""

from functools import cached_property

import numpy as np

from core.bounds.bound import Bound
from core.bounds.certificate import Certificate, certificate_of, check_cost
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
        self.cost = check_cost(self.partition.plain_cost(sample.weight_unit))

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
            share = float(bound.value / partition.cost) if partition.is_resolved else 0.0
        prices = None if bound.prices is None else sample.spread(bound.prices * unit * unit, 0.0)
        proof = certificate_of(self.cost, share, partition.is_exact, prices)
        if sample.loss is None:
            return proof
        lost, weights = sample.loss
        return allowing_for_loss(proof, lost, sample.spread(self.labels, 0), weights, _TOO_MANY_DIGITS)
