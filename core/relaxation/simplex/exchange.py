"""The escape seeks a cheaper partition by Lloyd's steps, and by moving centres to sets of rows with a profit.

At a partition, a row's price λ_i is its squared distance to its own centre. A new centre c earns Σ (λ_i − ‖x_i − c‖²)₊.
This search is apart from that of `fit`, because the escape needs the distance from every row to every centre anyway.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.relaxation.rounding import MAX_LLOYD_STEPS
from core.rows.arrays import Array, Labels

_SETTLED = 1e-6  # Lloyd's steps end when one gains less than this share of the cost.
_HOPELESS = 8  # They are given up once this many steps like the last would not reach the target.
_CLIMBS = 2  # A new centre goes to the mean of the rows that it wins this many times.
_PATIENCE = 3  # The search ends after this many failed moves in a row for each cluster.
_MOST_MOVES = 600
_NEXT_CHANCE = 0.5  # The least useful centre is moved with this chance; failing that the next, and so on.


@dataclass(frozen=True)
class Partition:
    """This holds each row's nearest centre. `distances` is K×n and squared."""

    centres: Array
    distances: Array
    labels: Labels
    prices: Array
    cost: float

    @cached_property
    def sizes(self) -> Array:
        return np.bincount(self.labels, minlength=len(self.centres)).astype(np.float64)

    @cached_property
    def members(self) -> Array:
        """Return the K×n indicator matrix."""
        return (self.labels == np.arange(len(self.centres))[:, None]).astype(np.float64)


class WeightedRows:
    """These are centred rows, which may have weights."""

    def __init__(self, data: Array, weights: Array | None = None) -> None:
        self.data = data
        self.weights = np.ones(len(data)) if weights is None else weights
        self._norms = np.einsum("ij,ij->i", data, data)

    def distances(self, centres: Array) -> Array:
        distances = (-2 * centres) @ self.data.T
        distances += self._norms
        distances += np.einsum("kj,kj->k", centres, centres)[:, None]
        return distances

    def assign(self, centres: Array) -> Partition:
        distances = self.distances(centres)
        prices = np.maximum(distances.min(axis=0), 0)
        return Partition(centres, distances, distances.argmin(axis=0), prices, float(prices @ self.weights))

    def means(self, members: np.ndarray, fallback: Array) -> Array:
        """Return the mean of each set of rows, or its row of `fallback` if it is empty."""
        weighted = members * self.weights
        sizes = weighted.sum(axis=1, keepdims=True)
        return np.divide(weighted @ self.data, sizes, out=fallback.copy(), where=sizes > 0)

    def lloyd(self, centres: Array, target: float = np.inf) -> Partition:
        """Take Lloyd's steps, until they gain next to nothing or a cost of `target` is out of reach."""
        partition = self.assign(centres)
        for _ in range(MAX_LLOYD_STEPS):
            previous, partition = partition, self.assign(self.means(partition.members, partition.centres))
            gain = previous.cost - partition.cost
            is_settled = gain <= _SETTLED * partition.cost or np.array_equal(previous.labels, partition.labels)
            if is_settled or partition.cost - _HOPELESS * gain > target:
                break
        return partition


def exchange_centres(
    rows: WeightedRows, partition: Partition, rng: np.random.Generator, is_late: Callable[[], bool]
) -> Partition:
    """Move one centre at a time and descend, keeping what is cheaper. Return `partition` itself if nothing is."""
    failures = 0
    for _ in range(_MOST_MOVES):
        if failures >= _PATIENCE * len(partition.centres) or partition.cost == 0 or is_late():
            break
        trial = rows.lloyd(_moved_centres(rows, partition, rng), partition.cost)
        if trial.cost < (1 - _SETTLED) * partition.cost:
            partition, failures = trial, 0
        else:
            failures += 1
    return partition


def _moved_centres(rows: WeightedRows, partition: Partition, rng: np.random.Generator) -> Array:
    """Climb towards a profitable set from a row drawn by its price, and put a centre of little use there."""
    paid = np.cumsum(partition.prices * rows.weights)
    anchor = int(np.searchsorted(paid, rng.random() * paid[-1]))
    home = partition.centres[[partition.labels[anchor]]]
    # In many dimensions a centre on a row wins only that row, so it starts part of the way there.
    centre = home + rng.random() * (rows.data[anchor] - home)
    for _ in range(_CLIMBS):
        centre = rows.means(rows.distances(centre) < partition.prices, centre)
    to_new = rows.distances(centre)[0]
    to_second = np.where(partition.members > 0, np.inf, partition.distances).min(axis=0)
    losses = np.minimum(to_second, to_new) - np.minimum(partition.prices, to_new)
    usefulness = np.bincount(partition.labels, losses * rows.weights, len(partition.centres))
    centres = partition.centres.copy()
    centres[np.argsort(usefulness)[(rng.geometric(_NEXT_CHANCE) - 1) % len(centres)]] = centre[0]
    return centres
