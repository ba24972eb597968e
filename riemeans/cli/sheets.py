"""The cluster of each row is written to a CSV, TSV, xlsx or Parquet file."""

import argparse
import codecs
import csv
import math
import re
import shutil
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from data_prep.atomic import replacing
from data_prep.readers import Table
from data_prep.readers.formats.parquet import PARQUET_SUFFIXES
from data_prep.readers.selection.features import CLASSES, LABELS, Features
from data_prep.readers.table import kinds, numbers
from data_prep.readers.table.pieces import as_cells, cells_of, number_type, pieces_of
from data_prep.readers.table.table import AN_ID, PARTITION_KEY
from riemeans.cli.outcome import Outcome

_SUFFIXES = (".csv", ".tsv", ".xlsx", *PARQUET_SUFFIXES)
_NAMING = (AN_ID, LABELS, CLASSES, PARTITION_KEY, kinds.TEXT, kinds.DURATIONS)
_CELL_ENTRIES = 16  # A cell as a Python object takes the memory of about this many doubles.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_PLAIN_NUMBER = re.compile(r"-\d+(\.\d+)?")
_SHEET_ROWS, _SHEET_COLUMNS, _SHEET_PRECISION = 2**20, 2**14, 1e15


class _Number(str):
    """This is a number as the input spells it, which no spreadsheet would run as a formula."""

    value: float


def check_fits(options: argparse.Namespace, table: Table) -> None:
    if options.output is not None and options.output.suffix.lower() == ".xlsx":
        if table.n_rows >= _SHEET_ROWS:
            raise ValueError(f"A sheet holds at most {_SHEET_ROWS:,} rows. Write a .csv file.")
        if options.with_input and len(table.names) + 3 + 2 * bool(table.parts) > _SHEET_COLUMNS:
            raise ValueError(f"A sheet holds at most {_SHEET_COLUMNS:,} columns. Write a .csv file.")


def on_ending(path: Path | None) -> list[str]:
    if path is None or path.suffix.lower() in _SUFFIXES:
        return []
    return [f"{path.name} is written as CSV text, since it ends in none of {', '.join(_SUFFIXES)}."]


def write_labels(path: Path, outcome: Outcome, with_input: bool) -> None:
    """Write a row for each row of the input: its number, its id and text columns, and its cluster if it has one.

    `with_input` adds all its other columns, and its distance from its own centre.
    """
    features, suffix = outcome.features, path.suffix.lower()
    with replacing(path.resolve()) as temporary:
        if suffix in PARQUET_SUFFIXES:
            faulty = {index for index in features.left_out if with_input and not _is_sound(features.table, index)}
            _write_parquet(temporary, _batches(outcome, with_input, _typed, _naming_columns(features) | faulty))
        elif suffix == ".xlsx":
            _write_workbook(temporary, _rows(outcome, with_input))
        else:
            with temporary.open("w", newline="", encoding="utf-8") as stream:
                writer = csv.writer(stream, delimiter="\t" if suffix == ".tsv" else ",", lineterminator="\n")
                writer.writerows([_as_inert(cell) for cell in row] for row in _rows(outcome, with_input))
            _mark_unless_ascii(temporary)


def _batches(
    outcome: Outcome, with_input: bool, copy: Callable[..., Any], naming: set[int]
) -> Iterator[list[tuple[str, Any]]]:
    """Give the name and the cells of each column of the output, a run of rows at a time.

    The `naming` columns are always copied, and as text. The others come only `with_input`.
    """
    features, table = outcome.features, outcome.features.table
    results = {"cluster": outcome.labels} | ({"distance": outcome.distances} if with_input else {})
    starts = np.array([part.first for part in table.parts])
    copied = range(len(table.names)) if with_input else sorted(naming)
    for rows, kept in features.runs(_CELL_ENTRIES * (len(copied) + 1)):
        indices = np.arange(rows.start, rows.stop)
        before, after = dict[str, Any](row=indices + 1), {}
        if table.parts:
            parts = np.searchsorted(starts, indices, "right") - 1
            before |= {"file": [table.parts[part].name for part in parts], "row in file": indices + 1 - starts[parts]}
        for name, values in results.items():
            after[name] = np.ma.masked_all(len(indices), np.result_type(values, np.int64))
            after[name][features.is_kept[rows]] = values[kept]
        names = (
            f"input {name}" if name in before or name in after else name for name in (table.names[i] for i in copied)
        )
        inputs = zip(names, (copy(table, index, rows, index in naming) for index in copied), strict=True)
        yield [*before.items(), *inputs, *after.items()]


def _naming_columns(features: Features) -> set[int]:
    """Find the columns that tell which row is which."""
    table = features.table
    others = features.left_out.keys() - {index for vector in table.vectors for index in vector.parts}
    return {i for i in others if features.left_out[i] in _NAMING or table.kind(i) not in (kinds.NUMBERS, kinds.EMPTY)}


def _is_sound(table: Table, index: int) -> bool:
    """Tell whether float64 would keep all that a column holds."""
    with suppress(ValueError):
        table.numbers(index, allow_missing=True)
        return True
    return False


def _rows(outcome: Outcome, with_input: bool) -> Iterator[Sequence[Any]]:
    """Give the header, and then every row."""
    for place, batch in enumerate(_batches(outcome, with_input, _spelt, _naming_columns(outcome.features))):
        if not place:
            yield [name for name, _ in batch]
        yield from zip(*(cells.tolist() if isinstance(cells, np.ndarray) else cells for _, cells in batch), strict=True)


def _spelt(table: Table, index: int, rows: slice, as_text: bool) -> Iterator[str]:
    """Copy cells as the input spells them, but with decimal points, as in the distances."""
    for start, piece in pieces_of(table.columns[index], rows):
        is_array = isinstance(piece, np.ndarray)
        values = table.parsed(index, slice(start, start + len(piece))) if not as_text else np.empty(len(piece))
        for text, value in zip(as_cells(piece), values.tolist(), strict=True):
            text = "" if text == "nan" and (is_array or not as_text) else text
            if as_text or not math.isfinite(value):
                yield text.removesuffix(".0") if is_array else text
                continue
            has_comma = not is_array and table.decimal == "," and numbers.marks(text) and not numbers.undressed(text)[1]
            cell = _Number(numbers.exact(text, ",") if has_comma else text)
            cell.value = value
            yield cell


def _typed(table: Table, index: int, rows: slice, as_text: bool) -> Any:
    """Copy cells in the type that the input stores, or else as float64 or as text."""
    if (dtype := number_type(column := table.columns[index])) is not None and dtype.itemsize <= 8:
        dtype = np.dtype(np.float32) if dtype == np.float16 else dtype  # Few programs read halves.
        return np.ma.concatenate([piece for _, piece in pieces_of(column, rows)]).astype(dtype)
    return list(cells_of(column, rows)) if as_text else np.ma.masked_invalid(table.parsed(index, rows))


def _write_parquet(path: Path, batches: Iterator[list[tuple[str, Any]]]) -> None:
    import pyarrow
    from pyarrow import parquet

    def as_table(batch: list[tuple[str, Any]]) -> Any:
        seen, names = Counter[str](), []
        for name, _ in batch:  # Readers of Parquet refuse a name that is repeated.
            seen[name] += 1
            names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
        return pyarrow.table([pyarrow.array(cells) for _, cells in batch], names)

    tables = map(as_table, batches)
    with parquet.ParquetWriter(path, (first := next(tables)).schema) as writer:
        for table in chain([first], tables):
            writer.write_table(table)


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
    is_formula = (
        type(cell) is not _Number
        and isinstance(cell, str)
        and cell.startswith(_FORMULA_STARTS)
        and not _PLAIN_NUMBER.fullmatch(cell)
    )
    return f"'{cell}" if is_formula else cell


def _write_workbook(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("clusters")

    def as_text(value: str) -> Any:
        if isinstance(value, _Number) and abs(value.value) < _SHEET_PRECISION:
            return value.value
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        cell.data_type = "s"
        return cell

    for row in rows:
        sheet.append([as_text(value) if isinstance(value, str) else value for value in row])
    workbook.save(path)
