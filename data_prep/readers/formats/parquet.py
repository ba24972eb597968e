"""Reads Parquet files through pyarrow, a batch of rows at a time."""

import base64
import os
import warnings
from functools import partial
from pathlib import Path
from typing import Any

from data_prep.readers.formats.source import Source, import_extra
from data_prep.readers.table.kinds import CATEGORIES
from data_prep.readers.table.pieces import Original, Pieces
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

    from data_prep.readers.formats.arrow_types import as_piece, is_vector, reason_against

    with source.reading_as("Parquet file"):
        file = _open(partial(parquet.ParquetFile, source.stream, buffer_size=_BUFFER_BYTES, pre_buffer=False))
        schema, n_rows, size = file.schema_arrow, file.metadata.num_rows, _unpacked_size(file)
        store.expect(source.name, size)
        fields, about = list(schema), schema.pandas_metadata or {}
        entries = {entry.get("field_name"): entry for entry in about.get("columns", [])}
        reasons = dict.fromkeys(_categories(file, entries), CATEGORIES)
        reasons |= {field.name: reason for field in fields if (reason := reason_against(field))}
        reasons |= {name: AN_ID for name in about.get("index_columns", []) if isinstance(name, str)}
        # Floats are the bulk of a wide table, and are quickest to read again from one array for each column.
        floats = {j: kind.to_pandas_dtype() for j, kind in enumerate(schema.types) if types.is_floating(kind)}
        columns, first = [store.empty((n_rows,), floats[j]) if j in floats else [] for j in range(len(fields))], 0
        originals: dict[int, list[Any]] = {
            j: []
            for j, field in enumerate(fields)
            if store.keeps_all or field.name in reasons or not types.is_primitive(field.type)
        }
        for batch in file.iter_batches(piece_rows(size // (8 * n_rows or 1)), use_threads=False):
            for j, (field, array) in enumerate(zip(fields, batch.columns, strict=True)):
                if j in originals:
                    originals[j].append(store.put(array))
                if j in floats:
                    columns[j][first : first + len(batch)] = array.to_numpy(zero_copy_only=False)
                elif is_vector(field) and not types.is_struct(field.type):  # Lists are quick to convert again.
                    columns[j].append(store.converted(originals[j][-1], partial(as_piece, field)))
                else:
                    columns[j].append(store.put(as_piece(field, array)))
            first += len(batch)
        if first != n_rows:
            raise ValueError(f"it holds {first:,} rows, and says that it has {n_rows:,}")
    return Table(
        source.name,
        schema.names,
        [column if j in floats else Pieces(column) for j, column in enumerate(columns)],
        not_features={j: reasons[name] for j, name in enumerate(schema.names) if name in reasons},
        units={j: _UNITS[kind.unit] for j, kind in enumerate(schema.types) if types.is_duration(kind)},
        originals={j: Original(Pieces(own), (fields[j],), entries.get(fields[j].name)) for j, own in originals.items()},
    )


def _open(opener: Any) -> Any:
    """Open a file with a unit that holds its INT96 timestamps, as Spark and Impala write them.

    Nanoseconds reach only from 1677 to 2262, so they are used only where the values need them.
    """
    file = opener(coerce_int96_timestamp_unit="us")
    leaves = [leaf.name for leaf in file.schema if leaf.physical_type == "INT96" and leaf.path == leaf.name]
    is_finer, is_beyond = False, False
    for batches in zip(*(own.iter_batches(columns=leaves) for own in (file, opener()) if leaves), strict=True):
        for arrays in zip(*(batch.columns for batch in batches), strict=True):
            micro, nano = (array.drop_null().cast("int64").to_numpy() for array in arrays)
            is_finer |= (nano != 1000 * micro).any()  # Both sides overflow alike.
            is_beyond |= (nano // 1000 != micro).any()
    if is_finer and is_beyond:
        warnings.warn("Some dates lie outside 1677 to 2262, so timestamps were cut to microseconds.", stacklevel=2)
    return opener() if is_finer and not is_beyond else file


def _categories(file: Any, entries: dict[str, Any]) -> list[str]:
    """Name the columns that were written as categories. Unless they hold text, pyarrow gives only their values."""
    from pyarrow import ipc, py_buffer, types

    written = (file.metadata.metadata or {}).get(b"ARROW:schema")
    fields = ipc.read_schema(py_buffer(base64.b64decode(written))) if written else []
    names = [field.name for field in fields if types.is_dictionary(field.type)]
    return names + [name for name, entry in entries.items() if entry.get("pandas_type") == "categorical"]


def _unpacked_size(file: Any) -> int:
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    return sum(max(8 * chunk.num_values, chunk.total_uncompressed_size) for chunk in chunks)
