"""Descent on rows that are read by pieces, in far fewer passes than Lloyd's.

A pass gives each row to its nearest centre, and brings back the rows that lie nearest to a border. The others are
summed into one heavy row for each cluster. That leaves a small problem whose cost differs from the true one by a
constant, and a descent on it in memory does the work of many passes. The next pass finds any row that it left behind.
"""

from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels, unit_of
from core.rows.chunks import Chunks, Piece
from core.rows.partition import partition_of
from core.rows.summary import Summary, summarise, summarise_about, total
from core.rows.sums import moments
from core.runtime.budget import CALL, ROW_VISIT, TERM, Budget, ranking_work
from core.runtime.threads import Workers, workers
from core.search.frame import search_frame
from core.search.large import descend_all
from core.search.nearest import Ranking, cluster_means, nearest_centres

_LEAST_INNER_WORK = 0.1  # Else a descent on the border rows gets that of half a pass, which is all that it saves.


def pass_work(n_rows: int, n_features: int, n_clusters: int) -> float:
    """Of ranking and summing all rows."""
    return 100 * CALL + n_rows * (ranking_work(n_features, n_clusters) + 3 * n_features * TERM + 10 * ROW_VISIT)


class _Border(NamedTuple):
    """What a pass brings back of one piece."""

    labels: np.ndarray  # Of all its rows.
    places: Labels  # Of the border rows, in the table.
    rows: np.ndarray
    weights: Array
    masses: Array  # Of the other rows in each cluster,
    sums: Array  # and their sums, measured from its centre.


@dataclass
class Passes:
    """`labels` are of the smallest type that holds them."""

    chunks: Chunks
    n_border_rows: int
    budget: Budget
    is_checked: bool  # Whether every value is known to be finite. If not, there is time only for the last pass.

    def __post_init__(self) -> None:
        self.labels = np.zeros(self.chunks.shape[0], np.min_scalar_type(self.chunks.n_clusters))
        self._work = pass_work(*self.chunks.shape, self.chunks.n_clusters)

    def descend(self, centres: Array, most_passes: int) -> Summary:
        """Until a pass moves no row. A cluster is empty only if there are fewer than K distinct rows."""
        n_clusters, seconds, is_settled = self.chunks.n_clusters, self._work, len(centres) == 1
        for turn in range(most_passes if len(centres) == n_clusters > 1 and self.is_checked else 0):
            if self.budget.seconds_left < 2.5 * seconds:
                break
            self.budget.announce(f"pass {turn + 1} over all rows")
            started = perf_counter()
            n_moved, border = self._pass(centres)
            seconds = perf_counter() - started
            if is_settled := bool(turn and not n_moved):
                break
            centres = self._settle(centres, border, self.budget.part(np.inf, 0.5, kept=1.3 * seconds))
        summary = self._summary(None if is_settled else centres)
        while not (summary.is_exact or summary.masses.all()) and summary.cost < np.inf:
            summary = self._summary(self._with_far_rows(summary))
        return summary

    def _pass(self, centres: Array) -> tuple[int, _Border]:
        share = self.n_border_rows / len(self.labels)
        n_moved, masses, sums, kept = 0, np.zeros(len(centres)), np.zeros(centres.shape), []
        for run, part in zip(self.chunks.runs, self.chunks.map(partial(_border, centres, share)), strict=True):
            n_moved += int(np.count_nonzero(self.labels[run] != part.labels))
            self.labels[run], masses, sums = part.labels, masses + part.masses, sums + part.sums
            kept.append(part[1:4])
        self.budget.spend(self._work)
        places, rows, weights = map(np.concatenate, zip(*kept, strict=True))
        return n_moved, _Border(self.labels, places, rows, weights, masses, sums)

    def _settle(self, centres: Array, border: _Border, budget: Budget) -> Array:
        """The centres after a descent on the border rows, whose labels it changes."""
        filled = np.flatnonzero(border.masses)
        data = np.vstack([centres[filled] + border.sums[filled] / border.masses[filled, None], border.rows])
        weights, labels = np.r_[border.masses[filled], border.weights], np.r_[filled, self.labels[border.places]]
        weights /= unit_of(weights)
        frame = search_frame(data, weights, len(centres))
        start, most_work = cluster_means(frame, weights, labels, len(centres)), max(self._work / 2, _LEAST_INNER_WORK)
        with workers() as threads:
            labels = descend_all(frame, weights, start, budget, threads, most_work).labels
        self.labels[border.places], centres = labels[len(filled) :], centres.copy()
        partition, clusters, _ = partition_of(data, labels, weights)
        centres[clusters] = partition.means
        return centres

    def _summary(self, centres: Array | None) -> Summary:
        """Of the labels that these centres give, or of those that stand."""
        job, runs = partial(_summary, centres, self.chunks.n_clusters), self.chunks.runs

        def kept(run: slice, result: tuple[np.ndarray | None, Summary]) -> Summary:
            if result[0] is not None:
                self.labels[run] = result[0]
            return result[1]

        return total(
            map(kept, runs, self.chunks.map(job, self.labels if centres is None else None, checks=not self.is_checked))
        )

    def _with_far_rows(self, summary: Summary) -> Array:
        """The means, and for the empty clusters the rows that are farthest from theirs."""
        count = int(np.count_nonzero(summary.masses == 0))
        rows, lengths = np.empty((0, self.chunks.shape[1])), np.empty(0)
        for more_rows, more_lengths in self.chunks.map(partial(_far_rows, summary.means, count), self.labels):
            rows, lengths = _farthest(np.vstack([rows, more_rows]), np.r_[lengths, more_lengths], count)
        return np.vstack([rows, summary.means[summary.masses > 0]])


def _border(centres: Array, share: float, piece: Piece) -> _Border:
    first, data, weights, _ = piece
    ranked, lengths = np.empty((2, len(data)), np.intp), np.empty((3, len(data)))
    Ranking(centres, Workers()).write(data, centres, ranked, lengths)
    with np.errstate(invalid="ignore"):
        margins, count = (
            np.where(weights > 0, lengths[1] - lengths[0], np.inf),
            min(int(share * len(data)), len(data) - 1),
        )
    rows, others = np.flatnonzero(margins < np.partition(margins, count)[count]), weights.copy()
    others[rows] = 0
    masses, sums = moments(data, ranked[0], others, centres)[:2]
    return _Border(
        ranked[0].astype(np.min_scalar_type(len(centres))), first + rows, data[rows], weights[rows], masses, sums
    )


def _summary(centres: Array | None, n_clusters: int, piece: Piece) -> tuple[np.ndarray | None, Summary]:
    if centres is None:
        assert piece.labels is not None
        return None, summarise(piece.data, piece.labels, piece.weights, n_clusters)
    labels = nearest_centres(piece.data, centres)
    if len(centres) < n_clusters:
        return labels.astype(np.min_scalar_type(n_clusters)), summarise(piece.data, labels, piece.weights, n_clusters)
    return labels.astype(np.min_scalar_type(n_clusters)), summarise_about(centres, piece.data, labels, piece.weights)


def _far_rows(means: Array, count: int, piece: Piece) -> tuple[Array, Array]:
    lengths = np.abs(piece.data - means[piece.labels]).max(axis=1) * (piece.weights > 0)
    chosen = np.argsort(-lengths, kind="stable")[: 16 * count]
    return _farthest(piece.data[chosen], lengths[chosen], count)


def _farthest(rows: np.ndarray, lengths: Array, count: int) -> tuple[Array, Array]:
    """Up to this many distinct rows that are not at their centres."""
    rows, firsts = np.unique(rows[lengths > 0] + 0.0, axis=0, return_index=True)
    lengths = lengths[lengths > 0][firsts]
    chosen = np.argsort(-lengths, kind="stable")[:count]
    return rows[chosen], lengths[chosen]
