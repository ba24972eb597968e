"""Which bounds are tried on a partition, and in what order."""

from dataclasses import replace

from core.bounds.bound import Bound
from core.bounds.low_rank.bound import MAX_GRAM_ORDER, is_proved_outright, low_rank_bound
from core.bounds.prices.bound import raise_prices
from core.bounds.prices.reach import is_within_reach
from core.bounds.semidefinite import sdp
from core.bounds.semidefinite.blocks import block_bound
from core.bounds.subject import Subject
from core.rows.arrays import Array
from core.runtime.budget import Allowance, Budget

_PRICES_TIME_SHARE = 0.85  # Of `max_time`; the rest is kept for the low-rank bound, in case the prices fail.


def outright_bound(subject: Subject, allowance: Allowance) -> Bound | None:
    """The cost itself, if the partition is plainly optimal or the low-rank bound's test proves it."""
    partition = subject.partition
    is_plain = partition.n_clusters == 1 or partition.is_exact
    if is_plain or (_has_residuals(subject) and is_proved_outright(subject.residuals, allowance.outright)):
        return Bound(partition.cost)
    return None


def best_bound(
    subject: Subject, allowance: Allowance, tol: float, budget: Budget, first_prices: Array | None = None
) -> Bound:
    """The price bound where it is in reach, and the low-rank bound unless that has left nothing to gain."""
    partition, sample = subject.partition, subject.sample
    if tol >= 1 or not partition.is_resolved:
        return Bound(0.0)
    if not _has_residuals(subject):
        part = budget.part(allowance.low_rank)
        return Bound(block_bound(sample.data, sample.weights, partition.n_clusters, partition.unit, part))
    best = Bound(0.0)
    if not budget.is_late and is_within_reach(partition, subject.residuals.principal_axes[0], allowance.prices):
        best, is_final = raise_prices(partition, tol, budget.part(allowance.prices, _PRICES_TIME_SHARE), first_prices)
        subject = subject.improved(best)  # The low-rank bound is weak on a poor partition.
        if is_final or not subject.partition.is_resolved:
            return best
    goal, part = (1 - tol) * subject.partition.cost, budget.part(allowance.low_rank)
    value = low_rank_bound(subject.residuals, best.value, goal, part, allowance.least_low_rank)
    return replace(best, value=value, prices=None) if value >= best.value else best


def tightened(subject: Subject, bound: Bound, tol: float, budget: Budget, max_iter: int = sdp.MAX_ITER) -> Bound:
    """The better of `bound` and the full SDP's."""
    if not _has_residuals(subject) or bound.value >= (1 - tol) * subject.partition.cost:
        return bound
    value = sdp.dense_bound(subject.residuals, max_iter, tol / 2, budget)
    return replace(bound, value=value, prices=None) if value > bound.value else bound


def _has_residuals(subject: Subject) -> bool:
    sample = subject.sample
    return subject.partition.is_resolved and not sample.is_sparse and min(sample.data.shape) <= MAX_GRAM_ORDER
