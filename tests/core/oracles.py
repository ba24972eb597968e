"""Exact answers to small K-means problems, by methods that share nothing with the library."""

from fractions import Fraction
from functools import cache
from itertools import combinations, product

import numpy as np


def all_partitions(X, n_clusters, weights=None):
    """Every partition into exactly K clusters with its cost, from pairwise distances, cheapest first."""
    labels = np.array([(0, *rest) for rest in product(range(n_clusters), repeat=len(X) - 1)])
    members = (labels[:, None] == np.arange(n_clusters)[:, None]) * (1.0 if weights is None else weights)
    is_full = members.any(axis=2).all(axis=1)
    labels, members = labels[is_full], members[is_full]
    distances = np.square(X[:, None] - X).sum(axis=2)
    costs = (((members @ distances) * members).sum(axis=2) / (2 * members.sum(axis=2))).sum(axis=1)
    order = np.argsort(costs)
    return labels[order], costs[order]


def exact_profit(points, prices, weights, members):
    """λ(S) − cost(S), in rational arithmetic."""
    w = [Fraction(weights[row]) for row in members]
    profit = sum(weight * Fraction(prices[row]) for weight, row in zip(w, members, strict=True))
    for column in points.T:
        x = [Fraction(column[row]) for row in members]
        moment = sum(weight * value for weight, value in zip(w, x, strict=True))
        profit -= sum(weight * value**2 for weight, value in zip(w, x, strict=True)) - moment**2 / sum(w)
    return profit


def highest_profit_of_all_sets(points, prices, weights):
    sets = (members for size in range(1, len(points) + 1) for members in combinations(range(len(points)), size))
    return max(exact_profit(points, prices, weights, members) for members in sets)


def highest_profit_in_the_plane(points, prices, weights):
    """The best set is the discs that cover one face of the circles' arrangement, and a face has a corner or a rim."""
    radii, sets = np.sqrt(prices), []

    def covering(place):
        return np.square(points - place).sum(axis=1) < prices

    for i in range(len(points)):
        sets += [covering(points[i] + [radii[i] * side, 0]) for side in (1 - 1e-9, 1 + 1e-9)]
        for j in range(i):
            step = points[j] - points[i]
            length = np.linalg.norm(step)
            along = (prices[i] - prices[j] + length**2) / (2 * length)
            for side in (1, -1) if along**2 < prices[i] else ():
                across = side * np.sqrt(prices[i] - along**2) * np.array([-step[1], step[0]])
                for both in product((False, True), repeat=2):
                    sets.append(covering(points[i] + (along * step + across) / length))
                    sets[-1][[i, j]] = both
    sets = np.unique([members for members in sets if members.any()], axis=0)
    masses, moments = sets @ weights, sets @ (weights[:, None] * points)
    profits = sets @ (weights * (prices - np.square(points).sum(axis=1))) + np.square(moments).sum(axis=1) / masses
    return exact_profit(points, prices, weights, np.flatnonzero(sets[profits.argmax()]))


def optimum_on_a_line(values, weights, n_clusters):
    """Dynamic programming over the sorted values, in rational arithmetic."""
    rows = sorted(zip(map(Fraction, values), map(Fraction, weights), strict=True))
    sums = [np.cumsum([0, *(weight * value**power for value, weight in rows)]) for power in range(3)]

    def cost(first, end):
        mass, moment, square = (total[end] - total[first] for total in sums)
        return square - moment**2 / mass

    costs = {(first, end): cost(first, end) for end in range(len(rows) + 1) for first in range(end)}
    best = {0: Fraction(0)}
    for count in range(1, n_clusters + 1):
        ends = range(count, len(rows) + 1)
        best = {end: min(best[first] + costs[first, end] for first in best if first < end) for end in ends}
    return best[len(rows)]


def rational_costs(rows, weights, n_clusters):
    """The exact cost of every partition into exactly K clusters, by its labels in the order of their first rows."""
    rows, weights = [[Fraction(value) for value in row] for row in rows], [Fraction(weight) for weight in weights]
    pairs = {
        (i, j): weights[i] * weights[j] * sum((a - b) ** 2 for a, b in zip(rows[i], rows[j], strict=True))
        for i, j in combinations(range(len(rows)), 2)
    }

    @cache
    def cost(members):
        return sum(pairs[pair] for pair in combinations(members, 2)) / sum(weights[row] for row in members)

    return {
        labels: sum(cost(tuple(row for row, own in enumerate(labels) if own == k)) for k in range(n_clusters))
        for labels in product(range(n_clusters), repeat=len(rows))
        if list(dict.fromkeys(labels)) == list(range(n_clusters))
    }
