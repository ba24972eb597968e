"""The semidefinite bound on all rows is the sum of the bounds on its blocks."""

import math

import numpy as np

from core.bounds.attempt import Attempt
from core.bounds.bound import Bound
from core.bounds.low_rank.bound import has_residuals
from core.bounds.options import BoundOptions
from core.bounds.problem import Problem, Shape
from core.bounds.semidefinite.block import Block, bound_block
from core.bounds.semidefinite.dealing import deal, scaled_rows, wanted_copies
from core.bounds.semidefinite.proof import Masses
from core.bounds.semidefinite.splits import Split, best_split, fewest_blocks
from core.bounds.work import PROOF_WORK
from core.rows.arrays import EPSILON
from core.rows.partition import Partition
from core.runtime.budget import Budget
from core.runtime.threads import workers
from core.search.descended import descended

_LONG_RUN_ROWS = 4000  # In a block of `long_bound`. Its last eigenvalues take five seconds.
_THRIFT = 0.42  # Of the quota, where a default fit settles for a gap of about 1%.
_SMALL_GAP, _NEAR_PROOF = 0.015, 0.001  # As a split guesses them, which on real data is about half too high.
_LEAST_LOSS = 0.3  # Of a split's likely gap. Even the easiest data loses this much to several blocks.


def quota(shape: Shape, options: BoundOptions) -> float:
    one_block = 2.6 + 0.07 * min(shape.n_clusters, 20)  # About 70 steps on 1,500 to 2,000 rows.
    many_blocks = min(4e-4 * shape.n_rows, 5 + 1.5e-4 * shape.n_rows)  # About 25 steps on each 500 rows, at K = 20.
    return options.effort * (max(one_block, many_blocks) if options.is_full else PROOF_WORK)


def expected_gap(attempt: Attempt[Problem]) -> float:
    """Return the least gap that the best split may leave, unless its likely gap is not worth the work."""
    split = split_for(attempt.problem.partition, _planned_work(attempt))
    if not split.steps or split.gap > attempt.options.widest_gap:
        return math.inf
    return _LEAST_LOSS * split.gap if split.count > 1 else 0.0


def prove(attempt: Attempt[Problem]) -> Bound:
    """Descend to a local minimum, since ADMM starts from the partition, and return the bound with those labels."""
    problem = attempt.problem.improved(descended(attempt.problem.partition, attempt.budget))
    if not problem.needs_bound or problem.gap(attempt.best) <= attempt.options.tol:
        return Bound(labels=problem.labels)
    value = semidefinite_bound(problem.partition, attempt.options.tol, attempt.budget.part(_planned_work(attempt)))
    return Bound(value, labels=problem.labels)


def expected_fallback_gap(attempt: Attempt[Problem]) -> float:
    """Return 0 where nothing has been proved and the rows have no PCA bound, as sparse ones have not."""
    return math.inf if attempt.best.value or has_residuals(attempt) else 0.0


def prove_as_it_is(attempt: Attempt[Problem], with_cuts: bool = True) -> Bound:
    return Bound(semidefinite_bound(attempt.problem.partition, attempt.options.tol, attempt.budget, with_cuts))


def expected_long_run_gap(attempt: Attempt[Problem]) -> float:
    return 0.0 if attempt.options.long_steps else math.inf


def prove_by_long_run(attempt: Attempt[Problem]) -> Bound:
    options = attempt.options
    return Bound(long_bound(attempt.problem.partition, options.tol, options.long_steps, attempt.budget))


def _planned_work(attempt: Attempt[Problem]) -> float:
    """Return the quota, or in a default fit a part of it if that leaves a small gap and the whole brings no proof."""
    partition, options, work = attempt.problem.partition, attempt.options, attempt.budget.left
    if not options.is_full and options.effort <= 1:
        is_enough = split_for(partition, _THRIFT * work).gap < _SMALL_GAP
        if is_enough and split_for(partition, work).gap > _NEAR_PROOF:
            work *= _THRIFT
    return min(work, attempt.budget.work_in_time)


def split_for(partition: Partition, work: float, n_cards: int | None = None) -> Split:
    """Choose the best split into blocks for this work.

    `n_cards` counts each row once for every block that it is shared with.
    """
    n_rows = len(partition.labels)
    return best_split(n_cards or n_rows, partition.data.size / n_rows, partition.n_clusters, work)


def semidefinite_bound(partition: Partition, tol: float, budget: Budget, with_cuts: bool = True) -> float:
    """Return the best semidefinite bound within the budget, in the unit of the partition's cost."""
    work = min(budget.left, budget.work_in_time)
    split, copies = split_for(partition, work), np.ones(len(partition.labels), np.intp)
    if split.steps and split.count > 1:
        wanted = np.minimum(wanted_copies(partition), split.count)
        if (larger := split_for(partition, work, int(wanted.sum()))).steps:
            split, copies = larger, wanted
    most_steps = np.inf if split.steps else 0
    return _sum_over_blocks(partition, copies, split.count, most_steps, tol, budget, with_cuts)


def long_bound(partition: Partition, tol: float, most_steps: float, budget: Budget, with_cuts: bool = True) -> float:
    """Return the bound after up to `most_steps` steps on each of a few large blocks, whatever work that takes."""
    count, copies = fewest_blocks(len(partition.labels), _LONG_RUN_ROWS), np.ones(len(partition.labels), np.intp)
    if budget.work_in_time < np.inf:  # Smaller blocks, if the clock would leave large ones too few steps.
        split = split_for(partition, budget.work_in_time)
        count, most_steps = max(count, split.count), most_steps if split.steps else 0
    return _sum_over_blocks(partition, copies, count, most_steps, tol, budget, with_cuts)


def is_one_block(n_rows: int) -> bool:
    return fewest_blocks(n_rows, _LONG_RUN_ROWS) == 1


def bound_within(partition: Partition, masses: Masses, options: BoundOptions, budget: Budget) -> Bound:
    """Bound the partitions that keep these limits. No part of the rows has limits of its own, so all are one block."""
    rows, goal = scaled_rows(partition, slice(None)), (1 - options.tol) * partition.cost
    block = Block(rows, partition.weights, partition.labels, partition.n_clusters, goal, masses)
    with workers() as threads:
        return Bound(bound_block(block, options.long_steps or np.inf, 1, budget, threads))


def _sum_over_blocks(
    partition: Partition, copies: np.ndarray, count: int, most_steps: float, tol: float, budget: Budget, with_cuts: bool
) -> float:
    """Add up the bounds of the blocks.

    Two lanes take the blocks in turn, on any number of threads. Blocks that the clock leaves out count as 0.
    """
    hands, lanes, work = deal(partition, copies, count, most_steps > 0), min(count, 2), budget.left / count
    with workers() as threads:
        team = threads if count == 1 else threads.alone()

        def run(lane: int) -> float:
            own, total = hands[lane::lanes], 0.0
            for turn, (rows, weights) in enumerate(own):
                if budget.is_late or threads.is_cancelled:
                    break
                # What one block falls short of the goal, the later ones try to make up.
                goal = ((1 - tol) * partition.cost / lanes - total) / (len(own) - turn)
                block = Block(scaled_rows(partition, rows), weights, partition.labels[rows], partition.n_clusters, goal)
                waiting = len(own) - turn + len(own) * (lane < lanes - threads.n_threads)
                part = budget.part(work, 1 / waiting, is_promised=True)
                total += bound_block(block, most_steps, lanes, part, team, with_cuts)
            return total

        return math.fsum(threads.map(run, range(lanes))) * (1 - count * EPSILON)
