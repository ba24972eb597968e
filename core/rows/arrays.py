"""Every entry point uses these array types, and applies these checks to its input."""

from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Array: TypeAlias = NDArray[np.float64]
Labels: TypeAlias = NDArray[np.intp]
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None

EPSILON = float(np.finfo(float).eps)
"""The machine epsilon of float64 equals two units of roundoff."""

LARGEST_EXACT = 2.0**53
"""Beyond this, a double cannot hold every whole number."""

_BLOCK_ENTRIES = 2**18  # Temporary arrays of this size stay in cache.


def check_data(X: ArrayLike) -> Array:
    """Return X as a finite, C-ordered float64 matrix, copying only if it is not one already."""
    if hasattr(X, "tocsr"):
        raise ValueError("X is sparse. Pass X.toarray(), or reduce it first with TruncatedSVD.")
    check_unmasked(X)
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


def check_rows(X: Any) -> Any:
    """Return X as `check_data` does, or as a canonical CSR matrix if it is sparse."""
    if not sparse.issparse(X):
        return check_data(X)
    if X.ndim != 2 or 0 in X.shape or X.dtype.kind == "c":
        raise ValueError(f"X must be a table of real numbers with rows and columns, not {X.dtype} of shape {X.shape}.")
    data = canonical(X)
    if not np.isfinite(data.data).all():
        raise ValueError("X contains NaN or infinity.")
    return data


def canonical(matrix: Any) -> sparse.csr_array:
    """Return a CSR matrix of float64 with sorted, distinct, nonzero entries. The given matrix is not changed."""
    data = sparse.csr_array(matrix)
    if not (data.has_canonical_format and data.data.all()):
        data = data.copy()
        data.sum_duplicates()
        data.eliminate_zeros()
    return data.astype(np.float64, copy=False)


def check_unmasked(X: Any, first_row: int = 0) -> None:
    """Refuse a masked array that hides a value, since converting it would bring the hidden value back."""
    if isinstance(X, np.ma.MaskedArray) and np.ma.is_masked(X):
        row = first_row + np.argwhere(np.atleast_1d(X.mask))[0, 0]
        raise ValueError(f"X has masked values, first at row {row}. Drop those rows, or fill the values in.")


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


def row_blocks(n_rows: int, width: int) -> list[slice]:
    """Cut the rows into runs for which a temporary array with `width` columns is small."""
    step = max(_BLOCK_ENTRIES // width, 1)
    return [slice(first, first + step) for first in range(0, n_rows, step)]


def totals_by(labels: Labels, values: Array, count: int = 0) -> Array:
    """Sum the values that have each label, for at least `count` labels."""
    return np.asarray(np.bincount(labels, values, count), dtype=np.float64)


def fill_empty_clusters(labels: Labels, n_clusters: int, costs: Array) -> list[int]:
    """Relabel, for each empty cluster, the costliest row that is not alone in its own. Return the rows that moved."""
    sizes, moved = np.bincount(labels, minlength=n_clusters), []
    if sizes.all():
        return []
    spare = (row for row in np.argsort(-costs, kind="stable") if sizes[labels[row]] > 1)
    for empty, row in zip(np.flatnonzero(sizes == 0), spare, strict=False):
        sizes[labels[row]] -= 1
        labels[row] = empty
        moved.append(row)
    return moved


def unit_of(data: Any) -> float:
    """Return the power of two that brings the largest entry to between 1 and 2. Dividing by it rounds nothing."""
    return float(np.ldexp(0.5, np.frexp(max(float(data.max()), -float(data.min())))[1]))


def centre(data: Array) -> Array:
    """Return a copy with zero column means. Subtracting a row first keeps a large offset out of the sum."""
    weights = np.full(len(data), 1 / len(data))
    centred = data - data[0]
    centred -= weights @ centred
    return centred


def in_order_of_rows(labels: np.ndarray, n_clusters: int) -> Labels:
    """List the clusters in the order of their first rows."""
    firsts, start, size = np.full(n_clusters, len(labels)), 0, 1024
    while start < len(labels) and firsts.max() == len(labels):
        np.minimum.at(firsts, labels[start : start + size], np.arange(start, min(start + size, len(labels))))
        start = start + size
        size = min(2 * size, 2**18)
    return firsts.argsort(kind="stable")
