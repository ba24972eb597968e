"""The escape proposes feasible points that may lie below a critical point which is not the global minimum.

Newton's steps cannot carry a centre or a spare column from one cluster to another, since f rises on the way.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.relaxation.problem import Problem
from core.relaxation.simplex.columns import (
    Split,
    best_blur,
    best_split,
    soften,
    with_copies,
    with_empty_column,
    with_split,
)
from core.relaxation.simplex.exchange import Partition, WeightedRows, exchange_centres
from core.relaxation.simplex.geometry import Point, Simplex
from core.rows.arrays import Array, Labels
from core.rows.ward import cheapest_union, merged_by_ward

WORTHWHILE = 2e-5
"""A gain below this share of `Problem.gain_scale` is of the barrier's own order, and is not pursued."""

_SAMPLE_ROWS = 2000  # Larger data is searched on a sample of this size, or of the next if that is larger.
_SAMPLE_ROWS_PER_CLUSTER = 50
_SECURE = 3.0  # No centre is moved if joining any two clusters costs this many times what splitting one can gain.


@dataclass(frozen=True)
class Proposal:
    """A proposal holds P, transposed and with h close to 0, and an estimate of α there."""

    columns: Array
    alpha: float


class Escape:
    """This searches for lower points during one run. It gives up on moving centres once `is_late` says so."""

    def __init__(self, problem: Problem, rng: np.random.Generator, is_late: Callable[[], bool]) -> None:
        self._problem, self._rng, self._is_late = problem, rng, is_late
        self._best: Partition | None = None  # The cheapest partition that moving centres has led to.

    @cached_property
    def _rows(self) -> WeightedRows:
        return WeightedRows(self._problem.data)

    def proposals(self, space: Simplex, point: Point, mu: float, alpha: float) -> Iterator[Proposal]:
        """Yield points around the rounded and refined partition, then `point` with its least useful column moved."""
        problem = self._problem
        partition = self._rows.lloyd(merged_by_ward(point.centres, point.masses, problem.n_clusters))
        chosen, sample = self._sample(partition)
        split = best_split(sample, partition.members[:, chosen], self._rng)
        if not partition.sizes.all() or cheapest_union(partition.centres, partition.sizes)[2] < _SECURE * split.level:
            if self._best is None or partition.cost < (1 - WORTHWHILE) * self._best.cost:
                self._best = self._exchange(partition, sample)
            if not np.array_equal(partition.labels, self._best.labels):
                partition = self._best
                split = best_split(sample, partition.members[:, chosen], self._rng)
        if partition.sizes.all():
            yield from self._around(partition, split, mu, point.explained)

        columns = space.columns(point)
        kept, dropped, _ = cheapest_union(point.centres, point.masses)
        columns[kept] += columns[dropped]
        columns = np.delete(columns, dropped, axis=0)
        split = best_split(sample, columns[:, chosen], self._rng)
        if split.level > alpha and (moved := with_split(problem.data, columns, split, problem.n_clusters)) is not None:
            yield Proposal(moved, split.level)

    def _around(self, partition: Partition, split: Split, mu: float, explained: float) -> Iterator[Proposal]:
        """Yield the partition with a spare column, split from a cluster if that pays and else nearly empty."""
        problem = self._problem
        relaxed_cost, margin = problem.scatter - explained, WORTHWHILE * problem.gain_scale(explained)
        alpha, gain = best_blur(partition, split.level)
        if gain > margin and partition.cost - gain < relaxed_cost - margin:
            columns = with_split(problem.data, soften(partition, mu, alpha), split, problem.n_clusters)
            if columns is not None:
                yield Proposal(with_copies(columns, problem.rank), alpha)
        if partition.cost < relaxed_cost + margin:
            columns, alpha = with_empty_column(self._rows, partition, mu)
            yield Proposal(with_copies(columns, problem.rank), alpha)

    def _sample(self, partition: Partition) -> tuple[Labels | slice, WeightedRows]:
        """Draw weighted rows that stand for all. Costly rows and those of small clusters are likelier to be drawn."""
        n_samples, n_clusters = len(partition.labels), len(partition.centres)
        size = max(_SAMPLE_ROWS, _SAMPLE_ROWS_PER_CLUSTER * n_clusters)
        if n_samples <= size:
            return slice(None), self._rows
        by_cluster = 1 / n_samples + 1 / (n_clusters * np.maximum(partition.sizes, 1))
        chances = size / 3 * (by_cluster[partition.labels] + partition.prices / (partition.cost or 1.0))
        chosen = np.flatnonzero(self._rng.random(n_samples) < chances)
        return chosen, WeightedRows(self._problem.data[chosen], 1 / np.minimum(chances[chosen], 1))

    def _exchange(self, partition: Partition, sample: WeightedRows) -> Partition:
        """Move centres on the sample, which for wide data is seen along its leading axes. Then descend on all rows."""
        axes = self._problem.principal_axes[1]
        scores = WeightedRows(sample.data @ axes, sample.weights)
        start = scores.lloyd(partition.centres @ axes)
        found = exchange_centres(scores, start, self._rng, self._is_late)
        if found is start:
            return partition
        settled = self._rows.lloyd(sample.means(found.members, found.centres @ axes.T))
        return settled if settled.cost < partition.cost else partition
