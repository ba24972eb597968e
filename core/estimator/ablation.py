"""The ablation runs the search with one of its mechanisms switched off, which `fit` does not offer."""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.bounds.options import BoundOptions
from core.estimator.clustering import cluster
from core.estimator.seeding import Seeding
from core.rows.arrays import Array, Labels, check_n_clusters
from core.rows.source import Source
from core.runtime.budget import Budget
from core.search.breathing import BreathingDescent
from core.search.datasets import open_dataset
from core.search.descents import Unconstrained
from core.search.interface import Descent, Search
from core.search.starts import default_n_starts

_MECHANISMS = ("merged_seeds", "more_starts", "second_look", "swaps", "breathing")
_GONE = ("further_samples", "regions")  # Earlier releases had these, and their names are still accepted.


def search_without(X: Array, n_clusters: int, mechanism: str | None, random_state: int) -> Labels:
    """Return the labels that the default search finds without this mechanism, or with all of them for None."""
    if mechanism in _GONE:
        gone = " and ".join(_GONE)
        warnings.warn(f"The mechanisms {gone} are gone, so without={mechanism} runs the whole search.", stacklevel=2)
    elif mechanism is not None and mechanism not in _MECHANISMS:
        raise ValueError(f"without must be null or one of {', '.join(_MECHANISMS)}, not {mechanism!r}.")
    data = open_dataset(Source(X, None), check_n_clusters(n_clusters, X.shape[0]), None)
    seeding = Seeding("k-means++" if mechanism == "merged_seeds" else "auto", default_n_starts(n_clusters))
    if mechanism == "more_starts":
        seeding = replace(seeding, n_starts=1)
    search = Search(n_clusters, _WithoutMove(mechanism), 1.0, seeding, is_guided=mechanism != "second_look")
    rng = np.random.default_rng(random_state)
    return cluster(data, search, BoundOptions(certificate="none"), rng, Budget(np.inf)).labels


@dataclass(frozen=True)
class _WithoutMove(Unconstrained):
    mechanism: str | None

    def descent(self, *arguments: Any) -> Descent:  # type: ignore[override]
        descent = super().descent(*arguments)
        move = "breathing" if isinstance(descent, BreathingDescent) else "swaps"
        if move == self.mechanism:
            descent.patience = 0
        return descent
