"""Each row's cluster, as a CSV, TSV or xlsx file."""

import argparse
import codecs
import csv
import math
import re
import shutil
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from data_prep.atomic import replacing
from data_prep.readers import Table, numbers
from data_prep.readers.features import CLASSES, LABELS, Features
from data_prep.readers.table import AN_ID, TEXT
from riemeans.cli.outcome import distances_to_own

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_PLAIN_NUMBER = re.compile(r"-\d+(\.\d+)?")
_SHEET_ROWS, _SHEET_COLUMNS, _SHEET_PRECISION = 2**20, 2**14, 1e15


Part = tuple[Features, np.ndarray]  # Some rows of the input, and the labels of those that were kept.


class _Number(str):
    """A number as the input spells it, which no spreadsheet would run."""

    value: float


def check_fits(options: argparse.Namespace, n_rows: int, n_columns: int) -> None:
    if options.output is not None and options.output.suffix.lower() == ".xlsx":
        if n_rows >= _SHEET_ROWS:
            raise ValueError(f"A sheet holds at most {_SHEET_ROWS:,} rows. Write a .csv file.")
        if options.with_input and n_columns + 3 > _SHEET_COLUMNS:
            raise ValueError(f"A sheet holds at most {_SHEET_COLUMNS:,} columns. Write a .csv file.")


def write_labels(path: Path, parts: Iterable[Part], centres: np.ndarray | None = None) -> None:
    """A row for each row of the input: its number, its id and text columns, and its cluster unless it was left out.

    With `centres`, all its columns, and its distance from its own centre too.
    """
    rows = (row for index, part in enumerate(parts) for row in islice(_rows(*part, centres), min(index, 1), None))
    with replacing(path.resolve()) as temporary:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(temporary, rows)
            return
        with temporary.open("w", newline="", encoding="utf-8") as stream:
            writer = csv.writer(stream, delimiter="\t" if path.suffix.lower() == ".tsv" else ",", lineterminator="\n")
            writer.writerows([_as_inert(cell) for cell in row] for row in rows)
        _mark_unless_ascii(temporary)


def _rows(features: Features, labels: np.ndarray, centres: np.ndarray | None) -> Iterator[tuple[Any, ...]]:
    """With a header."""
    table, results = features.table, {"cluster": labels}
    naming = [index for index, reason in features.left_out.items() if reason in (AN_ID, TEXT, LABELS, CLASSES)]
    copied = naming if centres is None else range(len(table.names))
    if centres is not None:
        results["distance"] = distances_to_own(features.values, centres, labels)
    names = [table.names[index] for index in copied]
    yield "row", *(f"input {name}" if name in ("row", *results) else name for name in names), *results
    columns = [(_as_texts(table.columns[index]) if index in naming else _as_numbers(table, index)) for index in copied]
    cells = np.full((len(results), table.n_rows), None)
    cells[:, features.rows] = np.array([values.tolist() for values in results.values()], dtype=object)
    yield from zip(table.number(np.arange(table.n_rows)).tolist(), *columns, *cells, strict=True)


def _as_numbers(table: Table, index: int) -> Iterator[Any]:
    """Cells that are no numbers stay text. Decimal commas become points, as in the distances."""
    column = table.columns[index]
    values = column.astype(float) if isinstance(column, np.ndarray) else numbers.parse(column, table.decimal or ".")
    for text, value in zip(map(str, column), values.tolist(), strict=True):
        if not math.isfinite(value):
            yield "" if text == "nan" else text
            continue
        is_plain = isinstance(column, np.ndarray) or table.decimal != ","
        cell = _Number(text if is_plain or numbers.undressed(text)[1] else str(numbers.exact(text, ",")))
        cell.value = value
        yield cell


def _mark_unless_ascii(path: Path) -> None:
    """Excel takes a file for UTF-8 only if it has a byte-order mark."""
    with path.open("rb") as plain:
        if all(block.isascii() for block in iter(lambda: plain.read(1 << 20), b"")):
            return
    with replacing(path) as temporary, temporary.open("wb") as marked, path.open("rb") as plain:
        marked.write(codecs.BOM_UTF8)
        shutil.copyfileobj(plain, marked)


def _as_texts(column: Iterable[Any]) -> list[str]:
    if isinstance(column, np.ndarray):
        return [str(value).removesuffix(".0") if value == value else "" for value in column.tolist()]
    return list(column)


def _as_inert(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    is_formula = (
        type(cell) is not _Number
        and isinstance(cell, str)
        and cell.startswith(_FORMULA_STARTS)
        and not _PLAIN_NUMBER.fullmatch(cell)
    )
    return f"'{cell}" if is_formula else cell


def _write_workbook(path: Path, rows: Iterable[tuple[Any, ...]]) -> None:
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
