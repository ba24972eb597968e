"""These measures describe the factor at which a solver ended, and give the views of the paper's data."""

from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

from core.internal import eigenvalue, hessian_at
from experiments.running.measures import points, rounded
from experiments.running.trial import Solved

FAR = 0.01
"""A relaxed cost that is more than this share above a known partition's is not near the global optimum."""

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
    columns = {f"u{k}": rounded(column) for k, column in enumerate(solved.result.factor.T)}
    return {"factors": columns}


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
    return {"points": tables["points"] | {"x_apart": rounded(places[:, 0]), "y_apart": rounded(places[:, 1])}}


def spurious(solved: Solved) -> dict[str, Any]:
    """Measure how far ‖X‖² − ‖XᵀU‖² lies above the reference partition's cost, and whether U is critical there."""
    dataset, result = solved.dataset, solved.result
    if result.factor is None or dataset.reference_cost is None:
        return {}
    scatter = np.square(dataset.features - dataset.features.mean(axis=0)).sum()
    excess = float(scatter - solved.scores["explained"]) / dataset.reference_cost - 1
    return {"relaxed_excess": excess, "spurious": int(result.converged and excess > FAR), "n_escapes": result.n_escapes}


def above_sdp(solved: Solved) -> dict[str, Any]:
    """Repeat `sdp_gap` under its earlier name, for the configs that ask for this measure."""
    return {"sdp_excess": solved.scores["sdp_gap"]} if "sdp_gap" in solved.scores else {}
