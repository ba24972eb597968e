"""This policy decides which bounds are tried on a partition within size limits.

Only the semidefinite bound on a single block knows of the limits. Any bound without them holds too, and is the better
one where they cost little.
"""

import warnings

import numpy as np

from core.bounds.bound import Bound
from core.bounds.policy import proved_or_bounded
from core.bounds.semidefinite.bound import bound_within, is_one_block
from core.bounds.semidefinite.proof import Masses
from core.bounds.semidefinite.splits import FEWEST_STEPS, block_work
from core.bounds.subject import Subject
from core.rows.arrays import Array, Labels
from core.runtime.budget import Allowance, Budget
from core.search.descended import descended
from core.sizes.limits import SLACK, Limits

# `certify` affords the work of so many ordinary steps, at an effort of 1. One under limits takes about twice as much.
_FULL_STEPS, _MOST_WORK = 450, 30.0
_TIME_SHARE = 0.7  # Of what is left of `max_time`, for the first of the two bounds.


def bounded_within(
    subject: Subject,
    limits: Limits,
    allowance: Allowance,
    tol: float,
    full_effort: float,
    long_steps: float,
    budget: Budget,
    free_labels: Labels | None = None,
) -> tuple[Subject, Bound]:
    """Return the cheapest partition met that keeps the limits, and a bound on all that do.

    `full_effort` buys steps beyond the allowance. `free_labels` are a good partition without limits, if one is known.
    """
    partition, best = subject.partition, Bound(0.0)
    if tol >= 1 or partition.n_clusters == 1 or not partition.is_resolved or budget.is_late:
        return subject, best
    free = subject.improved(Bound(0.0, labels=descended(partition, budget) if free_labels is None else free_labels))
    goal, are_binding = (1 - tol) * partition.cost, not limits.are_kept(free.labels, partition.weights)
    ends, step = block_work(partition.n_samples, subject.sample.row_length, partition.n_clusters, 1)
    full_work = full_effort * min(ends + _FULL_STEPS * step, _MOST_WORK)
    work = np.inf if long_steps else max(allowance.semidefinite, full_work)
    obstacle = ""
    if not is_one_block(partition.n_samples):
        obstacle = f"{partition.n_samples:,} rows are too many for the bound that knows of them"
    elif min(work, budget.work_in_time) < ends + FEWEST_STEPS * step:
        remedy = (
            "max_time" if work > budget.work_in_time else "effort" if full_effort else "effort, or certificate='full'"
        )
        obstacle = f"the bound that knows of them needs more {remedy}"

    if obstacle or not are_binding:
        best = _free_bound(
            free, allowance, tol, long_steps * bool(obstacle), budget.part(np.inf, 1 if obstacle else _TIME_SHARE)
        )
        goal = goal if are_binding else (1 - tol) * free.partition.cost
    if best.value < goal and not obstacle and not budget.is_late:
        part = budget.part(work, _TIME_SHARE if are_binding else 1)
        value = bound_within(partition, _masses(limits, partition.weights), tol, long_steps or np.inf, part)
        if are_binding and value < min(goal, free.partition.cost):
            best = _free_bound(free, allowance, tol, 0, budget)
        best = Bound(value, labels=best.labels) if value > best.value else best
    for labels in (free.labels, best.labels):
        if labels is not None and limits.are_kept(labels, partition.weights):
            subject = subject.improved(Bound(0.0, labels=labels))
    if obstacle and are_binding and best.value < goal:
        warn_of_free_bound(obstacle)
    return subject, best


def warn_of_free_bound(reason: str) -> None:
    warnings.warn(
        f"The lower bound is that without size limits, since {reason}. "
        "It holds, but the gap includes what the limits cost.",
        UserWarning,
        stacklevel=3,
    )


def _masses(limits: Limits, weights: Array) -> Masses:
    """Return the range of the clusters' masses, where each must also take what the others cannot."""
    # A partition that counts as within the limits may pass them by `SLACK`, and its totals have been rounded.
    low, high, total = limits.low * (1 - 2 * SLACK), limits.high * (1 + 2 * SLACK), weights.sum()
    least = np.maximum(low, total * (1 - SLACK) - high.sum() * (1 + SLACK) + high)
    most = np.minimum(high, total * (1 + SLACK) - low.sum() * (1 - SLACK) + low)
    return Masses(float(least.min()), float(most.max()))


def _free_bound(free: Subject, allowance: Allowance, tol: float, long_steps: float, budget: Budget) -> Bound:
    """Bound all partitions, with equal rows merged, and return that in the rows and the unit of `free`."""
    sample, merged = free.sample, free.sample.merged()
    labels = merged.gather(sample.spread(free.labels, 0))
    if not np.bincount(labels, minlength=free.partition.n_clusters).all():  # A cluster had only copies of others' rows.
        merged, labels = sample, free.labels
    subject = free if merged is sample else Subject(merged, labels)
    subject, bound = proved_or_bounded(subject, allowance, tol, long_steps, budget)
    prices = None if bound.prices is None else sample.gather(merged.spread(bound.prices, 0.0))
    value = bound.value * (merged.weight_unit / sample.weight_unit)
    return Bound(value, prices, sample.gather(merged.spread(subject.labels, 0)))
