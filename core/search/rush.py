"""With time for only a few passes, the search seeds quickly, steps on random batches, and labels every row once.

It takes no care of odd data. Where it meets any, it gives up, and the usual search runs late.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array
from core.rows.tables import Table, as_floats
from core.runtime.budget import CALL, ROW_VISIT, TERM, Budget, merging_work, ranking_work
from core.runtime.threads import Workers, workers
from core.search.batches import Totals, moved_by_batches, sum_of_totals, totals_about
from core.search.drawing import Weighted, rows_at_random
from core.search.nearest import Ranking, typical
from core.search.splitting import halving_work
from core.search.starts import SEEDS_PER_CLUSTER, merged_centres

_SEEDING_SHARE = 0.35  # Of the time that the last pass leaves,
_LEAST_SEEDING = 0.15  # or else this share of that pass's own. It must be made anyway, and is wasted on poor seeds.
_MERGING_SHARE = 0.4  # Of the seeding's time.
_FEWEST_SEEDING_ROWS, _MOST_SEEDING_ROWS = 4, 32  # For each cluster.
_BLOCK_ENTRIES, _MOST_BLOCK_ROWS, _BLOCK_ROWS_PER_CLUSTER = 2**19, 2**15, 8  # A block is summed while still in cache.
_CANDIDATES = 64  # The rows that are looked at for each empty cluster.
_LEAST_SQUARE = 0.01  # Of a row's mean cost. A row that is nearer to its mean may only be one of many equal rows.
_SAFE = 1e200  # Between this and its inverse, a cost has lost nothing to overflow or underflow.


class Rushed(NamedTuple):
    """This holds labels that leave no cluster empty, in the smallest type that fits, with their means and cost."""

    labels: np.ndarray
    means: Array
    cost: float


def rushed_search(table: Table, n_clusters: int, rng: np.random.Generator, budget: Budget) -> Rushed | None:
    """Cluster an array by the deadline. Return None if its values or its few distinct rows need more care."""
    n_rows, n_features = table.shape
    last_pass = 50 * CALL + n_rows * (ranking_work(n_features, n_clusters) + n_features * TERM + 10 * ROW_VISIT)
    seeding = max(_SEEDING_SHARE * (budget.work_in_time - last_pass), _LEAST_SEEDING * last_pass)
    with workers() as threads:
        if (centres := _seeds(table, n_clusters, seeding, rng, budget)) is None:
            return None
        centres = moved_by_batches(table, centres, 0, last_pass, rng, budget, threads)
        rushed = _labelled(table, centres, threads)
    return rushed and _with_no_empty_cluster(table, *rushed)


def _seeds(table: Table, n_clusters: int, work: float, rng: np.random.Generator, budget: Budget) -> Array | None:
    """Seed the centres by repeatedly halving as many rows as this work allows, and merge the groups if it allows."""
    (n_rows, n_features), n_seeds = table.shape, SEEDS_PER_CLUSTER * n_clusters
    if (merging := merging_work(n_features, n_seeds, n_clusters)) > _MERGING_SHARE * work:
        n_seeds, merging = n_clusters, 0.0
    # Rows that were just drawn are not in cache, which doubles the work on their columns.
    affordable = (work - merging) / (halving_work(2 * n_features, n_seeds) + 10 * n_features * TERM)
    count = min(max(affordable, _FEWEST_SEEDING_ROWS * n_clusters), _MOST_SEEDING_ROWS * n_clusters, n_rows)
    rows = rows_at_random(table.stored, int(count), rng).astype(np.float64, copy=False)
    with np.errstate(over="ignore", invalid="ignore"):
        origin, scale = typical(rows)
        rows -= origin
        rows *= scale
        if not np.vdot(rows, rows) < _SAFE:
            return None
    unhurried = Budget(np.inf, replace(budget.deadline, end=np.inf))  # The rows were counted to fit the time.
    return origin + merged_centres(Weighted(rows, np.ones(len(rows))), n_clusters, n_seeds, rng, unhurried) / scale


def _labelled(table: Table, centres: Array, threads: Workers) -> tuple[Rushed, Array] | None:
    """Give each row to its nearest centre, and count the rows of each cluster, which may be none.

    The cost is Σ‖x − c‖², less what moving the centres to the means saves.
    """
    (n_rows, n_features), n_clusters = table.shape, len(centres)
    size = max(min(_BLOCK_ENTRIES // n_features, _MOST_BLOCK_ROWS), _BLOCK_ROWS_PER_CLUSTER * n_clusters)
    labels, ranking = np.empty(n_rows, np.min_scalar_type(n_clusters)), Ranking(centres, threads.alone())

    def add_up(block: slice) -> Totals:
        rows = as_floats(table.stored[block], block.start, checks=True)
        labels[block] = own = ranking.nearest(rows, centres)
        return totals_about(rows, own, centres)

    def add_up_share(edges: tuple[int, int]) -> Totals:
        tops = range(*edges, size)
        blocks = (slice(top, min(top + size, edges[1])) for top in tops if top == edges[0] or not threads.is_cancelled)
        return sum_of_totals(map(add_up, blocks))

    shares = min(threads.n_threads, n_rows)
    edges = [n_rows * edge // shares for edge in range(shares + 1)]
    counts, offsets, squares = sum_of_totals(threads.map(add_up_share, list(pairwise(edges))))
    with np.errstate(all="ignore"):
        steps = offsets / np.maximum(counts, 1)[:, None]
        saved = np.vdot(offsets, steps)
    is_sound = 1 / _SAFE < squares < _SAFE and 2 * saved <= squares  # Then at most one bit cancels.
    return (Rushed(labels, centres + steps, float(squares - saved)), counts) if is_sound else None


def _with_no_empty_cluster(table: Table, rushed: Rushed, counts: Array) -> Rushed | None:
    """Give each empty cluster one costly row, each from another cluster. Return None if too few are at hand."""
    labels, means, cost = rushed
    if not len(empty := np.flatnonzero(counts == 0)):
        return rushed
    places = np.arange(0, len(labels), max(len(labels) // (_CANDIDATES * len(empty)), 1))
    rows = table.stored[places].astype(np.float64)
    residuals = rows - means[labels[places]]
    squares = np.einsum("ij,ij->i", residuals, residuals)
    order = np.argsort(-squares, kind="stable")
    chosen = order[np.sort(np.unique(labels[places[order]], return_index=True)[1])][: len(empty)]
    if len(chosen) < len(empty) or not squares[chosen[-1]] > _LEAST_SQUARE * cost / len(labels):
        return None
    donors = labels[places[chosen]]
    others = counts[donors] - 1  # A row that is not at its cluster's mean is not alone there.
    saved = float((counts[donors] / np.maximum(others, 1)) @ squares[chosen])
    if not others.all() or 2 * saved > cost:
        return None
    means[donors] -= residuals[chosen] / others[:, None]
    means[empty], labels[places[chosen]] = rows[chosen], empty
    return Rushed(labels, means, cost - saved)
