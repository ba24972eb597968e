"""On rows that are read in pieces, this descent needs far fewer passes than Lloyd's algorithm.

A pass gives each row to its nearest centre, and brings back the rows that lie nearest to a border. The others are
summed into one heavy row for each cluster. That leaves a small problem whose cost differs from the true one by a
constant, and a descent on it in memory does the work of many passes. The next pass finds any row that it left behind.
"""

from dataclasses import dataclass
from functools import partial
from itertools import starmap
from time import perf_counter
from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels, unit_of
from core.rows.partition import partition_of
from core.rows.source import Piece, Source
from core.rows.summary import Summary, summarise, summarise_about, summarise_piece, total
from core.rows.sums import moments
from core.runtime.budget import CALL, ROW_VISIT, TERM, Budget, ranking_work
from core.runtime.threads import Workers, workers
from core.search.drawing import Guide, draw_rows, squared_distances
from core.search.frame import search_frame
from core.search.large import descend_all
from core.search.nearest import Ranking, cluster_means, nearest_centres

_LEAST_INNER_WORK = 0.1  # Else a descent on the border rows gets that of half a pass, which is all that it saves.


def pass_work(n_rows: int, n_features: int, n_clusters: int) -> float:
    """Estimate the work of one pass that assigns every row and sums the clusters."""
    return 100 * CALL + n_rows * (ranking_work(n_features, n_clusters) + 3 * n_features * TERM + 10 * ROW_VISIT)


class _Border(NamedTuple):
    """A pass brings this back from each piece: its labels, its border rows, and the sums of its other rows."""

    labels: np.ndarray  # Of all its rows.
    places: Labels  # Of the border rows, in the table.
    rows: np.ndarray
    weights: Array
    masses: Array  # Of the other rows in each cluster,
    sums: Array  # and their sums, measured from its centre.


@dataclass
class Passes:
    """This descends on all rows of a source. `labels` have the smallest type that holds them."""

    source: Source
    n_clusters: int
    n_border_rows: int
    budget: Budget
    rng: np.random.Generator

    def __post_init__(self) -> None:
        self.labels = np.zeros(self.source.shape[0], np.min_scalar_type(self.n_clusters))
        self._work = pass_work(*self.source.shape, self.n_clusters)

    def descend(self, centres: Array, most_passes: int) -> Summary:
        """Go on until a pass moves no row. A cluster is empty only if there are fewer than K distinct rows."""
        summary = self._descended(centres, most_passes)
        while not (summary.is_exact or summary.masses.all()) and summary.cost < np.inf:
            if len(centres := self._with_far_rows(summary)) == np.count_nonzero(summary.masses):
                break
            summary = self._descended(centres, most_passes)
        return summary

    def _descended(self, centres: Array, most_passes: int) -> Summary:
        seconds, is_settled = self._work, len(centres) == 1
        for turn in range(most_passes if len(centres) == self.n_clusters > 1 else 0):
            if self.budget.deadline.seconds_left < 2.5 * seconds:
                break
            self.budget.announce(f"pass {turn + 1} over all rows")
            started = perf_counter()
            n_moved, border = self._pass(centres)
            seconds = perf_counter() - started
            if is_settled := bool(turn and not n_moved):
                break
            inner = Budget(np.inf, self.budget.deadline.part(0.5, kept_seconds=1.3 * seconds))
            centres = self._settle(centres, border, inner)
        return self._summary(None if is_settled else centres)

    def _pass(self, centres: Array) -> tuple[int, _Border]:
        share = self.n_border_rows / len(self.labels)
        n_moved, masses, sums, kept = 0, np.zeros(len(centres)), np.zeros(centres.shape), []
        for rows, part in self.source.map(partial(_border, centres, share)):
            n_moved += int(np.count_nonzero(self.labels[rows] != part.labels))
            self.labels[rows], masses, sums = part.labels, masses + part.masses, sums + part.sums
            kept.append(part[1:4])
        self.budget.spend(self._work)
        places, data, weights = map(np.concatenate, zip(*kept, strict=True))
        return n_moved, _Border(self.labels, places, data, weights, masses, sums)

    def _settle(self, centres: Array, border: _Border, budget: Budget) -> Array:
        """Return the centres after a descent on the border rows, whose labels it changes."""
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
        """Summarise the labels that these centres give, or else those that stand."""
        if centres is None:
            return total(self.source.map(partial(summarise_piece, self.n_clusters), self.labels))

        def kept(rows: slice, labels: np.ndarray, summary: Summary) -> Summary:
            self.labels[rows] = labels
            return summary

        return total(starmap(kept, self.source.map(partial(_assigned, centres, self.n_clusters))))

    def _with_far_rows(self, summary: Summary) -> Array:
        """Return the means, and for the empty clusters distinct rows that are far from all of them."""
        means, masses = summary.means[summary.masses > 0], summary.masses[summary.masses > 0]
        spread = np.sqrt(summary.cost) / np.sqrt(masses.sum())
        guide = Guide(means, masses / masses.sum(), 1 / spread if spread > 1e-300 else 1e300)
        rows = np.unique(draw_rows(self.source, 8 * self.n_clusters, self.rng, guide).data + 0.0, axis=0)
        squares = squared_distances(rows, means, nearest_centres(rows, means), guide.scale)
        count = min(self.n_clusters - len(means), np.count_nonzero(squares))
        return np.vstack([rows[np.argsort(-squares, kind="stable")[:count]], means])


def _border(centres: Array, share: float, piece: Piece) -> tuple[slice, _Border]:
    data, weights = piece.data, piece.weights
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
    labels = ranked[0].astype(np.min_scalar_type(len(centres)))
    return piece.rows, _Border(labels, piece.rows.start + rows, data[rows], weights[rows], masses, sums)


def _assigned(centres: Array, n_clusters: int, piece: Piece) -> tuple[slice, np.ndarray, Summary]:
    labels = nearest_centres(piece.data, centres)
    if len(centres) < n_clusters:
        summary = summarise(piece.data, labels, piece.weights, n_clusters)
    else:
        summary = summarise_about(centres, piece.data, labels, piece.weights)
    return piece.rows, labels.astype(np.min_scalar_type(n_clusters)), summary
