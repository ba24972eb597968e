"""A table gives runs of rows without copying all of them.

It may be an array of any library, a data frame, or a Dask array or frame.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from threading import Lock
from typing import Any

import numpy as np
from scipy import sparse

from core.rows.arrays import LARGEST_EXACT, check_unmasked

_ONE_READER = Lock()  # It is one for all tables, since a library such as netCDF is not safe even across files.
_SAFE_TO_SHARE = ("numpy", "pandas", "zarr", "h5py")  # Several threads may read these libraries' tables at once.


@dataclass(frozen=True)
class Table:
    """A table holds plain numbers in rows and columns.

    `row_bytes` is a row's size as it is stored. Rows may be stored in chunks that can only be read whole. Dask's are
    the delayed `dask_chunks`, which end at the rows in `chunk_ends`, and any others have `chunk_rows` each.
    """

    stored: Any
    shape: tuple[int, int]
    row_bytes: int
    chunk_rows: int = 1
    dask_chunks: Sequence[Any] = ()
    chunk_ends: Sequence[int] = ()

    @property
    def is_dask(self) -> bool:
        return hasattr(self.stored, "__dask_graph__")

    @property
    def is_private(self) -> bool:
        """Tell whether the rows are in this process's own memory, where nothing changes them between two reads."""
        return type(self.stored) is np.ndarray or (hasattr(self.stored, "iloc") and not self.is_dask)

    @property
    def header(self) -> Any:
        """Return something from which scikit-learn can read the columns' number and names, without any rows."""
        frame = self.stored._meta if self.is_dask else self.stored
        return frame.iloc[:0] if hasattr(frame, "iloc") else np.empty((0, self.shape[1]))

    def whole(self) -> Any:
        """Read all rows, into a pandas frame or a NumPy array."""
        if self.is_dask:
            return self.stored.compute()
        return self.stored if self.is_private else np.asanyarray(self.rows(slice(None)))

    def rows(self, run: slice) -> Any:
        return self.stored.iloc[run] if hasattr(self.stored, "iloc") else _read(self.stored, run)


def as_table(X: Any) -> Table | None:
    """Return X as a table, or None if it is sparse, empty, or has values that need more than a cast to float64."""
    check_unmasked(X)
    X = X.data if isinstance(X, np.ma.MaskedArray) or (hasattr(X, "dims") and hasattr(X, "data")) else X  # xarray
    if sparse.issparse(X) or isinstance(X, np.matrix) or getattr(X, "ndim", len(getattr(X, "shape", ()))) != 2:
        return None
    is_frame, is_dask = hasattr(X, "iloc"), hasattr(X, "__dask_graph__")
    dtypes = _plain_types(X.dtypes if is_frame else [getattr(X, "dtype", None)])
    if dtypes is None:
        return None
    if is_dask and not is_frame and not isinstance(X._meta, np.ndarray):
        raise ValueError(f"The chunks of a Dask array must be NumPy arrays, not {type(X._meta).__name__}.")
    dask_chunks, ends = _dask_chunks(X, is_frame) if is_dask else ([], [])
    shape = int(ends[-1] if ends else X.shape[0]), len(dtypes) if is_frame else int(X.shape[1])
    if 0 in shape:
        return None
    row_bytes = sum(each.itemsize for each in dtypes) * (1 if is_frame else shape[1])
    chunks = None if is_frame or is_dask else getattr(X, "chunks", None)
    table = Table(X, shape, row_bytes, chunks[0] if chunks else 1, dask_chunks, ends)
    return None if table.is_private and _has_too_many_digits(X) else table  # Held whole, it keeps its digits.


def fetched(X: Any) -> Any:
    """Compute a Dask array or frame that is no table, so that it can be checked like any other input."""
    return X.compute() if hasattr(X, "__dask_graph__") else X


def as_floats(rows: Any, first_row: int, checks: bool) -> np.ndarray:
    """Convert a run of a table's rows to a C-ordered array of floats, in which a missing value is NaN.

    The type that was returned decides between float32 and float64, and not the type that the table declares. A packed
    netCDF variable, for one, declares small integers and returns the doubles that they stand for.
    """
    check_unmasked(rows, first_row)
    is_frame = hasattr(rows, "iloc")
    rows = rows if is_frame else np.asarray(rows)
    dtypes = _plain_types(rows.dtypes if is_frame else [rows.dtype])
    if dtypes is None:
        raise ValueError(f"From row {first_row}, X returns values that float64 may not hold. Convert them first.")
    if checks and _has_too_many_digits(rows):
        raise ValueError("X holds whole numbers beyond 2⁵³, which would be rounded. Subtract an offset from them.")
    dtype = np.result_type(np.float32, *{each.newbyteorder("=") for each in dtypes})
    if is_frame:
        rows = rows.to_numpy(dtype, na_value=np.nan) if _is_nullable(rows) else rows.to_numpy(dtype)
    return np.ascontiguousarray(rows, dtype)


def _plain_types(given: Any) -> list[np.dtype] | None:
    """Return these types as NumPy's, or None if one of them needs more than a cast to float64."""
    dtypes: list[Any] = [getattr(dtype, "numpy_dtype", dtype) for dtype in given]
    are_plain = all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" and dtype.itemsize <= 8 for dtype in dtypes)
    return dtypes if are_plain else None


def _read(stored: Any, run: slice) -> Any:
    if type(stored).__module__.partition(".")[0] in _SAFE_TO_SHARE:
        return stored[run]
    with _ONE_READER:
        return stored[run]


def _dask_chunks(X: Any, is_frame: bool) -> tuple[list[Any], list[int]]:
    """List the delayed chunks, each with all its columns, and the rows at which they end.

    A frame's lengths come from this very list, since Dask may fuse the partitions differently in another graph.
    """
    import dask

    if is_frame:
        chunks = list(X.to_delayed())
        lengths = dask.compute(*map(dask.delayed(len), chunks))
    else:
        X = X.copy().compute_chunk_sizes() if np.isnan(X.shape[0]) else X
        chunks, lengths = list(X.rechunk({1: -1}).to_delayed().ravel()), X.chunks[0]
    return chunks, np.cumsum(lengths).tolist()


def _is_nullable(frame: Any) -> bool:
    return not all(isinstance(dtype, np.dtype) for dtype in frame.dtypes)


def _has_too_many_digits(rows: Any) -> bool:
    def is_wide(dtype: Any) -> bool:
        return dtype.kind in "iu" and dtype.itemsize == 8

    if hasattr(rows, "iloc"):
        columns = [rows.iloc[:, j].dropna() for j, dtype in enumerate(rows.dtypes) if is_wide(dtype)]
    else:
        columns = [rows] if is_wide(rows.dtype) else []
    return any(len(whole) and max(int(whole.max()), -int(whole.min())) > LARGEST_EXACT for whole in columns)
