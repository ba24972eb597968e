"""Tells a file's header from its title above and its data below."""

import re
from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np

from data_prep.readers import numbers
from data_prep.readers.table import TEXT, ReadOptions

MOST_LEADING_ROWS = 100

_ORANGE_TYPE = re.compile(r"[cdst]|continuous|discrete|string|time|text|\S+( \S+)+|")
_ORANGE_FLAGS = re.compile(r"((class|meta|ignore|weight|[cmiw]|\S+=\S*)( |$))*")
_FEWEST_COMPARED_ROWS = 5


def cell_at(row: list[str], index: int) -> str:
    return row[index] if index < len(row) else ""


def orange_roles(cells: list[list[str]]) -> tuple[dict[int, str], int]:
    """Orange puts a line of types and one of flags below the names. Gives what they rule out, and where data begins."""
    types, flags = [*cells, [], []][1:3]
    if not ({"c", "continuous"} & set(types) and all(map(_ORANGE_TYPE.fullmatch, types))):
        return {}, 0
    has_flags = all(map(_ORANGE_FLAGS.fullmatch, flags))  # An empty line is not among the cells.
    roles = {j: TEXT for j, kind in enumerate(types) if kind not in ("c", "continuous", "")}
    marks = {j: [word for word in flag.split() if "=" not in word] for j, flag in enumerate(flags if has_flags else [])}
    return {j: f"marked {words[0]!r}" for j, words in marks.items() if words} | roles, 2 + has_flags


def find_header(
    source: str,
    cells: list[list[str]],
    lines: list[int],
    numeric: list[int],
    sample: list[list[str]],
    options: ReadOptions,
) -> tuple[int | None, int]:
    """The index of the header, if there is one, and of the first row of data."""
    filled = Counter(sum(map(bool, row)) for row in sample).most_common(1)[0][0]
    header, has_header = None, options.header
    if options.header_line is not None:
        if options.header_line not in lines[:MOST_LEADING_ROWS]:
            raise ValueError(f"--header-line {options.header_line} is none of the first filled lines of {source}.")
        header = lines.index(options.header_line)
    worn = {j: numbers.dresses(cell_at(row, j) for row in sample) for j in numeric}

    def is_number(row: list[str], j: int) -> bool:
        """A heading such as 5% or (1) is dressed unlike the numbers below it."""
        return numbers.is_number(cell_at(row, j)) and numbers.undressed(row[j])[1] in ("", *worn[j])

    for index, row in list(enumerate(cells[:MOST_LEADING_ROWS]))[0 if header is None else header + 1 :]:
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
        elif n_numbers < len(values) or _may_be_names(row, values, numeric, sample):
            if _header_follows(cells, index):
                continue
            if values == [str(j) for j in range(len(values))] and _has_fractions(numeric, sample):
                return index, index + 1  # The names that pandas gives to unnamed columns.
            raise ValueError(
                f"{source}, line {lines[index]}: {', '.join(row[:6])} may be a header or data. "
                "Pass --header or --no-header, or give the header's line with --header-line."
            )
        elif not _header_follows(cells, index) or len(values) > 1:
            return None, index
    return header, min(len(cells), MOST_LEADING_ROWS)


def _may_be_names(row: list[str], values: list[str], numeric: list[int], sample: list[list[str]]) -> bool:
    """Of a row of numbers."""
    return (
        _is_progression(values, numeric, sample)
        or _lacks_name(row, numeric, sample)
        or _stands_apart(row, numeric, sample)
    )


def _header_follows(cells: list[list[str]], index: int) -> bool:
    """Whether one of the next rows is wider than this one, or as wide, and all text."""
    width = max(sum(map(bool, cells[index])), 2)
    following = ([cell for cell in row if not numbers.is_missing(cell)] for row in cells[index + 1 : index + 6])
    return any(len(row) >= width and not any(map(numbers.is_number, row)) for row in following)


def _lacks_name(row: list[str], numeric: list[int], sample: list[list[str]]) -> bool:
    """Whether this row alone has no text in the first column, as a header above row names has none."""
    return 0 not in numeric and not row[0] and all(other[0] for other in sample) and len(sample) > 1


def _has_fractions(numeric: list[int], sample: list[list[str]]) -> bool:
    return any(mark in cell_at(row, j) for row in sample for j in numeric for mark in ".,")


def _is_progression(values: list[str], numeric: list[int], sample: list[list[str]]) -> bool:
    """Whether a row counts up as headings do: 0, 1, 2, or years, or wavelengths."""
    if len(values) < 2 or not all(value.isdecimal() for value in values):
        return False
    steps = {int(right) - int(left) for left, right in pairwise(values)}
    if len(steps) > 1 or min(steps) <= 0:
        return False
    is_years, has_fractions = 1900 <= int(values[0]) <= 2100, _has_fractions(numeric, sample)
    return len(values) > 3 or is_years or (has_fractions and (len(values) > 2 or values == ["0", "1"]))


def _stands_apart(row: list[str], numeric: list[int], sample: list[list[str]]) -> bool:
    """Whether all its numbers are whole and unlike the rest of their columns: far from them, or years among none."""
    others = [other for other in sample if other is not row]
    for j in numeric:
        cells = [cell_at(other, j) for other in others]
        rest = np.fmax(*(numbers.parse(cells, mark) for mark in ".,"))
        rest = rest[np.isfinite(rest)]
        if not cell_at(row, j).isdecimal() or len(rest) < _FEWEST_COMPARED_ROWS:
            return False
        value = float(row[j])
        is_year = _is_year(value) and np.mean(_is_year(rest)) < 0.1
        is_far = abs(value - np.median(rest)) > 3 * np.ptp(rest) and (rest != np.rint(rest)).mean() > 0.5
        if not (is_year or is_far):
            return False
    return True


def _is_year(values: Any) -> Any:
    return (values >= 1900) & (values <= 2100) & (values == np.rint(values))
