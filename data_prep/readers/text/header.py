"""Tells a file's header from its title above and its data below."""

import re
from collections import Counter
from itertools import pairwise, product

import numpy as np

from data_prep.readers.table import kinds, numbers
from data_prep.readers.table.table import ReadOptions
from data_prep.readers.wording import shortened

LAYOUT_ROWS = 1100
"""The layout is decided from this many non-empty rows at the start of a file."""

_ORANGE_TYPE = re.compile(r"[cdst]|continuous|discrete|string|time|text|\S+( \S+)+|")
_ORANGE_FLAGS = re.compile(r"((class|meta|ignore|weight|[cmiw]|\S+=\S*)( |$))*")
_MOST_TITLE_ROWS, _MOST_LEADING_ROWS = 10, 100
_FEWEST_COMPARED_ROWS = 5
_FEWEST_RISING = 4, 6  # With even steps and without. Fewer numbers often rise by chance.
_MOSTLY_RISING = 0.8  # If this share of the steps in the data rise too, a rising row is no sign of a header.
_RARE = 0.1  # Of the rows.


def cell_at(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def orange_header(cells: list[list[str]], numeric: list[int]) -> tuple[int, int, dict[int, str]] | None:
    """Find the lines of names, types and flags that Orange writes, below any title.

    Return the indices of the names and of the first row of data, and the columns that those lines rule out. A column
    that was added by another program has no type, and may hold anything there.
    """
    for index in range(min(len(cells) - 1, _MOST_TITLE_ROWS)):
        names, types, flags = [*cells[index : index + 3], []][:3]
        if any(map(numbers.is_number, names)) and index:
            break
        typed = [j for j, kind in enumerate(types) if _ORANGE_TYPE.fullmatch(kind)]
        has_flags = all(_ORANGE_FLAGS.fullmatch(cell_at(flags, j)) for j in typed)  # An empty line is not in `cells`.
        is_typed = len(typed) == len(types) or (has_flags and 2 * len(typed) > len(types))
        if is_typed and any(cell_at(types, j) in ("c", "continuous") and cell_at(names, j) for j in numeric):
            words = ((j, word) for j in typed if has_flags for word in cell_at(flags, j).split()[::-1])
            roles = {j: f"marked {word!r}" for j, word in words if "=" not in word}
            roles |= {j: kinds.TEXT for j in typed if types[j] not in ("c", "continuous", "")}
            return index, index + 2 + has_flags, roles
    return None


def sample_of(cells: list[list[str]]) -> list[list[str]]:
    """Return a sample of the rows that lie below any title and header."""
    return cells[min(len(cells) // 2, _MOST_LEADING_ROWS) :][: LAYOUT_ROWS - _MOST_LEADING_ROWS]


def find_header(
    source: str, given: list[list[str]], lines: list[int], held: dict[int, str], options: ReadOptions
) -> tuple[int | None, int]:
    """Return the index of the header, if there is one, and of the first row of data.

    `held` has the kinds of the columns by which data is told from names. Here their cells all count as numbers.
    """
    numeric, cells = list(held), [list(row) for row in given]
    for row, j in product(cells, [j for j, kind in held.items() if kind != kinds.NUMBERS]):
        if j < len(row) and kinds.kind_of_cell(row[j]) not in (kinds.TEXT, kinds.NUMBERS):
            row[j] = "0.5"
    sample = sample_of(cells)
    filled = Counter(sum(map(bool, row)) for row in sample).most_common(1)[0][0]
    header, has_header = None, options.header
    if options.header_line is not None:
        if options.header_line not in lines[:_MOST_LEADING_ROWS]:
            raise ValueError(f"--header-line {options.header_line} is none of the first filled lines of {source}.")
        header = lines.index(options.header_line)
    worn = {j: numbers.dresses(cell_at(row, j) for row in sample) for j in numeric}

    def is_number(row: list[str], j: int) -> bool:
        """Tell whether a cell is a number in the notation of its column, which a heading such as 5% or (1) is not."""
        return numbers.is_number(cell_at(row, j)) and numbers.undressed(row[j])[1] in ("", *worn[j])

    for index, row in list(enumerate(cells[:_MOST_LEADING_ROWS]))[0 if header is None else header + 1 :]:
        values = [cell for cell in (cell_at(row, j) for j in numeric) if not numbers.is_missing(cell)]
        n_numbers = sum(is_number(row, j) for j in numeric)
        is_wide = sum(map(bool, row)) >= max(min(filled, 2), filled - 1 if n_numbers == 0 else filled / 2)
        is_wide = is_wide or (len(row) == filled and not row[0] and all(row[1:]))  # Row names have no heading.
        if header is not None and n_numbers == 0 and values:
            # Of two wide lines of text, the upper is a title if it is the narrower; else the lower holds units.
            if options.header_line is None and (filled == 1 or sum(map(bool, row)) > sum(map(bool, cells[header]))):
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
        elif _numbers_the_columns(row, numeric, sample) and not _header_follows(cells, index):
            return index, index + 1
        elif n_numbers < len(values) or _may_be_names(row, values, numeric, sample):
            if _header_follows(cells, index):
                continue
            if values == [str(j) for j in range(len(values))] and _has_fractions(numeric, sample):
                return index, index + 1  # The names that pandas gives to unnamed columns.
            raise ValueError(
                f"{source}, line {lines[index]}: {', '.join(map(shortened, given[index][:6]))} may be a header or "
                "data. Pass --header or --no-header, or give the header's line with --header-line."
            )
        elif not _header_follows(cells, index) or len(values) > 1:
            return None, index
    return header, min(len(cells), _MOST_LEADING_ROWS)


def _numbers_the_columns(row: list[str], numeric: list[int], sample: list[list[str]]) -> bool:
    """Tell whether a row rises from left to right as the headings of a pivot table do, and is unlike the rows below.

    Most of its values must lie outside the ranges of their columns, unless they step evenly after a first name.
    """
    numeric = [j for j in numeric if numbers.is_number(cell_at(row, j))]
    others = [other for other in sample if other is not row]
    steps = np.diff(own := _values([row[j] for j in numeric]))
    if len(own) < _FEWEST_RISING[0] or len(others) < _FEWEST_COMPARED_ROWS or not (steps > 0).all():
        return False
    rest = np.array([_values([cell_at(other, j) for other in others]) for j in numeric])
    is_even, is_long = np.ptp(steps) == 0, len(own) >= _FEWEST_RISING[1]
    is_outside = ~((rest >= own[:, None]).any(axis=1) & (rest <= own[:, None]).any(axis=1))
    is_apart = (is_outside.mean() > 0.5 and (is_even or is_long)) or (is_even and is_long and 0 not in numeric)
    return bool(is_apart and (np.diff(rest, axis=0) > 0).mean() < _MOSTLY_RISING)


def _values(cells: list[str]) -> np.ndarray:
    """Parse cells under whichever decimal mark fits each."""
    with_point = numbers.parse(cells, ".")
    return np.where(np.isnan(with_point), numbers.parse(cells, ","), with_point)


def _may_be_names(row: list[str], values: list[str], numeric: list[int], sample: list[list[str]]) -> bool:
    """Tell whether a row of numbers could be a header."""
    # Above a column of row names, the header alone has an empty first cell.
    lacks_name = 0 not in numeric and not row[0] and all(other[0] for other in sample) and len(sample) > 1
    return lacks_name or _is_progression(values, numeric, sample) or _stands_apart(row, numeric, sample)


def _header_follows(cells: list[list[str]], index: int) -> bool:
    """Tell whether one of the next rows is all text, and at least as wide as this one."""
    width = max(sum(map(bool, cells[index])), 2)
    following = ([cell for cell in row if not numbers.is_missing(cell)] for row in cells[index + 1 : index + 6])
    return any(len(row) >= width and not any(map(numbers.is_number, row)) for row in following)


def _has_fractions(numeric: list[int], sample: list[list[str]]) -> bool:
    return any(mark in cell_at(row, j) for row in sample for j in numeric for mark in ".,")


def _is_progression(values: list[str], numeric: list[int], sample: list[list[str]]) -> bool:
    """Tell whether a row counts up as headings do: 0, 1, 2, or years, or wavelengths."""
    if len(values) < 2 or not all(value.isdecimal() for value in values):
        return False
    steps = {int(right) - int(left) for left, right in pairwise(values)}
    if len(steps) > 1 or min(steps) <= 0:
        return False
    is_years, has_fractions = numbers.is_year(float(values[0])), _has_fractions(numeric, sample)
    return len(values) > 3 or is_years or (has_fractions and (len(values) > 2 or values == ["0", "1"]))


def _stands_apart(row: list[str], numeric: list[int], sample: list[list[str]]) -> bool:
    """Tell whether all of a row's numbers are whole, and unlike the rest of their columns.

    A number is unlike the rest if it lies far from them, or if it is a year and hardly any of them are.
    """
    others = [other for other in sample if other is not row]
    for j in numeric:
        rest = _values([cell_at(other, j) for other in others])
        rest = rest[np.isfinite(rest)]
        if not cell_at(row, j).isdecimal() or len(rest) < _FEWEST_COMPARED_ROWS:
            return False
        value = float(row[j])
        is_year = numbers.is_year(value) and np.mean(numbers.is_year(rest)) < _RARE
        is_far = abs(value - np.median(rest)) > 3 * np.ptp(rest) and (rest != np.rint(rest)).mean() > 0.5
        if not (is_year or is_far):
            return False
    return True
