"""Rows in chunks are never held whole. They are bounded in one pass, and then block by block.

A partition splits any block of rows into at most K clusters, whose own means are no worse than the common ones. So
the optimum is at least the sum of the blocks' optima, and each block is bounded in memory like any other data.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from core.bounds.attempt import Attempt
from core.bounds.low_rank import bound as low_rank
from core.bounds.low_rank.one_pass import one_pass_work, proved_share
from core.bounds.low_rank.residuals import MAX_ORDER
from core.bounds.options import BoundOptions
from core.bounds.prices import bound as prices
from core.bounds.problem import Bound, ChunkedProblem, Problem, Shape
from core.bounds.semidefinite import bound as semidefinite
from core.rows.arrays import Labels
from core.rows.sample import make_sample
from core.rows.source import Piece
from core.runtime.budget import Budget
from core.runtime.deadline import Deadline

_BLOCK_ENTRIES, _MOST_BLOCK_ROWS, _ROWS_PER_CLUSTER = 2**20, 2**17, 100  # A block of m rows loses about K/m.
_BYTES_PER_ENTRY = 88  # Of rows and factors, for two blocks at once with all their copies.
_BLOCK_GAP = 2e-3  # Blocks prove no optimum, so a default fit spends nothing on a smaller gap than this.
_PROBES = 2  # Reads that show whether the others are worth their work,
_LEAST_GAIN = 0.1  # which takes this share off the gap.
_LEAST_TIME = 3  # In passes. Reading and preparing the first blocks takes about that, and cannot watch the clock.


def prove_in_one_pass(attempt: Attempt[ChunkedProblem]) -> Bound:
    """Prove the partition optimal if its clusters lie well apart, and otherwise return the PCA bound."""
    problem = attempt.problem
    # Each piece returns a d × d Gram matrix, so the number of columns is limited.
    if problem.shape.row_length > MAX_ORDER or one_pass_work(*problem.shape) >= attempt.work:
        return Bound()
    attempt.budget.announce("one pass for the bound")
    share = proved_share(problem.source, problem.labels, problem.summary, wants_bound=attempt.options.tol < 1)
    return Bound(share * problem.cost)


def expected_gap(attempt: Attempt[ChunkedProblem]) -> float:
    if attempt.work <= _LEAST_TIME * one_pass_work(*attempt.problem.shape):
        return math.inf
    return 0.0 if attempt.options.is_full else _BLOCK_GAP / max(attempt.options.effort, 1)


def prove_by_blocks(lower_bound: Callable[..., Any], attempt: Attempt[ChunkedProblem]) -> Bound:
    """Add up the blocks' bounds, or only the first few if they promise little gain or too wide a gap."""
    problem, budget = attempt.problem, attempt.budget
    source, shape = problem.source, problem.shape
    options = replace(attempt.options, tol=max(attempt.options.tol, expected_gap(attempt)))
    size = _block_size(source.shape[1], shape.n_clusters, source.room)
    groups = source.blocks(size)
    clock = time.time()  # Other machines share no clock but the wall's.
    job = partial(_bound_block, lower_bound, shape, options, clock, clock + 0.9 * budget.deadline.seconds_left)

    budget.announce("bounding by blocks")
    bounds = list(source.map(job, problem.labels, (groups[:_PROBES], size)))
    probed_rows = sum(run.stop - run.start for group in groups[:_PROBES] for run in group)
    likely_gap = problem.gap(Bound(sum(bounds) * shape.n_rows / probed_rows))
    if len(groups) > _PROBES and likely_gap < min((1 - _LEAST_GAIN) * problem.gap(attempt.best), attempt.target_gap):
        for bound in source.map(job, problem.labels, (groups[_PROBES:], size)):
            bounds.append(bound)
            budget.spend(work_of_bounds(shape, options) * size / shape.n_rows)
            if budget.is_late:
                break
    return Bound(math.fsum(bounds))


def work_of_bounds(shape: Shape, options: BoundOptions) -> float:
    """Estimate the work of all the bounds, given that the two expensive ones seldom both run to their end."""
    return low_rank.quota(shape, options) + max(prices.quota(shape, options), semidefinite.quota(shape, options))


def _block_size(n_features: int, n_clusters: int, room: int) -> int:
    wanted = max(min(_BLOCK_ENTRIES // n_features, _MOST_BLOCK_ROWS), _ROWS_PER_CLUSTER * n_clusters)
    row_bytes = _BYTES_PER_ENTRY * (n_features + min(n_clusters, n_features) + 8)
    return max(min(wanted, room // row_bytes), 1)


def _bound_block(
    lower_bound: Callable[..., Any], whole: Shape, options: BoundOptions, started: float, end: float, piece: Piece
) -> float:
    """Bound one block in the user's units, with its share of the quotas and of the wall time from `started` to `end`.

    A block that the clock leaves out counts as 0.
    """
    assert piece.labels is not None
    share = len(piece.weights) / whole.n_rows
    seconds = min(end - time.time(), (end - started) * _PROBES * share)
    if seconds <= 0 or np.count_nonzero(piece.weights) <= whole.n_clusters:
        return 0.0
    budget = Budget(np.inf, Deadline(time.perf_counter() + seconds, piece.is_stopped))
    sample = make_sample(piece.data, piece.weights)
    labels = with_every_cluster(sample.gather(piece.labels), whole.n_clusters)
    _, certificate = lower_bound(Problem(sample, labels, whole=whole), options, budget)
    return certificate.lower_bound


def with_every_cluster(labels: Labels, n_clusters: int) -> Labels:
    """Relabel spare rows so that no cluster is empty.

    A block must be bounded for K clusters, however few of them its rows belong to.
    """
    absent = np.flatnonzero(np.bincount(labels, minlength=n_clusters) == 0)
    first_rows = np.unique(labels, return_index=True)[1]
    spare = np.delete(np.arange(len(labels)), first_rows)
    labels = labels.copy()
    labels[spare[np.arange(len(absent)) * len(spare) // max(len(absent), 1)]] = absent
    return labels
