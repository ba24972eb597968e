"""Carson's method and I-AManPG work on the manifold {Y: YᵀY = I, YYᵀ1 = 1} of n×K frames."""

import numpy as np

from core.rows.arrays import Array


def dimension(n_samples: int, n_clusters: int) -> int:
    return n_samples * n_clusters - n_clusters * (n_clusters + 1) // 2 - (n_samples - n_clusters)


def containing_ones(columns: Array) -> Array:
    """Return an orthonormal basis of the span of 1 and K − 1 columns."""
    return np.linalg.qr(np.column_stack([np.ones(len(columns)), columns]))[0]


def _ones_coordinates(frame: Array) -> Array:
    """Return a = Yᵀ1/‖Yᵀ1‖."""
    sums = np.ones(len(frame)) @ frame
    return sums / np.sqrt(sums @ sums)


def project(frame: Array, vector: Array) -> Array:
    """Return Y·skew(YᵀW) + (W − YYᵀW)(I − aaᵀ)."""
    a, inner = _ones_coordinates(frame), frame.T @ vector
    complement = np.eye(len(a)) - np.outer(a, a)
    return vector @ complement + frame @ ((inner - inner.T) / 2 - inner @ complement)


def cayley_retraction(frame: Array, vector: Array) -> Array:
    """Return cay(NYᵀ − YNᵀ)·Y·cay(A), for A = YᵀV and N = V − YA, in O(nK²)."""
    tangent = project(frame, vector)
    inner = frame.T @ tangent
    normal, identity = tangent - frame @ inner, np.eye(len(inner))
    turned = frame @ np.linalg.solve(identity - inner / 2, identity + inner / 2)
    left, right = np.hstack([normal, frame]), np.hstack([frame, -normal])
    return turned + left @ np.linalg.solve(np.eye(2 * len(inner)) - right.T @ left / 2, right.T @ turned)


def polar_retraction(frame: Array, tangent: Array) -> Array:
    """Return the polar factor S of Y + V, turned so that its span holds 1."""
    left, _, right = np.linalg.svd(frame + tangent, full_matrices=False)
    polar = left @ right
    a = _ones_coordinates(polar)
    return polar + np.outer(len(frame) ** -0.5 - polar @ a, a)
