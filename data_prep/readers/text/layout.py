"""Finds the title, the header and the body among a file's rows."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from data_prep.readers.table import kinds, numbers
from data_prep.readers.table.pieces import Original, ParsedCells, cells_of, number_type, texts_of
from data_prep.readers.table.table import AN_ID, ReadOptions, Table
from data_prep.readers.text.header import cell_at, find_header, orange_header, sample_of
from data_prep.readers.wording import counted, listed

_DASHES = re.compile(r"[\[(]?[-–—]+[\])]?")
_FEATURES = (kinds.NUMBERS, kinds.BOOLEANS, kinds.VECTORS)


class Layout(NamedTuple):
    header: list[str]  # Empty if there is none.
    rows: list[list[str]]  # The filled rows of the body, as far as they were given.
    lines: list[int]  # Where each of those stands.
    width: int  # Cells beyond this many must be empty in a text file.
    numeric: list[int]  # The columns of numbers.
    delimiter: str | None
    notes: list[str]
    roles: dict[int, str]  # Why the header says that a column is no measurement.


class Body(NamedTuple):
    columns: list[Any]
    lines: Sequence[int]
    empty_lines: list[int]
    decimal: str | None  # If an option or the first rows have told it already.
    originals: Sequence[Original] = ()


def find_layout(source: str, rows: dict[int, list[str]], delimiter: str | None, options: ReadOptions) -> Layout:
    """Find the layout from each line's trimmed cells, given by the line's number. A workbook has no delimiter."""
    lines = [line for line, row in rows.items() if any(row)]
    lines = lines[: max(len(lines) - options.skip_footer, 0)]
    cells = [rows[line] for line in lines]
    if not cells:
        raise ValueError(f"{source} has no rows.")
    sample = sample_of(cells)
    found = {j: kinds.kind_of([cell_at(row, j) for row in sample]) for j in range(max(map(len, sample)))}
    held = {j: kind for j, kind in found.items() if kind in _FEATURES}
    numeric = [j for j, kind in held.items() if kind == kinds.NUMBERS]
    if not held and len(cells) == 1:
        raise ValueError(f"{source} has a header but no rows.")
    held = held or {j: kind for j, kind in found.items() if kind not in (kinds.TEXT, kinds.EMPTY)}
    if not held:
        is_uncut = delimiter is not None and any(char.isdigit() for cell in sample[-1] for char in cell)
        advice = " If its columns were not told apart, pass --delimiter." * is_uncut
        raise ValueError(f"{source} has no column of numbers.{advice}")

    header_index: int | None
    orange = None if options.header is False else orange_header(cells, numeric)
    if orange and options.header_line in (None, lines[orange[0]]):
        header_index, start, roles = orange
    else:
        (header_index, start), roles = find_header(source, cells, lines, held, options), {}
    if header_index is not None and start < len(cells) and all(map(_DASHES.fullmatch, filter(None, cells[start]))):
        start += 1  # Units of quantities that have none, or a rule under the names.
    body, notes = cells[start:], []
    if not body:
        raise ValueError(f"{source} has a header but no rows.")
    header = [] if header_index is None else [cells[header_index][0].lstrip("# "), *cells[header_index][1:]]
    if skipped := [str(lines[index]) for index in range(start) if index != header_index]:
        notes.append(f"Skipped what stands above the data: line {listed(skipped)}.")
    width = Counter(map(len, body)).most_common(1)[0][0]
    if delimiter is not None:
        if delimiter == " " and header[:1] == [""]:
            header = header[1:]
        if header and len(header) == width - 1 and any(cell_at(row, width - 1) for row in sample):
            header = ["", *header]  # R leaves the column of row names without a heading.
    return Layout(header, body, lines[start:], len(header) or width, numeric, delimiter, notes, roles)


def make_table(source: str, layout: Layout, body: Body, notes: list[str]) -> Table:
    header, notes = layout.header, notes + layout.notes
    if empty := body.empty_lines:
        notes.append(f"Skipped {counted(len(empty), 'empty row')}, the first at line {empty[0]}.")
    if not header:
        notes.append("There is no header, so the columns are numbered.")
    kept = {j: column for j, column in enumerate(body.columns) if cell_at(header, j) or _is_filled(column)}
    numeric = [kept[j] for j in layout.numeric if j in kept]
    mark = body.decimal or _decimal_mark(numeric, layout.delimiter)
    names = [" ".join(cell_at(header, j).split()) or f"column {place}" for place, j in enumerate(kept, 1)]
    table = Table(source, names, list(kept.values()), lines=body.lines, decimal=mark, notes=notes)
    table.not_features = {place: layout.roles[j] for place, j in enumerate(kept) if j in layout.roles}
    table.originals = {place: body.originals[j] for place, j in enumerate(kept) if body.originals}
    first = next(iter(kept))
    if header and not cell_at(header, first) and len(kept) > 1 and _are_integers(kept[first]):
        table.not_features[0] = AN_ID  # The index that pandas and R write.
    return table


def settle_notation(table: Table, decimal: str | None) -> None:
    """Find the decimal mark of a typed file's columns of text. Each must show for itself if it separates thousands."""
    written = (j for j, column in enumerate(table.columns) if number_type(column) is None)
    numeric = [table.columns[j] for j in written if j not in table.not_features and table.kind(j) == kinds.NUMBERS]
    table.decimal, table.has_one_notation = decimal or _decimal_mark(numeric, None), decimal is not None


def _decimal_mark(columns: list[Any], delimiter: str | None) -> str | None:
    """Return the decimal mark of the numeric columns, or None if their text leaves it open."""
    parsed = [column for column in columns if isinstance(column, ParsedCells)]
    plain = [column for column in columns if not isinstance(column, ParsedCells)]
    mark = numbers.decimal_mark(chain(*map(texts_of, plain)))
    # Cells that were parsed under the point hold no comma.
    if mark is None and delimiter != ";" and not any("," in cell for cell in chain(*map(texts_of, plain))):
        return "."
    return mark or numbers.decimal_mark(chain(*(column for column in parsed if not column.are_integers)))


def _is_filled(column: Any) -> bool:
    return (isinstance(column, ParsedCells) and not np.isnan(column.values).all()) or any(cells_of(column))


def _are_integers(column: Any) -> bool:
    is_parsed = isinstance(column, ParsedCells) and column.are_integers
    return is_parsed or all(cell.lstrip("+-").isdecimal() for cell in cells_of(column))
