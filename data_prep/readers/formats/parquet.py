"""Reads Parquet files through pyarrow, a batch of rows at a time."""

import os
from pathlib import Path
from typing import Any

from data_prep.readers.formats.extras import import_extra
from data_prep.readers.formats.source import Source
from data_prep.readers.table.pieces import Pieces
from data_prep.readers.table.store import piece_rows
from data_prep.readers.table.table import AN_ID, ReadOptions, Table

PARQUET_SUFFIXES = (".parquet", ".pq")

_BUFFER_BYTES = 1 << 16  # For each column. Without a buffer, a whole group of rows is read at once.
_UNITS = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}


def import_arrow(module: str, name: str, what: str = "a Parquet file") -> Any:
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Its own reserves more than a tight ulimit allows.
    return import_extra(f"pyarrow.{module}", "parquet", name, what)


def is_parquet(path: Path) -> bool:
    """Tell whether a file is Parquet, by its first bytes or by its suffix.

    The suffix counts so that a damaged file in a folder is refused, and not skipped.
    """
    with path.open("rb") as file:
        return file.read(4) == b"PAR1" or path.suffix.lower() in PARQUET_SUFFIXES


def read_parquet(source: Source, options: ReadOptions) -> Table:
    parquet, store = import_arrow("parquet", source.name), source.store
    from pyarrow import types

    from data_prep.readers.formats.arrow_types import as_piece, reason_against

    with source.reading_as("Parquet file"):
        file = parquet.ParquetFile(source.stream, buffer_size=_BUFFER_BYTES, pre_buffer=False)
        schema, n_rows, size = file.schema_arrow, file.metadata.num_rows, _unpacked_size(file)
        store.expect(source.name, size)
        # Floats are the bulk of a wide table, and are quickest to read again from one array for each column.
        floats = {j: kind.to_pandas_dtype() for j, kind in enumerate(schema.types) if types.is_floating(kind)}
        columns, first = [store.empty((n_rows,), floats[j]) if j in floats else [] for j in range(len(schema))], 0
        for batch in file.iter_batches(piece_rows(size // (8 * n_rows or 1)), use_threads=False):
            for j, piece in enumerate(map(as_piece, batch.columns)):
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
        if reason := AN_ID if field.name in row_names else reason_against(field.type):
            table.not_features[j] = reason
        if types.is_duration(field.type):
            table.units[j] = _UNITS[field.type.unit]
    return table


def _unpacked_size(file: Any) -> int:
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    return sum(max(8 * chunk.num_values, chunk.total_uncompressed_size) for chunk in chunks)
