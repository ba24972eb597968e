"""The command's options for cluster sizes are turned into the library's arguments."""

import argparse
import math
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Sizes:
    """These are the least and the most rows, or total weight, of every cluster. The names are the library's."""

    size_min: float | None
    size_max: float | None


def arguments(sizes: Sizes | None) -> dict[str, Any]:
    return {} if sizes is None else {"size_min": sizes.size_min, "size_max": sizes.size_max}


def wanted_sizes(options: argparse.Namespace, n_clusters: int, n_rows: int, weights: np.ndarray | None) -> Sizes | None:
    """Return the size limits that the options ask for, or None if they ask for none.

    Unequal weights seldom add up to equal totals, so `--equal-sizes` then allows one heaviest row either way.
    """
    if not options.equal_sizes:
        return None if options.min_size is options.max_size is None else Sizes(options.min_size, options.max_size)
    counted = np.ones(n_rows) if weights is None else weights[weights > 0]
    heaviest, mean = float(counted.max()), math.fsum(counted) / n_clusters
    if counted.min() < heaviest:
        return Sizes(max(mean - heaviest, 0.0), mean + heaviest)
    return Sizes(len(counted) // n_clusters * heaviest, -(-len(counted) // n_clusters) * heaviest)
