"""An experiment can ask for any of these extra measurements by name.

Each takes a `Solved` trial. In what it returns, a number becomes a column of trials.csv, and a dict of equally
long lists becomes rows of a table named by its key.
"""

import tracemalloc
from typing import Any

import numpy as np
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score

from experiments.released_paths import forwarding
from experiments.running.trial import Solved

__getattr__ = forwarding(__name__, "paper.measures")


def points(solved: Solved) -> dict[str, Any]:
    """Store where to draw each row, with its class and its cluster, in the table `points`, for the first seed only."""
    dataset = solved.dataset
    if not solved.is_first:
        return {}
    places = dataset.coordinates
    if places is None:
        places = PCA(2, svd_solver="full").fit_transform(dataset.features)
    table = {"x": rounded(places[:, 0]), "y": rounded(places[:, 1]), "cluster": solved.result.labels.tolist()}
    return {"points": table if dataset.labels is None else table | {"class": dataset.labels.tolist()}}


def peak_memory(solved: Solved) -> dict[str, Any]:
    """Measure the solver's peak memory beyond X. This takes a second run, since tracing allocations slows a solver."""
    tracemalloc.start()
    try:
        solved.run_again()
        return {"peak_bytes": tracemalloc.get_traced_memory()[1]}
    finally:
        tracemalloc.stop()


def adjusted_rand(solved: Solved) -> dict[str, Any]:
    """Measure the adjusted Rand index against the true classes, if there are any."""
    truth = solved.dataset.labels
    return {} if truth is None else {"adjusted_rand": float(adjusted_rand_score(truth, solved.result.labels))}


def rounded(values: np.ndarray) -> list[float]:
    """Keep five significant digits, so that a stored table stays small."""
    return [float(f"{value:.5g}") for value in values]
