"""The command's options for cluster sizes are turned into the library's arguments."""

import argparse
from dataclasses import dataclass
from typing import Any

import numpy as np

from data_prep.readers import Features
from data_prep.readers.wording import leaving_out
from riemeans.cli import digits

Limit = float | tuple[float, ...] | None
"""A limit is one number for every cluster, or one for each."""

_ROUNDOFF = 1e-10  # A load that passes its limit by no more than this share keeps it.
_ROOM_ROUNDOFF = 1e-13  # Of a limit. Subtracting a load from it must not turn away a row that fits exactly.


@dataclass(frozen=True)
class Sizes:
    """These are the least and the most rows, or total weight, of the clusters. The names are the library's."""

    size_min: Limit
    size_max: Limit

    @property
    def is_uniform(self) -> bool:
        return not isinstance(self.size_min, tuple) and not isinstance(self.size_max, tuple)

    def ends(self, n_clusters: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the least and the most of each cluster."""
        low = np.full(n_clusters, 0 if self.size_min is None else self.size_min, np.float64)
        return low, np.full(n_clusters, np.inf if self.size_max is None else self.size_max, np.float64)

    def breaches(self, loads: np.ndarray) -> np.ndarray:
        """Return how far each load is above its limits, or as a negative number how far below."""
        low, high = self.ends(len(loads))
        excess = loads - np.clip(loads, low, high)
        return np.where(np.abs(excess) > _ROUNDOFF * loads, excess, 0)

    def room(self, loads: np.ndarray) -> "Sizes":
        """Return the limits on what may be added to clusters that already have these loads."""
        low, high = self.ends(len(loads))
        lacking = np.where(self.breaches(loads) < 0, low * (1 - _ROOM_ROUNDOFF) - loads, 0)
        left = np.where(loads < high * (1 - _ROOM_ROUNDOFF), high * (1 + _ROOM_ROUNDOFF) - loads, 0)
        return Sizes(tuple(lacking), tuple(left))


def arguments(sizes: Sizes | None) -> dict[str, Any]:
    return {} if sizes is None else {"size_min": sizes.size_min, "size_max": sizes.size_max}


def are_wanted(options: argparse.Namespace) -> bool:
    return options.equal_sizes or options.min_size is not None or options.max_size is not None


def wanted_sizes(options: argparse.Namespace, n_clusters: int, features: Features) -> Sizes | None:
    """Return the size limits that the options ask for, or None if they ask for none."""
    if options.equal_sizes:
        return _equal_sizes(n_clusters, features, options.labels is not None)
    for name, limit in (("--min-size", options.min_size), ("--max-size", options.max_size)):
        if isinstance(limit, tuple) and len(limit) != n_clusters:
            raise ValueError(
                f"{name} has {len(limit)} numbers. Give one, or one for each of the {n_clusters} clusters, and write "
                "them without thousands separators."
            )
    return Sizes(options.min_size, options.max_size) if are_wanted(options) else None


def _equal_sizes(n_clusters: int, features: Features, are_given: bool) -> Sizes:
    """Another tool's totals of unequal weights count as equal if they are within one heaviest row of the mean."""
    from core.internal import equal_limits

    weights = np.ones(features.n_rows) if features.weights is None else features.weights[features.weights > 0]
    low, high = equal_limits(weights, n_clusters)
    if not (are_given and np.ptp(weights)):
        return Sizes(low, high)
    mean, heaviest = float(weights.sum()) / n_clusters, float(weights.max())
    return Sizes(min(low, max(mean - heaviest, 0.0)), max(high, mean + heaviest))


def check_heavy_rows(sizes: Sizes | None, features: Features) -> None:
    """Refuse rows that fit no cluster, and name them as the file does."""
    if sizes is None or sizes.size_max is None or features.weights is None:
        return
    most = float(np.max(sizes.size_max))
    if not len(rows := np.flatnonzero(features.weights > most * (1 + _ROUNDOFF))):
        return
    weighs = "weighs" if len(rows) == 1 else "weigh up to"
    cause = (
        f"In {features.table.source}, {features.name_rows(rows)} {weighs} {digits.size(features.weights.max())}, "
        f"but no cluster has room for more than {digits.size(most)}, and a row is never split."
    )
    is_doubted = features.named.issuperset(rows.tolist())  # A warning then has the advice.
    raise ValueError(cause if is_doubted else cause + leaving_out(features.table_rows(rows) + 1, features.n_rows))


def check_kept(sizes: Sizes, loads: np.ndarray, names: list[str]) -> None:
    """Refuse another tool's clusters if they break limits that could be kept. The library refuses any other limits."""
    (low, high), breaches = sizes.ends(len(loads)), sizes.breaches(loads)
    if breaches.any() and low.sum() <= loads.sum() <= high.sum():
        worst = int(np.abs(breaches).argmax())
        side, end = ("above the most", high) if breaches[worst] > 0 else ("below the least", low)
        raise ValueError(
            f"The labels break the limits: cluster {names[worst]} has a size of {digits.size(loads[worst])}, "
            f"{side}, {digits.size(end[worst])}."
        )
