"""The bound on rows that are read by pieces.

A partition splits any block of rows into at most K clusters, whose own means are no worse than the common ones. So
the optimum is at least the sum of the blocks' optima, and each block is bounded in memory like any other data.
"""

import math
import time
from dataclasses import dataclass
from itertools import pairwise
from time import perf_counter

import numpy as np

from core.bounds.certificate import Certificate, certificate_of, check_cost
from core.bounds.low_rank.one_pass import MOST_COLUMNS, one_pass_work, proved_share
from core.bounds.policy import best_bound, outright_bound, tightened
from core.bounds.subject import Subject
from core.rows.arrays import Labels
from core.rows.chunks import Chunks, Piece
from core.rows.sample import make_sample
from core.rows.summary import Summary
from core.runtime.budget import Allowance, Budget
from core.runtime.limits import memory_limit

_BLOCK_ENTRIES, _MOST_BLOCK_ROWS, _ROWS_PER_CLUSTER = 2**20, 2**17, 100  # A block of m rows loses about K/m.
_RUNS, _STORED_RUNS = 64, 8  # A block's rows come from so many places, in case they are sorted. Chunks are dearer.
_PROBES = 2  # Blocks that show whether the others are worth their work,
_LEAST_GAIN = 0.1  # which takes this share off the gap.
_SMALLEST_COST = 1e-250  # Far above what underflow can take from the pieces' costs.


def certify_by_pieces(
    chunks: Chunks,
    labels: np.ndarray,
    summary: Summary,
    allowance: Allowance,
    tol: float,
    long_steps: float,
    budget: Budget,
) -> Certificate:
    """`long_steps` are those of a long run of the semidefinite bound on each block, if there is to be one."""
    cost, n_clusters = check_cost(summary.cost), chunks.n_clusters
    if summary.is_exact or n_clusters == 1:
        return certificate_of(cost, 1.0, summary.is_exact)
    share, is_resolved = 0.0, cost > _SMALLEST_COST * max(summary.masses.sum(), 1)
    if (
        is_resolved
        and chunks.shape[1] <= MOST_COLUMNS
        and one_pass_work(*chunks.shape, n_clusters) < budget.seconds_left
    ):
        budget.announce("one pass for the bound")
        share = proved_share(chunks, labels, summary, wants_bound=tol < 1)
    if is_resolved and share < 1 - tol and not budget.is_late:
        budget.announce("bounding by blocks")
        blocks = _blocks(chunks)
        deadline = time.time() + 0.9 * budget.seconds_left  # Other machines share no clock but the wall's.
        job = _BlockBound(n_clusters, allowance.for_block(1 / len(blocks)), tol, long_steps, deadline, len(blocks))
        bounds = list(chunks.map(job, labels, blocks[:_PROBES]))
        if len(blocks) > _PROBES and np.mean(bounds) * len(blocks) / cost > share + _LEAST_GAIN * (1 - share):
            for bound in chunks.map(job, labels, blocks[_PROBES:]):
                bounds.append(bound)
                budget.spend((allowance.total - allowance.search) / len(blocks))
                if budget.is_late:
                    break
        share = max(share, math.fsum(bounds) / cost)
    return certificate_of(cost, share, False)


def _blocks(chunks: Chunks) -> list[list[slice]]:
    """Each row is in one block."""
    n_rows, n_features = chunks.shape
    size = max(min(_BLOCK_ENTRIES // n_features, _MOST_BLOCK_ROWS), _ROWS_PER_CLUSTER * chunks.n_clusters)
    count = -(-n_rows // max(min(size, memory_limit() // (256 * (n_features + 8))), 1))
    n_runs = min(count * (_STORED_RUNS if hasattr(chunks.table, "chunks") else _RUNS), n_rows)
    runs = [slice(*ends) for ends in pairwise(n_rows * edge // n_runs for edge in range(n_runs + 1))]
    return [runs[first::count] for first in range(count)]


@dataclass(frozen=True)
class _BlockBound:
    n_clusters: int
    allowance: Allowance
    tol: float
    long_steps: float
    deadline: float
    n_blocks: int

    def __call__(self, piece: Piece) -> float:
        """In the user's units. A block that the clock leaves out counts as 0."""
        assert piece.labels is not None
        seconds = self.deadline - time.time()
        if seconds <= 0 or np.count_nonzero(piece.weights) <= self.n_clusters:
            return 0.0
        budget = Budget(np.inf, perf_counter() + seconds * min(_PROBES / self.n_blocks, 1))
        sample = make_sample(piece.data, piece.weights)
        subject = Subject(sample, _with_every_cluster(sample.gather(piece.labels), self.n_clusters))
        bound = outright_bound(subject, self.allowance, budget) or best_bound(subject, self.allowance, self.tol, budget)
        if self.long_steps:
            bound = tightened(subject.improved(bound), bound, self.tol, self.long_steps, budget)
        return subject.certificate(bound).lower_bound


def _with_every_cluster(labels: Labels, n_clusters: int) -> Labels:
    """A block must be bounded for K clusters, however few it has. So spare rows stand in for those that it lacks."""
    is_spare, absent = np.ones(len(labels), bool), np.flatnonzero(np.bincount(labels, minlength=n_clusters) == 0)
    is_spare[np.unique(labels, return_index=True)[1]] = False
    labels, spare = labels.copy(), np.flatnonzero(is_spare)
    labels[spare[np.arange(len(absent)) * len(spare) // max(len(absent), 1)]] = absent
    return labels
