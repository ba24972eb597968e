"""The command's options for cluster sizes are turned into the library's arguments."""

import argparse
from dataclasses import dataclass

import numpy as np

from data_prep.readers.selection.features import Features
from riemeans.cli import advice, digits

Limit = float | tuple[float, ...] | None
"""A limit is one number for every cluster, or one for each."""

_ROUNDOFF = 1e-10  # A load that passes its limit by no more than this share keeps it.
_ROOM_ROUNDOFF = 1e-13  # Of a limit. Subtracting a load from it must not turn away a row that fits exactly.


@dataclass(frozen=True)
class Limits:
    """These are the least and the most rows, or total weight, of the clusters. The names are the library's."""

    size_min: Limit = None
    size_max: Limit = None

    def __bool__(self) -> bool:
        return self.size_min is not None or self.size_max is not None

    def ends(self, n_clusters: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the least and the most of each cluster."""
        low = np.full(n_clusters, 0 if self.size_min is None else self.size_min, np.float64)
        return low, np.full(n_clusters, np.inf if self.size_max is None else self.size_max, np.float64)

    def breaches(self, loads: np.ndarray) -> np.ndarray:
        """Return how far each load is above its limits, or as a negative number how far below."""
        low, high = self.ends(len(loads))
        excess = loads - np.clip(loads, low, high)
        return np.where(np.abs(excess) > _ROUNDOFF * loads, excess, 0)

    def room(self, loads: np.ndarray) -> "Limits":
        """Return the limits on what may be added to clusters that already have these loads."""
        low, high = self.ends(len(loads))
        lacking = np.where(self.breaches(loads) < 0, low * (1 - _ROOM_ROUNDOFF) - loads, 0)
        left = np.where(loads < high * (1 - _ROOM_ROUNDOFF), high * (1 + _ROOM_ROUNDOFF) - loads, 0)
        return Limits(tuple(lacking), tuple(left))


def wanted_limits(options: argparse.Namespace, n_clusters: int, features: Features) -> Limits:
    """Return the size limits that the options ask for."""
    for name, limit in (("--min-size", options.min_size), ("--max-size", options.max_size)):
        if isinstance(limit, tuple) and len(limit) != n_clusters:
            raise ValueError(
                f"{name} has {len(limit)} numbers. Give one, or one for each of the {n_clusters} clusters, and write "
                "them without thousands separators."
            )
    if not options.equal_sizes:
        return Limits(options.min_size, options.max_size)

    from core.internal import equal_limits

    weights = features.row_weights[features.row_weights > 0]
    low, high = equal_limits(weights, n_clusters)
    if options.labels is None or not np.ptp(weights):
        return Limits(low, high)
    # Another tool's totals of unequal weights count as equal if they are within one heaviest row of the mean.
    mean, heaviest = float(weights.sum()) / n_clusters, float(weights.max())
    return Limits(min(low, max(mean - heaviest, 0.0)), max(high, mean + heaviest))


def check_heavy_rows(limits: Limits, features: Features) -> None:
    """Refuse rows that fit no cluster, and name them as the file does."""
    if limits.size_max is None or features.weights is None:
        return
    most = float(np.max(limits.size_max))
    if not len(rows := np.flatnonzero(features.weights > most * (1 + _ROUNDOFF))):
        return
    weighs = "weighs" if len(rows) == 1 else "weigh up to"
    cause = (
        f"In {features.table.source}, {features.name_rows(rows)} {weighs} {digits.size(features.weights.max())}, "
        f"but no cluster has room for more than {digits.size(most)}, and a row is never split."
    )
    is_doubted = features.named.issuperset(rows.tolist())  # A warning then has the advice.
    raise ValueError(cause if is_doubted else cause + advice.excluding_rows(features, rows))


def check_kept(limits: Limits, loads: np.ndarray, names: list[str]) -> None:
    """Refuse another tool's clusters if they break limits that could be kept. The library refuses any other limits."""
    (low, high), breaches = limits.ends(len(loads)), limits.breaches(loads)
    if breaches.any() and low.sum() <= loads.sum() <= high.sum():
        worst = int(np.abs(breaches).argmax())
        side, end = ("above the most", high) if breaches[worst] > 0 else ("below the least", low)
        raise ValueError(
            f"The labels break the limits: cluster {names[worst]} has a size of {digits.size(loads[worst])}, "
            f"{side}, {digits.size(end[worst])}."
        )
