"""The user's rows and weights, checked and in the form that the search and the bounds work on."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from core.rows.arrays import Array, Labels, check_data, totals_by, unit_of
from core.rows.duplicates import merge_equal_rows

_LARGEST_EXACT = 2.0**53  # Beyond it, a double cannot hold every whole number.
_ALWAYS_MERGED = 250_000  # Rows. Beyond that, a tenth of so many shows first whether merging would pay.


@dataclass(frozen=True)
class Sample:
    """Rows of positive weight, dense or in CSR form, with the weights divided by a power of two.

    `index[i]` is the row that stands for the user's row i, or −1 if its weight is zero; None if nothing has moved.
    `origin` has been subtracted from the user's rows, and `roundoff` is at least the weighted norm of what is lost.
    """

    data: Any
    weights: Array
    weight_unit: float
    index: Labels | None
    origin: Array | None
    roundoff: float

    @property
    def is_sparse(self) -> bool:
        return sparse.issparse(self.data)

    @property
    def row_length(self) -> float:
        """The numbers stored for a row, on average."""
        return self.data.size / len(self.weights)

    def gather(self, values: np.ndarray) -> np.ndarray:
        """From a value for each of the user's rows to one for each row here."""
        if self.index is None:
            return values
        gathered = np.empty(len(self.weights), values.dtype)
        gathered[self.index[self.index >= 0]] = values[self.index >= 0]
        return gathered

    def spread(self, values: np.ndarray, absent: Any) -> np.ndarray:
        """The inverse of `gather`; rows of weight zero get `absent`."""
        return values if self.index is None else np.where(self.index >= 0, values[self.index], absent)

    def merged(self) -> "Sample":
        """Equal rows as one, so that whole weights and repeated rows are the same problem."""
        n_rows = len(self.weights)
        if self.is_sparse:
            edges, seen = self.data.indptr, dict[bytes, int]()
            keys = (self.data.indices[a:b].tobytes() + self.data.data[a:b].tobytes() for a, b in pairwise(edges))
            kinds = np.array([seen.setdefault(key, len(seen)) for key in keys])
            firsts, weights = np.unique(kinds, return_index=True)[1], totals_by(kinds, self.weights)
        else:
            if n_rows > _ALWAYS_MERGED:
                probe = np.random.default_rng(0).choice(n_rows, _ALWAYS_MERGED // 10, replace=False)
                if len(merge_equal_rows(self.data[probe], self.weights[probe])[0]) == len(probe):
                    return self
            firsts, weights, kinds = merge_equal_rows(self.data, self.weights)
        if len(firsts) == n_rows:
            return self
        unit = unit_of(weights)
        merged = replace(self, data=self.data[firsts], weights=weights / unit, weight_unit=self.weight_unit * unit)
        return replace(merged, index=self.spread(kinds, -1), roundoff=self.roundoff / np.sqrt(unit))


def make_sample(X: Any, sample_weight: ArrayLike | None, converted: Any = None) -> Sample:
    """`converted` is X in floating point, where the caller has checked it already."""
    data, origin = check_rows(X) if converted is None else converted, None
    if sparse.issparse(data):
        data = canonical(data)
        is_rounded = X.dtype.kind in "iu" and unit_of(data) >= _LARGEST_EXACT if sparse.issparse(X) else False
    else:
        data, origin, is_rounded = _with_whole_numbers_kept(X, data)
    weights, index = check_weights(sample_weight, data.shape[0]), None
    if not weights.all():
        index = np.where(weights > 0, np.cumsum(weights > 0) - 1, -1)
        data, weights = data[np.flatnonzero(weights)], weights[weights > 0]
    weight_unit = unit_of(weights)
    if weights.min() < 1e-100 * weight_unit:
        raise ValueError("The weights that are not zero differ by a factor of over 1e100. Set the smallest to zero.")
    weights = weights / weight_unit
    roundoff = 2.0**-52 * unit_of(data) * np.sqrt(weights.sum() * data.shape[1]) if is_rounded else 0.0
    return Sample(data, weights, weight_unit, index, origin, float(roundoff))


def check_rows(X: Any) -> Any:
    if not sparse.issparse(X):
        return check_data(X)
    if X.ndim != 2 or 0 in X.shape or X.dtype.kind == "c":
        raise ValueError(f"X must be a table of real numbers with rows and columns, not {X.dtype} of shape {X.shape}.")
    data = canonical(X)
    if not np.isfinite(data.data).all():
        raise ValueError("X contains NaN or infinity.")
    return data


def canonical(matrix: Any) -> sparse.csr_array:
    """CSR in doubles with sorted, distinct, nonzero entries. The given matrix is not changed."""
    data = sparse.csr_array(matrix, dtype=np.float64)
    if not (data.has_canonical_format and data.data.all()):
        data = data.copy()
        data.sum_duplicates()
        data.eliminate_zeros()
    return data


def check_weights(sample_weight: ArrayLike | None, n_samples: int) -> Array:
    try:
        weights = np.asarray(1.0 if sample_weight is None else sample_weight, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"sample_weight must hold numbers: {error}") from error
    if weights.shape not in ((), (n_samples,)):
        raise ValueError(
            f"sample_weight must have a value for each of the {n_samples} rows, not shape {weights.shape}."
        )
    is_valid = np.isfinite(weights) & (weights >= 0)
    if not is_valid.all():
        row = int(is_valid.argmin())
        raise ValueError(f"sample_weight must be finite and not negative, but is {weights.flat[row]} at row {row}.")
    if not weights.any():
        raise ValueError("Every sample weight is zero. At least one must be positive.")
    return np.full(n_samples, weights)


def shifted(X: Any, data: Array, origin: Array) -> tuple[Array, bool]:
    """X − origin, subtracted before anything is rounded, and whether something was rounded then."""
    moved, is_rounded = np.array(data, dtype=np.float64), False
    for column in np.flatnonzero(origin).tolist():
        exact = [value - int(origin[column]) for value in _exact_column(X, column)]
        moved[:, column] = exact
        is_rounded = is_rounded or moved[:, column].tolist() != exact
    return moved, is_rounded


def _with_whole_numbers_kept(X: Any, data: Array) -> tuple[Array, Array | None, bool]:
    """Where converting to doubles changed whole numbers, as in timestamps, measure that column from its least."""
    if getattr(X, "dtype", None) in (np.float64, np.float32) or unit_of(data) < _LARGEST_EXACT:
        return data, None, False
    large = np.flatnonzero(np.abs(data).max(axis=0) >= _LARGEST_EXACT).tolist()
    changed = [column for column in large if data[:, column].tolist() != _exact_column(X, column)]
    origin = np.zeros(data.shape[1])
    origin[changed] = np.floor(data[:, changed].min(axis=0))
    moved, is_rounded = shifted(X, data, origin)
    return moved, origin if origin.any() else None, is_rounded or not origin[changed].all()


def _exact_column(X: Any, column: int) -> list[Any]:
    """As Python's integers and fractions, which compare exactly with floats."""
    if hasattr(X, "iloc"):
        values = X.iloc[:, column].to_numpy()
    elif hasattr(X, "get_column"):  # Polars
        values = X[:, column].to_numpy()
    else:
        values = np.asarray(X, dtype=object if isinstance(X, list | tuple) else None)[:, column]
    if values.dtype.kind in "iumM":
        return values.astype(np.uint64 if values.dtype.kind == "u" else np.int64).tolist()
    return [
        int(value)
        if isinstance(value, int | np.integer)
        else Fraction(value)
        if isinstance(value, str)
        else Fraction(*value.as_integer_ratio())
        for value in values
    ]
