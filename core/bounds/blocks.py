"""Data that is read in pieces, and never held whole, is bounded block by block.

A partition splits any block of rows into at most K clusters, whose own means are no worse than the common ones. So
the optimum is at least the sum of the blocks' optima, and each block is bounded in memory like any other data.
"""

import math
import time
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from core.bounds.certificate import Certificate, certificate_of, check_cost
from core.bounds.low_rank.one_pass import MOST_COLUMNS, one_pass_work, proved_share
from core.bounds.policy import proved_or_bounded
from core.bounds.subject import Subject
from core.rows.arrays import Labels
from core.rows.sample import make_sample
from core.rows.source import Piece, Source
from core.rows.summary import Summary
from core.runtime.budget import Allowance, Budget
from core.runtime.deadline import Deadline

_BLOCK_ENTRIES, _MOST_BLOCK_ROWS, _ROWS_PER_CLUSTER = 2**20, 2**17, 100  # A block of m rows loses about K/m.
_BYTES_PER_ENTRY = 88  # Of rows and factors, for two blocks at once with all their copies.
_PROBES = 2  # Reads that show whether the others are worth their work,
_LEAST_GAIN = 0.1  # which takes this share off the gap.
_LEAST_TIME = 3  # In passes. Reading and preparing the first blocks takes about that, and cannot watch the clock.
_SMALLEST_COST = 1e-250  # Far above what underflow can take from the pieces' costs.


def certify_by_blocks(
    source: Source,
    labels: np.ndarray,
    summary: Summary,
    allowance: Allowance,
    tol: float,
    long_steps: float,
    budget: Budget,
) -> Certificate:
    """Bound the partition that `labels` and `summary` describe.

    `long_steps` is the number of steps in a long run of the semidefinite bound on each block, or 0 for no such run.
    """
    cost, n_clusters = check_cost(summary.cost), len(summary.masses)
    if summary.is_exact or n_clusters == 1:
        return certificate_of(cost, 1.0, summary.is_exact)
    share, is_resolved = 0.0, cost > _SMALLEST_COST * max(summary.masses.sum(), 1)
    work = one_pass_work(*source.shape, n_clusters)
    if is_resolved and source.shape[1] <= MOST_COLUMNS and work < budget.work_in_time:
        budget.announce("one pass for the bound")
        share = proved_share(source, labels, summary, wants_bound=tol < 1)
    if is_resolved and share < 1 - tol and _LEAST_TIME * work < budget.work_in_time and not budget.is_late:
        budget.announce("bounding by blocks")
        share = max(share, _sum_over_blocks(source, labels, summary, share, allowance, tol, long_steps, budget) / cost)
    return certificate_of(cost, share, False)


def _sum_over_blocks(
    source: Source,
    labels: np.ndarray,
    summary: Summary,
    share: float,
    allowance: Allowance,
    tol: float,
    long_steps: float,
    budget: Budget,
) -> float:
    """Add up the blocks' bounds, or only the first few if they promise little more than `share` of the cost."""
    (n_rows, n_features), n_clusters = source.shape, len(summary.masses)
    size = max(min(_BLOCK_ENTRIES // n_features, _MOST_BLOCK_ROWS), _ROWS_PER_CLUSTER * n_clusters)
    size = max(min(size, source.room // (_BYTES_PER_ENTRY * (n_features + min(n_clusters, n_features) + 8))), 1)
    groups, clock = source.blocks(size), time.time()  # Other machines share no clock but the wall's.
    job = _BlockBound(n_clusters, n_rows, allowance, tol, long_steps, clock, clock + 0.9 * budget.deadline.seconds_left)
    bounds = list(source.map(job, labels, (groups[:_PROBES], size)))
    probed = sum(run.stop - run.start for group in groups[:_PROBES] for run in group) / n_rows
    if len(groups) > _PROBES and sum(bounds) / probed / summary.cost > share + _LEAST_GAIN * (1 - share):
        for bound in source.map(job, labels, (groups[_PROBES:], size)):
            bounds.append(bound)
            budget.spend((allowance.total - allowance.search) * size / n_rows)
            if budget.is_late:
                break
    return math.fsum(bounds)


@dataclass(frozen=True)
class _BlockBound:
    """This job bounds one block, with its share of the allowance and of the wall time from `started` to `end`."""

    n_clusters: int
    n_rows: int
    allowance: Allowance
    tol: float
    long_steps: float
    started: float
    end: float

    def __call__(self, piece: Piece) -> float:
        """Return the bound in the user's units. A block that the clock leaves out counts as 0."""
        assert piece.labels is not None
        share, seconds = len(piece.weights) / self.n_rows, self.end - time.time()
        if seconds <= 0 or np.count_nonzero(piece.weights) <= self.n_clusters:
            return 0.0
        seconds = min(seconds, (self.end - self.started) * _PROBES * share)
        budget, allowance = Budget(np.inf, Deadline(perf_counter() + seconds, piece.is_stopped)), self.allowance
        allowance, sample = allowance.for_block(share), make_sample(piece.data, piece.weights)
        subject = Subject(sample, _with_every_cluster(sample.gather(piece.labels), self.n_clusters))
        subject, bound = proved_or_bounded(subject, allowance, self.tol, self.long_steps, budget)
        return subject.certificate(bound).lower_bound


def _with_every_cluster(labels: Labels, n_clusters: int) -> Labels:
    """Relabel spare rows so that no cluster is empty.

    A block must be bounded for K clusters, however few of them its rows belong to.
    """
    is_spare, absent = np.ones(len(labels), bool), np.flatnonzero(np.bincount(labels, minlength=n_clusters) == 0)
    is_spare[np.unique(labels, return_index=True)[1]] = False
    labels, spare = labels.copy(), np.flatnonzero(is_spare)
    labels[spare[np.arange(len(absent)) * len(spare) // max(len(absent), 1)]] = absent
    return labels
