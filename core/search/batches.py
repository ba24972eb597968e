"""When a deadline leaves time for few passes over all rows, Lloyd's steps are taken on random batches of them."""

from collections.abc import Iterable
from functools import reduce
from operator import add
from time import perf_counter
from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels
from core.rows.tables import Table
from core.runtime.budget import CALL, ROW_VISIT, TERM, Budget, ranking_work
from core.runtime.jit import kernel, read_only
from core.runtime.threads import Workers
from core.search.drawing import rows_at_random
from core.search.nearest import Ranking

_MOST_PASSES = 12  # The batches get at most the work of so many passes. After that, passes over all rows gain more.
_STEPS = 20  # In the same time, more steps on fewer rows gain next to nothing, and three lose about 1% of the cost.
_STEPS_TO_TIME = 3  # Until then, the pace is taken to be that of the units of work.
_STEP_WORK = 6 * CALL  # Beside that on its rows.
_MOST_ENTRIES = 2**20  # Of a batch.
_ROWS_PER_CENTRE = 30  # A centre should remember about so many rows. The noise of a mean of m costs 1/m.
_FEWEST_SEEN = 4  # The rows that a first centre counts for, at least.
_WORTH_A_THREAD = 3e-4  # Of work. Most of a smaller share is Python's, in which threads take turns.


class Totals(NamedTuple):
    """The totals are each cluster's count and sum of x − c, and the sum of all ‖x − c‖².

    No bound may rest on these plain sums.
    """

    counts: Array
    offsets: Array
    squares: float


def moved_by_batches(
    table: Table, centres: Array, n_seen: int, kept: float, rng: np.random.Generator, budget: Budget, threads: Workers
) -> Array:
    """Improve centres that came from `n_seen` rows of an array, and leave time for a last pass of the work `kept`.

    Each centre is a running mean that forgets old batches. Timing the steps shows how long the pass will take.
    """
    (n_rows, n_features), n_clusters = table.shape, len(centres)
    row_work = ranking_work(n_features, n_clusters) + 3 * n_features * TERM + 10 * ROW_VISIT
    work = min(budget.work_in_time - kept, _MOST_PASSES * kept)
    size = int(min(max(work / _STEPS, 2 * _STEP_WORK) / row_work, n_rows, max(_MOST_ENTRIES / n_features, n_clusters)))
    size = max(size, 1)
    remembered = max(min(work / row_work / 3, _ROWS_PER_CENTRE * n_clusters, n_rows), 1)
    memory = max(1 - size / remembered, (1 - size / n_rows) / 2)  # The share of its mass that a centre keeps.
    step_work, slowness = _STEP_WORK + size * row_work, list[float]()
    masses, ranking = np.full(n_clusters, max(n_seen / n_clusters, _FEWEST_SEEN), float), Ranking(centres, Workers())
    n_shares = max(min(threads.n_threads, int(size * row_work / _WORTH_A_THREAD), size), 1)
    streams = [rng, *map(np.random.default_rng, rng.integers(2**63, size=n_shares - 1))]

    def add_up(stream: np.random.Generator) -> Totals:
        rows = rows_at_random(table.stored, size // n_shares, stream).astype(table.dtype, copy=False)
        return totals_about(rows, ranking.nearest(rows, centres), centres)

    for _ in range(int(_MOST_PASSES * kept / step_work)):
        # The first steps find the caches cold, so the quickest of a few tells best how fast this machine is.
        pace = min(slowness) if len(slowness) >= _STEPS_TO_TIME else min([1.0, *slowness])
        if budget.deadline.seconds_left < pace * (step_work + kept):
            break
        started = perf_counter()
        counts, offsets, cost = sum_of_totals(threads.map(add_up, streams))
        if not np.isfinite(cost):  # The last pass will name the value at fault.
            break
        masses = memory * masses + counts
        centres = centres + offsets / np.maximum(masses, 1)[:, None]
        slowness.append((perf_counter() - started) / step_work)
    return centres


def totals_about(rows: np.ndarray, labels: Labels, centres: Array) -> Totals:
    """Add up the rows, each measured from the centre that its label names."""
    counts, offsets, squares = np.zeros(len(centres)), np.zeros(centres.shape), np.empty(len(rows))
    _add_up(read_only(rows), read_only(labels), read_only(centres), counts, offsets, squares)
    with np.errstate(over="ignore"):
        return Totals(counts, offsets, float(squares.sum()))


def sum_of_totals(parts: Iterable[Totals]) -> Totals:
    """Add totals up. An overflow leaves squares that are not finite."""
    with np.errstate(over="ignore", invalid="ignore"):
        return reduce(lambda left, right: Totals(*map(add, left, right)), parts)


@kernel
def _add_up(rows: np.ndarray, labels: Labels, centres: Array, counts: Array, offsets: Array, squares: Array) -> None:
    for row in range(len(rows)):
        cluster, square = np.uintp(labels[row]), 0.0
        counts[cluster] += 1
        for j in range(rows.shape[1]):
            offset = rows[row, j] - centres[cluster, j]
            offsets[cluster, j] += offset
            square += offset * offset
        squares[row] = square
