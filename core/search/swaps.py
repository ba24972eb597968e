"""A swap takes one centre away, puts it down elsewhere, descends, and keeps the result if it is better."""

import numpy as np

from core.rows.arrays import Array
from core.runtime.jit import helper, kernel
from core.search.elkan_sweeps import DISTANCE_OVERHEAD, Changes, State, descend, measure_apart
from core.search.hartigan import add_row, squared_distance, update_centres
from core.search.interface import IMPROVEMENT

DRAWS_PER_SWAP = 5
_GUIDED, _NEARBY = 0.3, 0.4  # The shares of two kinds of swap. The rest are blind.
_NEXT_RANK = 0.7  # Each candidate has this times the chance of the one that ranks above it.


@kernel
def try_swaps(
    data: Array, weights: Array, trial: State, best: State, changes: Changes, draws: Array, limits: tuple[float, float]
) -> tuple[float, float]:
    """Try a swap for each row of uniform `draws`, and leave the outcome in `best`. Return its cost and the terms used.

    `trial` begins as a copy of `best`. No swap begins past the first limit on terms, or goes on past the second.
    """
    terms, cost = 0.0, 0.0
    for cluster in range(len(best.costs)):
        cost += best.costs[cluster]
    for turn in range(len(draws)):
        if terms >= limits[0] or not cost > 0:
            break
        removed, anchor = _choose(weights, trial, draws[turn])
        reach = min(1.0, 0.02 + 1.5 * draws[turn, 4] ** 2)  # In many dimensions a centre on a row wins only that row.
        terms += _relocate(data, weights, trial, changes, removed, anchor, reach)
        trial_cost, descending = descend(data, weights, trial, changes, cost, limits[1] - terms)
        terms += descending
        if trial_cost < IMPROVEMENT * cost:
            cost = trial_cost
            for cluster in range(len(best.costs)):
                if changes.clusters[cluster]:
                    measure_apart(trial, cluster)
            terms += _copy_changes(trial, best, changes)
        else:
            terms += _copy_changes(best, trial, changes)
    return cost, terms


@helper
def _choose(weights: Array, state: State, draws: Array) -> tuple[int, int]:
    """Choose the centre to take away, and a row of the cluster that is to be split, by its cost.

    A guided swap takes a centre that is cheap to merge to a costly cluster, and a nearby swap takes any to a neighbour.
    """
    labels, (_, masses, _, drift), costs, upper, _, _, apart = state
    n_clusters = len(costs)
    removed, scores = int(draws[1] * n_clusters), np.empty(n_clusters)
    if draws[0] < _GUIDED:
        for cluster in range(n_clusters):
            nearest = np.inf
            for other in range(n_clusters):
                nearest = min(nearest, apart[cluster, other] - drift[other]) if other != cluster else nearest
            scores[cluster] = -masses[cluster] * (nearest - drift[cluster]) ** 2
        removed = _ranked(scores, draws[1])
    for cluster in range(n_clusters):
        is_nearby = _GUIDED <= draws[0] < _GUIDED + _NEARBY
        scores[cluster] = drift[cluster] - apart[removed, cluster] if is_nearby else costs[cluster]
    split = _ranked(scores, draws[2]) if draws[0] < _GUIDED + _NEARBY else _in_proportion(scores, draws[2])
    left, anchor = draws[3] * costs[split], 0
    for row in range(len(labels)):
        if labels[row] == split and left >= 0:
            anchor = row
            left -= weights[row] * (upper[row] + drift[split]) ** 2
    return removed, anchor


@helper
def _ranked(scores: Array, draw: float) -> int:
    """Draw an index with a chance that falls geometrically with the rank of its score. The scores are used up."""
    chosen = 0
    for _ in range(1 + int(np.log(1 - draw) / np.log(_NEXT_RANK)) % len(scores)):
        for i in range(len(scores)):
            if scores[i] > scores[chosen]:
                chosen = i
        scores[chosen] = -np.inf
    return chosen


@helper
def _in_proportion(scores: Array, draw: float) -> int:
    left, chosen = 0.0, 0
    for i in range(len(scores)):
        left += draw * scores[i]
    for i in range(len(scores)):
        chosen = i if left >= 0 else chosen
        left -= scores[i]
    return chosen


@helper
def _relocate(
    data: Array, weights: Array, state: State, changes: Changes, removed: int, anchor: int, reach: float
) -> float:
    """Put a centre the share `reach` of the way from the anchor's centre to the anchor, and reassign the rows.

    Return the terms used.
    """
    labels, (sums, masses, centres, drift), _, upper, lower, radii, apart = state
    squared_jump, distances = 0.0, len(centres)
    for j in range(data.shape[1]):
        place = (1 - reach) * centres[labels[anchor], j] + reach * data[anchor, j]
        squared_jump += (place - centres[removed, j]) ** 2
        centres[removed, j] = place
    drift[removed] += np.sqrt(squared_jump)
    radii[removed] = -np.inf
    changes.clusters[removed] = changes.recent[removed] = True
    measure_apart(state, removed)

    for row in range(len(data)):
        own = labels[row]
        nearest = np.inf if own == removed else upper[row] + drift[own]
        if apart[removed, own] - drift[own] - drift[removed] > 2 * nearest:
            continue
        lower[row, own], changes.rows[row], target = nearest + drift[own], True, own
        for cluster in range(0 if own == removed else removed, len(centres) if own == removed else removed + 1):
            if cluster == removed or lower[row, cluster] - drift[cluster] < nearest:
                distance = np.sqrt(squared_distance(data, row, centres, cluster))
                lower[row, cluster] = distance + drift[cluster]
                distances += 1
                if distance < nearest:
                    target, nearest = cluster, distance
        upper[row], lower[row, target] = nearest - drift[target], np.inf
        radii[target] = max(radii[target], upper[row])
        if target != own:
            add_row(data, row, -weights[row], sums, masses, own)
            add_row(data, row, weights[row], sums, masses, target)
            labels[row] = target
            changes.clusters[own] = changes.clusters[target] = changes.recent[own] = changes.recent[target] = True
    update_centres(state.clusters)
    return 12.0 * len(data) + distances * (data.shape[1] + DISTANCE_OVERHEAD)


@helper
def _copy_changes(source: State, target: State, changes: Changes) -> float:
    """Make two states equal that differ only by these changes, and forget the changes. Return the terms used."""
    lower, copied = source.lower, 0
    for row in range(len(lower)):
        target.labels[row], target.upper[row] = source.labels[row], source.upper[row]
        if changes.rows[row]:
            changes.rows[row] = False
            _copy_row(lower, target.lower, row)
            copied += 1
    for cluster in range(lower.shape[1]):
        changes.clusters[cluster] = changes.recent[cluster] = False
        target.costs[cluster], target.radii[cluster] = source.costs[cluster], source.radii[cluster]
        target.clusters.masses[cluster] = source.clusters.masses[cluster]
        target.clusters.drift[cluster] = source.clusters.drift[cluster]
        _copy_row(source.clusters.sums, target.clusters.sums, cluster)
        _copy_row(source.clusters.centres, target.clusters.centres, cluster)
        _copy_row(source.apart, target.apart, cluster)
    return 5.0 * len(lower) + 2 * (copied + lower.shape[1]) * lower.shape[1]


@helper
def _copy_row(source: Array, target: Array, row: int) -> None:
    for j in range(source.shape[1]):
        target[row, j] = source[row, j]
