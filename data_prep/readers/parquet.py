"""Parquet files, through pyarrow, a batch of rows at a time."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from data_prep.readers.columns import Pieces
from data_prep.readers.extras import import_extra
from data_prep.readers.kinds import DURATIONS, TEXT
from data_prep.readers.lists import NO_LIST, Entries, Lists, sparse_entries
from data_prep.readers.source import Source, check_expected
from data_prep.readers.store import piece_rows
from data_prep.readers.table import AN_ID, ReadOptions, Table

PARQUET_SUFFIXES = (".parquet", ".pq")

_BUFFER_BYTES = 1 << 16  # For each column. Without a buffer, a whole group of rows is read at once.
_UNITS = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
_SPARK_FIELDS = ["type", "size", "indices", "values"]


def import_arrow(module: str, name: str, what: str = "a Parquet file") -> Any:
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Its own reserves more than a tight ulimit allows.
    return import_extra(f"pyarrow.{module}", "parquet", name, what)


def is_parquet(path: Path) -> bool:
    """A damaged file counts by its name, so that in a folder it is refused and not passed over."""
    with path.open("rb") as file:
        return file.read(4) == b"PAR1" or path.suffix.lower() in PARQUET_SUFFIXES


def read_parquet(source: Source, options: ReadOptions) -> Table:
    parquet, store = import_arrow("parquet", source.name), source.store
    from pyarrow import types

    with source.reading_as("Parquet file"):
        file = parquet.ParquetFile(source.stream, buffer_size=_BUFFER_BYTES, pre_buffer=False)
        schema, n_rows, size = file.schema_arrow, file.metadata.num_rows, _unpacked_size(file)
        check_expected(source.name, store, size)
        # Floats are the bulk of a wide table, and are quickest to read again from one array for each column.
        floats = {j: kind.to_pandas_dtype() for j, kind in enumerate(schema.types) if types.is_floating(kind)}
        columns, first = [store.empty((n_rows,), floats[j]) if j in floats else [] for j in range(len(schema))], 0
        for batch in file.iter_batches(piece_rows(size // (8 * n_rows or 1)), use_threads=False):
            for j, piece in enumerate(map(_as_piece, batch.columns)):
                if j in floats:
                    columns[j][first : first + len(batch)] = piece
                else:
                    columns[j].append(store.put(piece))
            first += len(batch)
        if first != n_rows:
            raise ValueError(f"it holds {first:,} rows, and says that it has {n_rows:,}")
        table = Table(source.name, schema.names, [c if j in floats else Pieces(c) for j, c in enumerate(columns)])
        row_names = (schema.pandas_metadata or {}).get("index_columns", [])
    for j, field in enumerate(schema):
        if reason := AN_ID if field.name in row_names else _reason(getattr(field.type, "storage_type", field.type)):
            table.not_features[j] = reason
        if types.is_duration(field.type):
            table.units[j] = _UNITS[field.type.unit]
    return table


def _unpacked_size(file: Any) -> int:
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    return sum(max(8 * chunk.num_values, chunk.total_uncompressed_size) for chunk in chunks)


def _reason(kind: Any) -> str | None:
    """Why a column of this type is no feature, if its cells would not show that."""
    from pyarrow import types

    if types.is_duration(kind):
        return DURATIONS
    if types.is_nested(kind) and not (_holds_numbers(kind) or _is_spark_vector(kind)):
        return "lists" if _is_list(kind) else "records"
    if types.is_binary(kind) or types.is_large_binary(kind) or types.is_fixed_size_binary(kind):
        return "bytes"
    return TEXT if types.is_dictionary(kind) else None  # The categories of pandas and R, which may look like numbers.


def _as_piece(array: Any) -> Any:
    from pyarrow import types

    array = getattr(array, "storage", array)  # A tensor is stored as a list of its numbers.
    array = array.cast("int64") if types.is_duration(array.type) else array
    kind = array.type
    if types.is_floating(kind) or (_is_whole(kind) and not array.null_count):
        return array.to_numpy(zero_copy_only=False)
    if _is_whole(kind):  # As floats, large integers beside a gap would be rounded unseen.
        filled = array.fill_null(False if types.is_boolean(kind) else 0)
        return np.ma.array(filled.to_numpy(zero_copy_only=False), mask=array.is_null().to_numpy(zero_copy_only=False))
    if _holds_numbers(kind):
        return _lists(array)
    if _is_spark_vector(kind):
        return Lists.of(map(_spark_entries, array.to_pylist()))
    cells = (array.cast("string") if types.is_temporal(kind) else array).to_pylist()
    return ["" if cell is None else str(cell) for cell in cells]


def _lists(array: Any) -> Lists:
    """Flatten lists of any depth."""
    from pyarrow import types

    is_null, edges, levels = array.is_null().to_numpy(zero_copy_only=False), np.arange(len(array) + 1), []
    while _is_list(array.type):
        lengths = array.value_lengths()
        levels.append(frozenset(lengths.drop_null().unique().to_pylist()))
        edges, array = np.r_[0, np.cumsum(lengths.fill_null(0).to_numpy())][edges], array.flatten()
    is_plain = types.is_floating(array.type) or types.is_integer(array.type)
    values = (array if is_plain else array.cast("float64")).to_numpy(zero_copy_only=False)
    counts = np.diff(edges)
    return Lists(np.where(is_null, NO_LIST, counts), counts, values, None, tuple(levels) if is_plain else ())


def _spark_entries(cell: dict[str, Any] | None) -> Entries | None:
    if cell is None or cell["values"] is None:
        return None
    values = np.array(cell["values"], dtype=np.float64)
    if cell["type"] == 1:
        return len(values), values, None
    return sparse_entries(cell["size"] or 0, values, np.array(cell["indices"] or [], dtype=np.float64))


def _is_whole(kind: Any) -> bool:
    from pyarrow import types

    return types.is_integer(kind) or types.is_boolean(kind)


def _is_list(kind: Any) -> bool:
    from pyarrow import types

    return types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind)


def _holds_numbers(kind: Any) -> bool:
    """Whether it is a list of numbers, at any depth. A file in which all lists are empty may give them no type."""
    from pyarrow import types

    tests = (types.is_floating, types.is_decimal, types.is_null, _is_whole, _holds_numbers)
    return _is_list(kind) and any(test(kind.value_type) for test in tests)


def _is_spark_vector(kind: Any) -> bool:
    return sorted(kind.field(place).name for place in range(kind.num_fields)) == sorted(_SPARK_FIELDS)
