"""These kernels descend with Elkan's bounds, which hold a distance from every row to every centre.

A sweep looks only at pairs of clusters of which one has changed, and which are near enough to trade a row. So after a
swap, the work is that of the clusters around it.
"""

from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.jit import helper, kernel
from core.search.hartigan import (
    ALONE,
    GAIN,
    HOPELESS,
    MAX_SWEEPS,
    Clusters,
    add_row,
    joining_cost,
    squared_distance,
    update_centres,
)

DISTANCE_OVERHEAD = 24  # The work of one distance, in terms, beyond those of its columns.
_LLOYD_SWEEPS = 3  # Far from a minimum, Lloyd's rule moves the same rows as Hartigan's for less work.


class State(NamedTuple):
    """A state is a partition with its distance bounds, each stored with the drift of its centres at the time."""

    labels: Labels
    clusters: Clusters
    costs: Array  # Of each cluster, when it was last measured.
    upper: Array  # A row's distance to its own centre is at most upper + drift,
    lower: Array  # and to another at least lower − drift.
    radii: Array  # The largest `upper` in each cluster.
    apart: Array  # Two centres are at least apart − both drifts from each other.


class Changes(NamedTuple):
    """These masks say what has changed since a state was last measured."""

    rows: np.ndarray  # Their lower bounds.
    clusters: np.ndarray
    recent: np.ndarray  # The clusters that changed in the last sweep.


@kernel
def assign(data: Array, weights: Array, state: State, changes: Changes) -> None:
    """Give the rows to their nearest centres, which have not drifted yet, and move those to the means."""
    labels, (sums, masses, centres, _), _, upper, lower, radii, _ = state
    for row in range(len(data)):
        nearest = 0
        for cluster in range(len(centres)):
            lower[row, cluster] = np.sqrt(squared_distance(data, row, centres, cluster))
            if lower[row, cluster] < lower[row, nearest]:
                nearest = cluster
        labels[row], upper[row] = nearest, lower[row, nearest]
        lower[row, nearest] = np.inf
        radii[nearest] = max(radii[nearest], upper[row])
        add_row(data, row, weights[row], sums, masses, nearest)
    update_centres(state.clusters)
    for cluster in range(len(centres)):
        changes.clusters[cluster] = changes.recent[cluster] = True
        measure_apart(state, cluster)


@helper
def measure_apart(state: State, cluster: int) -> None:
    centres, drift, apart = state.clusters.centres, state.clusters.drift, state.apart
    for other in range(len(centres)):
        distance = np.sqrt(squared_distance(centres, cluster, centres, other))
        apart[cluster, other] = apart[other, cluster] = distance + drift[cluster] + drift[other]


@kernel
def descend(
    data: Array, weights: Array, state: State, changes: Changes, target: float, most_terms: float
) -> tuple[float, float]:
    """Move rows until no single move lowers the cost. Return that cost and the work, in terms of distances.

    The cost is infinite if the target has come out of reach. Otherwise the upper bounds are exact again.
    """
    cost, terms, heaviest = np.inf, 0.0, 0.0
    for row in range(len(weights)):
        heaviest = max(heaviest, weights[row])
    for sweep in range(MAX_SWEEPS):
        if terms > most_terms:
            break
        if sweep == _LLOYD_SWEEPS:
            cost, measuring = _measure(data, weights, state, changes)
            terms += measuring
            for cluster in range(len(changes.recent)):
                changes.recent[cluster] = changes.clusters[cluster]
        by_hartigan = sweep >= _LLOYD_SWEEPS
        moves, fall, sweeping = _sweep(data, weights, state, changes, heaviest, by_hartigan)
        cost -= fall
        terms += sweeping
        if by_hartigan and cost - HOPELESS * fall > target:
            return np.inf, terms
        if by_hartigan and moves == 0:
            break
    cost, measuring = _measure(data, weights, state, changes)
    return cost, terms + measuring


@helper
def _measure(data: Array, weights: Array, state: State, changes: Changes) -> tuple[float, float]:
    """Measure the changed clusters' rows from direct differences. Return the whole cost, and the terms used."""
    labels, (_, _, centres, drift), costs, upper, _, radii, _ = state
    is_changed, cost, measured = changes.clusters, 0.0, 0
    for cluster in range(len(centres)):
        if is_changed[cluster]:
            costs[cluster], radii[cluster] = 0.0, -np.inf
    for row in range(len(data)):
        own = np.uintp(labels[row])
        if is_changed[own]:
            squared = squared_distance(data, row, centres, own)
            upper[row] = np.sqrt(squared) - drift[own]
            radii[own] = max(radii[own], upper[row])
            costs[own] += weights[row] * squared
            measured += 1
    for cluster in range(len(centres)):
        cost += costs[cluster]
    return cost, 3.0 * len(data) + measured * (data.shape[1] + DISTANCE_OVERHEAD)


@helper
def _list_rivals(state: State, is_recent: np.ndarray, inverse: Array, heaviest: float) -> tuple[Labels, Labels]:
    """For each cluster, list and count the others that may now be better for one of its rows."""
    drift, radii, apart, n_clusters = state.clusters.drift, state.radii, state.apart, len(inverse)
    rivals, counts = np.empty((n_clusters, n_clusters), np.intp), np.zeros(n_clusters, np.intp)
    recent, n_recent = np.empty(n_clusters, np.intp), 0
    for cluster in range(n_clusters):
        recent[n_recent] = cluster
        n_recent += is_recent[cluster]
    for own in range(n_clusters):
        radius, count = radii[own] + drift[own], 0
        saved = radius * radius / max(1 - heaviest * inverse[own], ALONE - 1)
        for place in range(n_clusters if is_recent[own] else n_recent):
            other = np.uintp(place if is_recent[own] else recent[place])
            least = apart[own, other] - drift[own] - drift[other] - radius  # By the triangle inequality.
            rivals[own, count] = other
            count += (least * abs(least) < saved * (1 + heaviest * inverse[other])) & (other != own)
        counts[own] = count
    return rivals, counts


@helper
def _sweep(
    data: Array, weights: Array, state: State, changes: Changes, heaviest: float, by_hartigan: bool
) -> tuple[int, float, float]:
    """Make one pass over the rows. Return the number of moves, the fall in cost by Hartigan's rule, and the terms.

    The centres stand still during the pass and nominate each move, which Hartigan's rule checks on the live sums.
    """
    labels, (sums, masses, centres, drift), _, upper, lower, radii, _ = state
    is_remeasured, is_changed, is_recent = changes
    n_clusters = len(centres)
    inverse = np.zeros(n_clusters)  # 1/m, or 0 for Lloyd's rule.
    for cluster in range(n_clusters if by_hartigan else 0):
        inverse[cluster] = 1 / max(masses[cluster], 1e-100)
    rivals, counts = _list_rivals(state, is_recent, inverse, heaviest)
    for cluster in range(n_clusters):
        is_recent[cluster] = False
        if counts[cluster]:
            radii[cluster] = -np.inf

    moves, fall, distances, looks = 0, 0.0, 0, 0
    for row in range(len(data)):
        own = np.uintp(labels[row])
        count = counts[own]
        if count == 0:
            continue
        weight, doubts = weights[row], 0
        shrinkage = max(1 - weight * inverse[own], ALONE - 1)
        saved = (upper[row] + drift[own]) ** 2 / shrinkage
        if 3 * count > n_clusters:  # A loop over all centres is vectorised.
            looks += 2 * n_clusters + 20
            for cluster in range(n_clusters):
                least = lower[row, cluster] - drift[cluster]
                doubts += least * abs(least) < saved * (1 + weight * inverse[cluster])
        else:
            looks += 6 * count + 20
            for place in range(count):
                other = np.uintp(rivals[own, place])
                least = lower[row, other] - drift[other]
                doubts += least * abs(least) < saved * (1 + weight * inverse[other])
        if doubts == 0 or masses[own] < ALONE * weight:
            radii[own] = max(radii[own], upper[row])
            continue

        squared = squared_distance(data, row, centres, own)
        own_distance = np.sqrt(squared)
        upper[row], is_remeasured[row] = own_distance - drift[own], True
        target, cheapest = own, GAIN * squared / shrinkage
        distances += 1
        for place in range(count):
            other = np.uintp(rivals[own, place])
            least, growth = lower[row, other] - drift[other], 1 + weight * inverse[other]
            if least * abs(least) < cheapest * growth:
                squared = squared_distance(data, row, centres, other)
                lower[row, other] = np.sqrt(squared) + drift[other]
                distances += 1
                if squared < cheapest * growth:
                    target, cheapest = other, squared / growth
        if target != own:
            is_recent[own] = True
            distances += 3
        if target != own and by_hartigan:
            saved = joining_cost(data, row, -weight, sums, masses, own)
            added = joining_cost(data, row, weight, sums, masses, target)
            if added < GAIN * saved:
                fall += weight * (saved - added)
            else:
                target = own
        if target != own:
            add_row(data, row, -weight, sums, masses, own)
            add_row(data, row, weight, sums, masses, target)
            labels[row], upper[row] = target, lower[row, target] - 2 * drift[target]
            lower[row, own], lower[row, target] = own_distance + drift[own], np.inf
            is_changed[own] = is_changed[target] = is_recent[target] = True
            moves += 1
        radii[target] = max(radii[target], upper[row])
    update_centres(state.clusters)
    terms = 3.0 * len(data) + n_clusters * n_clusters + 3 * centres.size + 2000
    return moves, fall, terms + looks + distances * (data.shape[1] + DISTANCE_OVERHEAD)
