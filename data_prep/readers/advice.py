"""Warnings about the chosen columns, each with the option that mends it. The command also judges the result."""

import re
import shlex
from collections import Counter, defaultdict

import numpy as np

from data_prep.readers import numbers, roles
from data_prep.readers.table import Table
from data_prep.readers.wording import counted, listed, option, plain, rows_in_words

Columns = dict[int, np.ndarray]  # The values that are clustered, as the file has them, by column.

_MOSTLY_TEXT = 0.8
_LEAST_FILLED = 0.1  # A column with more zeros has few values for that reason, as a pixel in a corner does.
_WITH_UNIT = re.compile(r"[-+]?\d+([.,]\d+)? ?°?[^\W\d_]{1,4}(/[^\W\d_]{1,3})?")  # Such as 5.1 cm or 90mg/dl.
# How far an extreme must lie from all other values of its column to be suspect, in their standard deviations, if it
# occurs once, twice or more often. A single one that is nearer may be a real tail, and is named if it gets a cluster.
_FAR = (1000, 25, 2)
_MOST_NOTES = 3
_MOST_IN_OPTION = 8
_WIDEST_TABLE = 100  # A wider one is a matrix of like measurements, with any class at one end.
_FEWEST_INNER = 13  # Distinct values. With fewer, a column may hold codes or ratings, which lie as they like.
_SCREENED_ROWS = 1000


def on_kinds(table: Table, columns: Columns) -> list[str]:
    """Columns that look like classes, codes, dates or ids."""
    used = list(columns)
    if len(used) < 2:
        return []
    kinds, few = {}, {}
    for index, column in columns.items():
        if (whole := roles.whole_numbers(column)) is not None and whole.min() < whole.max():
            kinds[index] = roles.kind_by_name(table.names[index])
            few[index] = roles.has_few_values(whole)
            if kinds[index] is None and (index in (used[0], used[-1]) or len(used) <= _WIDEST_TABLE):
                kinds[index] = roles.kind_by_values(whole)
    counts = {index: count for index, count in few.items() if count}
    for index, count in counts.items():
        # Among ratings, counts or pixels few values are usual, and a class stands out at the end of the row.
        is_rare = len(counts) <= min(len(used) / 2, _MOST_IN_OPTION) and len(used) <= _WIDEST_TABLE
        is_mostly_zero = np.count_nonzero(columns[index]) < _LEAST_FILLED * len(columns[index])
        stands_out = index in (used[0], used[-1]) and (
            2 * len(counts) <= len(used) or 2 * count <= np.median(list(counts.values()))
        )
        if kinds[index] is None and (is_rare or (stands_out and not is_mostly_zero)):
            kinds[index] = roles.CLASS_OR_CODE
    by_kind = defaultdict(list)
    for index, kind in kinds.items():
        if kind:
            by_kind[kind].append(index)
    return [_kind_note(table, indices, kind) for kind, indices in by_kind.items()]


def _kind_note(table: Table, indices: list[int], kind: str) -> str:
    names = listed(table.quoted(index) for index in indices)
    first, *others = (table.argument(index) for index in indices[:_MOST_IN_OPTION])
    mend = " ".join([option("exclude", first), *map(shlex.quote, others), *["..."] * (len(indices) > _MOST_IN_OPTION)])
    if len(indices) == 1:
        return f"Warning: column {names} looks like {kind}, not a measurement. To leave it out, pass {mend}"
    return f"Warning: columns {names} each look like {kind}, not a measurement. To leave them out, pass {mend}"


def on_text(table: Table, as_text: list[int]) -> list[str]:
    """Columns left out as text that may be measurements with a marker, such as "unknown", or a unit."""
    notes = []
    for index in as_text:
        sample = [] if index in table.not_features else numbers.filled_sample(list(table.columns[index]))
        words = Counter(cell for cell in sample if not numbers.is_number(cell))
        word, count = words.most_common(1)[0] if words else ("", 0)
        if count and words.total() <= min(_MOSTLY_TEXT * len(sample), 2 * count):
            notes.append(
                f"Warning: column {table.quoted(index)} was left out as text, but many of its cells are numbers. "
                f"If {word!r} marks missing data, pass {option('missing', word)} --drop-missing"
            )
        elif 2 * sum(count for cell, count in words.items() if _WITH_UNIT.fullmatch(cell.strip())) > len(sample):
            notes.append(
                f"Warning: column {table.quoted(index)} was left out as text, but holds numbers with a unit, such as "
                f"{word!r}. To use it, save plain numbers."
            )
    return notes[:_MOST_NOTES]


def on_dresses(table: Table, used: list[int]) -> list[str]:
    examples = [
        f"{cell!r} as {numbers.parse([cell], table.decimal or '.')[0]:.15g} in {table.quoted(index)}"
        for index in used
        for dress, cell in table.dresses(index).items()
        if dress
    ]
    return [f"Read percentages and money as plain numbers: {listed(examples, _MOST_IN_OPTION)}."] if examples else []


def on_fill_values(table: Table, columns: Columns, row_numbers: np.ndarray) -> tuple[list[str], set[float]]:
    """Also gives the values."""
    fills = defaultdict(list)
    for index, column in columns.items():
        for value in _fill_values(column):
            fills[value].append(index)
    notes = []
    for value, indices in list(fills.items())[:_MOST_NOTES]:
        hits = np.array([columns[index] == value for index in indices])
        names, rows = listed(map(table.quoted, indices)), rows_in_words(row_numbers[hits.any(axis=0)])
        notes.append(
            f"Warning: the extreme value {plain(value)}, in {counted(int(hits.sum()), 'cell')} of "
            f"column{'s' * (len(indices) > 1)} {names}, looks like a fill value ({rows}). {as_missing(value)}"
        )
    if len(fills) > _MOST_NOTES:
        notes.append(f"Warning: so do {listed(f'{value:g}' for value in list(fills)[_MOST_NOTES:])}.")
    return notes, set(fills)


def as_missing(value: float) -> str:
    return f"If it marks missing data, pass {option('missing', plain(value))} --drop-missing"


def _fill_values(column: np.ndarray) -> list[float]:
    """The column's extremes that lie far from all its other values, whatever they are."""
    low, high = float(column.min()), float(column.max())
    ends = [low, high]
    for part in (column[:_SCREENED_ROWS], column):  # What is not far from the first rows is not far from all.
        inner = np.unique(part[(part > low) & (part < high)])  # The other end may be a fill value too.
        if len(inner) < 2:
            continue
        with np.errstate(over="ignore"):
            spread = (unit := np.ptp(inner)) * ((inner - inner[0]) / unit).std()
            gaps = {low: (inner[0] - low) / spread, high: (high - inner[-1]) / spread}
        if len(inner) < _FEWEST_INNER:
            found = [end for end in ends if gaps[end] > 2 * _FAR[0]]
        else:
            ends = found = [end for end in ends if gaps[end] > _FAR[-1]]
            if not ends:
                return []
        if len(part) == len(column):
            return [end for end in found if gaps[end] > _FAR[min(int(np.count_nonzero(column == end)), len(_FAR)) - 1]]
    return []
