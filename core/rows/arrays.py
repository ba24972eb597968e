"""Array types, and the checks that every entry point applies to its input."""

from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Labels: TypeAlias = NDArray[np.intp]
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None

EPSILON = float(np.finfo(float).eps)
"""Two units of roundoff."""


def check_data(X: ArrayLike) -> Array:
    """Return X as a finite, C-ordered float64 matrix, copying only if it is not one already."""
    if hasattr(X, "tocsr"):
        raise ValueError("X is sparse. Pass X.toarray(), or reduce it first with TruncatedSVD.")
    if np.iscomplexobj(X):
        raise ValueError("X holds complex numbers. Pass the real and imaginary parts as columns.")
    try:
        data = np.asarray(X, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise ValueError(f"X must be a table of numbers: {error}") from error
    if data.size == 0:
        raise ValueError(f"X is empty: its shape is {data.shape}.")
    if data.ndim != 2:
        raise ValueError(f"X must be 2-dimensional, a row a point, but its shape is {data.shape}.")
    check_finite(data)
    return data


def check_finite(data: np.ndarray, first_row: int = 0) -> None:
    if not np.isfinite(data).all():
        row, column = np.argwhere(~np.isfinite(data))[0]
        kind = "NaN" if np.isnan(data[row, column]) else "infinity"
        raise ValueError(f"X contains {kind}, first at row {first_row + row}, column {column}.")


def check_count(name: str, value: Any, minimum: int = 1) -> int:
    """Return an integer argument, or say what is wrong with it."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise ValueError(f"{name} must be an integer of at least {minimum}, not {value!r}.")
    return int(value)


def check_n_clusters(n_clusters: Any, n_samples: int) -> int:
    count = check_count("n_clusters", n_clusters)
    if count > n_samples:
        raise ValueError(f"n_clusters={count} is more than the number of rows, n_samples={n_samples}.")
    return count


def make_generator(random_state: Seed) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        return np.random.default_rng(random_state.randint(2**31 - 1))
    return np.random.default_rng(random_state)


def totals_by(labels: Labels, values: Array, count: int = 0) -> Array:
    """The sum of the values that have each label, for at least `count` labels."""
    return np.asarray(np.bincount(labels, values, count), dtype=np.float64)


def unit_of(data: Any) -> float:
    """The power of two that brings the largest entry to between 1 and 2. Dividing by it rounds nothing."""
    return float(np.ldexp(0.5, np.frexp(max(float(data.max()), -float(data.min())))[1]))


def centre(data: Array) -> Array:
    """Return a copy with zero column means. Subtracting a row first keeps a large offset out of the sum."""
    weights = np.full(len(data), 1 / len(data))
    centred = data - data[0]
    centred -= weights @ centred
    return centred


def in_order_of_rows(labels: np.ndarray, n_clusters: int) -> Labels:
    """The clusters, in the order of their first rows."""
    firsts, start, size = np.full(n_clusters, len(labels)), 0, 1024
    while start < len(labels) and firsts.max() == len(labels):
        np.minimum.at(firsts, labels[start : start + size], np.arange(start, min(start + size, len(labels))))
        start, size = start + size, min(2 * size, 2**18)
    return firsts.argsort(kind="stable")
