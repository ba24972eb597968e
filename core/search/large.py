"""Descent on many rows, with three distance bounds for each row instead of K.

A row knows its runner-up. `bounds` holds at least the distance to its own centre, and at most those to the
runner-up and to any other, each offset by the path that those centres had travelled when it was measured. Only
rows whose bounds fail are ranked again, and Hartigan's rule weighs the two nearest centres.
"""

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.budget import CALL, FLOP, RANK_ENTRY, ROW_VISIT, TERM, Budget
from core.runtime.jit import kernel
from core.runtime.threads import Workers
from core.search.descent import GAIN, LLOYD_PASSES, MAX_PASSES, add_row, join_gain, squared_distance, update_centres
from core.search.nearest import Ranking, rank
from core.search.solution import Solution


def descend_all(data: Array, weights: Array, start: Array, budget: Budget, workers: Workers) -> Solution:
    """Move rows from these centres until no move helps, or time is up.

    The work is returned and not spent, so that several descents can run side by side.
    """
    (n_samples, n_features), n_clusters = data.shape, len(start)
    centres = np.pad(start, ((0, 0), (0, 1)))  # As in `descent`, the last column is the path.
    ranked, lengths = np.empty((2, n_samples), np.intp), np.empty((3, n_samples))
    rows, doubtful = np.arange(n_samples), np.empty(n_samples, np.intp)
    ranking = Ranking(start, data.dtype)

    def rank_rows(chosen: Labels) -> float:
        if len(chosen):
            workers.sum_rows(rank, len(chosen), data, chosen, *ranking.arguments(centres[:, :-1]), ranked, lengths)
        return 4 * CALL + len(chosen) * (n_clusters * (RANK_ENTRY + 2 * FLOP * n_features) + 4 * ROW_VISIT)

    work = rank_rows(rows)
    labels, bounds, longest_path = ranked[0].copy(), lengths.copy(), 0.0
    sums = _totals(data, weights, labels, centres)[0]
    for sweep in range(MAX_PASSES):
        _fill_empty(data, weights, labels, sums, centres, bounds)
        paths = centres[:, -1].copy()
        update_centres(sums, centres)
        longest_path += (centres[:, -1] - paths).max()
        if budget.is_late or workers.is_cancelled:
            break
        state = (data, weights, labels, sums, centres, ranked, lengths, bounds, longest_path)
        n_stale, n_doubtful, n_measured = _find_doubts(*state, rows, doubtful)
        work += (
            rank_rows(rows[:n_stale])
            + 2 * n_samples * ROW_VISIT
            + (n_measured + n_doubtful) * (2 * n_features + 60) * TERM
        )
        if not _move(*state, doubtful[:n_doubtful], sweep >= LLOYD_PASSES) and sweep >= LLOYD_PASSES:
            break
    return Solution(labels, centres[:, :-1].copy(), _totals(data, weights, labels, centres)[1], work)


def _fill_empty(data: Array, weights: Array, labels: Labels, sums: Array, centres: Array, bounds: Array) -> None:
    """Give each empty cluster the row that is farthest from its own centre and not alone there."""
    for cluster in np.flatnonzero(sums[:, -1] == 0):
        is_spare = np.bincount(labels)[labels] > 1
        row = np.where(is_spare, bounds[0] + centres[labels, -1], -np.inf).argmax()
        sums[cluster] = weights[row] * np.append(data[row], 1)
        sums[labels[row]] -= sums[cluster]
        labels[row], bounds[:, row] = cluster, (np.inf, -np.inf, -np.inf)


@kernel
def _totals(data: Array, weights: Array, labels: Labels, centres: Array) -> tuple[Array, float]:
    sums, cost = np.zeros(centres.shape), 0.0
    for row in range(len(data)):
        add_row(data, row, sums, labels[row], weights[row])
        cost += weights[row] * squared_distance(data, row, centres, labels[row])
    return sums, cost


@kernel
def _find_doubts(
    data: Array,
    weights: Array,
    labels: Labels,
    sums: Array,
    centres: Array,
    ranked: Labels,
    lengths: Array,
    bounds: Array,
    longest_path: float,
    stale: Labels,
    doubtful: Labels,
) -> tuple[int, int, int]:
    """List the rows that might move, and those among them to be ranked again. Also counts the rows measured.

    The former get their two distances in `lengths`, with the third set to NaN until a ranking replaces all three.
    """
    paths, inverse = np.empty(len(centres)), np.empty(len(centres))
    for cluster in range(len(centres)):
        paths[cluster], inverse[cluster] = centres[cluster, -1], 1 / sums[cluster, -1]
    n_stale = n_doubtful = n_measured = 0
    for row in range(len(data)):
        own, other = labels[row], ranked[1, row]
        # Hartigan's rule moves a row if d_own²/shrinkage > d_other²/growth.
        growth, shrinkage = 1 + weights[row] * inverse[other], 1 - weights[row] * inverse[own]
        near, rival, rest = bounds[0, row] + paths[own], bounds[1, row] - paths[other], bounds[2, row] - longest_path
        if near <= rest and growth * near * near <= shrinkage * rival * abs(rival):
            continue
        near, rival = (
            np.sqrt(squared_distance(data, row, centres, own)),
            np.sqrt(squared_distance(data, row, centres, other)),
        )
        bounds[0, row], bounds[1, row], n_measured = near - paths[own], rival + paths[other], n_measured + 1
        if near > rest:
            stale[n_stale], n_stale = row, n_stale + 1
        elif growth * near * near <= shrinkage * rival * rival:
            continue
        ranked[0, row], lengths[0, row], lengths[1, row], lengths[2, row] = own, near, rival, np.nan
        doubtful[n_doubtful], n_doubtful = row, n_doubtful + 1
    return n_stale, n_doubtful, n_measured


@kernel
def _move(
    data: Array,
    weights: Array,
    labels: Labels,
    sums: Array,
    centres: Array,
    ranked: Labels,
    lengths: Array,
    bounds: Array,
    longest_path: float,
    doubtful: Labels,
    hartigan: bool,
) -> int:
    """Settle these rows by Lloyd's rule, or by Hartigan's on the live sums. Returns the number of moves."""
    moves = 0
    for row in doubtful:
        own, weight = labels[row], weights[row]
        first, second, near, rival = ranked[0, row], ranked[1, row], lengths[0, row], lengths[1, row]
        if not np.isnan(lengths[2, row]):
            bounds[2, row] = lengths[2, row] + longest_path
        target, wins = (second, rival < GAIN * near) if first == own else (first, True)
        if sums[own, -1] < weight * (1 + 1e-9):
            wins = False
        elif hartigan:
            saved, added = join_gain(data, row, sums, own, -weight), join_gain(data, row, sums, target, weight)
            wins = added < GAIN * saved
        if wins:
            add_row(data, row, sums, own, -weight)
            add_row(data, row, sums, target, weight)
            labels[row], moves = target, moves + 1
        if labels[row] == first:
            bounds[0, row], bounds[1, row] = near - centres[first, -1], rival + centres[second, -1]
        else:  # The row is measured again in the next pass, and ranked again if it is with neither of the two.
            ranked[1, row], bounds[0, row] = first, np.inf
            if labels[row] != second:
                bounds[2, row] = -np.inf
    return moves
