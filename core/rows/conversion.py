"""These functions measure the digits that timestamps, decimals and long doubles lose on conversion to doubles."""

from fractions import Fraction
from typing import Any

import numpy as np
from scipy import sparse

from core.rows.arrays import LARGEST_EXACT, Array, unit_of


def with_digits_kept(X: Any, data: Any) -> tuple[Any, Array | None, Any]:
    """From X and its conversion, return the rows to work on, their origin, and the digits that they lack.

    A column that was rounded is measured from its least value, if that keeps more digits. What is still lost
    is X − origin − rows, without the columns in which it is zero. None stands for no origin, or for no loss.
    """
    if sparse.issparse(X):
        return data, None, _lost_from_sparse(X)
    origin, losses, moved = np.zeros(data.shape[1]), [], data
    for column, values in _doubtful_columns(X, data):
        doubles = data[:, [column]].toarray()[:, 0] if sparse.issparse(data) else data[:, column]
        exact = _as_fractions(values)
        if exact == doubles.tolist():
            continue
        if not sparse.issparse(data) and abs(doubles.min()) > np.ptp(doubles):
            origin[column] = doubles.min()
            moved = np.array(data, np.float64) if moved is data else moved
            exact = [value - Fraction(origin[column]) for value in exact]
            moved[:, column] = doubles = np.array(exact, np.float64)
        losses.append(_differences(exact, doubles))
    return moved, origin if origin.any() else None, np.column_stack(losses) if np.any(losses) else None


def shifted(X: Any, data: Array, origin: Array) -> Array:
    """Return X − origin, subtracted before anything is rounded."""
    moved = data - origin
    for column, values in _doubtful_columns(X, data):
        if origin[column]:
            moved[:, column] = [value - Fraction(origin[column]) for value in _as_fractions(values)]
    return moved


def _doubtful_columns(X: Any, data: Any) -> list[tuple[int, np.ndarray]]:
    """List the columns whose type and size leave it open whether doubles hold them, as they were given."""
    if isinstance(X, np.ndarray) and X.dtype.kind in "fb" and X.dtype.itemsize <= 8:
        return []
    is_large = np.zeros(data.shape[1], bool)
    if unit_of(data) >= LARGEST_EXACT:
        is_large[(abs(data) >= LARGEST_EXACT).nonzero()[1]] = True
    if hasattr(X, "iloc"):  # pandas. The type of a sparse or nullable column has the kind of its values.
        chosen = [j for j, dtype in enumerate(X.dtypes) if is_large[j] or not _is_narrow(dtype)]
        columns = [np.array(X.iloc[:, j].tolist(), object) for j in chosen]
    elif hasattr(X, "get_column"):  # Polars
        chosen = [j for j, dtype in enumerate(X.dtypes) if is_large[j] or not (dtype.is_float() or dtype.is_integer())]
        columns = [X[:, j].to_numpy() for j in chosen]
    else:
        table = np.asarray(X, dtype=object if isinstance(X, list | tuple) and is_large.any() else None)
        chosen = [j for j in range(data.shape[1]) if is_large[j] or not _is_narrow(table.dtype)]
        columns = [table[:, j] for j in chosen]
    pairs = zip(chosen, columns, strict=True)
    return [(j, values) for j, values in pairs if not all(isinstance(value, float) for value in values)]


def _is_narrow(dtype: Any) -> bool:
    """Tell whether doubles hold every value of this type that is below 2⁵³."""
    return dtype.kind in "biufmM" and getattr(getattr(dtype, "subtype", dtype), "itemsize", 8) <= 8


def _lost_from_sparse(X: Any) -> sparse.csr_array | None:
    if X.dtype.kind in "fb" and X.dtype.itemsize <= 8:
        return None
    given = sparse.csr_array(X, copy=True)
    given.sum_duplicates()
    doubles = given.data.astype(np.float64)
    lost = np.zeros(given.nnz)
    places = np.flatnonzero((given.data != doubles) | (np.abs(doubles) >= LARGEST_EXACT))
    lost[places] = _differences(_as_fractions(given.data[places]), doubles[places])
    return sparse.csr_array((lost, given.indices, given.indptr), given.shape) if lost.any() else None


def _differences(exact: list[Any], doubles: Array) -> Array:
    return np.array([value - Fraction(double) for value, double in zip(exact, doubles.tolist(), strict=True)], float)


def _as_fractions(values: np.ndarray) -> list[Any]:
    """Return the values as Python's integers and fractions, which compare exactly with floats."""
    if values.dtype.kind in "iumM":
        return values.astype(np.uint64 if values.dtype.kind == "u" else np.int64).tolist()
    return [_as_fraction(value) for value in values]


def _as_fraction(value: Any) -> int | Fraction:
    if isinstance(value, int | np.integer | np.bool_):
        return int(value)
    if isinstance(value, str | bytes):
        return Fraction(value if isinstance(value, str) else value.decode())
    if hasattr(value, "asm8"):  # A time of pandas, counted in its column's unit.
        return int(value.asm8.astype(np.int64))
    return Fraction(*value.as_integer_ratio()) if hasattr(value, "as_integer_ratio") else Fraction(float(value))
