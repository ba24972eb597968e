"""Turns Arrow's arrays into pieces of columns. Importing it needs pyarrow."""

from typing import Any

import numpy as np
from pyarrow import types

from data_prep.readers.table.kinds import DURATIONS, TEXT
from data_prep.readers.table.list_cells import NO_LIST, Entries, Lists, sparse_entries

_SPARK_FIELDS = ["type", "size", "indices", "values"]


def reason_against(kind: Any) -> str | None:
    """Say why a column of this type is no feature, if its cells would not show that."""
    kind = getattr(kind, "storage_type", kind)
    if types.is_duration(kind):
        return DURATIONS
    if types.is_nested(kind) and not (_holds_numbers(kind) or _is_spark_vector(kind)):
        return "lists" if _is_list(kind) else "records"
    if types.is_binary(kind) or types.is_large_binary(kind) or types.is_fixed_size_binary(kind):
        return "bytes"
    return TEXT if types.is_dictionary(kind) else None  # The categories of pandas and R, which may look like numbers.


def as_piece(array: Any) -> Any:
    """Convert an array to numbers, to lists, or else to text."""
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
    return types.is_integer(kind) or types.is_boolean(kind)


def _is_list(kind: Any) -> bool:
    return types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind)


def _holds_numbers(kind: Any) -> bool:
    """Tell whether a type is a list of numbers, at any depth.

    Lists without an element type count too, since a file in which all lists are empty may give them none.
    """
    tests = (types.is_floating, types.is_decimal, types.is_null, _is_whole, _holds_numbers)
    return _is_list(kind) and any(test(kind.value_type) for test in tests)


def _is_spark_vector(kind: Any) -> bool:
    return sorted(kind.field(place).name for place in range(kind.num_fields)) == sorted(_SPARK_FIELDS)
