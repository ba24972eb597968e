"""Which bounds are tried on a partition, and in what order."""

from dataclasses import dataclass, replace

import numpy as np

from core.bounds.certificate import TOLERANCE, Certificate
from core.bounds.low_rank.bound import MAX_GRAM_ORDER, is_proved_outright, low_rank_bound
from core.bounds.low_rank.residuals import Partition
from core.bounds.prices.bound import check_prices, is_within_reach, raise_prices
from core.bounds.prices.frame import Frame
from core.bounds.semidefinite import sdp
from core.bounds.semidefinite.blocks import block_bound
from core.rows.arrays import Array, Labels
from core.rows.partition import SparsePartition
from core.rows.sample import Sample
from core.runtime.budget import Allowance, Budget
from core.runtime.threads import workers

_COST_ROUNDOFF = 1e-12  # Covers the error of the cost itself, a pairwise sum of squares.
_PRICES_TIME_SHARE = 0.85  # Of `max_time`; the rest is kept for the low-rank bound, in case the prices fail.
_LARGEST_INPUT_ERROR = 1e-7  # Of the cost's root. If rounding the input moved it by more, even the cost is unknown.


@dataclass(frozen=True)
class Bound:
    """A lower bound in the unit of `Subject.partition`, with the prices behind it and a partition met on the way."""

    value: float
    prices: Array | None = None
    labels: Labels | None = None


class Subject:
    """A partition of a sample, with no empty cluster, for which bounds are sought."""

    def __init__(self, sample: Sample, labels: Labels) -> None:
        self.sample, self.labels = sample, labels
        self.partition: Partition | SparsePartition
        if sample.is_sparse:
            self.partition = SparsePartition(sample.data, labels, sample.weights)
        else:
            self.partition = Partition(sample.data, labels, None if (sample.weights == 1).all() else sample.weights)
        self.cost = self.partition.plain_cost * sample.weight_unit
        if not self.cost < np.inf:
            raise ValueError("The cost is beyond the range of floating point, 1e308. Divide X by a power of ten.")

    def outright(self, allowance: Allowance) -> Bound | None:
        """The cost itself, if it is plainly optimal or the test of `exact` proves it."""
        partition = self.partition
        is_plain = partition.n_clusters == 1 or partition.is_exact
        if is_plain or (
            isinstance(partition, Partition)
            and partition.is_resolved
            and is_proved_outright(partition, allowance.outright)
        ):
            return Bound(partition.cost)
        return None

    def best_bound(self, allowance: Allowance, tol: float, budget: Budget, first_prices: Array | None = None) -> Bound:
        """The price bound where it is in reach, and the low-rank bound unless that has left nothing to gain."""
        partition, sample = self.partition, self.sample
        if tol >= 1 or not partition.is_resolved:
            return Bound(0.0)
        if not isinstance(partition, Partition) or min(sample.data.shape) > MAX_GRAM_ORDER:
            part = budget.part(allowance.low_rank)
            return Bound(block_bound(sample.data, sample.weights, partition.n_clusters, partition.unit, part))

        best = Bound(0.0)
        if not budget.is_late and is_within_reach(partition, allowance.prices):
            with workers() as threads:
                rows, part = (
                    Frame(sample.data, sample.weights, partition.unit),
                    budget.part(allowance.prices, _PRICES_TIME_SHARE),
                )
                start = None if first_prices is None else self._row_prices(rows, first_prices)
                found = raise_prices(rows, rows.place(partition.means), tol, part, threads, start)
            if found:
                best = Bound(found.value, found.prices[rows.kinds], found.labels[rows.kinds])
                if found.is_final:
                    return best
                partition = self.improved(best).partition  # The low-rank bound is weak on a poor partition.
                if not (isinstance(partition, Partition) and partition.is_resolved):
                    return best
        goal, part = (1 - tol) * partition.cost, budget.part(allowance.low_rank)
        value = low_rank_bound(partition, best.value, goal, part, allowance.least_low_rank)
        return replace(best, value=value, prices=None) if value >= best.value else best

    def tightened(self, bound: Bound, tol: float, budget: Budget, max_iter: int = sdp.MAX_ITER) -> Bound:
        """The better of `bound` and the full SDP's."""
        partition = self.partition
        if (
            not (isinstance(partition, Partition) and partition.is_resolved)
            or bound.value >= (1 - tol) * partition.cost
        ):
            return bound
        value = sdp.dense_bound(partition, max_iter, tol / 2, budget)
        return replace(bound, value=value, prices=None) if value > bound.value else bound

    def checked(self, prices: Array, allowance: Allowance, tol: float, budget: Budget) -> Bound:
        """The bound that these prices give, which are in the data's unit."""
        partition = self.partition
        with workers() as threads:
            rows = Frame(self.sample.data, self.sample.weights, partition.unit)
            own, centres, goal = (
                self._row_prices(rows, prices),
                rows.place(partition.means),
                (1 - tol / 2) * partition.cost,
            )
            return Bound(
                check_prices(rows, own, centres, goal, budget.part(allowance.prices), threads), own[rows.kinds]
            )

    def _row_prices(self, rows: Frame, prices: Array) -> Array:
        """Any prices give a valid bound, so those out of range are simply clipped."""
        with np.errstate(over="ignore"):
            return np.clip(prices[rows.firsts] / self.partition.unit / self.partition.unit, 0, rows.highest_price)

    def improved(self, bound: Bound) -> "Subject":
        """The bound's partition if it is cheaper, and else this one."""
        if bound.labels is None or np.array_equal(bound.labels, self.labels):
            return self
        other = Subject(self.sample, bound.labels)
        return other if other.cost < self.cost * (1 - _COST_ROUNDOFF) else self

    def certificate(self, bound: Bound) -> Certificate:
        """In the user's units and rows."""
        partition, sample, unit = self.partition, self.sample, self.partition.unit
        if sample.roundoff > _LARGEST_INPUT_ERROR * np.sqrt(partition.plain_cost):
            raise ValueError(
                "X holds whole numbers beyond 2⁵³, which floating point rounds by more than these clusters can bear. "
                "Cluster the distant groups of rows separately, or use a coarser unit."
            )
        value = max(0.0, min(float(bound.value), partition.cost * (1 - _COST_ROUNDOFF)))
        if sample.roundoff:  # The root of a cost is a seminorm of the rows. Once for the bound and once for the cost.
            value = max(np.sqrt(value) - 2 * sample.roundoff / unit, 0.0) ** 2
        lower_bound = value * unit * unit * sample.weight_unit
        if min(lower_bound, value * unit * unit) < np.finfo(float).tiny:  # It may have been rounded up.
            lower_bound = 0.0
        if partition.is_resolved:
            gap = 1 - value / partition.cost
        elif partition.is_exact or (partition.n_clusters == 1 and self.cost > np.finfo(float).tiny):
            lower_bound, gap = self.cost * (1 - TOLERANCE / 2), 0.0
        else:
            lower_bound, gap = 0.0, 1.0
        prices = None if bound.prices is None else sample.spread(bound.prices * unit * unit, 0.0)
        return Certificate(self.cost, float(lower_bound), float(gap), prices)
