"""Writes the output as Parquet, with each copied column in the type that it came in. Importing it needs pyarrow."""

import json
import re
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from data_prep.readers import Table
from data_prep.readers.selection.features import Features
from data_prep.readers.selection.roles import whole_numbers
from data_prep.readers.table.kinds import CATEGORIES
from data_prep.readers.table.pieces import ALL_ROWS, Original, Pieces, cells_of, number_type, pieces_of, texts_of


class _Copy(NamedTuple):
    array: Any
    field: Any
    pandas_entry: dict[str, Any] | None = None


def columns(features: Features, indices: Sequence[int], naming: set[int]) -> list[tuple[str, Callable[[slice], Any]]]:
    """Return the name of each column to copy, and a function that gives its cells. A stored vector stays whole."""
    table = features.table
    copied = list[tuple[str, Callable[[slice], Any]]]()
    for found in table.fields(indices):
        if found.vector and (copy := _copier(found.vector.original)):
            copied.append((found.vector.name, copy))
            continue
        for index in found.indices:
            copy = _copier(table.originals.get(index), table.not_features.get(index) == CATEGORIES)
            as_text = not copy and (index in naming or (index in features.left_out and not _is_sound(table, index)))
            copied.append((table.names[index], copy or partial(_converted, table, index, as_text)))
    return copied


def write(path: Path, batches: Iterator[list[tuple[str, Any]]]) -> None:
    tables = map(_as_table, batches)
    with parquet.ParquetWriter(path, (first := next(tables)).schema) as writer:
        for table in chain([first], tables):
            writer.write_table(table)


def _copier(original: Original | None, is_categorical: bool = False) -> Callable[[slice], _Copy] | None:
    """Return a function that copies rows of a column, or None unless one type holds all its files and cells."""
    if original is None:
        return None

    def cast(rows: slice) -> Iterator[Any]:
        arrays = (pa.array(piece) if isinstance(piece, list) else piece for _, piece in original.pieces.within(rows))
        return (array if array.type == field.type else array.cast(field.type) for array in arrays)

    def copy(rows: slice) -> _Copy:
        array = pa.chunked_array(list(cast(rows)))
        array = array.dictionary_encode() if is_categorical else array
        return _Copy(array, field.with_type(array.type), original.pandas_entry if is_one_type else None)

    fields = list(original.fields)
    try:
        for values in (piece for piece in original.pieces.pieces if isinstance(piece, list)):
            types = set(map(type, values)) - {type(None)}
            if len(types) > 1 and types != {int, float}:
                return None
            fields.append(pa.field("", pa.array(values).type))
        schemas = [pa.schema([field.with_name("")]) for field in fields]
        field = pa.unify_schemas(schemas, promote_options="permissive").field(0)
        is_one_type = all(own.type == field.type for own in fields)
        if not is_one_type:
            deque(cast(ALL_ROWS), maxlen=0)  # Raises if the common type cannot hold some value.
    except pa.ArrowException:
        return None
    return copy


def _is_sound(table: Table, index: int) -> bool:
    """Tell whether float64 would keep all that a column holds. It would lose the leading zeros of a code."""
    with suppress(ValueError):
        is_whole = whole_numbers(table.numbers(index, allow_missing=True)) is not None
        return not (is_whole and any(re.match(r"0\d", cell) for cell in texts_of(table.columns[index])))
    return False


def _converted(table: Table, index: int, as_text: bool, rows: slice) -> Any:
    """Copy the cells of an array in its type, and others as float64 or as text."""
    column = Pieces([table.columns[index]])
    dtype = None if table.may_be_rounded(index) else number_type(column)
    if dtype is not None and (not as_text or all(piece.dtype.kind == dtype.kind for piece in column.pieces)):
        dtype = np.dtype(np.float32) if dtype == np.float16 else dtype  # Few programs read halves.
        return np.ma.concatenate([piece for _, piece in pieces_of(column, rows)]).astype(dtype)
    return list(cells_of(column, rows)) if as_text else np.ma.masked_invalid(table.parsed(index, rows))


def _as_table(batch: list[tuple[str, Any]]) -> Any:
    seen, arrays, fields, entries = Counter[str](), [], [], []
    for given, cells in batch:
        seen[given] += 1
        name = given if seen[given] == 1 else f"{given} ({seen[given]})"  # Readers of Parquet refuse a repeated name.
        if not isinstance(cells, _Copy):
            array = pa.array(cells)
            cells = _Copy(array, pa.field(name, array.type))
        arrays.append(cells.array)
        fields.append(cells.field.with_name(name))
        if cells.pandas_entry:
            entries.append(cells.pandas_entry | {"name": name, "field_name": name})
    about = {"index_columns": [], "column_indexes": [], "columns": entries}
    return pa.table(arrays, schema=pa.schema(fields, {"pandas": json.dumps(about)} if entries else None))
