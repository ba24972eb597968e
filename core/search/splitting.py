"""Seeds by repeated halving, in work that grows with log K."""

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.budget import SLICE, TERM, Budget
from core.runtime.jit import helper, kernel

_STEPS = 3  # Of Lloyd's, in each split. The descent that follows does the rest for less.
_STEERING_ROWS = 128  # All steps but the last look at about this many rows of a larger group.


def halving_work(n_features: float, count: int) -> float:
    """For each row."""
    return float(np.log2(count)) * (3 * n_features + 100) * TERM


def split_rows(data: Array, weights: Array, count: int, rng: np.random.Generator, budget: Budget) -> Labels:
    """Labels for `count` groups, the costliest halved first. They are fewer if distinct rows or time run out."""
    order, spans = np.arange(len(data)), np.zeros((count, 2), np.intp)
    means, costs = np.zeros((count + 2, data.shape[1])), np.zeros(count)
    spans[0, 1], means[0] = len(data), weights @ data / weights.sum()
    state, made = (data, weights, order, spans, means, costs, np.empty(len(data)), rng.random(count)), 1
    while made < count and (made == 1 or not budget.is_late):
        made = _split(*state, made, SLICE / 10 / halving_work(data.shape[1], 2))
    labels, in_order = np.empty(len(data), np.intp), np.argsort(spans[:, 0], kind="stable")
    labels[order] = np.repeat(in_order, np.diff(spans[in_order]).ravel())
    return labels


@kernel
def _split(
    data: Array,
    weights: Array,
    order: Labels,
    spans: Labels,
    means: Array,
    costs: Array,
    shares: Array,
    draws: Array,
    made: int,
    most_rows: float,
) -> int:
    """A group is a span of `order`. The last two rows of `means` are scratch, and `shares` holds each row's cost.

    Returns the number of groups after splits of about `most_rows` rows in all, or all of them if none can be split.
    """
    n_features, normal, total = data.shape[1], len(costs), len(costs) + 1
    if made == 1:
        costs[0] = _measure(data, weights, order, spans[0], means[0], shares)
    for new in range(made, len(costs)):
        if most_rows < 0:
            return new
        old = 0
        for group in range(new):
            old = group if costs[group] > costs[old] else old
        first, end, mean = spans[old, 0], spans[old, 1], means[old]
        if end - first < 2 or not costs[old] > 0:
            break
        most_rows -= end - first
        # The first cut goes through the mean, across the line to a row that is drawn by its cost.
        place, left, level = first, draws[new] * costs[old], 0.0
        for index in range(first, end):
            place = index if left >= 0 and shares[order[index]] > 0 else place
            left -= shares[order[index]]
        for j in range(n_features):
            means[normal, j] = data[order[place], j] - mean[j]
        middle, beyond, mass = first, 0.0, 0.0
        for step in range(_STEPS):
            middle, beyond, mass, is_last = first, 0.0, 0.0, step == _STEPS - 1
            for j in range(n_features):
                means[total, j] = 0.0
            for index in range(first, end, 1 if is_last else 1 + (end - first) // _STEERING_ROWS):
                row, height = order[index], 0.0
                mass += weights[row]
                for j in range(n_features):
                    height += (data[row, j] - mean[j]) * means[normal, j]
                if height > level:
                    for j in range(n_features):
                        means[total, j] += weights[row] * (data[row, j] - mean[j])
                    beyond += weights[row]
                    if is_last:
                        order[index], order[middle], middle = order[middle], row, middle + 1
            if 0 < beyond < mass and not is_last:
                level = 0.0  # Halfway between the two means, which lie at S/beyond and −S/(mass − beyond).
                for j in range(n_features):
                    means[normal, j] = means[total, j]
                    level += means[total, j] * means[total, j] * (1 / beyond - 1 / (mass - beyond)) / 2
        if not 0 < beyond < mass:  # Roundoff hides the rest, so one row is set apart.
            middle = first + 1
            for j in range(n_features):
                means[new, j] = data[order[first], j]
        else:
            for j in range(n_features):
                means[new, j] = mean[j] + means[total, j] / beyond
                mean[j] -= means[total, j] / (mass - beyond)
        spans[new, 0], spans[new, 1], spans[old, 0] = first, middle, middle
        costs[new] = _measure(data, weights, order, spans[new], means[new], shares)
        costs[old] = _measure(data, weights, order, spans[old], mean, shares)
    return len(costs)


@helper
def _measure(data: Array, weights: Array, order: Labels, span: Labels, mean: Array, shares: Array) -> float:
    cost = 0.0
    for index in range(span[0], span[1]):
        row, squared = order[index], 0.0
        for j in range(len(mean)):
            squared += (data[row, j] - mean[j]) * (data[row, j] - mean[j])
        shares[row] = weights[row] * squared
        cost += shares[row]
    return cost if span[1] - span[0] > 1 else 0.0
