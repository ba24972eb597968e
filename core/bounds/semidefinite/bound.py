"""The semidefinite bound on all rows is the sum of the bounds on its blocks."""

import itertools
import math
from dataclasses import replace

import numpy as np

from core.bounds.attempt import Attempt
from core.bounds.bound import Bound
from core.bounds.options import BoundOptions
from core.bounds.problem import Problem, Shape
from core.bounds.semidefinite.block import Block, Schedule, bound_block
from core.bounds.semidefinite.blocks import scaled_rows, split_into_blocks, squared_distances, wanted_copies
from core.bounds.semidefinite.proof import Masses
from core.bounds.semidefinite.splits import best_split, block_counts
from core.bounds.work import PROOF_WORK
from core.rows.arrays import EPSILON
from core.rows.partition import Partition
from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.descents import descended

_LONG_RUN_ROWS = 4000  # In a block of `long_bound`. Its last eigenvalues take five seconds.
_LEAST_LOSS = 0.3  # Of a split's likely gap. Even the easiest data loses this much to several blocks.


def quota(shape: Shape, options: BoundOptions) -> float:
    one_block = 2.6 + 0.07 * min(shape.n_clusters, 20)  # About 70 steps on 1,500 to 2,000 rows.
    many_blocks = min(4e-4 * shape.n_rows, 5 + 1.5e-4 * shape.n_rows)  # About 25 steps on each 500 rows, at K = 20.
    return options.effort * (max(one_block, many_blocks) if options.is_full else PROOF_WORK)


def expected_gap(attempt: Attempt[Problem]) -> float:
    """Return the least gap that the best split may leave. Without steps, it serves only rows that have no PCA bound."""
    split = best_split(attempt.problem.shape, attempt.work)
    if split.gap > attempt.options.widest_gap or (not split.steps and attempt.has_residuals):
        return math.inf
    return _LEAST_LOSS * split.gap if split.steps and split.count > 1 else 0.0


def prove(attempt: Attempt[Problem]) -> Bound:
    """Descend to a local minimum, since ADMM starts from the partition, and return the bound with those labels."""
    problem = attempt.problem.improved(descended(attempt.problem.partition, attempt.budget))
    if not problem.needs_bound or problem.gap(attempt.best) <= attempt.options.tol:
        return Bound(labels=problem.labels)
    return replace(prove_from_partition(replace(attempt, problem=problem)), labels=problem.labels)


def prove_from_partition(attempt: Attempt[Problem], with_cuts: bool = True) -> Bound:
    """Return the bound from the best split for the budget. With no work for steps, it sums the blocks' PCA bounds."""
    partition, shape, work = attempt.problem.partition, attempt.problem.shape, attempt.work
    split = best_split(shape, work)
    copies = np.ones(shape.n_rows, np.intp)
    if split.steps and split.count > 1:
        wanted = np.minimum(wanted_copies(partition), split.count)
        larger = best_split(shape._replace(n_rows=int(wanted.sum())), work)
        if larger.steps:
            split, copies = larger, wanted
    schedule = Schedule(math.inf if split.steps else 0, attempt.target_gap, with_cuts)
    return Bound(_sum_over_blocks(partition, copies, split.count, attempt.options.tol, schedule, attempt.budget))


def expected_long_run_gap(attempt: Attempt[Problem]) -> float:
    return 0.0 if attempt.options.long_steps else math.inf


def prove_by_long_run(attempt: Attempt[Problem]) -> Bound:
    options = attempt.options
    return Bound(long_bound(attempt.problem.partition, options.tol, options.long_steps, attempt.budget))


def long_bound(partition: Partition, tol: float, most_steps: float, budget: Budget, with_cuts: bool = True) -> float:
    """Return the bound after up to `most_steps` steps on each of a few large blocks, whatever work that takes."""
    n_rows = partition.n_samples
    count = block_counts(n_rows, _LONG_RUN_ROWS)[0]
    if budget.work_in_time < np.inf:  # Smaller blocks, if the clock would leave large ones too few steps.
        split = best_split(Shape(n_rows, partition.data.size / n_rows, partition.n_clusters), budget.work_in_time)
        count = max(count, split.count)
        most_steps = most_steps if split.steps else 0
    schedule = Schedule(most_steps, with_cuts=with_cuts)
    return _sum_over_blocks(partition, np.ones(n_rows, np.intp), count, tol, schedule, budget)


def is_one_block(n_rows: int) -> bool:
    return block_counts(n_rows, _LONG_RUN_ROWS)[0] == 1


def bound_within(attempt: Attempt[Problem], masses: Masses) -> Bound:
    """Bound the partitions that keep these limits. No part of the rows has limits of its own, so all are one block."""
    partition, options = attempt.problem.partition, attempt.options
    rows = scaled_rows(partition, slice(None))
    goal = (1 - options.tol) * partition.cost
    block = Block(rows, partition.weights, partition.labels, partition.n_clusters, goal, masses=masses)
    schedule = Schedule(options.long_steps or math.inf, attempt.target_gap)
    with workers() as threads:
        return bound_block(block, schedule, attempt.budget, threads)


def _sum_over_blocks(
    partition: Partition, copies: np.ndarray, count: int, tol: float, schedule: Schedule, budget: Budget
) -> float:
    """Add up the bounds of the blocks, each of which has its own budget. Those that the clock leaves out count as 0."""
    blocks = split_into_blocks(partition, copies, count, schedule.most_steps > 0)
    budgets = [budget.part(budget.left / count) for _ in blocks]
    distances = squared_distances(partition)
    started = itertools.count()
    share_to_prove = 1 - (tol if count == 1 else tol / 2)  # Some blocks fall short, so the others aim higher.

    def bound(index: int) -> float:
        if budget.is_late or threads.is_cancelled:
            return 0.0
        rows, weights = blocks[index]
        goal = share_to_prove * (partition.cost if count == 1 else float(weights @ distances[rows]))
        block = Block(
            scaled_rows(partition, rows), weights, partition.labels[rows], partition.n_clusters, goal, count == 1
        )
        turns_left = math.ceil((count - next(started)) / threads.n_threads)
        part = budgets[index].part(math.inf, 1 / turns_left)
        return bound_block(block, schedule, part, threads if count == 1 else threads.alone()).value

    with workers() as threads:
        return math.fsum(threads.map(bound, range(count))) * (1 - count * EPSILON)
