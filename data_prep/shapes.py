"""Circles and moons, as features of the RBF kernel."""

import numpy as np
from sklearn.datasets import make_circles, make_moons
from sklearn.kernel_approximation import Nystroem
from sklearn.metrics.pairwise import rbf_kernel

from data_prep.dataset import Dataset

MAX_EXACT_ROWS = 5000

_PAPER_GAMMA = {"circles": 3.0, "moons": 15.0}


def shapes(
    *,
    shape: str,
    n: int = 500,
    noise: float = 0.05,
    gamma: float | None = None,
    features: str = "nystroem",
    n_components: int = 40,
    seed: int = 0,
) -> Dataset:
    """`features` is "exact", a square root of the whole kernel matrix, or "nystroem". γ defaults to the paper's."""
    if shape not in _PAPER_GAMMA:
        raise ValueError(f"shape must be one of {', '.join(_PAPER_GAMMA)}, not {shape!r}.")
    if features not in ("exact", "nystroem"):
        raise ValueError(f"features must be 'exact' or 'nystroem', not {features!r}.")
    if features == "exact" and n > MAX_EXACT_ROWS:
        raise ValueError(
            f"The exact kernel matrix is dense and limited to {MAX_EXACT_ROWS} rows, not {n}. Use 'nystroem'."
        )
    gamma = _PAPER_GAMMA[shape] if gamma is None else gamma
    if shape == "circles":
        points, labels = make_circles(n, noise=noise, factor=0.3, random_state=seed)
    else:
        points, labels = make_moons(n, noise=noise, random_state=seed)
    if features == "exact":
        values, vectors = np.linalg.eigh(rbf_kernel(points, gamma=gamma))
        kept = values > n * np.finfo(float).eps * values[-1]  # The rest are rounding error.
        mapped = vectors[:, kept] * np.sqrt(values[kept])
    else:
        mapped = Nystroem(gamma=gamma, n_components=min(n_components, n), random_state=seed).fit_transform(points)
    return Dataset(name=shape, features=mapped, labels=labels, n_clusters=2, coordinates=points)
