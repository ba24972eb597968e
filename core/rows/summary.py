"""A partition's cost and centres are accumulated a piece at a time. Every proof on such rows rests on this file.

Two parts of a cluster, of weights a and b, cost what each does alone and ab/(a + b) times the squared distance
between their means. No term is negative, so nothing cancels. The joint mean is a step from the heavier part's, and
errs by a few units of roundoff in that step, whose own cost has just been added. Parts are joined in pairs, so the
errors grow with the logarithm of their number.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from core.rows.arrays import Array, Labels
from core.rows.partition import partition_of
from core.rows.source import Piece
from core.rows.sums import moments

_SAFE = 1e-100  # Between this and its inverse, no weighted square that matters can vanish or overflow.


@dataclass(frozen=True)
class Summary:
    """A summary describes a partition in the user's units.

    A mean is its anchor plus its offset, and an empty cluster has no mass.
    """

    masses: Array
    anchors: Array
    offsets: Array
    cost: float
    is_exact: bool  # Whether the rows of each cluster are all equal.

    @property
    def means(self) -> Array:
        return self.anchors + self.offsets

    def centres_from(self, cluster: int) -> Array:
        """Return every centre minus the centre of this cluster."""
        return (self.anchors - self.anchors[cluster]) + (self.offsets - self.offsets[cluster])


def summarise(data: np.ndarray, labels: Labels, weights: Array, n_clusters: int) -> Summary:
    masses = np.zeros(n_clusters)
    anchors, offsets = np.zeros((2, n_clusters, data.shape[1]))
    if not weights.any():
        return Summary(masses, anchors, offsets, 0.0, True)
    partition, clusters, weight_unit = partition_of(data, labels, weights)
    masses[clusters] = partition.masses * weight_unit
    anchors[clusters], offsets[clusters] = partition.anchors, partition.offsets * partition.unit
    return Summary(masses, anchors, offsets, partition.plain_cost(weight_unit), bool(partition.is_exact))


def summarise_piece(n_clusters: int, piece: Piece) -> Summary:
    assert piece.labels is not None
    return summarise(piece.data, piece.labels, piece.weights, n_clusters)


def summarise_about(centres: Array, data: np.ndarray, labels: Labels, weights: Array) -> Summary:
    """Summarise in one pass instead of two, if the means are so near these centres that at most one bit cancels."""
    with np.errstate(all="ignore"):
        masses, first, second, _ = moments(data, labels, weights, centres)
        offsets = first / np.where(masses, masses, 1)[:, None]
        squares = second.sum(axis=1)
        shifts = (first * offsets).sum(axis=1)
    is_in_range = _SAFE < squares.sum() < 1 / _SAFE and _SAFE < weights.min() <= weights.max() < 1 / _SAFE
    if not (is_in_range and 2 * shifts.sum() <= squares.sum()):
        return summarise(data, labels, weights, len(centres))
    # A cluster whose rows lie far from its centre keeps its mean only to the roundoff of that distance, which is
    # small beside the root of this cost, since that holds half of all the squares.
    return Summary(masses, centres, offsets, float((squares - shifts).sum()), False)


def total(parts: Iterable[Summary]) -> Summary:
    waiting: list[Summary] = []
    for count, part in enumerate(parts):
        while count & 1:
            part = _joined(waiting.pop(), part)
            count = count >> 1
        waiting.append(part)
    return reduce(_joined, reversed(waiting))


def _joined(left: Summary, right: Summary) -> Summary:
    masses = left.masses + right.masses
    lighter = np.minimum(left.masses, right.masses)[:, None]
    is_left = (left.masses >= right.masses)[:, None]
    shares = lighter / np.where(masses, masses, 1)[:, None]
    anchors, offsets = np.where(is_left, left.anchors, right.anchors), np.where(is_left, left.offsets, right.offsets)
    with np.errstate(over="ignore", invalid="ignore"):  # An overflow leaves a cost that is not finite.
        steps = (right.anchors - left.anchors) + (right.offsets - left.offsets)
        steps = np.where(lighter > 0, np.where(is_left, steps, -steps), 0)
        between = float(np.square(np.sqrt(lighter * (1 - shares)) * steps).sum())
        offsets += shares * steps
        moved = anchors + offsets
        taken = moved - anchors  # Knuth's two-sum, which keeps the anchor at the mean and loses nothing.
        offsets = (anchors - (moved - taken)) + (offsets - taken)
    is_exact = left.is_exact and right.is_exact and not steps.any()
    return Summary(masses, moved, offsets, left.cost + right.cost + between, is_exact)
