"""The user's limits on the clusters' sizes are checked against the rows that are to be shared out."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.rows.arrays import Array, Labels, unit_of
from core.rows.sums import total_weights

SLACK = 1e-13
"""A total weight may pass its limit by this share, so that three rows of weight 0.1 fit into 0.3."""


@dataclass(frozen=True)
class Limits:
    """The limits are the least and the most total weight of each cluster. Both are finite."""

    low: Array
    high: Array

    @property
    def is_uniform(self) -> bool:
        return not (np.ptp(self.low) or np.ptp(self.high))

    def in_unit(self, unit: float) -> "Limits":
        return Limits(self.low / unit, self.high / unit)

    def breaches(self, masses: Array) -> Array:
        """Return how far each total is above its limits, or as a negative number how far below."""
        return masses - np.clip(masses, self.low * (1 - SLACK), self.high * (1 + SLACK))

    def breach(self, labels: Labels, weights: Array) -> float:
        """Return the total weight by which a partition's clusters are outside their limits."""
        return float(np.abs(self.breaches(total_weights(labels, weights, len(self.low)))).sum())

    def are_kept(self, labels: Labels, weights: Array) -> bool:
        return not self.breach(labels, weights)


def check_limits(size_min: Any, size_max: Any, n_clusters: int, weights: Array, may_be_empty: bool = False) -> Limits:
    """Refuse limits that arithmetic rules out, and narrow the others to the totals that a cluster can have."""
    low = _per_cluster("size_min", size_min, 0, n_clusters)
    high = _per_cluster("size_max", size_max, np.inf, n_clusters)
    heaviest_row = int(weights.argmax())
    weights = weights[weights > 0]
    total = math.fsum(weights)
    lightest = float(weights.min())
    heaviest = float(weights.max())
    are_rows = lightest == heaviest == 1
    load = f"{len(weights):,} row{'s' * (len(weights) > 1)}" if are_rows else f"a total weight of {_plain(total)}"
    if (low > high).any():
        k = int((low > high).argmax())
        raise ValueError(f"The least size of a cluster, {_plain(low[k])}, is above the most, {_plain(high[k])}.")
    if heaviest > high.max() * (1 + SLACK) and not are_rows:
        fault = f"A row of weight {_plain(heaviest)} fits no cluster of at most {_plain(high.max())}"
        raise ValueError(f"{fault}, and is never split. Its index is {heaviest_row}.")
    if step := (lightest if lightest == heaviest else float((weights % 1 == 0).all())):  # Every total is a multiple.
        given = low, high
        low, high = np.ceil(low / step * (1 - SLACK)) * step, np.floor(high / step * (1 + SLACK)) * step
        if (low > high).any():
            ends = " and ".join(_plain(end[(low > high).argmax()]) for end in given)
            raise ValueError(f"No cluster of whole rows has a size between {ends}.")
    if high.sum() * (1 + SLACK) < total:
        raise ValueError(f"{_clusters('at most', high)} cannot hold {load}.")
    if low.sum() * (1 - SLACK) > total:
        raise ValueError(f"{_clusters('at least', low)} cannot be filled by {load}.")
    if not may_be_empty:
        low = np.maximum(low, lightest)
        if len(weights) < n_clusters or (low > high * (1 + SLACK)).any() or low.sum() * (1 - SLACK) > total:
            raise ValueError(f"With {load}, these limits leave one of the {n_clusters:,} clusters without a row.")
    return Limits(np.minimum(low, high), np.minimum(high, total))


def in_rows(weights: Array, limits: Limits) -> tuple[Array, Limits]:
    """Turn equal weights into ones and their limits into whole numbers, or else bring the heaviest to about 1."""
    if np.ptp(weights):
        return weights / unit_of(weights), limits.in_unit(unit_of(weights))
    counts = limits.in_unit(weights[0])
    return np.ones(len(weights)), Limits(np.floor(counts.low * (1 + SLACK)), np.ceil(counts.high * (1 - SLACK)))


def check_kept(limits: Limits, labels: Labels, weights: Array, names: np.ndarray) -> None:
    """Refuse a partition that breaks the limits. `names` are those of its clusters."""
    masses = total_weights(labels, weights, len(names))
    if (breaches := limits.breaches(masses)).any():
        k = int(np.abs(breaches).argmax())
        side, ends = ("above the most", limits.high) if breaches[k] > 0 else ("below the least", limits.low)
        limit = f"{side}, {_plain(ends[k])}"
        raise ValueError(f"The labels break the limits: cluster {names[k]} has a size of {_plain(masses[k])}, {limit}.")


def _per_cluster(name: str, value: Any, default: float, n_clusters: int) -> Array:
    values = np.asarray(default if value is None else value)
    if values.dtype.kind not in "iuf":
        raise ValueError(f"{name} must be a number, or a number for each cluster, not {value!r}.")
    if values.shape not in ((), (n_clusters,)):
        raise ValueError(f"{name} must be a number, or one for each of the {n_clusters} clusters, not {value!r}.")
    if not (values >= 0).all():
        raise ValueError(f"{name} must be at least 0, not {value!r}.")
    return np.full(n_clusters, values, np.float64)


def _clusters(side: str, limits: Array) -> str:
    size = f"{_plain(limits.sum())} in all" if np.ptp(limits) else _plain(limits[0])
    return f"{len(limits):,} cluster{'s' * (len(limits) > 1)} of {side} {size}"


def _plain(value: float) -> str:
    return f"{value:,.12g}"
