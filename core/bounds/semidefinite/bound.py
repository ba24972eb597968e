"""The semidefinite bound on all rows is the sum of the bounds on its blocks."""

import math

import numpy as np

from core.bounds.semidefinite.block import Block, bound_block
from core.bounds.semidefinite.dealing import deal, scaled_rows, wanted_copies
from core.bounds.semidefinite.proof import Masses
from core.bounds.semidefinite.splits import Split, best_split, fewest_blocks
from core.rows.arrays import EPSILON
from core.rows.partition import Partition
from core.runtime.budget import Budget
from core.runtime.threads import workers

_LONG_RUN_ROWS = 4000  # In a block of `long_bound`. Its last eigenvalues take five seconds.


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


def bound_within(partition: Partition, masses: Masses, tol: float, most_steps: float, budget: Budget) -> float:
    """Bound the partitions that keep these limits. No part of the rows has limits of its own, so all are one block."""
    rows, goal = scaled_rows(partition, slice(None)), (1 - tol) * partition.cost
    block = Block(rows, partition.weights, partition.labels, partition.n_clusters, goal, masses)
    with workers() as threads:
        return bound_block(block, most_steps, 1, budget, threads)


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
