"""The barrier problem is to minimise f(U) = −‖XᵀU‖² − μ Σ log U_ik subject to UUᵀ1 = 1 and ‖U‖² = K."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.lapack import dpstrf
from sklearn.utils.extmath import randomized_svd

from core.rows.arrays import Array, centre, check_count, check_data, check_n_clusters
from core.runtime.threads import workers

# The default μ, as a share of (mean squared norm of a row)/r. The barrier lowers ‖XᵀU‖² by about that share.
_RELATIVE_MU = 1e-5
_SAMPLE_ROWS = 5000  # The principal axes only guide the solver, so a sample will do.
_WIDE = 200  # Up to this many columns, all the principal axes cost little more than the leading ones.
_EXTRA_AXES = 10  # Beyond 3K, as the last axes of a randomised SVD are poor.
_POWER_STEPS = 4
_PASSES = 800  # A run's passes over X, counted at the speed of a large matrix product.


@dataclass(frozen=True)
class Problem:
    """This holds checked, centred data with the number of clusters K, the rank r and the barrier weight μ."""

    data: Array
    n_clusters: int
    rank: int
    mu: float

    @cached_property
    def scatter(self) -> float:
        """Return ‖X‖², the cost of one cluster."""
        return float(np.vdot(self.data, self.data))

    @cached_property
    def features(self) -> Array:
        """Return [X, 1]ᵀ."""
        return np.array([*self.data.T, np.ones(len(self.data))])

    @cached_property
    def principal_axes(self) -> tuple[Array, Array]:
        """Return the scatters along the principal axes in falling order, and the axes as columns, from a sample.

        Of wide data only the leading 3K and a few more are found, and roughly, in time linear in d.
        """
        n_samples, n_features = self.data.shape
        is_small = n_samples <= _SAMPLE_ROWS
        sample = self.data if is_small else self.data[np.random.default_rng(0).integers(n_samples, size=_SAMPLE_ROWS)]
        count = 3 * self.n_clusters + _EXTRA_AXES
        if n_features > max(_WIDE, 2 * count):
            return _rough_axes(sample, min(count, len(sample)))
        scatters, axes = np.linalg.eigh(sample.T @ sample)
        return scatters[::-1], np.ascontiguousarray(axes[:, ::-1])

    @property
    def scale(self) -> float:
        """Return ‖X‖² + μnr, the size of f's two terms. Tolerances are relative to it."""
        return self.scatter + self.mu * len(self.data) * self.rank

    @property
    def leading_variance(self) -> float:
        """Return the mean variance along the K − 1 leading principal axes, which is the order of f's curvature in P."""
        return float(self.principal_axes[0][: self.n_clusters - 1].mean()) / min(len(self.data), _SAMPLE_ROWS)

    @cached_property
    def _squared_norms(self) -> Array:
        return np.einsum("ij,ij->i", self.data, self.data)

    def distances(self, centres: Array) -> Array:
        """Return the squared distance from each centre to each row."""
        distances = (-2 * centres) @ self.data.T
        distances += self._squared_norms
        distances += np.einsum("kj,kj->k", centres, centres)[:, None]
        return distances

    def gain_scale(self, explained: float) -> float:
        """Return what a gain is compared with: the smaller of ‖XᵀU‖² and the cost ‖X‖² − ‖XᵀU‖², plus μnr."""
        return min(explained, self.scatter - explained) + self.mu * len(self.data) * self.rank

    def curvature_tolerance(self, tol: float) -> float:
        """Return how far below zero the Hessian may reach at a point that counts as second-order critical."""
        return float(np.sqrt(tol)) * self.scale / len(self.data)

    def objective(self, factor: Array) -> float:
        """Return f(U), which is infinite unless every entry of U is positive."""
        if not factor.min() > 0:
            return np.inf
        return -explained_scatter(self.data, factor) - self.mu * float(np.log(factor).sum())


def _rough_axes(sample: Array, count: int) -> tuple[Array, Array]:
    """Take a randomised SVD in single precision, and then make its axes orthonormal in double."""
    unit = float(np.linalg.norm(sample)) or 1.0
    scaled = np.divide(sample, unit, out=np.empty(sample.shape, dtype=np.float32), casting="same_kind")
    _, values, rows = randomized_svd(scaled, count, n_oversamples=0, n_iter=_POWER_STEPS, random_state=0)
    return (unit * values.astype(np.float64)) ** 2, np.linalg.qr(rows.T.astype(np.float64))[0]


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
    if mu is not None:
        check_mu(mu)
    data = centre(data)
    scatter = float(np.vdot(data, data))
    if not 1e-100 < scatter < 1e100 and data.any():
        raise ValueError("The spread of X is too extreme for floating point. Rescale it to between 1e-40 and 1e40.")
    if mu is None:
        mu = _RELATIVE_MU * (scatter / n_samples or 1.0) / rank
    return Problem(data, n_clusters, rank, float(mu))


def check_mu(mu: float) -> None:
    if not 0 < mu < np.inf:
        raise ValueError(f"mu must be positive and finite, not {mu!r}.")


def without_empty_axes(problem: Problem) -> Problem:
    """Return the same problem in at most n columns, if that saves time: f depends on X only through XXᵀ.

    XXᵀ is then smaller than X, and its pivoted Cholesky factor is X in other coordinates.
    """
    n_samples, n_features = problem.data.shape
    saved = _PASSES * problem.rank * (n_features - n_samples)
    if n_features <= _WIDE or saved < n_samples * (n_features + n_samples) or not problem.scatter:
        return problem
    with workers(keep_blas=True):
        gram = problem.data @ problem.data.T
    packed, order, count, _ = dpstrf(gram.T, lower=1, overwrite_a=1)
    rotated = np.empty((n_samples, count))
    rotated[order - 1] = np.tril(packed[:, :count])
    return replace(problem, data=centre(rotated))


def explained_scatter(data: Array, factor: Array) -> float:
    """Return ‖XᵀU‖². For a partition of centred data this is ‖X‖² less the K-means cost."""
    projection = data.T @ factor
    return float(np.vdot(projection, projection))


def principal_scatters(data: Array) -> Array:
    """Return the squared singular values of X in falling order, from the smaller of the two Gram matrices."""
    gram = data.T @ data if data.shape[1] <= data.shape[0] else data @ data.T
    return np.linalg.eigvalsh(gram)[::-1].astype(np.float64)


def squared_spectral_norm(data: Array) -> float:
    """Return ‖X‖₂²."""
    return float(principal_scatters(data)[0])
