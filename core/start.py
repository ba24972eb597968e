"""Strictly feasible starting points, for any n."""

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Array, Labels
from core.problem import Problem

_SPECTRAL_ROWS = 5000
_POWER_STEPS = 3


def starting_assignments(problem: Problem, init: str | ArrayLike, rng: np.random.Generator) -> Array:
    """P for `init`: "random", "spectral", a vector of labels or a feasible factor."""
    n_samples, n_clusters, rank = len(problem.data), problem.n_clusters, problem.rank
    if isinstance(init, str):
        if init == "random":
            groups = random_groups(n_samples, rank, rng)
        elif init == "spectral":
            groups = spectral_groups(problem.data, n_clusters, rank, rng)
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
        factor = check_factor(init, n_samples, n_clusters)
        if factor.shape[1] != rank:
            raise ValueError(f"init has {factor.shape[1]} columns, but rank={rank}.")
        return to_assignments(factor)
    return blend_groups(groups, n_clusters, rank)


def random_groups(n_samples: int, rank: int, rng: np.random.Generator) -> Labels:
    """Deal the rows at random into r groups of nearly equal size."""
    return rng.permutation(n_samples) % rank


def spectral_groups(data: Array, n_clusters: int, rank: int, rng: np.random.Generator) -> Labels:
    """Split the rows by r random directions near the span of the K − 1 leading principal components.

    From a dealt start, Newton's first steps do little but find that span.
    """
    n_samples, n_features = data.shape
    sample = data if n_samples <= _SPECTRAL_ROWS else data[rng.integers(n_samples, size=_SPECTRAL_ROWS)]
    directions = rng.standard_normal((n_features, rank))
    for _ in range(_POWER_STEPS):
        scores = sample @ directions
        scores -= scores.mean(axis=1, keepdims=True)
        # Whiten the leading K − 1 score directions and drop the rest, so that no one component dominates.
        values, vectors = np.linalg.eigh(scores.T @ scores)
        leading = values > max(values[-n_clusters], 1e-12 * values[-1])
        whitening = vectors[:, leading] / np.sqrt(values[leading]) @ vectors[:, leading].T
        directions, previous = sample.T @ (scores @ whitening), directions
    groups = np.argmax(data @ (previous @ whitening), axis=1)
    return split_groups(groups, rank, rng)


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
    """Soft assignments P = tH + (1 − t)·1mᵀ/n from r non-empty groups H with sizes m.

    t = √((K − 1)/(r − 1)) is the weight at which the trace constraint holds.
    """
    n_samples = len(groups)
    weight = np.sqrt((n_clusters - 1) / (rank - 1))
    sizes = np.bincount(groups, minlength=rank)
    assignments = np.tile((1 - weight) * sizes / n_samples, (n_samples, 1))
    assignments[np.arange(n_samples), groups] += weight
    return assignments


def to_factor(assignments: Array) -> Array:
    """U = P·diag(Pᵀ1)^(−1/2)."""
    return assignments / np.sqrt(np.ones(len(assignments)) @ assignments)


def to_assignments(factor: Array) -> Array:
    """P = U·diag(Uᵀ1), whose rows sum to one."""
    return factor * (np.ones(len(factor)) @ factor)


def random_factor(n_samples: int, n_clusters: int, rank: int, rng: np.random.Generator) -> Array:
    """A random U > 0 with UUᵀ1 = 1 and ‖U‖² = K."""
    return to_factor(blend_groups(random_groups(n_samples, rank, rng), n_clusters, rank))


def check_factor(factor: ArrayLike, n_samples: int, n_clusters: int) -> Array:
    """Return a user's U if it is strictly feasible, or say which condition fails."""
    checked = np.array(factor, dtype=np.float64)
    if checked.ndim != 2 or len(checked) != n_samples or checked.shape[1] <= n_clusters:
        raise ValueError(
            f"The factor must have {n_samples} rows and more than {n_clusters} columns, not shape {checked.shape}."
        )
    if not checked.min() > 0:
        raise ValueError("Every entry of the factor must be positive. To start from a partition, pass its labels.")
    row_error = np.abs(checked @ checked.sum(axis=0) - 1).max()
    trace_error = abs(np.vdot(checked, checked) - n_clusters)
    if not max(row_error, trace_error) < 1e-8:
        raise ValueError(
            f"The factor is not feasible: UUᵀ1 = 1 fails by {row_error:.1e} and ‖U‖² = K by {trace_error:.1e}."
        )
    return checked
