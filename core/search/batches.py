"""The search under a deadline that leaves time for few passes: quick seeds, and Lloyd's steps on random batches."""

from dataclasses import replace
from time import perf_counter

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.budget import CALL, ROW_VISIT, TERM, Budget, merging_work, ranking_work
from core.runtime.jit import kernel, read_only
from core.runtime.threads import workers
from core.search.drawing import Weighted, rows_at_random
from core.search.nearest import Ranking, typical
from core.search.passes import pass_work
from core.search.splitting import halving_work
from core.search.starts import SEEDS_PER_CLUSTER, merged_centres

_MOST_PASSES = 10  # The batches get at most the work of so many passes. After that, passes over all rows gain more.
_STEPS = 20  # In the same time, more steps on fewer rows gain next to nothing, and three lose about 1% of the cost.
_STEP_WORK = 6 * CALL  # Beside that on its rows.
_MOST_ENTRIES = 2**20  # Of a batch.
_ROWS_PER_CENTRE = 30  # A centre should remember about so many rows. The noise of a mean of m costs 1/m.
_SEEDING_SHARE = 0.35  # Of the time that the last pass leaves,
_LEAST_SEEDING = 0.1  # or else this share of that pass's own. It must be made anyway, and is wasted on poor seeds.
_FEWEST_SEEDING_ROWS, _MOST_SEEDING_ROWS = 4, 64  # For each cluster.
_LONGEST = 1e100  # A distance, in units of a typical one, whose square cannot overflow in a sum.


def rushed_centres(table: np.ndarray, n_clusters: int, rng: np.random.Generator, budget: Budget) -> Array | None:
    """Seed centres by halving a few rows. Return None if those hold a value that needs the full search's care."""
    (n_rows, n_features), one_pass = table.shape, pass_work(*table.shape, n_clusters)
    work = max(_SEEDING_SHARE * (budget.work_in_time - one_pass), _LEAST_SEEDING * one_pass)
    n_seeds = SEEDS_PER_CLUSTER * n_clusters
    if (merging := merging_work(n_features, n_seeds, n_clusters)) > work / 2:
        n_seeds, merging = n_clusters, 0.0
    affordable = (work - merging) / (halving_work(n_features, n_seeds) + 10 * n_features * TERM + ROW_VISIT)
    count = min(max(affordable, _FEWEST_SEEDING_ROWS * n_clusters), _MOST_SEEDING_ROWS * n_clusters, n_rows)
    rows = rows_at_random(table, int(count), rng).astype(np.float64, copy=False)
    with np.errstate(over="ignore", invalid="ignore"):
        origin, scale = typical(rows)
        rows -= origin
        rows *= scale
    if not (rows.max() < _LONGEST and rows.min() > -_LONGEST):
        return None
    unhurried = Budget(np.inf, replace(budget.deadline, end=np.inf))  # The rows were counted to fit the time.
    return origin + merged_centres(Weighted(rows, np.ones(len(rows))), n_clusters, n_seeds, rng, unhurried) / scale


def moved_by_batches(
    table: np.ndarray, dtype: np.dtype, centres: Array, n_seen: int, rng: np.random.Generator, budget: Budget
) -> Array:
    """Improve centres that came from `n_seen` rows, and leave just the time for one pass over the table.

    Each centre is a running mean that forgets old batches. Timing the steps shows how long the pass will take.
    """
    (n_rows, n_features), n_clusters = table.shape, len(centres)
    one_pass, row_work = pass_work(n_rows, n_features, n_clusters), ranking_work(n_features, n_clusters)
    row_work += 3 * n_features * TERM
    work = min(budget.work_in_time - one_pass, _MOST_PASSES * one_pass)
    size = int(min(max(work / _STEPS, 2 * _STEP_WORK) / row_work, n_rows, max(_MOST_ENTRIES / n_features, n_clusters)))
    size = max(size, 1)
    remembered = min(work / row_work / 3, _ROWS_PER_CENTRE * n_clusters, n_rows)
    memory = max(1 - size / max(remembered, 1), 0.5 * (1 - size / n_rows))
    step_work, slowness = _STEP_WORK + size * row_work, []
    centres, masses = centres.copy(), np.full(n_clusters, max(n_seen / n_clusters, float(_FEWEST_SEEDING_ROWS)))
    with workers() as threads:
        ranking = Ranking(centres, threads)
        for _ in range(int(_MOST_PASSES * one_pass / step_work)):
            # The first step also starts threads, so the quickest one tells best how fast this machine is.
            if budget.deadline.seconds_left < min(slowness, default=1.0) * (step_work + one_pass):
                break
            started = perf_counter()
            rows = rows_at_random(table, size, rng).astype(dtype, copy=False)
            moved = centres.copy()
            _pull(read_only(rows), read_only(ranking.nearest(rows, centres)), memory, masses, moved)
            if not np.isfinite(moved).all():  # The pass will name the value at fault.
                break
            centres = moved
            slowness.append((perf_counter() - started) / step_work)
    return centres


@kernel
def _pull(rows: np.ndarray, labels: Labels, memory: float, masses: Array, centres: Array) -> None:
    """Move each centre to the mean of its new rows and of its old mass, of which it keeps the share `memory`."""
    offsets = np.zeros(centres.shape)
    for cluster in range(len(centres)):
        masses[cluster] *= memory
    for row in range(len(rows)):
        cluster = labels[row]
        masses[cluster] += 1
        for j in range(rows.shape[1]):
            offsets[cluster, j] += rows[row, j] - centres[cluster, j]
    for cluster in range(len(centres)):
        for j in range(rows.shape[1]):
            centres[cluster, j] += offsets[cluster, j] / max(masses[cluster], 1.0)
