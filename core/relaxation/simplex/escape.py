"""The escape proposes feasible points that may lie below a critical point which is not the global minimum.

Newton's steps cannot carry a centre or a spare column from one cluster to another, since f rises on the way.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.relaxation.problem import Problem
from core.relaxation.simplex import columns as build
from core.relaxation.simplex.columns import Partition, Split
from core.relaxation.simplex.geometry import Multipliers, Point, Simplex
from core.rows.arrays import Array
from core.rows.ward import cheapest_union, merged_by_ward
from core.runtime.budget import Budget
from core.runtime.deadline import Deadline
from core.search.descents import improved
from core.search.interface import Solution
from core.search.rows import Rows

WORTHWHILE = 2e-5
"""A gain below this share of `Problem.gain_scale` is of the barrier's own order, and is not pursued."""

_SECURE = 3.0  # No centre is moved if joining any two clusters costs this many times what splitting one can gain.
_EFFORT = 0.1  # Of one round of the search, where `fit` has 1. The round ends at the first move that fails.

Proposal = tuple[Array | None, float]
"""A proposal holds up to r columns of P with h close to 0, or None if none were found, and an estimate of α there."""


@dataclass
class Escape:
    """This searches for lower points during one run. It gives up on moving centres at the deadline."""

    problem: Problem
    rng: np.random.Generator
    deadline: Deadline
    _best: tuple[Partition, Split] | None = None  # The cheapest partition so far.

    def proposals(self, space: Simplex, point: Point, multipliers: Multipliers) -> Iterator[Proposal]:
        """Yield points around the rounded and refined partition, then `point` with its least useful column replaced."""
        problem, mu, alpha = self.problem, multipliers.mu, multipliers.alpha
        rounded = self._descended(merged_by_ward(point.centres, point.masses, problem.n_clusters))
        if self._best is None or rounded.cost < (1 - WORTHWHILE) * self._best[0].cost:
            self._best = self._with_centres_moved(rounded)
        partition, split = self._best
        # A new column climbs from within the cluster that is best split, and from between the clusters.
        starts = np.vstack([split.sides @ problem.data, partition.centres / 2])

        if partition.sizes.all():
            relaxed_cost = problem.scatter - point.explained
            margin = WORTHWHILE * problem.gain_scale(point.explained)
            blur, gain = build.best_blur(partition, split.level)
            if gain > margin and partition.cost - gain < relaxed_cost - margin:
                columns = build.soften(partition, mu, blur)
                new = build.best_column(problem, columns, blur, starts)
                yield build.with_column(columns, new, mu / blur, problem.n_clusters), blur
            if partition.cost < relaxed_cost + margin:
                yield build.with_empty_column(problem, partition, mu)

        if alpha > 0:
            columns = space.unpack(point.tiles).T.copy()
            new = build.best_column(problem, columns, alpha, starts)
            kept, dropped, _ = cheapest_union(point.centres, point.masses)
            columns[kept] += columns[dropped]
            yield build.with_column(np.delete(columns, dropped, axis=0), new, mu / alpha, problem.n_clusters), alpha

    def _with_centres_moved(self, partition: Partition) -> tuple[Partition, Split]:
        """Move centres for as long as that may pay and does. Return the last partition, and its best split.

        Wide data is searched along its leading axes, since the noise of the others hides the good moves.
        """
        data, axes = self.problem.data, self.problem.principal_axes[1]
        while True:
            split = build.best_split(data, partition, self.rng)
            if partition.sizes.all() and cheapest_union(partition.centres, partition.sizes)[2] > _SECURE * split.level:
                return partition, split
            labels = self._search(data @ axes, partition.centres @ axes, _EFFORT).labels
            moved = self._descended(Rows(data, np.ones(len(data))).means(labels, self.problem.n_clusters))
            if not moved.cost < (1 - WORTHWHILE) * partition.cost:
                return partition, split
            partition = moved

    def _descended(self, centres: Array) -> Partition:
        return Partition(self.problem, self._search(self.problem.data, centres, effort=0.0).centres)

    def _search(self, data: Array, centres: Array, effort: float) -> Solution:
        return improved(Rows(data, np.ones(len(data))), centres, effort, self.rng, Budget(np.inf, self.deadline))
