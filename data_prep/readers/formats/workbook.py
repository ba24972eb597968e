"""Reads Excel workbooks."""

from data_prep.readers.formats.source import Source
from data_prep.readers.table.table import ReadOptions, Table
from data_prep.readers.text.header import cell_at
from data_prep.readers.text.layout import Body, Rows, find_layout, make_table


def read_workbook(source: Source, options: ReadOptions) -> Table:
    """Read the named sheet, or the one with the most rows."""
    import openpyxl

    with source.reading_as("xlsx workbook"):
        sheets = {}
        for sheet in openpyxl.load_workbook(source.stream, read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()  # Some writers store a wrong size.
            rows = ([_as_text(value) for value in row] for row in sheet.iter_rows(values_only=True))
            sheets[sheet.title] = dict(enumerate(rows, 1))
        if not sheets:
            raise ValueError("it has no worksheet")
    if options.sheet is not None and options.sheet not in sheets:
        raise ValueError(f"{source.name} has no sheet {options.sheet!r}. It has: {', '.join(sheets)}.")
    sizes = {title: sum(map(any, cells.values())) for title, cells in sheets.items()}
    name = options.sheet or max(sizes, key=sizes.__getitem__)
    others = [title for title, size in sizes.items() if size and title != name and not options.sheet]
    notes = [f"Read the sheet {name!r}, not {', '.join(map(repr, others))}. --sheet chooses another."] if others else []
    layout = find_layout(source.name, Rows(sheets[name], None, notes), options)
    empty = [line for line, row in sheets[name].items() if layout.lines[0] < line < layout.lines[-1] and not any(row)]
    columns = [[cell_at(row, j) for row in layout.rows] for j in range(max(len(layout.header), *map(len, layout.rows)))]
    return make_table(source.name, layout, Body(list(columns), layout.lines, empty), options)


def _as_text(value: object) -> str:
    return "" if value is None else str(value).strip()
