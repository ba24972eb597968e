"""The paper's Gaussian mixture."""

from collections.abc import Sequence

import numpy as np

from data_prep.dataset import Dataset


def recovery_threshold(n: int, n_clusters: int, d: int) -> float:
    """Θ̄², the squared separation above which the SDP recovers equal clusters of unit variance exactly."""
    return float(4 * (1 + np.sqrt(1 + n_clusters * d / (n * np.log(n)))) * np.log(n))


def mixture(
    *,
    n: int,
    n_clusters: int = 4,
    d: int = 10,
    gamma: float = 1.2,
    weights: Sequence[float] | None = None,
    seed: int = 0,
) -> Dataset:
    """Unit-variance clusters on the vertices of a simplex whose squared edge length is γΘ̄².

    The cluster sizes are proportional to `weights`, equal by default.
    """
    if not 1 <= n_clusters <= min(d, n) or n < 2:
        raise ValueError(
            f"The mixture needs 1 ≤ n_clusters ≤ d and n ≥ max(n_clusters, 2), not {n_clusters=}, {d=}, {n=}."
        )
    if not 0 <= gamma < np.inf:
        raise ValueError(f"gamma must be finite and at least 0, not {gamma!r}.")
    shares = np.ones(n_clusters) if weights is None else np.asarray(weights, dtype=float)
    if shares.shape != (n_clusters,) or not (np.isfinite(shares) & (shares > 0)).all():
        raise ValueError(f"weights must be {n_clusters} positive numbers, not {weights!r}.")
    sizes = np.diff(np.rint(n * np.cumsum(shares) / shares.sum()).astype(int), prepend=0)
    if not sizes.all():
        raise ValueError(f"With n={n}, the weights {weights!r} leave a cluster empty.")
    rng = np.random.default_rng(seed)
    labels = rng.permutation(np.repeat(np.arange(n_clusters), sizes))
    features = rng.standard_normal((n, d))
    features[np.arange(n), labels] += np.sqrt(gamma * recovery_threshold(n, n_clusters, d) / 2)
    return Dataset(name="mixture", features=features, labels=labels, n_clusters=n_clusters)
