"""When a deadline leaves time for few passes over all rows, Lloyd's steps are taken on random batches of them."""

from collections.abc import Iterable
from functools import reduce
from operator import add
from time import perf_counter
from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels
from core.rows.tables import Table, as_floats
from core.runtime.budget import CALL, ROW_VISIT, TERM, Budget, ranking_work
from core.runtime.jit import kernel, read_only
from core.runtime.threads import Workers
from core.search.drawing import rows_at_random
from core.search.nearest import Ranking

_MOST_PASSES = 12  # The batches get at most the work of so many passes. After that, passes over all rows gain more.
_STEPS = 20  # In the same time, more steps on fewer rows gain next to nothing, and three lose about 1% of the cost.
_STEPS_TO_TIME = 3  # Until then, the pace is taken to be that of the units of work.
_MOST_ENTRIES = 2**20  # Of a batch.
_ROWS_PER_CENTRE = 30  # A centre should remember about so many rows. The noise of a mean of m costs 1/m.
_FEWEST_SEEN = 4  # The rows that a first centre counts for, at least.
_HITS_TO_JUDGE = 8  # Rows for each centre. One that gets only one of them is starved,
_CROWDED = 1.5  # and one that gets so many times its share may hold two groups.
_NUDGE = 0.05  # Of a row's distance from its centre. Any small step parts the rows of a crowded centre.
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
    overhead = 10 * CALL + 20 * centres.size * TERM  # Of a step, whatever its rows.
    size = int(min(max(work / _STEPS, 2 * overhead) / row_work, n_rows, max(_MOST_ENTRIES / n_features, n_clusters)))
    size = max(size, 1)
    remembered = max(min(work / row_work / 3, _ROWS_PER_CENTRE * n_clusters, n_rows), 1)
    memory = max(1 - size / remembered, (1 - size / n_rows) / 2)  # The share of its mass that a centre keeps.
    step_work, slowness = overhead + size * row_work, list[float]()
    masses, ranking = np.full(n_clusters, max(n_seen / n_clusters, _FEWEST_SEEN), float), Ranking(centres, Workers())
    n_shares = max(min(threads.n_threads, int(size * row_work / _WORTH_A_THREAD), size), 1)
    streams = [rng, *map(np.random.default_rng, rng.integers(2**63, size=n_shares - 1))]

    def add_up(stream: np.random.Generator) -> Totals:
        rows = as_floats(rows_at_random(table.stored, size // n_shares, stream), 0, False)
        return totals_about(rows, ranking.nearest(rows, centres), centres)

    hits = np.zeros(n_clusters)
    for step in range(int(_MOST_PASSES * kept / step_work)):
        # The first steps find the caches cold, so the quickest of a few tells best how fast this machine is.
        pace = min(slowness) if len(slowness) >= _STEPS_TO_TIME else min([1.0, *slowness])
        # About half of the steps' slowness is their own, from waking threads for little work, and spares the pass.
        if (steps_left := (budget.deadline.seconds_left - np.sqrt(pace) * kept) / (pace * step_work)) < 1:
            break
        started = perf_counter()
        counts, offsets, cost = sum_of_totals(threads.map(add_up, streams))
        if not np.isfinite(cost):  # The last pass will name the value at fault.
            break
        masses, hits = memory * masses + counts, hits + counts
        centres = centres + offsets / np.maximum(masses, 1)[:, None]
        # The halves of a split cluster need time to part, so no centre is revived near the end.
        if hits.sum() >= _HITS_TO_JUDGE * n_clusters and step / 2 < steps_left < np.inf:
            _revive(centres, masses, hits, cost / counts.sum(), rng)
            hits[:] = 0
        slowness.append((perf_counter() - started) / step_work)
    return centres


def _revive(centres: Array, masses: Array, hits: Array, row_cost: float, rng: np.random.Generator) -> None:
    """Move the centres that got hardly any rows next to those that got the most, if noise outweighs the clusters.

    In much noise, a centre that is the mean of a few rows is far from all others, and never attracts more. In little
    noise, such a centre stands for a rare group, and stays.
    """
    shares, usual = hits / hits.sum(), hits.mean()
    starved = np.flatnonzero(hits <= usual / _HITS_TO_JUDGE)
    crowded = np.argsort(-hits, kind="stable")[: len(starved)]
    crowded = crowded[hits[crowded] > _CROWDED * usual]
    with np.errstate(over="ignore", invalid="ignore"):
        if not (len(crowded) and shares @ np.square(centres - shares @ centres).sum(axis=1) < row_cost):
            return
    nudges = _NUDGE * np.sqrt(row_cost / centres.shape[1]) * rng.standard_normal(centres[crowded].shape)
    starved = starved[: len(crowded)]
    centres[starved], centres[crowded] = centres[crowded] + nudges, centres[crowded] - nudges
    masses[starved] = masses[crowded] = masses[crowded] / 4  # Half of its half, so that each soon follows its own rows.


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
