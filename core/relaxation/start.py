"""These starting points are strictly feasible for any n."""

import numpy as np
from numpy.typing import ArrayLike

from core.relaxation.problem import Problem
from core.rows.arrays import Array, Labels


def starting_assignments(problem: Problem, init: str | ArrayLike, rng: np.random.Generator) -> Array:
    """Return P for `init`: "random", "spectral", a vector of labels or a feasible factor."""
    n_samples, n_clusters, rank = len(problem.data), problem.n_clusters, problem.rank
    if isinstance(init, str):
        if init == "random":
            groups = random_groups(n_samples, rank, rng)
        elif init == "spectral":
            groups = spectral_groups(problem, rng)
        else:
            raise ValueError(f"init must be 'auto', 'random', 'spectral', labels or a factor, not {init!r}.")
    elif np.ndim(init) == 1:
        names, groups = np.unique(np.asarray(init), return_inverse=True)
        if len(groups) != n_samples or len(names) > rank:
            raise ValueError(
                f"init has {len(groups)} labels in {len(names)} groups; it needs {n_samples} in at most rank={rank}."
            )
        groups = split_groups(groups, rank, rng)
    else:
        return to_assignments(check_factor(init, n_samples, n_clusters, rank))
    return blend_groups(groups, n_clusters, rank)


def random_groups(n_samples: int, rank: int, rng: np.random.Generator) -> Labels:
    """Deal the rows at random into r groups of nearly equal size."""
    return rng.permutation(n_samples) % rank


def spectral_groups(problem: Problem, rng: np.random.Generator) -> Labels:
    """Split the rows by r evenly spread random directions in the K − 1 leading principal components, whitened.

    From a dealt start, Newton's first steps do little but find those components.
    """
    scatters, axes = problem.principal_axes
    count = np.count_nonzero(scatters[: problem.n_clusters - 1] > 1e-12 * scatters[0])
    directions = rng.standard_normal((count, problem.rank))
    left, _, right = np.linalg.svd(directions - directions.mean(axis=1, keepdims=True), full_matrices=False)
    scores = problem.data @ (axes[:, :count] / np.sqrt(scatters[:count]) @ left @ right)
    return split_groups(scores.argmax(axis=1), problem.rank, rng)


def split_groups(groups: Labels, rank: int, rng: np.random.Generator) -> Labels:
    """Fill each of the r groups that is empty with a random half of the largest one."""
    groups = groups.copy()
    sizes = np.bincount(groups, minlength=rank)
    for empty in np.flatnonzero(sizes == 0):
        largest = sizes.argmax()
        sizes[empty] = sizes[largest] // 2
        sizes[largest] -= sizes[empty]
        groups[rng.choice(np.flatnonzero(groups == largest), sizes[empty], replace=False)] = empty
    return groups


def blend_groups(groups: Labels, n_clusters: int, rank: int) -> Array:
    """Return soft assignments P = tH + (1 − t)·1mᵀ/n from r non-empty groups H with sizes m.

    t = √((K − 1)/(r − 1)) is the weight at which the trace constraint holds.
    """
    weight = np.sqrt((n_clusters - 1) / (rank - 1))
    sizes = np.bincount(groups, minlength=rank)
    return (weight * np.eye(rank) + (1 - weight) * sizes / len(groups)).take(groups, axis=0)


def to_factor(assignments: Array) -> Array:
    """Return U = P·diag(Pᵀ1)^(−1/2)."""
    return assignments / np.sqrt(np.ones(len(assignments)) @ assignments)


def to_assignments(factor: Array) -> Array:
    """Return P = U·diag(Uᵀ1), whose rows sum to one."""
    return factor * (np.ones(len(factor)) @ factor)


def random_factor(n_samples: int, n_clusters: int, rank: int, rng: np.random.Generator) -> Array:
    """Return a random U > 0 with UUᵀ1 = 1 and ‖U‖² = K."""
    return to_factor(blend_groups(random_groups(n_samples, rank, rng), n_clusters, rank))


def check_factor(factor: ArrayLike, n_samples: int, n_clusters: int, rank: int | None = None) -> Array:
    """Return a user's U if it is strictly feasible, or say which condition fails."""
    checked = np.array(factor, dtype=np.float64)
    if checked.ndim != 2 or len(checked) != n_samples or checked.shape[1] <= n_clusters:
        raise ValueError(
            f"The factor must have {n_samples} rows and more than {n_clusters} columns, not shape {checked.shape}."
        )
    if rank not in (None, checked.shape[1]):
        raise ValueError(f"The factor has {checked.shape[1]} columns, but rank={rank}.")
    if not checked.min() > 0:
        raise ValueError("Every entry of the factor must be positive. To start from a partition, pass its labels.")
    row_error = np.abs(checked @ checked.sum(axis=0) - 1).max()
    trace_error = abs(np.vdot(checked, checked) - n_clusters)
    if not max(row_error, trace_error) < 1e-8:
        raise ValueError(
            f"The factor is not feasible: UUᵀ1 = 1 fails by {row_error:.1e} and ‖U‖² = K by {trace_error:.1e}."
        )
    return checked
