"""Strictly feasible starting points, for any n."""

import numpy as np

from core.arrays import Array, Labels


def random_groups(n_samples: int, rank: int, rng: np.random.Generator) -> Labels:
    """Deal the rows at random into r groups of nearly equal size."""
    return rng.permutation(n_samples) % rank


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
    return assignments / np.sqrt(assignments.sum(axis=0))


def to_assignments(factor: Array) -> Array:
    """P = U·diag(Uᵀ1), whose rows sum to one."""
    return factor * factor.sum(axis=0)


def random_factor(n_samples: int, n_clusters: int, rank: int, rng: np.random.Generator) -> Array:
    """A random U > 0 with UUᵀ1 = 1 and ‖U‖² = K."""
    return to_factor(blend_groups(random_groups(n_samples, rank, rng), n_clusters, rank))
