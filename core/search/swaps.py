"""A swap takes one centre away, puts it down elsewhere, descends, and keeps the result if it is better."""

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.jit import helper, kernel
from core.search.descent import add_row, descend, squared_distance, update_centres

DRAWS_PER_SWAP = 5


@helper
def _ranked(scores: Array, draw: float) -> int:
    """Return the highest score's index with chance 0.3, the next with 0.21, and so on. The scores are used up."""
    chosen = 0
    for _ in range(1 + int(np.log(1 - draw) / np.log(0.7)) % len(scores)):
        for i in range(len(scores)):
            if scores[i] > scores[chosen]:
                chosen = i
        scores[chosen] = -np.inf
    return chosen


@helper
def _choose(weights: Array, labels: Labels, sums: Array, centres: Array, upper: Array, draws: Array) -> tuple[int, int]:
    """Choose the centre to take away and the row to put it near.

    Half of the swaps are blind. The others favour a centre that is cheap to merge and a cluster that costs much.
    """
    n_clusters = len(centres)
    costs, dispensable = np.zeros(n_clusters), np.zeros(n_clusters)
    for row in range(len(labels)):
        costs[labels[row]] += weights[row] * (upper[row] + centres[labels[row], -1]) ** 2
    removed, donor, total = int(draws[1] * n_clusters), -1, 0.0
    if draws[0] < 0.5:
        for a in range(n_clusters):
            dispensable[a] = -np.inf
            for b in range(n_clusters):
                squared = 0.0
                for j in range(centres.shape[1] - 1):
                    squared += (centres[a, j] - centres[b, j]) ** 2
                if a != b:
                    dispensable[a] = max(dispensable[a], -squared * sums[a, -1])
        removed, donor = _ranked(dispensable, draws[1]), _ranked(costs, draws[2])
    for row in range(len(labels)):
        if donor < 0 or labels[row] == donor:
            total += weights[row] * (upper[row] + centres[labels[row], -1]) ** 2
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
    state: Labels,
    kept: Labels,
    cost: float,
    draws: Array,
    most_terms: float,
    last_term: float,
) -> tuple[float, int, float]:
    """Try a swap for each row of uniform `draws`, while terms are left. The upper bounds must be exact.

    The five arrays of the partition are views of `state`, and `kept` is a copy of it, to which a failed swap returns.
    A descent is cut short only at `last_term`. Returns the cost, the swaps tried and the terms used.
    """
    tried, terms = 0, 0.0
    while tried < len(draws) and terms < most_terms and cost > 0:
        removed, anchor = _choose(weights, labels, sums, centres, upper, draws[tried])
        reach = min(1.0, 0.02 + 1.5 * draws[tried, 4] ** 2)  # In many dimensions a centre on a row wins only that row.
        _relocate(data, weights, labels, sums, centres, lower, upper, removed, anchor, reach)
        new_cost, work = descend(data, weights, labels, sums, centres, lower, upper, cost, last_term - terms)
        tried, terms = tried + 1, terms + work + 2 * (data.size + lower.size)
        source, target = kept, state
        if new_cost < cost * (1 - 1e-12):
            cost, source, target = new_cost, state, kept
        for i in range(len(state)):
            target[i] = source[i]
    return cost, tried, terms
