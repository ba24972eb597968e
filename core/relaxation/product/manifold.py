"""This is the geometry of V × Orth(r), where V = {V: 1ᵀV = 0, ‖V‖² = K − 1}. It knows nothing of the cost."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgesvd

from core.rows.arrays import Array
from core.runtime.jit import kernel


@dataclass(slots=True, eq=False)
class Pair:
    """This is a point (V, Q), a tangent vector (V̇, Q̇) or a vector of the ambient space, with a vector's arithmetic."""

    v: Array
    q: Array

    __array_ufunc__ = None  # So that a NumPy number times a pair is a pair.

    def __iter__(self) -> Iterator[Array]:
        return iter((self.v, self.q))

    def __add__(self, other: "Pair") -> "Pair":
        return Pair(self.v + other.v, self.q + other.q)

    def __sub__(self, other: "Pair") -> "Pair":
        return Pair(self.v - other.v, self.q - other.q)

    def __mul__(self, scale: float) -> "Pair":
        return Pair(scale * self.v, scale * self.q)

    __rmul__ = __mul__

    def __truediv__(self, divisor: float) -> "Pair":
        return self * (1 / divisor)

    def __neg__(self) -> "Pair":
        return Pair(-self.v, -self.q)

    def dot(self, other: "Pair") -> float:
        return float(np.vdot(self.v, other.v) + np.vdot(self.q, other.q))

    def norm(self) -> float:
        return self.dot(self) ** 0.5


@kernel
def _centre_columns(matrix: Array) -> Array:
    (n_rows, n_columns), centred = matrix.shape, np.empty(matrix.shape)
    for k in range(n_columns):
        total = 0.0
        for i in range(n_rows):
            total += matrix[i, k]
        for i in range(n_rows):
            centred[i, k] = matrix[i, k] - total / n_rows
    return centred


def extend(v: Array) -> Array:
    """Return V̂ = [1/√n, V]."""
    extended = np.empty((len(v), v.shape[1] + 1))
    extended[:, 0], extended[:, 1:] = len(v) ** -0.5, v
    return extended


def to_factor(point: Pair) -> Array:
    """Return U = V̂Q."""
    return point.v @ point.q[1:] + point.q[0] / len(point.v) ** 0.5


def from_factor(factor: Array) -> Pair:
    """Return a point with V̂Q = U, for U on the manifold: Q is any orthogonal matrix with first row Uᵀ1/√n."""
    first_row = factor.sum(axis=0)
    q = np.linalg.qr(first_row[:, None], mode="complete")[0].T
    q *= np.sign(q[0] @ first_row)
    return Pair(factor @ q[1:].T, q)


def project(point: Pair, vector: Pair) -> Pair:
    """Return the orthogonal projection on the tangent space."""
    v, q = point
    centred = _centre_columns(vector.v)
    rotation = vector.q @ q.T
    return Pair(centred - np.vdot(centred, v) / np.vdot(v, v) * v, (rotation - rotation.T) @ q / 2)


def retract(point: Pair, tangent: Pair, n_clusters: int) -> Pair:
    """Return the nearest point of the manifold to point + tangent, a second-order retraction."""
    v = _centre_columns(point.v + tangent.v)
    left, _, right, _ = dgesvd(point.q + tangent.q)
    return Pair(v * ((n_clusters - 1) / np.vdot(v, v)) ** 0.5, left @ right)


def multipliers(point: Pair, euclidean_gradient: Pair) -> tuple[float, Array]:
    """Return σ and Σ in the normal part (σV, ΣQ) of a gradient; the paper's 2ỹ₂ and 2·smat(ỹ₃)."""
    product = euclidean_gradient.q @ point.q.T
    return float(np.vdot(euclidean_gradient.v, point.v) / np.vdot(point.v, point.v)), (product + product.T) / 2


def random_tangent(point: Pair, rng: np.random.Generator) -> Pair:
    tangent = project(point, Pair(rng.standard_normal(point.v.shape), rng.standard_normal(point.q.shape)))
    return tangent / tangent.norm()
