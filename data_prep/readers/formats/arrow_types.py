"""Turns Arrow's arrays into pieces of columns. Importing it needs pyarrow."""

import json
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
from pyarrow import types

from data_prep.readers.table.kinds import BYTES, DATES, DURATIONS, PERIODS, TEXT, TIMES
from data_prep.readers.table.list_cells import NO_LIST, Entries, Lists, sparse_entries

_SPARK_FIELDS = ["type", "size", "indices", "values"]
_REASONS = {
    types.is_duration: DURATIONS,
    types.is_time: TIMES,
    types.is_temporal: DATES,
    types.is_binary: BYTES,
    types.is_large_binary: BYTES,
    types.is_binary_view: BYTES,
    types.is_fixed_size_binary: BYTES,
    types.is_dictionary: TEXT,  # The categories of pandas and R, which may look like numbers.
}


def reason_against(field: Any) -> str | None:
    """Say why the type of a column makes it no feature."""
    kind, extension = _storage(field.type), _extension(field)[0]
    if reason := {"pandas.period": PERIODS, "arrow.uuid": "UUIDs"}.get(extension):
        return reason
    if types.is_nested(kind) and not is_vector(field):
        return "lists" if _is_list(kind) else "records"
    return next((reason for test, reason in _REASONS.items() if test(kind)), None)


def is_vector(field: Any) -> bool:
    kind = _storage(field.type)  # A tensor is stored as a list of its numbers.
    return _holds_numbers(kind) or sorted(kind.field(j).name for j in range(kind.num_fields)) == sorted(_SPARK_FIELDS)


def as_piece(field: Any, array: Any) -> Any:
    """Convert an array to numbers or to lists. Other types are spelt out in full, for messages and text files."""
    stored, (extension, settings) = getattr(array, "storage", array), _extension(field)
    if extension == "pandas.period":
        import pandas as pd

        ordinals = stored.fill_null(pd.NaT.value).to_numpy()
        with suppress(ValueError):  # This pandas may not know the frequency.
            periods = pd.PeriodIndex.from_ordinals(ordinals, freq=json.loads(settings)["freq"])
            return [_as_text(None if period is pd.NaT else period) for period in periods]
    if types.is_duration(stored.type) or extension == "arrow.bool8":
        stored = stored.cast("bool" if extension else "int64")
    kind = stored.type
    if types.is_floating(kind) or types.is_decimal(kind) or (_is_whole(kind) and not stored.null_count):
        return stored.to_numpy(zero_copy_only=False)
    if _is_whole(kind):  # As floats, large integers beside a gap would be rounded unseen.
        filled = stored.fill_null(False if types.is_boolean(kind) else 0)
        return np.ma.array(filled.to_numpy(zero_copy_only=False), mask=stored.is_null().to_numpy(zero_copy_only=False))
    if is_vector(field):
        return _lists(stored) if _is_list(kind) else Lists.of(map(_spark_entries, stored.to_pylist()))
    return list(map(_as_text, (stored.cast("string") if types.is_temporal(kind) else array).to_pylist()))


def _storage(kind: Any) -> Any:
    return getattr(kind, "storage_type", kind)


def _extension(field: Any) -> tuple[str, bytes]:
    """Return the name and the settings of a column's extension type, whether or not pyarrow has met that type."""
    if name := getattr(field.type, "extension_name", ""):
        return name, getattr(field.type, "__arrow_ext_serialize__", bytes)()
    metadata = field.metadata or {}
    return metadata.get(b"ARROW:extension:name", b"").decode(), metadata.get(b"ARROW:extension:metadata", b"")


def _as_text(value: Any) -> str:
    if isinstance(value, bytes):  # Hive and Impala store text as bytes.
        return value.decode() if value.isascii() and value.decode().isprintable() else f"0x{value.hex()}"
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=_as_text)
    return "" if value is None else format(value, "f") if isinstance(value, Decimal) else str(value)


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
    tests = (types.is_list, types.is_large_list, types.is_fixed_size_list, types.is_list_view, types.is_large_list_view)
    return any(test(kind) for test in tests)


def _holds_numbers(kind: Any) -> bool:
    """Tell whether a type is a list of numbers, at any depth.

    Lists without an element type count too, since a file in which all lists are empty may give them none.
    """
    tests = (types.is_floating, types.is_decimal, types.is_null, _is_whole, _holds_numbers)
    return _is_list(kind) and any(test(kind.value_type) for test in tests)
