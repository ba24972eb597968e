"""An experiment can ask for any of these extra measurements by name.

Each takes a `Solved` trial. In what it returns, a number becomes a column of trials.csv, and a dict of equally
long lists becomes rows of a table named by its key.
"""

import tracemalloc
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist
from sklearn.decomposition import PCA

from core.relaxation.product.curvature import eigenvalue, hessian_at
from experiments.running.trial import Solved

_PLANES_TRIED = 2000  # For four classes, the best of these is within a few degrees of the best of all.


def curvature(solved: Solved) -> dict[str, Any]:
    """Measure the smallest Hessian eigenvalue, and the smallest apart from the rotations that leave U unchanged."""
    factor, mu = solved.result.factor, solved.result.mu
    if factor is None or mu is None:
        return {}
    hessian, rank = hessian_at(solved.dataset.features, factor, mu), factor.shape[1]
    return {
        "min_eigenvalue": eigenvalue(hessian),
        "min_proper_eigenvalue": eigenvalue(hessian, (rank - 1) * (rank - 2) // 2),
    }


def factor(solved: Solved) -> dict[str, Any]:
    """Store the factor U, to five significant digits, in the table `factors`."""
    if solved.result.factor is None:
        return {}
    columns = {f"u{k}": _rounded(column) for k, column in enumerate(solved.result.factor.T)}
    return {"factors": columns}


def points(solved: Solved) -> dict[str, Any]:
    """Store where to draw each row, with its class and its cluster, in the table `points`, for the first seed only."""
    dataset = solved.dataset
    if not solved.is_first:
        return {}
    places = dataset.coordinates
    if places is None:
        places = PCA(2, svd_solver="full").fit_transform(dataset.features)
    table = {"x": _rounded(places[:, 0]), "y": _rounded(places[:, 1]), "cluster": solved.result.labels.tolist()}
    return {"points": table if dataset.labels is None else table | {"class": dataset.labels.tolist()}}


def points_apart(solved: Solved) -> dict[str, Any]:
    """Store what `points` does, and each row's place in a plane in which the two nearest class means are far apart.

    K means span K − 1 dimensions, so the first two principal components can lay distant classes on each other.
    """
    tables, features, labels = points(solved), solved.dataset.features, solved.dataset.labels
    if not tables or labels is None or min(labels.max(), features.shape[1]) < 2:
        return tables
    means = np.array([features[labels == label].mean(axis=0) for label in np.unique(labels)])
    span = np.linalg.svd(means - means.mean(axis=0), full_matrices=False)[2][: len(means) - 1].T
    planes = span @ np.linalg.qr(np.random.default_rng(0).standard_normal((_PLANES_TRIED, span.shape[1], 2)))[0]
    places = (features - features.mean(axis=0)) @ max(planes, key=lambda plane: pdist(means @ plane).min())
    return {"points": tables["points"] | {"x_apart": _rounded(places[:, 0]), "y_apart": _rounded(places[:, 1])}}


def peak_memory(solved: Solved) -> dict[str, Any]:
    """Measure the solver's peak memory beyond X. This takes a second run, since tracing allocations slows a solver."""
    tracemalloc.start()
    try:
        solved.run_again()
        return {"peak_bytes": tracemalloc.get_traced_memory()[1]}
    finally:
        tracemalloc.stop()


def _rounded(values: np.ndarray) -> list[float]:
    return [float(f"{value:.5g}") for value in values]
