"""Reads xlsx, xlsb, xls and ods workbooks. Each cell has its own type, and only the cells of text are parsed."""

import zipfile
from dataclasses import replace
from datetime import date, datetime, time
from itertools import groupby
from typing import Any

import numpy as np

from data_prep.readers.formats.source import Source
from data_prep.readers.table import kinds
from data_prep.readers.table.numbers import is_number
from data_prep.readers.table.pieces import Original, Pieces
from data_prep.readers.table.table import ReadOptions, Table
from data_prep.readers.text.layout import Body, find_layout, make_table


def read_workbook(source: Source, options: ReadOptions) -> Table:
    """Read the named sheet, or the one with the most rows."""
    with source.reading_as("workbook"):
        sheets = _read_sheets(source)
    if options.sheet is not None and options.sheet not in sheets:
        raise ValueError(f"{source.name} has no sheet {options.sheet!r}. It has: {', '.join(sheets)}.")
    sizes = {title: sum(row.count("") < len(row) for row in rows) for title, rows in sheets.items()}
    name = options.sheet or max(sizes, key=sizes.__getitem__)
    others = [title for title, size in sizes.items() if size and title != name and not options.sheet]
    notes = [f"Read the sheet {name!r}, not {', '.join(map(repr, others))}. --sheet chooses another."] if others else []
    # A heading that is a date has its time too, since saved models know their columns by such names.
    shown = {line: [_shown(_plain(value, True)) for value in row] for line, row in enumerate(sheets[name], 1)}
    layout = find_layout(source.name, shown, None, options)
    empty = [line for line in range(layout.lines[0], layout.lines[-1]) if not any(shown[line])]
    columns = []
    for column in zip(*(sheets[name][line - 1] for line in layout.lines), strict=True):
        has_times = datetime in map(type, column)
        columns.append([_plain(value, has_times) for value in column])
    originals = [Original(Pieces([column])) for column in columns]
    body = Body(list(map(_as_column, columns)), layout.lines, empty, options.decimal, originals)
    # Columns of text may come from different sources, so only a cell like 1,234.5 shows that thousands are separated.
    is_shown = any("," in cell and "." in cell and is_number(cell) for row in layout.rows for cell in row)
    return replace(make_table(source.name, layout, body, notes), has_one_notation=bool(options.decimal) or is_shown)


def _read_sheets(source: Source) -> dict[str, list[list[Any]]]:
    """Return the rows of each sheet from its first cell on, with "" in the empty cells."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    workbook, sheets = CalamineWorkbook.from_filelike(source.stream), {}
    for title in (sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet):
        sheet = workbook.get_sheet_by_name(title)
        source.check_shape(sheet.total_height, sheet.total_width, "Look for a stray cell far from the table.")
        sheets[title] = sheet.to_python(skip_empty_area=False)
    if not sheets:
        raise ValueError("it has no worksheet")
    _restore_errors(source, sheets)
    return sheets


def _restore_errors(source: Source, sheets: dict[str, list[list[Any]]]) -> None:
    """Put back an xlsx file's errors, such as #N/A. calamine gives them as empty, so a row of them would be skipped."""
    if not zipfile.is_zipfile(source.stream):
        return
    with zipfile.ZipFile(source.stream) as archive:
        members = (name for name in archive.namelist() if name.startswith("xl/worksheets/") and name.endswith(".xml"))
        if not any(b' t="e"' in archive.read(name) for name in members):
            return
    import openpyxl

    for sheet in openpyxl.load_workbook(source.stream, read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # Some writers store a wrong size.
        for values, cells in zip(sheets[sheet.title], sheet.iter_rows(), strict=False):
            for place, cell in enumerate(cells[: len(values)]):
                if cell.data_type == "e":
                    values[place] = cell.value or ""


def _plain(value: Any, has_times: bool) -> Any:
    """Make an empty cell None and a whole number an integer. Among others that have times, a date gets midnight."""
    if type(value) is float and value.is_integer() and abs(value) <= 2**53:
        return int(value)
    if type(value) is date and has_times:
        return datetime.combine(value, time())
    return None if value == "" else value


def _shown(value: Any) -> str:
    return "" if value is None else str(value).strip()


def _as_column(values: list[Any]) -> Any:
    """Put a column's numbers in arrays. If it also has other cells, those stand between the arrays as text."""
    types = set(map(type, values)) - {type(None)}
    if types <= {int, float} or types == {bool}:
        return np.ma.array(
            [False if value is None else value for value in values], mask=[value is None for value in values]
        )
    cells = list(map(_shown, values))
    if types.isdisjoint({int, float}) or kinds.kind_of(cells) in (kinds.BOOLEANS, *kinds.IN_SECONDS):
        return cells  # A number among booleans or times is a bad cell, and no measurement.
    runs = groupby(values, type)
    return Pieces(np.array(list(run)) if kind in (int, float) else list(map(_shown, run)) for kind, run in runs)
