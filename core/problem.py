"""The barrier problem: minimise f(U) = −‖XᵀU‖² − μ Σ log U_ik subject to UUᵀ1 = 1 and ‖U‖² = K."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Array


@dataclass(frozen=True)
class Problem:
    """Checked, centred data with the number of clusters K, the rank r and the barrier weight μ."""

    data: Array
    n_clusters: int
    rank: int
    mu: float

    @cached_property
    def scatter(self) -> float:
        """‖X‖², the cost of one cluster."""
        return float(np.vdot(self.data, self.data))

    @property
    def scale(self) -> float:
        """‖X‖² + μnr, the size of f's two terms. Tolerances are relative to it."""
        return self.scatter + self.mu * len(self.data) * self.rank

    def objective(self, factor: Array) -> float:
        """f(U), which is infinite unless every entry of U is positive."""
        if not factor.min() > 0:
            return np.inf
        return -explained_scatter(self.data, factor) - self.mu * float(np.log(factor).sum())


def explained_scatter(data: Array, factor: Array) -> float:
    """‖XᵀU‖². For a partition of centred data this is ‖X‖² less the K-means cost."""
    projection = data.T @ factor
    return float(np.vdot(projection, projection))


def principal_scatters(data: Array) -> Array:
    """The squared singular values of X in falling order, from the smaller of the two Gram matrices."""
    gram = data.T @ data if data.shape[1] <= data.shape[0] else data @ data.T
    return np.linalg.eigvalsh(gram)[::-1]


def squared_spectral_norm(data: Array) -> float:
    """‖X‖₂²."""
    return float(principal_scatters(data)[0])
