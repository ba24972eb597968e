"""Without constraints, the kind and the number of the rows choose the descent."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.rows.arrays import Array, Labels
from core.rows.partition import Partition
from core.runtime.budget import Budget
from core.runtime.threads import Workers, workers
from core.search.breathing import BreathingDescent
from core.search.elkan import ElkanDescent
from core.search.frame import frame_of
from core.search.interface import Descent, Solution, Start
from core.search.ladder import improve
from core.search.nearest import assigning_work
from core.search.rows import Rows
from core.search.sparse import SparseDescent

_MOST_SWAP_TERMS = 8e6  # Of n·K·(d + 8). Beyond it, swaps cannot visit every cluster in time, and breathing wins.


class Unconstrained:
    """Every partition is allowed."""

    def descent(self, rows: Rows, n_clusters: int, is_sample: bool, threads: Workers) -> Descent:
        if n_clusters == 1 or rows.n_rows <= n_clusters:
            return _NoChoice(rows, n_clusters)
        frame = frame_of(rows, n_clusters)
        if rows.is_sparse:
            return SparseDescent(frame, n_clusters, threads)
        if rows.n_rows * n_clusters * (rows.row_length + 8) <= _MOST_SWAP_TERMS:
            return ElkanDescent(frame, n_clusters, threads)
        return BreathingDescent(frame, n_clusters, threads)

    def row_work(self, row_length: float, n_clusters: int) -> float:
        return assigning_work(row_length, n_clusters)


@dataclass(frozen=True)
class _NoChoice(Descent):
    """There is one cluster, or each row has its own."""

    rows: Rows
    n_clusters: int

    def run(self, starts: Sequence[Start], budget: Budget) -> Solution:
        centres = self.rows.points(np.arange(self.n_clusters) % self.rows.n_rows)
        return Solution(np.arange(self.rows.n_rows) % self.n_clusters, centres, 0.0)


def improved(rows: Rows, centres: Array, effort: float, rng: np.random.Generator, budget: Budget) -> Solution:
    """Descend from these centres and move them, as the search does on one rung."""
    with workers() as threads:
        descent = Unconstrained().descent(rows, len(centres), False, threads)
        best = descent.run([Start(centres)], budget)
        return descent.finish(improve(descent, best, effort, rng, budget), budget)


def descended(partition: Partition, budget: Budget) -> Labels:
    """Descend from a partition and return the new labels, which may leave a cluster empty if few rows are distinct."""
    rows = Rows(partition.data, partition.weights)
    fifth_of_time = budget.part(np.inf, 0.2)
    return improved(rows, partition.means, 0, np.random.default_rng(0), fifth_of_time).labels
