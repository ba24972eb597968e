"""The semidefinite bound on all rows is the sum of the bounds on its blocks."""

import itertools
import math
from dataclasses import replace

import numpy as np

from core.bounds.attempt import PROOF_WORK, Attempt
from core.bounds.options import BoundOptions
from core.bounds.problem import Bound, Problem, Shape
from core.bounds.semidefinite.block import Block, Schedule
from core.bounds.semidefinite.blocks import distances_to_means, split_into_blocks, wanted_copies
from core.bounds.semidefinite.splits import best_split, block_counts
from core.rows.arrays import EPSILON
from core.rows.partition import Partition
from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.descents import descended

_LONG_RUN_ROWS = 4000  # In a block of the long run. Its last eigenvalues take five seconds.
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
    return _LEAST_LOSS * split.gap if split.steps and split.n_blocks > 1 else 0.0


def prove(attempt: Attempt[Problem]) -> Bound:
    """Descend to a local minimum, since ADMM starts from the partition, and return the bound with those labels."""
    problem = attempt.problem.improved(descended(attempt.problem.partition, attempt.budget))
    if not problem.needs_bound or problem.gap(attempt.best) <= attempt.options.tol:
        return Bound(labels=problem.labels)
    return prove_from_partition(replace(attempt, problem=problem))._replace(labels=problem.labels)


def prove_from_partition(attempt: Attempt[Problem], with_cuts: bool = True) -> Bound:
    """Return the bound from the best split for the budget. With no work for steps, it sums the blocks' PCA bounds."""
    partition, shape, work = attempt.problem.partition, attempt.problem.shape, attempt.work
    split = best_split(shape, work)
    copies = np.ones(shape.n_rows, np.intp)
    if split.steps and split.n_blocks > 1:
        wanted = np.minimum(wanted_copies(partition), split.n_blocks)
        larger = best_split(shape._replace(n_rows=int(wanted.sum())), work)
        if larger.steps:
            split, copies = larger, wanted
    schedule = Schedule(math.inf if split.steps else 0, attempt.target_gap, with_cuts)
    return Bound(_sum_over_blocks(partition, copies, split.n_blocks, attempt.options.tol, schedule, attempt.budget))


def prove_by_long_run(attempt: Attempt[Problem]) -> Bound:
    """If a long run is asked for, take its steps on each of a few large blocks, whatever work that takes."""
    partition, budget, most_steps = attempt.problem.partition, attempt.budget, attempt.options.long_steps
    if not most_steps:
        return Bound()
    count = block_counts(partition.n_samples, _LONG_RUN_ROWS)[0]
    if budget.work_in_time < np.inf:  # Smaller blocks, if the clock would leave large ones too few steps.
        split = best_split(attempt.problem.shape, budget.work_in_time)
        count = max(count, split.n_blocks)
        most_steps = most_steps if split.steps else 0
    copies = np.ones(partition.n_samples, np.intp)
    return Bound(_sum_over_blocks(partition, copies, count, attempt.options.tol, Schedule(most_steps), budget))


def is_one_block(n_rows: int) -> bool:
    return block_counts(n_rows, _LONG_RUN_ROWS)[0] == 1


def _sum_over_blocks(
    partition: Partition, copies: np.ndarray, count: int, tol: float, schedule: Schedule, budget: Budget
) -> float:
    """Add up the bounds of the blocks, each of which has its own budget. Those that the clock leaves out count as 0."""
    blocks = split_into_blocks(partition, copies, count, schedule.most_steps > 0)
    budgets = [budget.part(budget.left / count) for _ in blocks]
    distances = distances_to_means(partition)
    started = itertools.count()
    share_to_prove = 1 - (tol if count == 1 else tol / 2)  # Some blocks fall short, so the others aim higher.

    def bound(index: int) -> float:
        rows, weights = blocks[index]
        if budget.is_late or threads.is_cancelled or len(rows) <= partition.n_clusters:
            return 0.0
        goal = share_to_prove * (partition.cost if count == 1 else float(weights @ distances[rows]))
        turns_left = math.ceil((count - next(started)) / threads.n_threads)
        block = Block(partition, rows, weights, budgets[index].part(math.inf, 1 / turns_left))
        return block.bound(goal, schedule).value

    with workers() as threads:
        return math.fsum(threads.map(bound, range(count))) * (1 - count * EPSILON)
