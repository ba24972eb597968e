"""The tightest bound of this kind: a dense B from ADMM on the Peng–Wei semidefinite program."""

import numpy as np
from scipy.linalg import eigh

from core.bounds.low_rank.residuals import Residuals
from core.bounds.low_rank.spectrum import bound_from, double_centre
from core.rows.arrays import EPSILON, Array
from core.runtime.budget import EIGEN_FLOP, Budget

MAX_ROWS = 4000
MAX_ITER = 400

_CHECK_EVERY = 20
_OVER_RELAXATION = 1.6


def dense_bound(partition: Residuals, max_iter: int, tolerance: float, budget: Budget) -> float:
    """Maximise ⟨G, Z⟩ over Z = N, with Z spectrally feasible and N ≥ 0. N's multiplier is B.

    Every B that ADMM holds is nonnegative and is evaluated afresh, so the bound is valid at any iteration.
    """
    rows, roots = partition.centred_rows(), partition.all_roots
    gram = rows @ rows.T
    labels = np.repeat(np.arange(partition.n_clusters), partition.sizes)
    apart = labels[:, None] != labels
    state = (
        ~apart * np.outer(roots, roots) / partition.masses[labels]
    )  # N − B/ρ, whose positive and negative parts are N and B/ρ.
    penalty, best, last_gap, depth = partition.scatter, -np.inf, np.inf, 2 * partition.n_clusters
    for iteration in range(1, max_iter + 1):
        budget.announce(f"SDP iteration {iteration} of at most {max_iter}")
        budget.spend(EIGEN_FLOP * len(gram) ** 3)
        previous = np.maximum(state, 0)
        membership, depth = _project(np.abs(state) + gram / penalty, roots, partition.n_clusters, depth)
        state += _OVER_RELAXATION * (membership - previous)
        if iteration % _CHECK_EVERY and iteration < max_iter and not budget.is_late:
            continue
        clipped = np.maximum(state, 0)
        dual = penalty * (clipped - state)
        dual = (dual + dual.T) / 2
        # An optimal partition has a B with zero diagonal blocks, and setting them to zero gets there sooner.
        best = max(best, _evaluate(partition, gram, dual), _evaluate(partition, gram, dual * apart))
        gap = partition.cost - best
        primal_residual = np.linalg.norm(membership - clipped) / np.linalg.norm(membership)
        dual_residual = penalty * np.linalg.norm(clipped - previous) / partition.cost
        settled = max(primal_residual, dual_residual) < 1e-4 and gap > 0.995 * last_gap
        if gap <= tolerance * partition.cost or settled or budget.is_late:
            break
        last_gap = gap
        penalty *= np.clip(np.sqrt(primal_residual / (dual_residual + EPSILON)), 0.5, 2)
        state = clipped - dual / penalty
    return best


def _evaluate(partition: Residuals, gram: Array, dual: Array) -> float:
    matrix, roots = gram + dual, partition.all_roots
    allowance = 8 * EPSILON * (len(gram) + partition.n_features) * (partition.scatter + np.linalg.norm(dual))
    values = eigh(double_centre(matrix, roots), eigvals_only=True, overwrite_a=True)
    return bound_from(partition, float(roots @ dual @ roots) / partition.total_mass, values + allowance)


def _project(matrix: Array, roots: Array, n_clusters: int, depth: int) -> tuple[Array, int]:
    """The nearest 11ᵀ/n + Y with Y1 = 0, Y ⪰ 0 and tr Y = K − 1, and how many eigenvalues to compute next time."""
    size, uniform = len(matrix), np.outer(roots, roots / (roots @ roots))
    double_centre(matrix, roots)
    matrix -= (np.linalg.norm(matrix) + n_clusters) * uniform  # Sends the eigenvalue of 1 below all the others.
    while True:
        depth = min(depth, size - 1)
        values, vectors = eigh(matrix, subset_by_index=(size - depth, size - 1))
        threshold = ((np.cumsum(values[::-1]) - (n_clusters - 1)) / np.arange(1, depth + 1)).max()
        if threshold >= values[0] or depth == size - 1:
            break
        depth *= 2
    kept = values > threshold
    root = vectors[:, kept] * np.sqrt(values[kept] - threshold)
    return root @ root.T + uniform, int(kept.sum()) + 8
