"""Centre swaps: take one centre away, put it down elsewhere, descend, and keep the result if it is better."""

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.jit import helper, kernel
from core.search.descent import add_row, descend, squared_distance, update_centres

DRAWS_PER_SWAP = 5


@helper
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    flat_source, flat_target = source.reshape(source.size), target.reshape(target.size)
    for i in range(source.size):
        flat_target[i] = flat_source[i]


@helper
def _ranked(scores: Array, draw: float) -> int:
    """The index of the highest score with chance 0.3, of the next with 0.21, and so on."""
    remaining, chosen = scores.copy(), 0
    for _ in range(1 + int(np.log(1 - draw) / np.log(0.7)) % len(scores)):
        for i in range(len(scores)):
            if remaining[i] > remaining[chosen]:
                chosen = i
        remaining[chosen] = -np.inf
    return chosen


@helper
def _choose(weights: Array, labels: Labels, sums: Array, centres: Array, upper: Array, draws: Array) -> tuple[int, int]:
    """The centre to take away and the row to put it near.

    Half of the swaps are blind. The others favour a centre that is cheap to merge and a cluster that costs much.
    """
    n_clusters = len(centres)
    costs, dispensable = np.zeros(n_clusters), np.full(n_clusters, -np.inf)
    for row in range(len(labels)):
        costs[labels[row]] += weights[row] * (upper[row] + centres[labels[row], -1]) ** 2
    removed, donor, total = int(draws[1] * n_clusters), -1, 0.0
    if draws[0] < 0.5:
        for a in range(n_clusters):
            for b in range(n_clusters):
                squared = 0.0
                for j in range(centres.shape[1] - 1):
                    squared += (centres[a, j] - centres[b, j]) ** 2
                if a != b:
                    dispensable[a] = max(dispensable[a], -squared * sums[a, -1])
        removed, donor = _ranked(dispensable, draws[1]), _ranked(costs, draws[2])
    for cluster in range(n_clusters):
        total += costs[cluster] if donor < 0 or cluster == donor else 0.0
    total *= draws[3]
    for row in range(len(labels)):
        if donor < 0 or labels[row] == donor:
            total -= weights[row] * (upper[row] + centres[labels[row], -1]) ** 2
            if total <= 0:
                return removed, row
    return removed, 0


@helper
def _relocate(
    data: Array,
    weights: Array,
    labels: Labels,
    sums: Array,
    centres: Array,
    lower: Array,
    upper: Array,
    removed: int,
    anchor: int,
    reach: float,
) -> None:
    """Put a centre the share `reach` of the way from the anchor's centre to the anchor, and reassign the rows."""
    for j in range(data.shape[1]):
        centres[removed, j] = (1 - reach) * centres[labels[anchor], j] + reach * data[anchor, j]
    for row in range(len(data)):
        own = labels[row]
        if own == removed:
            first, end, nearest = 0, len(centres), np.inf
        else:
            first, end, nearest = removed, removed + 1, upper[row] + centres[own, -1]
            lower[row, own] = nearest + centres[own, -1]
        target = own
        for cluster in range(first, end):
            distance = np.sqrt(squared_distance(data, row, centres, cluster))
            lower[row, cluster] = distance + centres[cluster, -1]
            if distance < nearest:
                target, nearest = cluster, distance
        upper[row], lower[row, target] = nearest - centres[target, -1], np.inf
        if target != own:
            add_row(data, row, sums, own, -weights[row])
            add_row(data, row, sums, target, weights[row])
            labels[row] = target
    update_centres(sums, centres)


@kernel
def try_swaps(
    data: Array,
    weights: Array,
    labels: Labels,
    sums: Array,
    centres: Array,
    lower: Array,
    upper: Array,
    cost: float,
    draws: Array,
    most_terms: float,
    last_term: float,
) -> tuple[float, int, float]:
    """Try a swap for each row of uniform `draws`, while terms are left. The upper bounds must be exact.

    A descent is cut short only at `last_term`. Returns the cost, the swaps tried and the terms used.
    """
    tried, terms = 0, 0.0
    new_labels, new_sums, new_centres = np.empty_like(labels), np.empty_like(sums), np.empty_like(centres)
    new_lower, new_upper = np.empty_like(lower), np.empty_like(upper)
    for swap in range(len(draws)):
        if terms >= most_terms or cost == 0:
            break
        _copy(labels, new_labels)
        _copy(sums, new_sums)
        _copy(centres, new_centres)
        _copy(lower, new_lower)
        _copy(upper, new_upper)
        removed, anchor = _choose(weights, labels, sums, centres, upper, draws[swap])
        reach = min(1.0, 0.02 + 1.5 * draws[swap, 4] ** 2)  # In many dimensions a centre on a row wins only that row.
        _relocate(data, weights, new_labels, new_sums, new_centres, new_lower, new_upper, removed, anchor, reach)
        new_cost, work = descend(
            data, weights, new_labels, new_sums, new_centres, new_lower, new_upper, cost, last_term - terms
        )
        tried, terms = tried + 1, terms + work + 2 * (data.size + lower.size)
        if new_cost < cost * (1 - 1e-12):
            cost = new_cost
            _copy(new_labels, labels)
            _copy(new_sums, sums)
            _copy(new_centres, centres)
            _copy(new_lower, lower)
            _copy(new_upper, upper)
    return cost, tried, terms
