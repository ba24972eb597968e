"""NPY and Parquet files that are too large to read whole, a batch of rows at a time."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from data_prep.readers.arrays import npy_header
from data_prep.readers.parquet import arrow_table, unpacked_size
from data_prep.readers.table import ReadOptions, Table, check_excluded, unused_options

_BUFFER_BYTES = 1 << 16  # For each column of a Parquet file. Without one, a whole group of rows is read at once.


@dataclass(frozen=True)
class StoredRows:
    """A matrix in a file. It is read and not mapped, so that a limit on the address space does not count it."""

    path: Path
    offset: int
    shape: tuple[int, int]
    dtype: np.dtype
    is_by_columns: bool = False
    chunks = (1,)  # As an array in chunks is told, and any run of rows is as cheap to read as another.

    def __getitem__(self, rows: slice) -> np.ndarray:
        (first, end, _), (n_rows, width), size = rows.indices(self.shape[0]), self.shape, self.dtype.itemsize
        with self.path.open("rb") as file:

            def read(start: int, count: int) -> np.ndarray:
                file.seek(self.offset + start * size)
                return np.fromfile(file, self.dtype, count)

            if self.is_by_columns:
                return np.array([read(j * n_rows + first, end - first) for j in range(width)]).T
            return read(first * width, (end - first) * width).reshape(-1, width)

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        return np.asarray(self[:], dtype)


@dataclass(frozen=True)
class Batches:
    source: str
    kind: str
    n_rows: int
    n_bytes: int  # In doubles.
    read: Callable[[int], Iterator[Table]]  # Given the rows of a batch.
    matrix: StoredRows | None = None  # If the file is one.

    def tables(self, options: ReadOptions, n_bytes: int) -> Iterator[Table]:
        check_excluded(options, self.source, self.n_rows)
        first, names = 0, None
        for table in self.read(max(n_bytes * self.n_rows // self.n_bytes, 1)):
            if table.names != (names := names or table.names):
                raise ValueError(f"{self.source}: from row {first + 1} on, a column of lists has another length.")
            table.missing, table.exclude_rows, table.notes = (
                options.missing,
                options.exclude_rows,
                unused_options(options, self.kind),
            )
            table.row_numbers, first = np.arange(first + 1, first + 1 + table.n_rows), first + table.n_rows
            yield table


def open_batches(path: Path) -> Batches | None:
    """None for any other file, and for a damaged one, which reading it whole then explains."""
    with suppress(OSError, ValueError, ImportError):
        if path.is_file():
            with path.open("rb") as file:
                start = file.read(6)
            return _of_npy(path) if start == b"\x93NUMPY" else _of_parquet(path) if start[:4] == b"PAR1" else None
    return None


def _of_npy(path: Path) -> Batches | None:
    with path.open("rb") as file:
        (shape, is_by_columns, dtype), offset = npy_header(file), file.tell()
    is_whole = path.stat().st_size >= offset + math.prod(shape) * dtype.itemsize
    if len(shape) not in (1, 2) or dtype.kind not in "biuf" or 0 in shape or not is_whole:
        return None
    matrix = StoredRows(path, offset, (shape[0], math.prod(shape[1:])), dtype, is_by_columns)

    def read(count: int) -> Iterator[Table]:
        names = [f"column {place + 1}" for place in range(matrix.shape[1])]
        for first in range(0, shape[0], count):
            yield Table(path.name, names, list(matrix[first : first + count].T))

    return Batches(path.name, "NPY", shape[0], 8 * math.prod(shape), read, matrix)


def _of_parquet(path: Path) -> Batches:
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Its own reserves more than a tight ulimit allows.
    import pyarrow
    from pyarrow import parquet

    def read(count: int) -> Iterator[Table]:
        try:
            with parquet.ParquetFile(path, buffer_size=_BUFFER_BYTES, pre_buffer=False) as file:
                for batch in file.iter_batches(count, use_threads=False):
                    yield arrow_table(path.name, pyarrow.Table.from_batches([batch]))
        except pyarrow.ArrowException as error:
            raise ValueError(f"{path.name} is not a readable Parquet file: {error}") from error

    with parquet.ParquetFile(path) as file:
        return Batches(path.name, "Parquet", file.metadata.num_rows, unpacked_size(file), read)
