"""A random sample can miss what matters in this synthetic data: outliers, rare values, or heavy tails."""

import numpy as np

from data_prep.dataset import Dataset

KINDS = ("far_rows", "rare_rows", "rare_group", "heavy_tails")


def awkward(*, kind: str, n: int = 100_000, d: int = 16, n_clusters: int = 8, seed: int = 0) -> Dataset:
    """Make three blobs, and spoil them in the way that `kind` names. Odd seeds sort the rows by their first column."""
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, d)) + 6 * np.eye(3, d)[rng.integers(3, size=n)]
    if kind == "far_rows":  # They lie from a thousand to a billion deviations out.
        count = min(n_clusters - 3, n)
        X[rng.choice(n, count, replace=False), 0] = rng.choice([-1, 1], count) * 10 ** rng.uniform(3, 9, count)
    elif kind == "rare_rows":  # Nearly all rows are one of two values, which lie far apart.
        X[:, 0], X[:, 1:] = 1000.0 * rng.integers(2, size=n), 0
        X[rng.choice(n, 40, replace=False), 1:] = rng.standard_normal((40, d - 1)) + 5 * np.eye(40, d - 1)
    elif kind == "rare_group":  # It lies far from its neighbours, but near the middle of two distant halves.
        X[:, 0] += 1e5 * rng.choice([-1, 1], n)
        X[rng.choice(n, 4, replace=False), -1] += 2 * np.sqrt(n) * np.array([1, 1, -1, -1])
    elif kind == "heavy_tails":
        X *= np.abs(rng.standard_t(rng.uniform(1, 3), (n, 1)))
    else:
        raise ValueError(f"data.kind must be one of {', '.join(KINDS)}, not {kind!r}.")
    return Dataset(name=kind, features=X[np.argsort(X[:, 0])] if seed % 2 else X, n_clusters=n_clusters)
