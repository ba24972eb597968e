"""This descent serves rows that are read in pieces, and needs far fewer passes over them than Lloyd's algorithm.

A pass gives each row to its nearest centre, and brings back the rows that lie nearest to a border. The others are
summed into one heavy row for each cluster. That leaves a small problem whose cost differs from the true one by a
constant, and a descent on it in memory does the work of many passes. The next pass finds any row that it left behind.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels
from core.rows.partition import partition_of
from core.rows.source import Piece, Source
from core.rows.summary import Summary, summarise, summarise_about, total
from core.rows.sums import moments
from core.runtime.budget import CALL, Budget
from core.runtime.threads import Workers
from core.search.frame import frame_of
from core.search.interface import Descent, Solution, Start
from core.search.nearest import Ranking, Ranks, assigning_work, nearest_centres, ranking_work, squared_distances
from core.search.rows import Rows
from core.search.sampling import Guide, sample_source
from core.search.three_bounds import descend

_MOST_PASSES = 30  # At an effort of 1. Only rows without any groups need more, and gain next to nothing by them.
_LEAST_INNER_WORK = 0.1  # Else a descent on the border rows gets that of half a pass, which is all that it saves.


def pass_work(n_rows: int, n_features: float, n_clusters: int) -> float:
    """Estimate the work of one pass that assigns every row and sums the clusters."""
    return 100 * CALL + n_rows * assigning_work(n_features, n_clusters)


class _Border(NamedTuple):
    """A pass brings back the rows near a border with their places in the table, and the totals of the other rows."""

    places: Labels
    data: np.ndarray
    weights: Array
    masses: Array
    sums: Array  # Measured from each cluster's centre.


class PassesDescent(Descent):
    """The labels have the smallest type that holds them. A finished solution has its `Summary` as its state.

    It has no move, since each would take several passes over the table.
    """

    def __init__(self, source: Source, n_clusters: int, n_border_rows: int, effort: float, threads: Workers) -> None:
        self._source, self._n_clusters, self._threads = source, n_clusters, threads
        self._border_share = n_border_rows / source.shape[0]
        self._most_passes = int(_MOST_PASSES * max(effort, 1))
        self._labels = np.zeros(source.shape[0], np.min_scalar_type(n_clusters))
        self._pass_work = pass_work(*source.shape, n_clusters)

    def run(self, starts: Sequence[Start], budget: Budget) -> Solution:
        """Descend from the first start alone, until a pass moves no row. Only `finish` is sure to label the rows."""
        centres, seconds = starts[0].centres, self._pass_work
        for turn in range(self._most_passes if len(centres) == self._n_clusters > 1 else 0):
            if budget.work_in_time < seconds:
                break
            budget.announce(f"pass {turn + 1} over all rows")
            started = perf_counter()
            n_moved, border = self._pass(centres)
            seconds = perf_counter() - started
            budget.spend(self._pass_work)
            if turn and not n_moved:
                break
            centres = self._settle(centres, border, budget.part(np.inf, 0.5))
        return Solution(self._labels, centres, np.inf)

    def finish(self, best: Solution, budget: Budget) -> Solution:
        """Label every row. A cluster stays empty only if there are fewer than K distinct rows."""
        summary = total(self._labelled_pieces(best.centres))
        while not (summary.is_exact or summary.masses.all()) and summary.cost < np.inf:
            centres = self._with_far_rows(summary)
            if len(centres) == np.count_nonzero(summary.masses):
                break
            summary = total(self._labelled_pieces(self.run([Start(centres)], budget).centres))
        return replace(best, centres=summary.means, cost=summary.cost, state=summary)

    def _pass(self, centres: Array) -> tuple[int, _Border]:
        n_moved, masses, sums, kept = 0, np.zeros(len(centres)), np.zeros(centres.shape), []
        for rows, labels, border in self._source.map(partial(_split_at_borders, centres, self._border_share)):
            n_moved += int(np.count_nonzero(self._labels[rows] != labels))
            self._labels[rows] = labels
            masses += border.masses
            sums += border.sums
            kept.append((border.places, border.data, border.weights))
        places, data, weights = map(np.concatenate, zip(*kept, strict=True))
        return n_moved, _Border(places, data, weights, masses, sums)

    def _settle(self, centres: Array, border: _Border, budget: Budget) -> Array:
        """Return the centres after a descent on the border rows, whose labels it changes."""
        filled = np.flatnonzero(border.masses)
        inner_means = centres[filled] + border.sums[filled] / border.masses[filled, None]
        rows = Rows(np.vstack([inner_means, border.data]), np.r_[border.masses[filled], border.weights])
        framed = frame_of(rows, len(centres)).rows
        start = framed.means(np.r_[filled, self._labels[border.places]], len(centres))
        inner_pass = rows.n_rows * ranking_work(rows.row_length, len(centres))
        most_passes = max(self._pass_work / 2, _LEAST_INNER_WORK) / inner_pass
        labels = descend(framed, start, budget, self._threads, most_passes).labels
        self._labels[border.places] = labels[len(filled) :]
        partition, clusters, _ = partition_of(rows.data, labels, rows.weights)
        centres = centres.copy()
        centres[clusters] = partition.means
        return centres

    def _labelled_pieces(self, centres: Array) -> Iterator[Summary]:
        for rows, labels, summary in self._source.map(partial(_assigned, centres, self._n_clusters)):
            self._labels[rows] = labels
            yield summary

    def _with_far_rows(self, summary: Summary) -> Array:
        """Return the means, and for the empty clusters distinct rows that are far from all of them."""
        means, masses = summary.means[summary.masses > 0], summary.masses[summary.masses > 0]
        spread = np.sqrt(summary.cost) / np.sqrt(masses.sum())
        guide = Guide(means, masses / masses.sum(), 1 / spread if spread > 1e-300 else 1e300)
        drawn = sample_source(self._source, 8 * self._n_clusters, np.random.default_rng(0), guide)
        rows = np.unique(drawn.data + 0.0, axis=0)
        squares = squared_distances(rows, means, nearest_centres(rows, means), guide.scale)
        count = min(self._n_clusters - len(means), np.count_nonzero(squares))
        return np.vstack([rows[np.argsort(-squares, kind="stable")[:count]], means])


def _split_at_borders(centres: Array, share: float, piece: Piece) -> tuple[slice, np.ndarray, _Border]:
    """Label a piece's rows, keep this share of them that is nearest to a border, and sum the others."""
    data, weights, ranks = piece.data, piece.weights, Ranks.empty(len(piece.data))
    Ranking(centres, Workers()).write(data, centres, ranks)
    with np.errstate(invalid="ignore"):
        margins = np.where(weights > 0, ranks.rival - ranks.near, np.inf)
    count = min(int(share * len(data)), len(data) - 1)
    kept = np.flatnonzero(margins < np.partition(margins, count)[count])
    others = weights.copy()
    others[kept] = 0
    masses, sums = moments(data, ranks.nearest, others, centres)[:2]
    labels = ranks.nearest.astype(np.min_scalar_type(len(centres)))
    return piece.rows, labels, _Border(piece.rows.start + kept, data[kept], weights[kept], masses, sums)


def _assigned(centres: Array, n_clusters: int, piece: Piece) -> tuple[slice, np.ndarray, Summary]:
    labels = nearest_centres(piece.data, centres)
    if len(centres) < n_clusters:
        summary = summarise(piece.data, labels, piece.weights, n_clusters)
    else:
        summary = summarise_about(centres, piece.data, labels, piece.weights)
    return piece.rows, labels.astype(np.min_scalar_type(n_clusters)), summary
