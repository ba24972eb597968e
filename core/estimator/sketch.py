"""The relaxation, solved on a sketch of the rows, gives starting centres."""

import warnings

import numpy as np
from scipy import sparse

from core.relaxation.solver import NoPartitionWarning, solve
from core.rows.arrays import Array
from core.runtime.budget import CALL, TERM, Budget
from core.search.rows import Rows

_ROWS = 1000
_ROWS_PER_CLUSTER = 40
_ORDER = 160  # The order of the Newton system that the number of components aims at.
_FEWEST_COMPONENTS = 6
_RELATIVE_MU = 1e-4  # Small enough for the labels, which are all that is kept.
_NEWTON_SYSTEMS = 60  # About how many one relaxation factors.
_POWER_STEPS, _SPARE_COMPONENTS = 4, 8


def relaxation_work(rows: Rows, n_clusters: int, rank: int) -> float:
    n_rows = _n_rows(rows, n_clusters)
    depth = min(rows.data.shape[1], _n_components(n_clusters)) + 2
    terms = n_rows * rank**2 * (depth**2 / 8 + 20) + (rank * depth) ** 3 / 10
    return _NEWTON_SYSTEMS * (10 * CALL + TERM * terms)


def relaxed_centres(
    rows: Rows, n_clusters: int, rank: int, max_iter: int, rng: np.random.Generator, budget: Budget
) -> tuple[Array, int]:
    """Solve and round the relaxation, and return the means of its clusters and its number of iterations."""
    count = _n_rows(rows, n_clusters)
    # The relaxation has no weights, so rows are drawn, and repeated, in proportion to them.
    ends = np.cumsum(rows.weights)
    sample = rows.data[np.searchsorted(ends, (np.arange(count) + rng.random()) / count * ends[-1])]
    scores = leading_scores(sample, _n_components(n_clusters), rng)
    scores /= np.sqrt(np.vdot(scores, scores) / count) or 1.0
    with warnings.catch_warnings(action="ignore", category=NoPartitionWarning):  # Descent mends such a start.
        result = solve(
            scores, n_clusters, rank, _RELATIVE_MU / rank, random_state=rng, tol=1e-4, max_iter=max_iter,
            escape=False, callback=lambda _: budget.is_late,
        )  # fmt: skip
    return Rows(sample, np.ones(count)).means(result.labels, n_clusters), result.n_iter


def _n_rows(rows: Rows, n_clusters: int) -> int:
    most = max(_ROWS, _ROWS_PER_CLUSTER * n_clusters)
    return min(most, len(rows.weights) * (1 if np.ptp(rows.weights) == 0 else 2))


def _n_components(n_clusters: int) -> int:
    return max(_ORDER // (n_clusters + 1) - 2, _FEWEST_COMPONENTS)


def leading_scores(rows: Array | sparse.csr_array, count: int, rng: np.random.Generator) -> Array:
    """Project the centred rows on an approximation of their `count` leading principal components."""
    basis = (
        np.eye(rows.shape[1])
        if rows.shape[1] <= count
        else rng.standard_normal((rows.shape[1], count + _SPARE_COMPONENTS))
    )
    for step in range(_POWER_STEPS + 1):
        scores = rows @ basis
        scores -= scores.mean(axis=0)
        if rows.shape[1] <= count:
            return scores
        if step < _POWER_STEPS:
            basis = np.linalg.qr(rows.T @ scores)[0]
    left, values, _ = np.linalg.svd(scores, full_matrices=False)
    return left[:, :count] * values[:count]
