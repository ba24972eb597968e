"""The barrier problem: minimise f(U) = −‖XᵀU‖² − μ Σ log U_ik subject to UUᵀ1 = 1 and ‖U‖² = K."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import Array, centre, check_count, check_data, check_n_clusters

# The default μ, as a share of (mean squared norm of a row)/r. The barrier lowers ‖XᵀU‖² by about that share.
_RELATIVE_MU = 1e-5
_SAMPLE_ROWS = 5000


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

    @cached_property
    def principal_axes(self) -> tuple[Array, Array]:
        """The scatters along the principal axes in falling order, and the axes as columns, from a sample of rows."""
        n_samples = len(self.data)
        is_small = n_samples <= _SAMPLE_ROWS
        sample = self.data if is_small else self.data[np.random.default_rng(0).integers(n_samples, size=_SAMPLE_ROWS)]
        scatters, axes = np.linalg.eigh(sample.T @ sample)
        return scatters[::-1], np.ascontiguousarray(axes[:, ::-1])

    @property
    def scale(self) -> float:
        """‖X‖² + μnr, the size of f's two terms. Tolerances are relative to it."""
        return self.scatter + self.mu * len(self.data) * self.rank

    def curvature_tolerance(self, tol: float) -> float:
        """How far below zero the Hessian may reach at a point that counts as second-order critical."""
        return float(np.sqrt(tol)) * self.scale / len(self.data)

    def objective(self, factor: Array) -> float:
        """f(U), which is infinite unless every entry of U is positive."""
        if not factor.min() > 0:
            return np.inf
        return -explained_scatter(self.data, factor) - self.mu * float(np.log(factor).sum())


def make_problem(X: ArrayLike, n_clusters: int, rank: int | None, mu: float | None) -> Problem:
    """Check and centre the input, and fill in the default rank and μ."""
    data = check_data(X)
    n_samples = len(data)
    n_clusters = check_n_clusters(n_clusters, n_samples)
    rank = n_clusters + 1 if rank is None else check_count("rank", rank)
    if rank <= n_clusters:
        raise ValueError(f"rank={rank} must exceed n_clusters={n_clusters}: only then is there a positive factor.")
    if rank > max(n_samples, n_clusters + 1):
        raise ValueError(f"rank={rank} is more than the number of rows, n_samples={n_samples}.")
    if mu is not None and not 0 < mu < np.inf:
        raise ValueError(f"mu must be positive and finite, not {mu!r}.")
    data = centre(data)
    scatter = float(np.vdot(data, data))
    if not 1e-100 < scatter < 1e100 and data.any():
        raise ValueError("The spread of X is too extreme for floating point. Rescale it to between 1e-40 and 1e40.")
    if mu is None:
        mu = _RELATIVE_MU * (scatter / n_samples or 1.0) / rank
    return Problem(data, n_clusters, rank, float(mu))


def explained_scatter(data: Array, factor: Array) -> float:
    """‖XᵀU‖². For a partition of centred data this is ‖X‖² less the K-means cost."""
    projection = data.T @ factor
    return float(np.vdot(projection, projection))


def principal_scatters(data: Array) -> Array:
    """The squared singular values of X in falling order, from the smaller of the two Gram matrices."""
    gram = data.T @ data if data.shape[1] <= data.shape[0] else data @ data.T
    return np.linalg.eigvalsh(gram)[::-1].astype(np.float64)


def squared_spectral_norm(data: Array) -> float:
    """‖X‖₂²."""
    return float(principal_scatters(data)[0])
