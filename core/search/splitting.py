"""Repeated halving cuts the rows into groups, in work that grows with the logarithm of their number."""

from typing import NamedTuple

import numpy as np

from core.rows.arrays import Array, Labels
from core.runtime.budget import SLICE, TERM, Budget
from core.runtime.jit import helper, kernel

_STEPS = 3  # Of Lloyd's, in each split. The descent that follows does the rest for less.
_STEERING_ROWS = 128  # All steps but the last look at about this many rows of a larger group.


class _Groups(NamedTuple):
    """Each group is a span of `order`, and has a mean and a cost. The last two rows of `means` are scratch."""

    order: Labels
    spans: Labels
    means: Array
    costs: Array
    row_costs: Array


def split_rows(data: Array, weights: Array, count: int, rng: np.random.Generator, budget: Budget) -> Labels:
    """Label `count` groups, made by halving the costliest. They are fewer if distinct rows or time run out."""
    order = np.arange(len(data))
    spans = np.zeros((count, 2), np.intp)
    groups = _Groups(order, spans, np.zeros((count + 2, data.shape[1])), np.zeros(count), np.empty(len(data)))
    spans[0, 1] = len(data)
    groups.means[0] = weights @ data / weights.sum()
    draws, made = rng.random(count), 1
    row_work = (3 * data.shape[1] + 100) * TERM  # In one split.
    while made < count and (made == 1 or not budget.is_late):
        made = _split(data, weights, groups, draws, made, SLICE / 10 / row_work)
    labels = np.empty(len(data), np.intp)
    in_order = np.argsort(spans[:, 0], kind="stable")
    labels[order] = np.repeat(in_order, np.diff(spans[in_order]).ravel())
    return labels


@kernel
def _split(data: Array, weights: Array, groups: _Groups, draws: Array, made: int, most_rows: float) -> int:
    """Split groups of about `most_rows` rows in all. Return the number of groups, or the goal if none can be split."""
    order, spans, means, costs, row_costs = groups
    n_features, normal, total = data.shape[1], len(costs), len(costs) + 1
    if made == 1:
        costs[0] = _measure(data, weights, order, spans[0], means[0], row_costs)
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
            place = index if left >= 0 and row_costs[order[index]] > 0 else place
            left -= row_costs[order[index]]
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
        costs[new] = _measure(data, weights, order, spans[new], means[new], row_costs)
        costs[old] = _measure(data, weights, order, spans[old], mean, row_costs)
    return len(costs)


@helper
def _measure(data: Array, weights: Array, order: Labels, span: Labels, mean: Array, row_costs: Array) -> float:
    cost = 0.0
    for index in range(span[0], span[1]):
        row, squared = order[index], 0.0
        for j in range(len(mean)):
            squared += (data[row, j] - mean[j]) * (data[row, j] - mean[j])
        row_costs[row] = weights[row] * squared
        cost += row_costs[row]
    return cost if span[1] - span[0] > 1 else 0.0
