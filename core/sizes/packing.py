"""The greedy rules of bin packing place whole rows, heaviest first, so that there is a partition within the limits."""

import math
from typing import Any

import numpy as np

from core.rows.arrays import Array, Labels, totals_by
from core.runtime.jit import kernel, read_only
from core.sizes.assignment import Assigner
from core.sizes.exchanges import levelled
from core.sizes.limits import SLACK, Limits
from core.sizes.transport import Scores, price_of_move

_AXES = 8  # Few clusters are cut more often than this, so further axes would gain little.
_PLAY = 0.01  # Of the mean total. Totals that must be more equal than this scatter light rows for little gain.


def bisected(rows: Any, weights: Array, limits: Limits, centres: Array) -> Labels:
    """Cut the rows in two along their widest axis, again and again, into clusters that share out the room evenly.

    The axes are a few in which these centres spread. Only a row on a cut can take a cluster outside its limits.
    """
    n_clusters = len(centres)
    play = limits.high - limits.low
    ends = np.cumsum(limits.low + play * (weights.sum() - limits.low.sum()) / (play.sum() or 1))[:-1]
    mixtures = np.random.default_rng(0).standard_normal((n_clusters, _AXES))
    points = rows @ np.linalg.svd((centres - centres.mean(axis=0)).T @ mixtures, full_matrices=False)[0]
    labels = np.zeros(len(weights), np.intp)
    for level in range((n_clusters - 1).bit_length()):
        groups = (labels << level) // n_clusters
        masses = totals_by(groups, weights)[groups]
        residuals = [axis - totals_by(groups, weights * axis)[groups] / masses for axis in points.T]
        widest = np.argmax([totals_by(groups, weights * residual**2) for residual in residuals], axis=0)
        order = np.lexsort((points[np.arange(len(points)), widest[groups]], groups))
        labels[order] = np.searchsorted(ends, np.cumsum(weights[order]) - weights[order] / 2)
    return labels


def placed(assigner: Assigner, centres: Array, offsets: Array, labels: Labels) -> Labels:
    """Leave each row in its cluster while that has room, and give the others to the cheapest cluster that has."""
    weights, limits, scores = assigner.weights, assigner.limits, assigner.scores(centres, offsets)
    shuffled = np.random.default_rng(0).permutation(len(weights))  # So that equal rows fill all clusters together.
    order = shuffled[np.argsort(-weights[shuffled])]
    return _place(order, read_only(weights), limits.low, limits.high, scores, 0.0, labels.copy())


def packed(weights: Array, limits: Limits) -> Labels:
    """Try rules that know nothing of where the rows lie. Return the first partition that keeps the limits, if any."""
    low, high, alike = limits.low, limits.high, np.zeros(len(limits.low))
    emptiest = (alike, 1.0), (-high, 1.0), (-low, 1.0)  # By its mass, by its room, and by what it lacks.
    first_fit = (alike, 0.0), (-high, 0.0), (high, 0.0)  # With the clusters as given, largest first, smallest first.
    best_fit = high, -1.0
    for constants, slope in (*emptiest, *first_fit, best_fit):
        labels = _by_rule(weights, limits, constants, slope)
        if limits.are_kept(labels, weights):
            return labels
    return _most_equal(weights, len(low))


def equal_limits(weights: Array, n_clusters: int) -> tuple[float, float]:
    """Return the least and the most total weight of clusters that are as equal as whole rows can well be made.

    With unequal weights that is the range of the most equal packing found, widened a little to let clusters be compact.
    """
    weights = weights[weights > 0]
    if not np.ptp(weights):
        return len(weights) // n_clusters * float(weights[0]), math.ceil(len(weights) / n_clusters) * float(weights[0])
    masses = totals_by(_most_equal(weights, n_clusters), weights, n_clusters)
    play = min(_PLAY * masses.mean(), weights.mean() / 2)
    return float(max(masses.min() - play, 0)), float(masses.max() + play)


def _most_equal(weights: Array, n_clusters: int) -> Labels:
    """Give each row to the emptiest cluster, and level the totals. They do not depend on the order of the rows."""
    order = np.argsort(-weights)
    zeros = np.zeros(n_clusters)
    labels = _by_rule(weights, Limits(zeros, zeros + np.inf), zeros, 1.0)
    labels[order] = levelled(weights[order], labels[order], n_clusters)
    return labels


def _by_rule(weights: Array, limits: Limits, constants: Array, slope: float) -> Labels:
    scores = Scores(read_only(np.empty((len(weights), 0))), np.empty((len(constants), 0)), constants)
    unplaced = np.full(len(weights), -1)
    return _place(np.argsort(-weights), read_only(weights), limits.low, limits.high, scores, slope, unplaced)


@kernel
def _place(
    order: Labels, weights: Array, low: Array, high: Array, scores: Scores, slope: float, labels: Labels
) -> Labels:
    """Give each row in turn to its own cluster, or else to the one with the least score plus `slope` times its mass.

    A row may go where it fits, if the later rows can then still meet the lower limits in weight and in number. A row
    that may go nowhere goes to the cluster with the most room.
    """
    rows, coefficients, constants = scores
    masses, lacks = np.zeros(len(low)), low * (1 - SLACK)
    roundoff = min(SLACK * len(order) * weights.sum(), weights.min() / 2)
    spare_weight = weights.sum() - lacks.sum() + roundoff
    spare_rows = len(order) - (lacks > 0).sum()
    for row in order:
        weight, best, least = weights[row], -1, np.inf
        for turn in range(-1 if labels[row] >= 0 else 0, len(low)):
            k = labels[row] if turn < 0 else turn
            fits = masses[k] + weight <= high[k] * (1 + SLACK)
            if fits and weight - lacks[k] <= spare_weight and (spare_rows > 0 or 0 < lacks[k] <= weight):
                price = price_of_move(rows, coefficients, constants, row, 0, k) + slope * masses[k]
                if price < least:
                    best, least = k, price
                if turn < 0:
                    break
        labels[row] = best = best if best >= 0 else int(np.argmax(high - masses))
        spare_weight -= max(weight - lacks[best], 0.0)
        spare_rows -= 0 if 0 < lacks[best] <= weight else 1
        masses[best] += weight
        lacks[best] = max(low[best] * (1 - SLACK) - masses[best], 0.0)
    return labels
