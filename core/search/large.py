"""Hartigan's descent on many rows, with three distance bounds for each row instead of K.

A row knows its runner-up, the other cluster that it is cheapest to join. `bounds` holds at least the distance to its
own centre, and at most those to the runner-up and to any other, each offset by the path that those centres had
travelled when it was measured. Only rows whose bounds fail are measured again.

With many centres, some one of them always moves far enough to void the third bound. So sweeps that rank such rows
again alternate with cheap ones that weigh only the runner-up, for as long as those make more moves for their work.
"""

from itertools import pairwise

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.budget import CALL, ROW_VISIT, SLICE, TERM, Budget
from core.runtime.jit import kernel
from core.runtime.threads import Workers
from core.search.descent import GAIN, MAX_PASSES, add_row, join_gain, squared_distance, update_centres
from core.search.nearest import Ranking
from core.search.solution import Solution

_SLABS, _LEAST_SLAB_WORK = 8, 2e-3  # The centres move after each slab of rows, which about halves the first sweeps.
_SETTLED, _DOUBTFUL, _STALE = range(3)


def descend_all(
    data: Array, weights: Array, start: Array, budget: Budget, workers: Workers, most_work: float = np.inf
) -> Solution:
    """Move rows from these centres until no move helps, or the time or `most_work` is up.

    The work is returned and not spent, so that several descents can run side by side.
    """
    descent = _Descent(data, weights, start, budget, workers)
    for _ in range(MAX_PASSES):
        if descent.is_stopped or descent.work > most_work:
            break
        moves, work = descent.sweep(ranks=True)
        if not moves:
            break
        while work > 2 * descent.cheap_work and not descent.is_stopped:
            cheap_moves, descent.cheap_work = descent.sweep(ranks=False)
            if cheap_moves / descent.cheap_work <= moves / work:
                break
    return descent.solution()


class _Descent:
    def __init__(self, data: Array, weights: Array, start: Array, budget: Budget, workers: Workers) -> None:
        n_rows, self._budget, self._workers = len(data), budget, workers
        self._data, self._weights, self._lightest = data, weights, weights.min()
        self._centres = np.zeros((len(start), data.shape[1] + 1))  # As in `descent`, the last column is the path.
        self._centres[:, :-1], self._ranking = start, Ranking(start, workers)
        self._ranked, self._lengths = np.empty((2, n_rows), np.intp), np.empty((3, n_rows))
        self._ranking.write(data, start, self._ranked, self._lengths)
        self._labels, self._bounds = self._ranked[0].copy(), self._lengths.copy()
        self._sums = _totals(data, weights, self._labels, self._centres)[0]
        self._fill_empty_clusters()
        update_centres(self._sums, self._centres)

        self._distance_work = (1.5 * data.shape[1] + 45) * TERM
        pass_work = n_rows * self._ranking.row_work
        self.work, self.cheap_work = 10 * CALL + pass_work + 4 * data.size * TERM, n_rows * self._distance_work / 2
        count = max(int(np.clip(pass_work / _LEAST_SLAB_WORK, 1, _SLABS)), int(4 * pass_work / SLICE))
        self._slabs = list(pairwise(n_rows * edge // count for edge in range(count + 1)))
        # For each slab, the centres' paths at its last sweep, and the sum of the longest steps between its sweeps.
        self._paths_seen, self._drifts = np.zeros((count, len(start))), np.zeros(count)
        self._verdicts = np.empty(n_rows, np.int8)

    @property
    def is_stopped(self) -> bool:
        return self._budget.is_late or self._workers.is_cancelled

    def sweep(self, ranks: bool) -> tuple[int, float]:
        """The number of moves, and the work."""
        moves, before, centres, masses = 0, self.work, self._centres, self._sums[:, -1]
        state = self._data, self._weights, self._labels, self._sums, centres, self._ranked, self._lengths, self._bounds
        for slab, (first, end) in enumerate(self._slabs):
            if self.is_stopped:
                break
            if ranks:
                self._drifts[slab] += (centres[:, -1] - self._paths_seen[slab]).max()
                self._paths_seen[slab] = centres[:, -1]
            drift, row_work = self._drifts[slab] if ranks else -np.inf, self._distance_work / 4
            measured = sum(self._workers.share_rows(_find_doubts, first, end, row_work, *state, drift, self._verdicts))
            if ranks and len(stale := first + np.flatnonzero(self._verdicts[first:end] == _STALE)):
                discounts = np.fmax(masses / (masses + self._lightest), 0.5)  # On joining, by Hartigan's rule.
                self._ranking.write(self._data, centres[:, :-1], self._ranked, self._lengths, stale, discounts)
                self.work += 4 * CALL + len(stale) * self._ranking.row_work + 8 * centres.size * TERM
            made, weighed = _move(first, end, *state, drift, self._verdicts)
            if made:
                update_centres(self._sums, centres)
            moves += made
            self.work += 2 * CALL + 2 * (end - first) * ROW_VISIT + 2 * centres.size * TERM
            self.work += (measured / 2 + 2 * (weighed + made)) * self._distance_work
        return moves, self.work - before + CALL

    def solution(self) -> Solution:
        cost = _totals(self._data, self._weights, self._labels, self._centres)[1]
        return Solution(self._labels, self._centres[:, :-1].copy(), cost, self.work)

    def _fill_empty_clusters(self) -> None:
        """Each gets the row that is farthest from its own centre and not alone there. No move empties one again."""
        labels, sums, sizes = self._labels, self._sums, np.bincount(self._labels, minlength=len(self._sums))
        if sizes.all():
            return
        spare = (row for row in np.argsort(-self._bounds[0], kind="stable") if sizes[labels[row]] > 1)
        for cluster, row in zip(np.flatnonzero(sizes == 0), spare, strict=False):
            sums[cluster] = self._weights[row] * np.append(self._data[row], 1)
            sums[labels[row]] -= sums[cluster]
            sizes[labels[row]] -= 1
            labels[row], self._bounds[:, row] = cluster, (np.inf, -np.inf, -np.inf)


@kernel
def _totals(data: Array, weights: Array, labels: Labels, centres: Array) -> tuple[Array, float]:
    sums, cost = np.zeros(centres.shape), 0.0
    for row in range(len(data)):
        add_row(data, row, sums, labels[row], weights[row])
        cost += weights[row] * squared_distance(data, row, centres, labels[row])
    return sums, cost


@kernel
def _find_doubts(
    first: int,
    end: int,
    data: Array,
    weights: Array,
    labels: Labels,
    sums: Array,
    centres: Array,
    ranked: Labels,
    lengths: Array,
    bounds: Array,
    drift: float,
    verdicts: np.ndarray,
) -> int:
    """Mark the rows that might move to their runner-up, or are to be ranked again. Returns the distances measured."""
    paths, inverse, measured = np.empty(len(centres)), np.empty(len(centres)), 0
    for cluster in range(len(centres)):
        paths[cluster], inverse[cluster] = centres[cluster, -1], 1 / sums[cluster, -1]
    for row in range(first, end):
        own, other, verdicts[row] = labels[row], ranked[1, row], _SETTLED
        # Hartigan's rule moves a row if d_own²/shrinkage > d_other²/growth.
        growth, shrinkage = 1 + weights[row] * inverse[other], 1 - weights[row] * inverse[own]
        near, rival, rest = bounds[0, row] + paths[own], bounds[1, row] - paths[other], bounds[2, row] - drift
        is_kept = growth * near * near <= shrinkage * rival * abs(rival)
        if (is_kept and not near * near > shrinkage * rest * abs(rest)) or shrinkage < 1e-9:
            continue
        near, measured = np.sqrt(squared_distance(data, row, centres, own)), measured + 1
        bounds[0, row] = near - paths[own]
        if near * near > shrinkage * rest * abs(rest):
            verdicts[row] = _STALE
        elif growth * near * near > shrinkage * rival * abs(rival):
            rival, measured = np.sqrt(squared_distance(data, row, centres, other)), measured + 1
            bounds[1, row] = rival + paths[other]
            if growth * near * near > shrinkage * rival * rival:
                ranked[0, row], lengths[0, row], lengths[1, row], verdicts[row] = own, near, rival, _DOUBTFUL
    return measured


@kernel
def _move(
    first: int,
    end: int,
    data: Array,
    weights: Array,
    labels: Labels,
    sums: Array,
    centres: Array,
    ranked: Labels,
    lengths: Array,
    bounds: Array,
    drift: float,
    verdicts: np.ndarray,
) -> tuple[int, int]:
    """Settle the marked rows by Hartigan's rule on the live sums. Returns the moves made, and those weighed."""
    moves = weighed = 0
    for row in range(first, end):
        if verdicts[row] == _SETTLED:
            continue
        own, weight = labels[row], weights[row]
        best, second, near, rival = ranked[0, row], ranked[1, row], lengths[0, row], lengths[1, row]
        if verdicts[row] == _STALE:
            bounds[2, row] = lengths[2, row] + drift
        target = second if best == own else best
        may_move = (
            best != own or (1 + weight / sums[target, -1]) * near * near > (1 - weight / sums[own, -1]) * rival * rival
        )
        if may_move and target != own and sums[own, -1] >= weight * (1 + 1e-9):
            weighed += 1
            if join_gain(data, row, sums, target, weight) < GAIN * join_gain(data, row, sums, own, -weight):
                add_row(data, row, sums, own, -weight)
                add_row(data, row, sums, target, weight)
                labels[row], moves = target, moves + 1
        if labels[row] == best:
            bounds[0, row], bounds[1, row] = near - centres[best, -1], rival + centres[second, -1]
        else:  # The row is measured again in the next sweep, and ranked again if it is with neither of the two.
            ranked[1, row], bounds[0, row], bounds[1, row] = best, np.inf, -np.inf
            if labels[row] != second:
                bounds[2, row] = -np.inf
    return moves, weighed
