"""Finds what is doubtful about the chosen rows and columns, and states it as facts. The command adds its advice."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from data_prep.readers.selection import roles
from data_prep.readers.selection.features import Doubt, Selection, Topic
from data_prep.readers.selection.totals import find_totals, most_columns
from data_prep.readers.table import kinds, numbers
from data_prep.readers.table.pieces import cell_of, cells_of
from data_prep.readers.table.table import Table
from data_prep.readers.wording import counted, listed, plain, rows_in_words, shortened

_LEAST_FILLED = 0.1  # A column with more zeros has few values for that reason, as a pixel in a corner does.
# How far an extreme must lie from all other values of its column to be suspect, in their standard deviations, if it
# occurs once, twice or more often. A single one that is nearer may be a real tail, and is named if it gets a cluster.
_FAR = (1000, 25, 2)
_MOST_STATED = 3  # Doubts of one topic. Any more are only listed.
_MOST_CODES = 8  # With more columns of few values, they are ratings or counts.
_MOST_EXAMPLES = 8
_WIDEST_TABLE = 100  # A wider one is a matrix of like measurements, with any class at one end.
_FEWEST_INNER = 13  # Distinct values. With fewer, a column may hold codes or ratings, which lie as they like.
_SCREENED_ROWS = 1000
_NEARLY_NUMBERS = (kinds.MIXED, kinds.WITH_UNIT, kinds.DAMAGED_VECTORS)


def on_roles(raw: Selection) -> list[Doubt]:
    """Find columns that look like classes, codes, dates or ids. The parts of a vector are none of these."""
    table = raw.table
    used = [found.indices[0] for found in table.fields(raw.used) if not found.vector]
    if len(raw.used) < 2:
        return []
    found, counts, is_mostly_zero = {}, {}, {}
    for index in used:
        if (whole := roles.whole_numbers(raw.column(index))) is not None and whole.min() < whole.max():
            found[index] = roles.role_by_name(table.names[index], whole)
            if found[index] is None and (index in (used[0], used[-1]) or len(used) <= _WIDEST_TABLE):
                found[index] = roles.role_by_values(whole)
            if count := roles.has_few_values(whole):
                counts[index], is_mostly_zero[index] = count, np.count_nonzero(whole) < _LEAST_FILLED * len(whole)
    for index, count in counts.items():
        # Among ratings, counts or pixels few values are usual, and a class stands out at the end of the row.
        is_rare = len(counts) <= min(len(used) / 2, _MOST_CODES) and len(used) <= _WIDEST_TABLE
        stands_out = index in (used[0], used[-1]) and (
            2 * len(counts) <= len(used) or 2 * count <= np.median(list(counts.values()))
        )
        is_flag = table.kind(index) == kinds.BOOLEANS  # Its 0 and 1 stand for no classes in an arbitrary order.
        if found[index] is None and not is_flag and (is_rare or (stands_out and not is_mostly_zero[index])):
            found[index] = Topic.FEW_VALUES
    by_role = defaultdict(list)
    for index, role in found.items():
        if role:
            by_role[role].append(index)
    return [_role_doubt(table, indices, role, counts) for role, indices in by_role.items()]


def _role_doubt(table: Table, indices: list[int], role: str, counts: dict[int, int]) -> Doubt:
    names, is_one = listed(table.column(index).quoted for index in indices), len(indices) == 1
    if role == Topic.FEW_VALUES:
        subject = f"column {names} has only" if is_one else f"columns {names} each have at most"
        return Doubt(Topic.FEW_VALUES, f"{subject} {max(counts[index] for index in indices)} whole values.", indices)
    subject = f"column {names} looks" if is_one else f"columns {names} each look"
    return Doubt(Topic.ROLE, f"{subject} like {role}, not a measurement.", indices)


def on_vectors(raw: Selection) -> list[Doubt]:
    """Say what is clustered together with the longest vector."""
    fields = raw.table.fields(raw.used)
    vector = max((found for found in fields if found.vector), key=lambda found: len(found.indices), default=None)
    if vector is None or len(fields) == 1:
        return []
    others = listed(found.quoted for found in fields if found is not vector)
    fact = f"the vector {vector.quoted} is clustered together with {others}, which can swamp it."
    return [Doubt(Topic.VECTOR, fact, vector.indices)]


def on_left_out(table: Table, indices: list[int]) -> list[Doubt]:
    """Find the columns that were left out, though they may be measurements."""
    doubted = [
        index
        for index in indices
        if index in table.faults or (index not in table.not_features and table.kind(index) in _NEARLY_NUMBERS)
    ]
    doubts = [_left_out_doubt(table, index) for index in doubted[:_MOST_STATED]]
    if others := listed(table.column(index).quoted for index in doubted[_MOST_STATED:]):
        doubts.append(Doubt(Topic.OTHER, f"more columns that were left out hold numbers: {others}."))
    return doubts


def _left_out_doubt(table: Table, index: int) -> Doubt:
    start, column = f"column {table.column(index).quoted} was left out", table.columns[index]
    if index in table.faults:
        return Doubt(Topic.OTHER, f"{start}, since it holds {table.not_features[index]}. {table.faults[index]}")
    if table.kind(index) == kinds.MIXED and len(bad := table.bad_rows(index)):
        fact = (
            f"{start}, though {np.count_nonzero(np.isfinite(table.values(index))):,} of its {table.n_rows:,} cells are "
            f"numbers. The first that is not is {shortened(cell_of(column, bad[0]))!r}, in {table.row_name(bad[0])}."
        )
        return Doubt(Topic.BAD_CELLS, fact, [index])
    filled = ((row, cell) for row, cell in enumerate(cells_of(column)) if not numbers.is_missing(cell))
    row, cell = next(((row, cell) for row, cell in filled if kinds.kind_of_cell(cell) != kinds.VECTORS), (0, ""))
    fact = f"{start}, since it holds {table.kind(index)}, such as {shortened(cell)!r} in {table.row_name(row)}."
    return Doubt(Topic.BAD_VECTORS if table.kind(index) == kinds.DAMAGED_VECTORS else Topic.UNITS, fact, [index])


def on_units(table: Table, used: list[int]) -> list[str]:
    """Say how percentages, money and durations became numbers."""
    examples = [
        f"{cell!r} as {numbers.parse([cell], table.decimal or '.')[0]:.15g} in {table.column(index).quoted}"
        for index in used
        for dress, cell in table.dresses(index).items()
        if dress
    ]
    spans = [f"{table.column(index).quoted} in {unit}" for index in used if (unit := table.unit(index))]
    notes = {"Read percentages and money as plain numbers": examples, "Read times and durations as numbers": spans}
    return [f"{start}: {listed(items, _MOST_EXAMPLES)}." for start, items in notes.items() if items]


def with_doubts_about_rows(raw: Selection) -> Selection:
    """Add doubts about totals and fill values, and note the rows that they name."""
    varied = [index for index in raw.used if _varies_early(raw, index)]
    count = most_columns(raw.n_rows)
    found = find_totals([raw.column(index) for index in varied[:: -(-len(varied) // count) or 1]]) if count else {}
    doubts = list(raw.doubts)
    for what in dict.fromkeys(found.values()):
        rows = [row for row in found if found[row] == what]
        fact = f"{raw.name_rows(rows)} {'is' if len(rows) == 1 else 'are each'} {what}."
        doubts.append(Doubt(Topic.TOTAL, fact, rows=rows))
    fills = defaultdict(list)
    for index in raw.used:
        for value in _fill_values(np.delete(raw.column(index), list(found)) if found else raw.column(index)):
            fills[value].append(index)
    doubts += [_fill_doubt(raw, value, indices) for value, indices in list(fills.items())[:_MOST_STATED]]
    if others := listed(f"{value:g}" for value in list(fills)[_MOST_STATED:]):
        doubts.append(Doubt(Topic.OTHER, f"so do {others}."))
    named = frozenset([*found, *np.flatnonzero(raw.holding(fills)).tolist()])
    return replace(raw, doubts=doubts, named=named)


def _varies_early(raw: Selection, index: int) -> bool:
    start = raw.table.values(index, slice(_SCREENED_ROWS))[raw.is_kept[:_SCREENED_ROWS]]
    return bool((start != start[:1]).any())


def _fill_doubt(raw: Selection, value: float, indices: list[int]) -> Doubt:
    hits = np.concatenate([np.flatnonzero(raw.column(index) == value) for index in indices])
    names, rows = listed(found.quoted for found in raw.table.fields(indices)), raw.table_rows(np.unique(hits)) + 1
    fact = (
        f"the extreme value {plain(value)}, in {counted(len(hits), 'cell')} of column"
        f"{'s' * (len(indices) > 1)} {names}, looks like a fill value ({rows_in_words(rows)})."
    )
    return Doubt(Topic.FILL_VALUE, fact, indices, value=value)


def _fill_values(column: np.ndarray) -> list[float]:
    """Return the column's minimum or maximum, or both, if far enough from all other values to be fill values."""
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
