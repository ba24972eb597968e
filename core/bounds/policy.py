"""This policy decides which bounds are tried on a partition, and in what order."""

from dataclasses import replace

import numpy as np

from core.bounds.bound import Bound
from core.bounds.low_rank.bound import MAX_GRAM_ORDER, is_outright_in_reach, is_proved_outright, low_rank_bound
from core.bounds.prices.bound import raise_prices
from core.bounds.prices.reach import is_within_reach
from core.bounds.semidefinite.bound import long_bound, semidefinite_bound, split_for
from core.bounds.subject import Subject
from core.rows.arrays import Array
from core.rows.partition import Partition
from core.runtime.budget import CALL, EIGEN_FLOP, FLOP, TERM, Allowance, Budget
from core.search.descended import descended

_LONG_RUN_STEPS = 400  # Of `method="sdp"`, at an effort of 1.

# Shares of the time that is left of `max_time`; the rest is kept for the later bounds.
_OUTRIGHT_TIME_SHARE, _PRICES_TIME_SHARE, _LOW_RANK_TIME_SHARE = 0.2, 0.7, 0.3
_THRIFT = 0.42  # Of the semidefinite bound's work, where a default fit settles for a gap of about 1%.
_SMALL_GAP, _NEAR_PROOF = 0.015, 0.001  # As a split guesses them, which on real data is about half too high.
_LEAST_LOSS = 0.3  # Of a split's likely gap. Even the easiest data loses this much, so a better bound is left alone.


def outright_bound(subject: Subject, allowance: Allowance, budget: Budget) -> Bound | None:
    """Return the cost itself as the bound if the partition can be proved optimal directly, and otherwise None.

    That is so if it is trivially optimal, or if it passes the low-rank bound's test without any tuning.
    """
    partition = subject.partition
    is_plain = partition.n_clusters == 1 or partition.is_exact
    in_time = _OUTRIGHT_TIME_SHARE * budget.work_in_time
    may_be_proved = _has_residuals(subject, in_time) and is_outright_in_reach(partition, in_time)
    if is_plain or (may_be_proved and is_proved_outright(subject.residuals, allowance.within(in_time).outright)):
        return Bound(partition.cost)
    return None


def bounded(
    subject: Subject,
    allowance: Allowance,
    tol: float,
    long_steps: float,
    budget: Budget,
    first_prices: Array | None = None,
) -> tuple[Subject, Bound]:
    """Return the cheapest partition met and the best bound, after a long semidefinite run if `long_steps` asks."""
    bound = best_bound(subject, allowance, tol, budget, first_prices)
    subject = subject.improved(bound)
    partition = subject.partition
    if long_steps and partition.is_resolved and bound.value < (1 - tol) * partition.cost and not budget.is_late:
        bound = _higher(bound, long_bound(partition, tol, long_steps, budget.part(np.inf)))
    return subject, bound


def proved_or_bounded(
    subject: Subject, allowance: Allowance, tol: float, long_steps: float, budget: Budget
) -> tuple[Subject, Bound]:
    """Try to prove the partition optimal outright, and bound it as `bounded` does if that fails."""
    bound = outright_bound(subject, allowance, budget)
    return bounded(subject, allowance, tol, long_steps, budget) if bound is None else (subject, bound)


def best_bound(
    subject: Subject, allowance: Allowance, tol: float, budget: Budget, first_prices: Array | None = None
) -> Bound:
    """Return the best of the price bound, the low-rank bound and the semidefinite bound.

    Each is tried only if it is affordable and may beat those before it.
    """
    best, partition = Bound(0.0), subject.partition
    if tol >= 1 or not partition.is_resolved or budget.is_late:
        return best
    is_dense, work = _has_residuals(subject, budget.work_in_time / 2), min(allowance.prices, budget.work_in_time)
    if is_dense and is_within_reach(partition, lambda: subject.residuals.principal_axes[0], work):
        best, is_final = raise_prices(partition, tol, budget.part(allowance.prices, _PRICES_TIME_SHARE), first_prices)
        if is_final:
            return best

    is_thrifty = allowance.is_thrifty and _may_settle(partition, allowance.semidefinite)
    semidefinite_work = allowance.semidefinite * (_THRIFT if is_thrifty else 1)
    split = split_for(partition, min(semidefinite_work, budget.work_in_time))
    takes_steps = split.steps > 0 and split.gap <= allowance.widest_gap
    if takes_steps and best.labels is None:  # The other bounds are weak on a poor partition.
        best = replace(best, labels=descended(partition, budget))
    subject = subject.improved(best)
    partition, cost = subject.partition, subject.partition.cost
    if not partition.is_resolved or budget.is_late:
        return best

    if is_dense and _has_residuals(subject, budget.work_in_time):
        allowance = allowance.within(budget.work_in_time)
        is_outdone = takes_steps and split.count == 1  # By the SDP, of which it is a dual, so the closed form will do.
        part = budget.part(0 if is_outdone else allowance.low_rank, _LOW_RANK_TIME_SHARE if takes_steps else 1)
        rival = max(best.value, (1 - split.gap) * cost if takes_steps else 0)
        best = _higher(best, low_rank_bound(subject.residuals, rival, (1 - tol) * cost, part, allowance))
    floor = max(tol, _LEAST_LOSS * split.gap if split.count > 1 else 0)
    if best.value < (1 - floor) * cost and (takes_steps or not is_dense) and not budget.is_late:
        part = budget.part(semidefinite_work if takes_steps else allowance.low_rank)
        best = _higher(best, semidefinite_bound(partition, tol, part))
    return best


def long_run_steps(effort: float) -> float:
    return _LONG_RUN_STEPS * max(effort, 1)


def _may_settle(partition: Partition, work: float) -> bool:
    """Tell whether a part of this work is likely to leave a small gap, where the whole would not bring a proof."""
    return split_for(partition, _THRIFT * work).gap < _SMALL_GAP and split_for(partition, work).gap > _NEAR_PROOF


def _higher(bound: Bound, value: float) -> Bound:
    return replace(bound, value=value, prices=None) if value > bound.value else bound


def _has_residuals(subject: Subject, in_time: float) -> bool:
    """Tell whether the residuals and their eigenvalues take at most this work, since LAPACK ignores the clock."""
    sample, order = subject.sample, min(subject.sample.data.shape)
    work = (
        sample.data.size * (10 * TERM + FLOP * order)
        + 2 * EIGEN_FLOP * order**3
        + 2 * CALL * subject.partition.n_clusters
    )
    return subject.partition.is_resolved and not sample.is_sparse and order <= MAX_GRAM_ORDER and work <= in_time
