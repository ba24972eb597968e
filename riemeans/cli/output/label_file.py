"""The cluster of each row is written to a CSV, TSV, xlsx or Parquet file."""

import codecs
import csv
import math
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, time, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np

from data_prep.atomic import replacing
from data_prep.readers.formats.parquet import PARQUET_SUFFIXES
from data_prep.readers.selection.features import CLASSES, LABELS, Features
from data_prep.readers.table import kinds, numbers
from data_prep.readers.table.pieces import as_cells, as_floats, cells_of, number_type, pieces_of
from data_prep.readers.table.table import AN_ID, PARTITION_KEY, Table
from riemeans.cli.outcome import Outcome

_NAMING = {AN_ID, LABELS, CLASSES, PARTITION_KEY}
_NAMING |= {kinds.TEXT, kinds.CATEGORIES, kinds.DURATIONS, kinds.PERIODS, kinds.BYTES}
_CELL_ENTRIES = 16  # A cell as a Python object takes the memory of about this many doubles.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_PLAIN_NUMBER = re.compile(r"-\d+(\.\d+)?")
_SHEET_PRECISION = 1e15


class _Number(str):
    """This is a number as the input spells it, which no spreadsheet would run as a formula."""

    value: float

    def __new__(cls, text: object, value: float) -> Self:
        number = super().__new__(cls, text)
        number.value = value
        return number


def write_labels(path: Path, outcome: Outcome, with_input: bool) -> None:
    """Write a row for each row of the input: its number, its id and text columns, and its cluster if it has one.

    `with_input` adds all its other columns, and its distance from its own centre.
    """
    table, naming, suffix = outcome.features.table, _naming_columns(outcome.features), path.suffix.lower()
    indices = range(len(table.names)) if with_input else sorted(naming)
    with replacing(path.resolve()) as temporary:
        if suffix in PARQUET_SUFFIXES:
            from riemeans.cli.output import parquet_file

            copied = parquet_file.columns(outcome.features, indices, naming)
            parquet_file.write(temporary, _batches(outcome, copied, len(indices), with_input))
            return
        copy = _for_sheet if suffix == ".xlsx" else _for_text
        copied = [(table.names[index], partial(copy, table, index, index in naming)) for index in indices]
        rows = _rows(_batches(outcome, copied, len(indices), with_input))
        if suffix == ".xlsx":
            _write_workbook(temporary, rows)
        else:
            with temporary.open("w", newline="", encoding="utf-8") as stream:
                writer = csv.writer(stream, delimiter="\t" if suffix == ".tsv" else ",", lineterminator="\n")
                writer.writerows([_as_inert(cell) for cell in row] for row in rows)
            _mark_unless_ascii(temporary)


def _batches(
    outcome: Outcome, copied: list[tuple[str, Callable[[slice], Any]]], width: int, with_distance: bool
) -> Iterator[list[tuple[str, Any]]]:
    """Give the name and the cells of each column of the output, a run of rows at a time.

    Each `copied` column has a name, and a function that gives its cells. Together they have `width` cells in a row.
    """
    features, table = outcome.features, outcome.features.table
    results = {"cluster": outcome.labels} | ({"distance": outcome.distances} if with_distance else {})
    starts = np.array([part.first for part in table.parts])
    for rows, kept in features.runs(_CELL_ENTRIES * (width + 1)):
        indices = np.arange(rows.start, rows.stop)
        before, after = dict[str, Any](row=indices + 1), {}
        if table.parts:
            parts = np.searchsorted(starts, indices, "right") - 1
            before |= {"file": [table.parts[part].name for part in parts], "row in file": indices + 1 - starts[parts]}
        for name, values in results.items():
            after[name] = np.ma.masked_all(len(indices), np.result_type(values, np.int64))
            after[name][features.is_kept[rows]] = values[kept]
        inputs = ((f"input {name}" if name in before or name in after else name, copy(rows)) for name, copy in copied)
        yield [*before.items(), *inputs, *after.items()]


def _naming_columns(features: Features) -> set[int]:
    """Find the columns that tell which row is which."""
    table = features.table
    others = features.left_out.keys() - {index for vector in table.vectors for index in vector.parts}
    reasons = features.left_out
    return {i for i in others if reasons[i] in _NAMING or table.kind(i) not in (kinds.NUMBERS, kinds.EMPTY)}


def _rows(batches: Iterator[list[tuple[str, Any]]]) -> Iterator[Sequence[Any]]:
    """Give the header, and then every row."""
    for place, batch in enumerate(batches):
        if not place:
            yield [name for name, _ in batch]
        yield from zip(*(cells.tolist() if isinstance(cells, np.ndarray) else cells for _, cells in batch), strict=True)


def _for_text(table: Table, index: int, is_naming: bool, rows: slice) -> Iterator[Any]:
    """Copy cells as the input spells them, but with decimal points, as in the distances."""
    if index in table.units and index in table.originals:  # A bare count would not show its unit.
        try:
            yield from _original_values(table, index, rows)
        except OverflowError:  # Python's durations end at a billion days.
            yield from (count and f"{count} {table.units[index]}" for count in cells_of(table.columns[index], rows))
        return
    for start, piece in pieces_of(table.columns[index], rows):
        is_array = isinstance(piece, np.ndarray)
        if (is_naming and not is_array) or (is_array and piece.dtype == bool):
            yield from as_cells(piece)
            continue
        values = as_floats(piece) if is_array else table.parsed(index, slice(start, start + len(piece)))
        for text, value in zip(as_cells(piece), values.tolist(), strict=True):
            if not math.isfinite(value):
                yield "" if text == "nan" else text
            elif is_array:
                yield _Number(text.removesuffix(".0") if is_naming and piece.dtype.kind == "f" else text, value)
            else:
                has_comma = table.decimal == "," and numbers.marks(text) and not numbers.undressed(text)[1]
                yield _Number(numbers.exact(text, ",") if has_comma else text, value)


def _for_sheet(table: Table, index: int, is_naming: bool, rows: slice) -> Iterator[Any]:
    """Copy each typed value that a sheet can hold exactly, and any other as its text."""
    if index in table.originals and not table.originals[index].fields:  # It comes from a sheet.
        return iter(_original_values(table, index, rows))
    texts = list(_for_text(table, index, is_naming, rows))
    values: list[Any] = texts
    if index not in table.units and number_type(table.columns[index]) is not None:
        values = [value for _, piece in pieces_of(table.columns[index], rows) for value in piece.tolist()]
    elif index in table.originals:
        with suppress(OverflowError, ValueError):  # Python's dates end with the year 9999.
            stored = zip(_original_values(table, index, rows), texts, strict=True)
            values = [text if isinstance(value, int) else value for value, text in stored]  # A period is a count.
    return (value if _fits_sheet(value) else str(text) or None for value, text in zip(values, texts, strict=True))


def _original_values(table: Table, index: int, rows: slice) -> list[Any]:
    pieces = (piece for _, piece in table.originals[index].pieces.within(rows))
    return [value for piece in pieces for value in (piece if isinstance(piece, list) else piece.to_pylist())]


def _fits_sheet(value: Any) -> bool:
    """Tell whether a sheet can hold a value exactly. It has doubles, and milliseconds from 1900 on without a zone."""
    if isinstance(value, _Number):
        return abs(value.value) < _SHEET_PRECISION
    if isinstance(value, int | Decimal):
        return abs(float(value)) < _SHEET_PRECISION and Decimal(repr(float(value))) == value
    if isinstance(value, timedelta):
        return not value % timedelta(milliseconds=1)
    if isinstance(value, date | time):
        is_fine = getattr(value, "microsecond", 0) % 1000 or getattr(value, "nanosecond", 0)
        return not is_fine and getattr(value, "tzinfo", None) is None and getattr(value, "year", 1900) >= 1900
    return value is None or isinstance(value, str) or (isinstance(value, float) and math.isfinite(value))


def _mark_unless_ascii(path: Path) -> None:
    """Add a byte-order mark to a file that is not plain ASCII, since Excel needs one to recognise UTF-8."""
    with path.open("rb") as plain:
        if all(block.isascii() for block in iter(lambda: plain.read(1 << 20), b"")):
            return
    with replacing(path) as temporary, temporary.open("wb") as marked, path.open("rb") as plain:
        marked.write(codecs.BOM_UTF8)
        shutil.copyfileobj(plain, marked)


def _as_inert(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would otherwise run as a formula."""
    is_text = isinstance(cell, str) and not isinstance(cell, _Number)
    return f"'{cell}" if is_text and cell.startswith(_FORMULA_STARTS) and not _PLAIN_NUMBER.fullmatch(cell) else cell


def _write_workbook(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("clusters")

    def as_cell(value: Any) -> Any:
        value = value.value if isinstance(value, _Number) else value
        if not isinstance(value, str | float):
            return value
        # Left to itself, openpyxl would take some text for a formula, and drop a float's 17th digit.
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value)))
        cell.data_type = "s" if isinstance(value, str) else "n"
        return cell

    for row in rows:
        sheet.append(list(map(as_cell, row)))
    workbook.save(path)
