"""The rows are split into blocks, each of which is a small copy of the whole data.

A partition splits any block into at most K clusters, whose own means are no worse than the common ones. So the
optimum is at least the sum of the blocks' optima. That holds even if a row's weight is shared among several blocks,
and all that a proof needs of this file is that no row hands out more weight than it has.
"""

from typing import Any

import numpy as np

from core.rows.arrays import Array, Labels
from core.rows.partition import Partition
from core.search.nearest import squared_distances

_POWER_STEPS = 3


def distances_to_means(partition: Partition) -> Array:
    """Return each row's squared distance from its centre, in the partition's unit."""
    return squared_distances(partition.data, partition.means, partition.labels, 1 / partition.unit)


def wanted_copies(partition: Partition) -> Labels:
    """Return the number of blocks among which each row is best shared.

    It grows with the row's share of its cluster and of the cost, as a block that lacks a far group has a spare centre.
    """
    costs = partition.weights * distances_to_means(partition)
    of_cost = costs / (costs.sum() or 1.0)
    of_cluster = partition.weights / partition.masses[partition.labels] / partition.n_clusters
    return np.maximum((of_cost + of_cluster) / 2 * partition.n_samples, 1).astype(np.intp)


def split_into_blocks(partition: Partition, copies: Labels, count: int, is_ordered: bool) -> list[tuple[Labels, Array]]:
    """Return the rows and weights of each block.

    Rows are dealt out like cards, cluster by cluster, so that neighbours go to different blocks.
    """
    members = np.split(np.argsort(partition.labels, kind="stable"), np.cumsum(partition.sizes)[:-1])
    if is_ordered and count > 1:
        rng = np.random.default_rng(0)
        members = [rows[_by_halving(scaled_rows(partition, rows), max(count // 2, 2), rng)] for rows in members]
    copies = np.minimum(copies, count)
    order = np.concatenate(members)
    cards = np.repeat(order, copies[order])
    weights = partition.weights / copies
    return [(cards[first::count], weights[cards[first::count]]) for first in range(count)]


def scaled_rows(partition: Partition, rows: Labels | slice) -> Any:
    return partition.data[rows].astype(np.float64, copy=False) / partition.unit


def _by_halving(rows: Any, leaf: int, rng: np.random.Generator) -> Labels:
    """Order the rows so that each half lies on one side of the leading axis, and so on within the halves."""
    size = rows.shape[0]
    if size <= leaf:
        return np.arange(size)
    scores, columns = rng.standard_normal(size), rows.T
    for _ in range(_POWER_STEPS):
        scores -= scores.mean()
        scores = rows @ (columns @ (scores / (np.abs(scores).max() or 1.0)))
    halves = np.array_split(np.argsort(scores, kind="stable"), 2)
    return np.concatenate([half[_by_halving(rows[half], leaf, rng)] for half in halves])
