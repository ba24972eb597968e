"""These bounds hold for the partitions that keep size limits.

Only the semidefinite bound on a single block knows of the limits. Any bound without them holds too. It is the better
one where they are slack, and so comes first there, and last where they bind.
"""

import warnings
from collections.abc import Callable
from dataclasses import replace
from math import inf

import numpy as np

from core.bounds.attempt import Attempt
from core.bounds.options import BoundOptions
from core.bounds.problem import AnyProblem, Bound, ChunkedProblem, Problem, Shape
from core.bounds.semidefinite import bound as semidefinite
from core.bounds.semidefinite.block import Block, Schedule
from core.bounds.semidefinite.proof import Masses
from core.bounds.semidefinite.splits import FEWEST_STEPS, BlockWork
from core.rows.arrays import Array
from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.descents import descended
from core.sizes.limits import SLACK, Limits

TIME_SHARE = 0.7
"""The first of the two bounds may take this share of what is left of `max_time`."""

# `certify` affords the work of so many ordinary steps, at an effort of 1. One under limits takes about twice as much.
_FULL_STEPS, _MOST_WORK = 450, 30.0


def quota(shape: Shape, options: BoundOptions) -> float:
    if options.long_steps:
        return inf
    full_work = options.effort * min(BlockWork(*shape).of_run(_FULL_STEPS), _MOST_WORK) if options.is_full else 0.0
    return max(semidefinite.quota(shape, options), full_work)


def prove(attempt: Attempt[Problem]) -> Bound:
    """Run the semidefinite bound within the limits. No part of the rows has limits of its own, so all are one block."""
    problem, options, partition = attempt.problem, attempt.options, attempt.problem.partition
    if problem.limits is None or obstacle(problem, options, attempt.budget.work_in_time):
        return Bound()
    masses = _masses(problem.limits, partition.weights)
    schedule = Schedule(options.long_steps or inf, attempt.target_gap)
    with workers():
        block = Block(partition, slice(None), partition.weights, attempt.budget, masses)
        return block.bound((1 - options.tol) * partition.cost, schedule)


def expected_gap_if_slack(attempt: Attempt[Problem]) -> float:
    return inf if _are_binding(attempt.problem, attempt.budget) else 0.0


def expected_gap_if_binding(attempt: Attempt[Problem]) -> float:
    """Return the share of the cost that is due to the limits, which no bound without them can close."""
    problem, budget = attempt.problem, attempt.budget
    return 1 - _without_limits(problem, budget).cost / problem.cost if _are_binding(problem, budget) else inf


def prove_without_limits(
    best_bound: Callable[[Problem, BoundOptions, Budget], Bound], attempt: Attempt[Problem]
) -> Bound:
    """Bound all partitions, with equal rows merged, and return that in the rows and the unit of the problem."""
    problem, options, budget = attempt.problem, attempt.options, attempt.budget
    if options.long_steps and not obstacle(problem, options, budget.work_in_time):
        options = replace(options, certificate="full")  # The long run is the one within the limits.
    free = _without_limits(problem, budget)
    sample, merged = free.sample, free.sample.merged()
    labels = merged.gather(sample.spread(free.labels, 0))
    if merged is not sample and np.bincount(labels, minlength=free.shape.n_clusters).all():
        free = Problem(merged, labels)  # Otherwise a cluster had only copies of others' rows.
    bound = best_bound(free, options, budget)

    def unmerged(values: np.ndarray) -> np.ndarray:
        return sample.gather(free.sample.spread(values, 0))

    is_last_hope = attempt.best.converged or not semidefinite.is_one_block(problem.shape.n_rows)
    return Bound(
        value=bound.value * (free.sample.weight_unit / sample.weight_unit),
        prices=None if bound.prices is None else unmerged(bound.prices),
        labels=unmerged(free.labels if bound.labels is None else bound.labels),
        converged=bound.converged and is_last_hope,
    )


def obstacle(problem: AnyProblem, options: BoundOptions, work_in_time: float) -> str:
    """Say why no bound will know of the problem's limits. The string is empty if one will, or if there are none."""
    if problem.limits is None:
        return ""
    if isinstance(problem, ChunkedProblem):
        return "the rows are read in chunks"
    if not semidefinite.is_one_block(problem.shape.n_rows):
        return f"{problem.shape.n_rows:,} rows are too many for the bound that knows of them"
    least_work = BlockWork(*problem.shape).of_run(FEWEST_STEPS)
    if quota(problem.shape, options) < least_work:
        return "the bound that knows of them needs more effort" + ("" if options.is_full else ", or certificate='full'")
    return "the bound that knows of them needs more max_time" if work_in_time < least_work else ""


def warn_of(obstacle: str, problem: AnyProblem, budget: Budget) -> None:
    """Warn that the limits were ignored, unless they are known to cost nothing."""
    if obstacle and (isinstance(problem, ChunkedProblem) or _are_binding(problem, budget)):
        warnings.warn(
            f"The lower bound is that without size limits, since {obstacle}. "
            "It holds, but the gap includes what the limits cost.",
            UserWarning,
            stacklevel=4,
        )


def _without_limits(problem: Problem, budget: Budget) -> Problem:
    """Return the cheapest partition known without the limits. If none is known, descend to one."""
    if problem.without_limits is None:
        labels = descended(problem.partition, budget) if problem.free_labels is None else problem.free_labels
        problem.without_limits = Problem(problem.sample, problem.labels).improved(labels)
    return problem.without_limits


def _are_binding(problem: Problem, budget: Budget) -> bool:
    assert problem.limits is not None
    return not problem.limits.are_kept(_without_limits(problem, budget).labels, problem.sample.weights)


def _masses(limits: Limits, weights: Array) -> Masses:
    """Return the range of the clusters' masses, where each must also take what the others cannot."""
    # A partition that counts as within the limits may pass them by `SLACK`, and its totals have been rounded.
    low = limits.low * (1 - 2 * SLACK)
    high = limits.high * (1 + 2 * SLACK)
    total = weights.sum()
    least = np.maximum(low, total * (1 - SLACK) - high.sum() * (1 + SLACK) + high)
    most = np.minimum(high, total * (1 + SLACK) - low.sum() * (1 - SLACK) + low)
    return Masses(float(least.min()), float(most.max()))
