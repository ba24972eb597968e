"""Hartigan's descent on many rows keeps three distance bounds for each row instead of K.

A row knows its runner-up, the other cluster that it is cheapest to join. It has a bound on the distance to its own
centre, to the runner-up and to any other. Only rows whose bounds fail are measured again.

With many centres, some one of them always moves far enough to void the third bound. So sweeps that rank such rows
again alternate with cheap ones that weigh only the runner-up, for as long as those make more moves for their work.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels, fill_empty_clusters
from core.runtime.budget import CALL, ROW_VISIT, SLICE, TERM, Budget
from core.runtime.jit import kernel
from core.runtime.threads import Workers
from core.search.hartigan import (
    ALONE,
    GAIN,
    MAX_SWEEPS,
    Clusters,
    add_row,
    joining_cost,
    squared_distance,
    update_centres,
)
from core.search.nearest import Ranking, Ranks
from core.search.rows import Rows

_SLABS, _LEAST_SLAB_WORK = 8, 2e-3  # The centres move after each slab of rows, which about halves the first sweeps.
_SETTLED, _DOUBTFUL, _STALE = range(3)


class Minimum(NamedTuple):
    """This is where a descent has ended, in the space of its rows."""

    labels: Labels
    centres: Array
    cost: float
    is_converged: bool


class _State(NamedTuple):
    labels: Labels
    clusters: Clusters
    ranks: Ranks  # As they were last measured.
    upper: Array  # A row's own centre is at most upper + drift away,
    lower: Array  # its runner-up at least lower − drift,
    rest: Array  # and any other at least rest − the slab's drift.
    verdicts: np.ndarray


def descend(rows: Rows, start: Array, budget: Budget, threads: Workers, most_passes: float = np.inf) -> Minimum:
    """Move rows from these centres until no move helps, the time is up, or the work is that of so many passes."""
    sweeper = _Sweeper(rows, start, budget, threads)
    is_converged, cheap_work = False, rows.n_rows * sweeper.distance_work / 2
    for _ in range(MAX_SWEEPS):
        if is_converged or sweeper.is_stopped or sweeper.work > most_passes * sweeper.pass_work:
            break
        moves, work = sweeper.sweep(ranks=True)
        is_converged = not (moves or sweeper.is_stopped)
        while moves and work > 2 * cheap_work and not sweeper.is_stopped:
            cheap_moves, cheap_work = sweeper.sweep(ranks=False)
            if cheap_moves / cheap_work <= moves / work:
                break
    budget.spend(sweeper.work)
    labels, centres = sweeper.state.labels, sweeper.state.clusters.centres
    return Minimum(labels, centres, _cost(*rows, labels, centres), is_converged)


class _Sweeper:
    def __init__(self, rows: Rows, start: Array, budget: Budget, threads: Workers) -> None:
        self._rows, self._budget, self._threads = rows, budget, threads
        self._ranking = Ranking(start, threads)
        self._lightest = rows.weights.min()
        ranks, verdicts = Ranks.empty(rows.n_rows), np.empty(rows.n_rows, np.int8)
        self._ranking.write(rows.data, start, ranks)
        bounds = ranks.near.copy(), ranks.rival.copy(), ranks.rest.copy()
        self.state = _State(ranks.nearest.copy(), Clusters.at(start), ranks, *bounds, verdicts)
        moved = fill_empty_clusters(self.state.labels, len(start), ranks.near)  # No move empties a cluster again.
        self.state.upper[moved] = np.inf
        self.state.lower[moved] = self.state.rest[moved] = -np.inf
        _add_up(*rows, self.state.labels, self.state.clusters)
        update_centres(self.state.clusters)

        self.distance_work = (1.5 * rows.row_length + 45) * TERM
        self.pass_work = rows.n_rows * self._ranking.row_work
        self.work = 10 * CALL + self.pass_work + 4 * rows.data.size * TERM
        count = max(int(np.clip(self.pass_work / _LEAST_SLAB_WORK, 1, _SLABS)), int(4 * self.pass_work / SLICE))
        self._slabs = list(pairwise(rows.n_rows * edge // count for edge in range(count + 1)))
        # For each slab, the centres' drifts at its last sweep, and the sum of the longest steps between its sweeps.
        self._drifts_seen, self._slab_drifts = np.zeros((count, len(start))), np.zeros(count)

    @property
    def is_stopped(self) -> bool:
        return self._budget.is_late or self._threads.is_cancelled

    def sweep(self, ranks: bool) -> tuple[int, float]:
        """Visit every row once, and return the number of moves and the work."""
        moves, before = 0, self.work
        for slab in range(len(self._slabs)):
            if not self.is_stopped:
                moves += self._sweep_slab(slab, ranks)
        return moves, self.work - before + CALL

    def _sweep_slab(self, slab: int, ranks: bool) -> int:
        first, end = self._slabs[slab]
        state = self.state
        _, masses, centres, drift = state.clusters
        if ranks:
            self._slab_drifts[slab] += (drift - self._drifts_seen[slab]).max()
            self._drifts_seen[slab] = drift
        given = *self._rows, state, self._slab_drifts[slab] if ranks else -np.inf
        measured = sum(self._threads.share_rows(_find_doubts, first, end, self.distance_work / 4, *given))
        if ranks and len(stale := first + np.flatnonzero(state.verdicts[first:end] == _STALE)):
            discounts = np.fmax(masses / (masses + self._lightest), 0.5)  # On joining, by Hartigan's rule.
            self._ranking.write(self._rows.data, centres, state.ranks, stale, discounts)
            self.work += 4 * CALL + len(stale) * self._ranking.row_work + 8 * centres.size * TERM
        moves, weighed = _move(first, end, *given)
        if moves:
            update_centres(state.clusters)
        self.work += 2 * CALL + 2 * (end - first) * ROW_VISIT + 2 * centres.size * TERM
        self.work += (measured / 2 + 2 * (weighed + moves)) * self.distance_work
        return moves


@kernel
def _add_up(data: Array, weights: Array, labels: Labels, clusters: Clusters) -> None:
    sums, masses = clusters.sums, clusters.masses
    for row in range(len(data)):
        add_row(data, row, weights[row], sums, masses, labels[row])


@kernel
def _cost(data: Array, weights: Array, labels: Labels, centres: Array) -> float:
    cost = 0.0
    for row in range(len(data)):
        cost += weights[row] * squared_distance(data, row, centres, labels[row])
    return cost


@kernel
def _find_doubts(first: int, end: int, data: Array, weights: Array, state: _State, slab_drift: float) -> int:
    """Mark the rows that might move to their runner-up, or are to be ranked again. Return the distances measured."""
    labels, (_, masses, centres, drift), ranks, upper, lower, beyond, verdicts = state
    nearest, runner_up, near_lengths, rival_lengths, _ = ranks
    inverse, measured = np.empty(len(masses)), 0
    for cluster in range(len(masses)):
        inverse[cluster] = 1 / masses[cluster]
    for row in range(first, end):
        own, other = labels[row], runner_up[row]
        verdicts[row] = _SETTLED
        # Hartigan's rule moves a row if near²/shrinkage > rival²/growth.
        growth, shrinkage = 1 + weights[row] * inverse[other], 1 - weights[row] * inverse[own]
        near, rival, rest = upper[row] + drift[own], lower[row] - drift[other], beyond[row] - slab_drift
        is_kept = growth * near * near <= shrinkage * rival * abs(rival)
        if (is_kept and not near * near > shrinkage * rest * abs(rest)) or shrinkage < ALONE - 1:
            continue
        near = np.sqrt(squared_distance(data, row, centres, own))
        upper[row] = near - drift[own]
        measured += 1
        if near * near > shrinkage * rest * abs(rest):
            verdicts[row] = _STALE
        elif growth * near * near > shrinkage * rival * abs(rival):
            rival = np.sqrt(squared_distance(data, row, centres, other))
            lower[row] = rival + drift[other]
            measured += 1
            if growth * near * near > shrinkage * rival * rival:
                nearest[row], near_lengths[row], rival_lengths[row] = own, near, rival
                verdicts[row] = _DOUBTFUL
    return measured


@kernel
def _move(first: int, end: int, data: Array, weights: Array, state: _State, slab_drift: float) -> tuple[int, int]:
    """Settle the marked rows by Hartigan's rule on the live sums. Return the moves made, and those weighed."""
    labels, (sums, masses, _, drift), ranks, upper, lower, beyond, verdicts = state
    nearest, runner_up, near_lengths, rival_lengths, rest_lengths = ranks
    moves = weighed = 0
    for row in range(first, end):
        if verdicts[row] == _SETTLED:
            continue
        own, weight = labels[row], weights[row]
        best, second, near, rival = nearest[row], runner_up[row], near_lengths[row], rival_lengths[row]
        if verdicts[row] == _STALE:
            beyond[row] = rest_lengths[row] + slab_drift
        target = second if best == own else best
        growth, shrinkage = 1 + weight / masses[target], 1 - weight / masses[own]
        may_move = best != own or growth * near * near > shrinkage * rival * rival
        if may_move and target != own and masses[own] >= ALONE * weight:
            weighed += 1
            saved = joining_cost(data, row, -weight, sums, masses, own)
            if joining_cost(data, row, weight, sums, masses, target) < GAIN * saved:
                add_row(data, row, -weight, sums, masses, own)
                add_row(data, row, weight, sums, masses, target)
                labels[row] = target
                moves += 1
        if labels[row] == best:
            upper[row], lower[row] = near - drift[best], rival + drift[second]
        else:  # The row is measured again in the next sweep, and ranked again if it is with neither of the two.
            runner_up[row], upper[row], lower[row] = best, np.inf, -np.inf
            if labels[row] != second:
                beyond[row] = -np.inf
    return moves, weighed
