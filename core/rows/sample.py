"""A sample holds the user's rows and weights, checked and in the form that the search and the bounds work on."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from core.rows.arrays import Array, Labels, canonical, check_rows, unit_of
from core.rows.conversion import with_digits_kept
from core.rows.duplicates import merge_equal_rows
from core.rows.sums import total_weights

_SMALL_SPARSE = 2**18  # Entries in the columns that are used. Up to here, sparse rows are made dense, for the bounds.
_ALWAYS_MERGED = 250_000  # Rows. Beyond that, a tenth of so many shows first whether merging would pay.


@dataclass(frozen=True)
class Sample:
    """A sample holds the rows of positive weight, with the weights divided by a power of two.

    The rows are dense or in CSR form; small sparse data is made dense. `index[i]` is the row that stands for the user's
    row i, or −1 if its weight is zero, and `index` is None if nothing has moved. `origin` has been subtracted from the
    user's rows. Of sparse rows, only the `columns` in use are kept, followed by one empty column. `loss` is what
    conversion to float64 took from the user's rows, with the user's weights.
    """

    data: Any
    weights: Array
    weight_unit: float
    index: Labels | None
    origin: Array | None
    columns: np.ndarray | None  # Whether each of the user's is kept.
    loss: tuple[Any, Array] | None

    @property
    def is_sparse(self) -> bool:
        return sparse.issparse(self.data)

    @property
    def row_length(self) -> float:
        """Return the mean number of values stored for a row."""
        return self.data.size / len(self.weights)

    def gather(self, values: np.ndarray) -> np.ndarray:
        """Turn a value for each of the user's rows into a value for each row of the sample."""
        if self.index is None:
            return values
        gathered = np.empty(len(self.weights), values.dtype)
        gathered[self.index[self.index >= 0]] = values[self.index >= 0]
        return gathered

    def spread(self, values: np.ndarray, absent: Any) -> np.ndarray:
        """Undo `gather`, giving the value `absent` to rows of weight zero."""
        return values if self.index is None else np.where(self.index >= 0, values[self.index], absent)

    def from_user(self, points: Array) -> Array:
        """Map points of the user's space, such as centres, to points at the same distances from the sample's rows."""
        return self.in_own_columns(points) if self.origin is None else points - self.origin

    def in_own_columns(self, points: Array) -> Array:
        """Undo `with_all_columns`, keeping each point's distances from the rows."""
        return points if self.columns is None else in_columns(points, self.columns)

    def with_all_columns(self, means: Array) -> Array:
        """Express means of the sample's rows in the user's columns. The origin is not added."""
        if self.columns is None:
            return means
        full = np.zeros((len(means), len(self.columns)))
        full[:, self.columns] = means[:, :-1]
        return full

    def merged(self) -> "Sample":
        """Merge equal rows into one, so that integer weights and repeated rows pose the same problem."""
        n_rows = len(self.weights)
        if self.is_sparse:
            edges, seen = self.data.indptr, dict[bytes, int]()
            keys = (self.data.indices[a:b].tobytes() + self.data.data[a:b].tobytes() for a, b in pairwise(edges))
            kinds = np.array([seen.setdefault(key, len(seen)) for key in keys])
            firsts = np.unique(kinds, return_index=True)[1]
            weights = total_weights(kinds, self.weights, len(seen))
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
        return replace(merged, index=self.spread(kinds, -1))


def make_sample(X: Any, sample_weight: ArrayLike | None, converted: Any = None) -> Sample:
    """Check the rows and weights, and make a sample of them.

    `converted` is X in floating point, if the caller has checked it already.
    """
    data = check_rows(X) if converted is None else converted
    data, origin, lost = with_digits_kept(X, canonical(data) if sparse.issparse(data) else data)
    weights, index, columns = check_weights(sample_weight, data.shape[0]), None, None
    loss = None if lost is None else (lost, weights)
    if not weights.all():
        index = np.where(weights > 0, np.cumsum(weights > 0) - 1, -1)
        data, weights = data[np.flatnonzero(weights)], weights[weights > 0]
    weight_unit = unit_of(weights)
    check_weight_range(weights)
    if sparse.issparse(data):
        data, columns = without_empty_columns(data)
        data = data.toarray() if data.shape[0] * data.shape[1] <= _SMALL_SPARSE else data
    return Sample(data, weights / weight_unit, weight_unit, index, origin, columns, loss)


def without_empty_columns(data: sparse.csr_array) -> tuple[sparse.csr_array, np.ndarray | None]:
    """Keep the columns in use and one empty column.

    Also return a mask of the given columns that were kept, or None if all were.
    """
    if len(used := np.unique(data.indices)) == data.shape[1]:
        return data, None
    columns = np.zeros(data.shape[1], bool)
    columns[used] = True
    indices = np.searchsorted(used, data.indices).astype(data.indices.dtype)
    return sparse.csr_array((data.data, indices, data.indptr), (data.shape[0], len(used) + 1)), columns


def in_columns(points: Array, columns: np.ndarray) -> Array:
    """Map points so that they keep their distances from the rows that `without_empty_columns` returned."""
    others = points[:, ~columns & points.any(axis=0)]
    return np.column_stack([points[:, columns], np.hypot.reduce(np.abs(others), axis=1, initial=0.0)])


def check_weight_range(weights: Array) -> None:
    if weights.min(where=weights > 0, initial=np.inf) < 1e-100 * unit_of(weights):
        raise ValueError("The weights that are not zero differ by a factor of over 1e100. Set the smallest to zero.")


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
