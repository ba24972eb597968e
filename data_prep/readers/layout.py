"""Finds the title, the header and the body among a file's rows."""

import re
from collections import Counter
from itertools import chain, pairwise

from data_prep.readers import numbers
from data_prep.readers.rows import Rows
from data_prep.readers.table import ReadOptions, Table

_SUMMARY = re.compile(r"(grand |sub)?totals?:?|sum:?|summe|gesamt|mean|average", re.IGNORECASE)
_MOST_LEADING_ROWS = 100


def find_table(source: str, rows: Rows, options: ReadOptions) -> Table:
    if options.decimal not in (None, ".", ","):
        raise ValueError(f"The decimal mark must be '.' or ',', not {options.decimal!r}.")
    if options.skip_footer < 0:
        raise ValueError(f"--skip-footer must not be negative, but is {options.skip_footer}.")
    lines = [line for line, row in rows.cells.items() if any(row)]
    lines = lines[: max(len(lines) - options.skip_footer, 0)]
    cells = [rows.cells[line] for line in lines]
    if not cells:
        raise ValueError(f"{source} has no rows.")
    sample = cells[min(len(cells) // 2, _MOST_LEADING_ROWS) :][:1000]
    numeric = [j for j in range(max(map(len, sample))) if numbers.is_numeric([_cell(row, j) for row in sample])]
    if not numeric:
        raise ValueError(f"{source} has no column of numbers. If its columns were not told apart, pass --delimiter.")

    header_index, start = _locate(source, cells, lines, numeric, sample, options.header)
    body, notes = cells[start:], list(rows.notes)
    if not body:
        raise ValueError(f"{source} has a header but no rows.")
    header = [] if header_index is None else [cells[header_index][0].lstrip("# "), *cells[header_index][1:]]
    if skipped := [str(lines[index]) for index in range(start) if index != header_index]:
        notes.append(f"Skipped what stands above the data: line {', '.join(skipped)}.")
    if empty := [line for line in rows.cells if lines[start] < line < lines[-1] and not any(rows.cells[line])]:
        notes.append(f"Skipped {len(empty)} empty row{'s' * (len(empty) > 1)}, the first at line {empty[0]}.")
    if not header:
        notes.append("There is no header, so the columns are numbered.")
    width = Counter(map(len, body)).most_common(1)[0][0]
    if rows.delimiter is not None:
        if rows.delimiter == " " and header[:1] == [""]:
            header = header[1:]
        if len(header) == width - 1 and any(_cell(row, width - 1) for row in sample):
            header = ["", *header]  # R leaves the column of row names without a heading.
        _check_widths(source, body, lines[start:], max(width, len(header)) if not header else len(header))
    _check_no_summary(source, body, lines[-1])

    all_columns = ([_cell(row, j) for row in body] for j in range(max(len(header), *map(len, body))))
    kept = {j: column for j, column in enumerate(all_columns) if _cell(header, j) or any(column)}
    mark = options.decimal or numbers.decimal_mark(chain.from_iterable(kept[j] for j in numeric if j in kept))
    if mark is None and rows.delimiter != ";" and not any("," in cell for j in numeric for cell in kept.get(j, ())):
        mark = "."
    unnamed = "" if header else None
    names = [" ".join(_cell(header, j).split()) or f"column {place}" for place, j in enumerate(kept, 1)]
    table = Table(source, names, list(kept.values()), lines=lines[start:], decimal=mark, notes=notes)
    first = next(iter(kept))
    if _cell(header, first) == unnamed and all(cell.isdecimal() for cell in kept[first]) and len(kept) > 1:
        table.not_features[0] = "an id"  # The index that pandas and R write.
    return table


def _cell(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def _locate(
    source: str,
    cells: list[list[str]],
    lines: list[int],
    numeric: list[int],
    sample: list[list[str]],
    has_header: bool | None,
) -> tuple[int | None, int]:
    """The index of the header, if there is one, and of the first row of data."""
    filled = Counter(sum(map(bool, row)) for row in sample).most_common(1)[0][0]
    header = None
    for index, row in enumerate(cells[:_MOST_LEADING_ROWS]):
        values = [cell for cell in (_cell(row, j) for j in numeric) if not numbers.is_missing(cell)]
        n_numbers = sum(map(numbers.is_number, values))
        is_wide = sum(map(bool, row)) >= max(min(filled, 2), filled - 1 if n_numbers == 0 else filled / 2)
        if header is not None and n_numbers == 0 and values:
            # Of two wide lines of text, the upper is a title if it is the narrower; else the lower holds units.
            if filled == 1 or sum(map(bool, row)) > sum(map(bool, cells[header])):
                header = index
        elif header is not None:
            return header, index
        elif not is_wide:
            if n_numbers and all(numbers.is_number(cell) for cell in row if cell) and not _header_follows(cells, index):
                return None, index  # A first row with gaps, to be reported.
        elif has_header is True:
            return index, index + 1
        elif has_header is False:
            return None, index
        elif values and n_numbers == 0:
            header = index
        elif n_numbers < len(values) and _header_follows(cells, index):
            continue
        elif n_numbers < len(values) or _is_progression(values, numeric, sample):
            if values == [str(j) for j in range(len(values))] and _has_fractions(numeric, sample):
                return index, index + 1  # The names that pandas gives to unnamed columns.
            raise ValueError(
                f"{source}, line {lines[index]}: {', '.join(row[:6])} may be a header or data. "
                "Pass --header or --no-header."
            )
        elif not _header_follows(cells, index) or len(values) > 1:
            return None, index
    return header, min(len(cells), _MOST_LEADING_ROWS)


def _header_follows(cells: list[list[str]], index: int) -> bool:
    """Whether one of the next rows is wider than this one, or as wide, and all text."""
    width = max(sum(map(bool, cells[index])), 2)
    following = ([cell for cell in row if not numbers.is_missing(cell)] for row in cells[index + 1 : index + 6])
    return any(len(row) >= width and not any(map(numbers.is_number, row)) for row in following)


def _has_fractions(numeric: list[int], sample: list[list[str]]) -> bool:
    return any(mark in _cell(row, j) for row in sample for j in numeric for mark in ".,")


def _is_progression(values: list[str], numeric: list[int], sample: list[list[str]]) -> bool:
    """Whether a row counts up as headings do: 0, 1, 2, or years, or wavelengths."""
    if len(values) < 2 or not all(value.isdecimal() for value in values):
        return False
    steps = {int(right) - int(left) for left, right in pairwise(values)}
    if len(steps) > 1 or min(steps) <= 0:
        return False
    is_years, has_fractions = 1900 <= int(values[0]) <= 2100, _has_fractions(numeric, sample)
    return len(values) > 3 or is_years or (has_fractions and (len(values) > 2 or values == ["0", "1"]))


def _check_widths(source: str, body: list[list[str]], lines: list[int], width: int) -> None:
    """A row with too many cells has shifted, so no value in it can be trusted."""
    for row, line in zip(body, lines, strict=True):
        if len(row) > width and any(row[width:]):
            raise ValueError(
                f"{source}, line {line}: there are {len(row)} cells where {width} were expected. "
                "Look for a delimiter or a decimal comma without quotes."
            )


def _check_no_summary(source: str, body: list[list[str]], line: int) -> None:
    for j, cell in enumerate(body[-1]):
        if _SUMMARY.fullmatch(cell) and not any(_cell(row, j) == cell for row in body[:-1]):
            raise ValueError(
                f"{source}, line {line}: the last row, {cell!r}, looks like a summary. "
                "Pass --skip-footer 1, or rename it."
            )
