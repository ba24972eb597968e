"""Parquet files, through pyarrow."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from data_prep.readers.extras import import_extra
from data_prep.readers.source import Source
from data_prep.readers.table import AN_ID, TEXT, ReadOptions, Table


def read_parquet(source: Source, options: ReadOptions) -> Table:
    parquet = import_extra("pyarrow.parquet", "parquet", source, "a Parquet file")
    with source.reading_as("Parquet file"):
        file = parquet.ParquetFile(source.stream)
        source.check_size(unpacked_size(file), "holds")
        return arrow_table(source.name, file.read(use_threads=False))


def unpacked_size(file: Any) -> int:
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    return sum(max(8 * chunk.num_values, chunk.total_uncompressed_size) for chunk in chunks)


def arrow_table(source: str, frame: Any) -> Table:
    table, row_names = Table(source, [], []), (frame.schema.pandas_metadata or {}).get("index_columns", [])
    for field, stored in zip(frame.column_names, frame.columns, strict=True):
        for name, column, reason in _columns(field, stored.combine_chunks()):
            if reason := AN_ID if field in row_names else reason:
                table.not_features[len(table.names)] = reason
            table.names.append(name)
            table.columns.append(column)
    return table


def _columns(name: str, stored: Any) -> Iterator[tuple[str, np.ndarray | Sequence[str], str | None]]:
    """Each column's name, its content, and any reason not to cluster it. A list of numbers gives several."""
    from pyarrow import types

    def is_number(kind: Any) -> bool:
        return types.is_floating(kind) or types.is_integer(kind)

    def holds_numbers(kind: Any) -> bool:
        return is_number(kind) or (hasattr(kind, "value_field") and holds_numbers(kind.value_type))

    stored = getattr(stored, "storage", stored)  # Of a tensor, which is a list of its numbers.
    kind = stored.type
    is_list = types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind)
    if is_list and holds_numbers(kind.value_type) and len(lengths := stored.value_lengths().drop_null().unique()) == 1:
        from pyarrow.compute import list_element

        for place in range(lengths[0].as_py()):
            yield from _columns(f"{name}_{place + 1}", list_element(stored, place))
    elif types.is_floating(kind) or (types.is_integer(kind) and not stored.null_count):
        yield name, stored.to_numpy(zero_copy_only=False), None
    else:
        # As floats, integers beside a gap would be rounded unseen. Text is checked for that.
        cells = (stored.cast("string") if types.is_temporal(kind) else stored).to_pylist()
        reason = None if is_number(kind) or types.is_decimal(kind) else TEXT
        is_string = types.is_string(kind) or types.is_large_string(kind)
        yield name, ["" if cell is None else str(cell) for cell in cells], None if is_string else reason
