"""Chooses the rows and columns to cluster."""

import shlex
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from data_prep.readers import advice, numbers, roles
from data_prep.readers.table import AN_ID, TEXT, Table
from data_prep.readers.totals import find_totals
from data_prep.readers.transform import Transform, row_lengths
from data_prep.readers.wording import MOST_LISTED, counted, listed, option, rows_in_words

LABELS, WEIGHTS, CLASSES = "the labels", "the weights", "the known classes"

_MOST_CAUSES, _MOST_ROWS_IN_OPTION, _LONGEST_NAME = 5, 60, 60
_TILE_ROWS = 4096
_WORTH_THREADS = 2**22  # Entries.
_THREADS = 2  # Filling fresh memory gains little from more.


@dataclass(frozen=True)
class Features:
    table: Table
    values: np.ndarray  # Transformed, with a row for each that is kept.
    used: list[int]
    left_out: dict[int, str]  # With the reason.
    transform: Transform = field(default_factory=Transform)
    is_kept: np.ndarray | None = None  # For each row of the table; None if all are.
    weights: np.ndarray | None = None
    labels: np.ndarray | None = None  # Class names.
    notes: list[str] = field(default_factory=list)
    lengths: np.ndarray | None = None  # Of the rows before they were normalised, if they were.
    named: frozenset[int] = frozenset()  # The rows of `values` that a warning has named.

    @property
    def names(self) -> list[str]:
        return [self.table.names[index] for index in self.used]

    @property
    def rows(self) -> np.ndarray:
        """The table's row for each row of `values`."""
        return np.arange(len(self.values)) if self.is_kept is None else np.flatnonzero(self.is_kept)

    @property
    def unnormalized(self) -> np.ndarray:
        return self.values if self.lengths is None else self.values * self.lengths[:, None]

    def transformed(self, transform: Transform, notes: list[str]) -> Self:
        values, lengths, notes = transform.apply(self.values), None, self.notes + notes
        if transform.normalize:
            lengths = row_lengths(values)
            values = values / np.where(lengths > 0, lengths, 1)[:, None]
            if not lengths.all():
                zeros = rows_in_words(self.table.number(self.rows[lengths == 0]))
                notes.append(f"Warning: --normalize leaves {zeros} at zero, for lack of a direction.")
        return replace(self, values=values, transform=transform, notes=notes, lengths=lengths)

    def describe(self, most: int = MOST_LISTED) -> list[str]:
        used = listed(map(self.table.title, self.used), most)
        left_out = listed((f"{self.table.title(index)} ({reason})" for index, reason in self.left_out.items()), most)
        return [f"Columns used: {used}", f"Columns left out: {left_out or 'none'}"]


def select_features(
    table: Table,
    columns: Sequence[str | int] | None = None,
    exclude: Sequence[str | int] = (),
    *,
    asinh: float | None = None,
    standardize: bool = False,
    drop_missing: bool = False,
    weights: str | int | None = None,
    labels: str | int | None = None,
    classes: str | int | None = None,
    normalize: bool = False,
) -> Features:
    """The named columns, or all that hold measurements. asinh(x/cofactor) comes before standardising.

    `weights`, `labels` and `classes` each name a column, which is then not clustered.
    """
    transform, given = Transform(asinh, normalize=normalize), ((weights, WEIGHTS), (labels, LABELS), (classes, CLASSES))
    special = {table.find(name): role for name, role in given if name is not None}
    if len(special) < sum(name is not None for name, _ in given):
        raise ValueError("The weights, the labels and the classes cannot be the same column.")
    chosen, excluded = None if columns is None else _indices(table, columns), _indices(table, exclude)
    left_out, notes = columns_to_leave_out(table, chosen, excluded, special)
    used = [index for index in range(len(table.names)) if index not in left_out]
    if not used:
        reasons = listed(f"{table.names[index]} ({reason})" for index, reason in left_out.items())
        raise ValueError(f"No column of {table.source} is left to cluster: {reasons}. Choose some with --columns.")

    raw, by_column = gather(table, used, left_out, drop_missing)
    if standardize:
        transform = transform.standardizing(raw.values, raw.weights)
    if chosen is None:
        as_text = [index for index, reason in left_out.items() if reason == TEXT and index not in excluded]
        notes += advice.on_kinds(table, by_column) + advice.on_text(table, as_text)
    more, named = doubts_about_rows(raw, by_column)
    return replace(raw, named=named).transformed(transform, notes + more)


def doubts_about_rows(raw: Features, by_column: advice.Columns) -> tuple[list[str], frozenset[int]]:
    """Warnings of totals and fill values, and the rows that they name."""
    table, notes = raw.table, []
    row_numbers, found = table.number(raw.rows), find_totals(list(by_column.values()))
    for what in dict.fromkeys(found.values()):
        rows = [row for row in found if found[row] == what]
        verb = "is" if len(rows) == 1 else "are each"
        notes.append(f"Warning: {name_rows(raw, rows)} {verb} {what}. {leaving_out(row_numbers[list(found)])}")
    if found:
        by_column = {index: np.delete(column, list(found)) for index, column in by_column.items()}
    fills, values = advice.on_fill_values(table, by_column, np.delete(row_numbers, list(found)))
    filled = np.flatnonzero(np.isin(raw.values, list(values)).any(axis=1)).tolist() if values else []
    return notes + fills, frozenset([*found, *filled])


def name_rows(features: Features, rows: Sequence[int] | np.ndarray) -> str:
    """Some rows of `values` by their numbers, each with its cell in the first column of text or ids."""
    table, places = features.table, features.rows[rows]
    naming = [index for kind in (TEXT, AN_ID) for index, reason in features.left_out.items() if reason == kind]
    names = [str(table.columns[naming[0]][row])[:_LONGEST_NAME] if naming else "" for row in places]
    texts = [f"{number}{f' ({name})' * bool(name)}" for number, name in zip(table.number(places), names, strict=True)]
    return rows_in_words(texts)


def leaving_out(row_numbers: np.ndarray) -> str:
    shown = " ".join(map(str, row_numbers[:_MOST_ROWS_IN_OPTION])) + " ..." * (len(row_numbers) > _MOST_ROWS_IN_OPTION)
    return f"To leave {'it' if len(row_numbers) == 1 else 'them'} out, pass --exclude-rows {shown}"


def columns_to_leave_out(
    table: Table, chosen: set[int] | None, excluded: set[int], special: dict[int, str]
) -> tuple[dict[int, str], list[str]]:
    """Each with its reason, and a note of those that only their values speak against."""
    everything = range(len(table.names))
    unwanted = excluded if chosen is None else excluded | (set(everything) - chosen)
    open_to_choice = set(everything) - unwanted if chosen is None else set()
    reasons = {
        index: _reason_to_leave_out(table, index, strict=index in open_to_choice)
        for index in sorted((unwanted | open_to_choice) - special.keys())
    }
    counters = _counters(table, [index for index, reason in reasons.items() if reason is None])
    left_out = dict.fromkeys(unwanted, "not chosen") | {index: reason for index, reason in reasons.items() if reason}
    left_out = dict(sorted((left_out | dict.fromkeys(counters, AN_ID) | special).items()))
    names = listed(repr(table.names[index]) for index in counters if index in open_to_choice)
    note = f"Left out {names} for counting the rows. If that is a measurement, name it in --columns."
    return left_out, [note] if names else []


def gather(
    table: Table, used: list[int], left_out: dict[int, str], drop_missing: bool
) -> tuple[Features, advice.Columns]:
    """The complete rows of these columns as they stand, with any weights and labels that `left_out` marks.

    The values also come column by column, which is the quicker way to go through them.
    """
    special = {reason: index for index, reason in left_out.items() if reason in (WEIGHTS, LABELS)}
    wanted, columns, causes = [*used, *([special[WEIGHTS]] if WEIGHTS in special else [])], {}, {}
    for index in wanted:
        try:
            columns[index] = table.numbers(index, allow_missing=True)
        except ValueError as error:
            causes[index] = str(error)
    weights, labels = columns.get(special.get(WEIGHTS, -1)), None
    if weights is not None and (weights < 0).any():
        negative = np.flatnonzero(weights < 0)
        causes[special[WEIGHTS]] = (
            f"{table.place(negative[0], special[WEIGHTS])}: a weight is negative. {leaving_out(table.number(negative))}"
        )
    gaps = {index: np.isnan(column) for index, column in columns.items()}
    if LABELS in special:
        labels = np.array(table.categories(special[LABELS], allow_missing=True), dtype=object)
        gaps[special[LABELS]] = labels == ""
    try:
        is_kept, notes = _complete_rows(table, gaps, drop_missing)
    except ValueError as error:
        raise ValueError(_all_causes(table, causes, str(error))) from None
    if causes:
        raise ValueError(_all_causes(table, causes))
    notes += advice.on_dresses(table, used)
    rows = slice(None) if is_kept is None else is_kept
    columns = {index: columns[index][rows] for index in used}
    weights, labels = (None if column is None else column[rows] for column in (weights, labels))
    if weights is not None and not weights.any() and table.row_numbers is None:
        raise ValueError(f"{table.source}, column {table.names[special[WEIGHTS]]!r}: every weight is zero.")
    values = _side_by_side(list(columns.values()))
    return Features(table, values, used, left_out, Transform(), is_kept, weights, labels, notes), columns


def _all_causes(table: Table, causes: dict[int, str], *more: str) -> str:
    """One message, so that one more run is enough."""
    if len(causes) > 1:
        first, *others = map(table.argument, causes)
        mend = " ".join([option("exclude", first), *map(shlex.quote, others)])
        more = (
            *more,
            f"To leave out all {len(causes)} columns, pass {mend}",
        )
    texts = [*list(causes.values())[:_MOST_CAUSES], *more]
    return " Also: ".join([texts[0], *(text.removeprefix(f"{table.source}, ") for text in texts[1:])])


def _side_by_side(columns: list[np.ndarray]) -> np.ndarray:
    """`np.column_stack`, in tiles of rows that stay in cache."""
    values = np.empty((len(columns[0]), len(columns)))

    def fill(share: int) -> None:
        first, end = (len(values) * edge // _THREADS for edge in (share, share + 1))
        for start in range(first, end, _TILE_ROWS):
            rows = slice(start, min(start + _TILE_ROWS, end))
            np.stack([column[rows] for column in columns], axis=1, out=values[rows])

    with ThreadPoolExecutor(_THREADS) as pool:  # It starts no thread until it is given work.
        list((pool.map if values.size > _WORTH_THREADS else map)(fill, range(_THREADS)))
    return values


def _complete_rows(table: Table, gaps: dict[int, np.ndarray], drop: bool) -> tuple[np.ndarray | None, list[str]]:
    is_wanted, notes = (~table.is_excluded if table.exclude_rows else None), []
    if is_wanted is not None and not is_wanted.all():
        if not is_wanted.any() and table.row_numbers is None:
            raise ValueError(f"--exclude-rows leaves no row of {table.source}.")
        gaps = {index: gap & is_wanted for index, gap in gaps.items()}
        notes.append(f"Left out {rows_in_words(table.number(np.flatnonzero(~is_wanted)))}, as asked.")
    if not (gaps := {index: gap for index, gap in gaps.items() if gap.any()}):
        return is_wanted, notes
    is_incomplete = np.logical_or.reduce(list(gaps.values()))
    count, row = np.count_nonzero(is_incomplete), int(is_incomplete.argmax())
    by_size = sorted(gaps, key=lambda index: -np.count_nonzero(gaps[index]))
    where = listed(f"{np.count_nonzero(gaps[index]):,} in {table.names[index]!r}" for index in by_size)
    tally = f"{count:,} of {counted(table.n_rows, 'row')}"
    is_kept = ~is_incomplete if is_wanted is None else is_wanted & ~is_incomplete
    if not is_kept.any() and table.row_numbers is None:
        mend = f"Exclude the columns with the most gaps, as with {option('exclude', table.argument(by_size[0]))}"
    elif drop:
        return is_kept, [*notes, f"Left out {tally} for missing values: {where}."]
    else:
        mend = "Pass --drop-missing to leave such rows out, or exclude those columns."
    first = next(index for index, gap in gaps.items() if gap[row])
    raise ValueError(
        f"{table.place(row, first)}: the value is missing. {tally} {'is' if count == 1 else 'are'} incomplete "
        f"({where}). {mend}{table.footer_advice(row)}"
    )


def _indices(table: Table, names: Sequence[str | int]) -> set[int]:
    """Each name is a column, or a range first:last."""
    indices: set[int] = set()
    for name in map(str, [names] if isinstance(names, str | int) else names):
        if name.count(":") == 1 and name not in table.names + table.aliases:
            first, last = sorted(table.find(end) for end in name.split(":"))
            indices.update(range(first, last + 1))
        else:
            indices.add(table.find(name))
    return indices


def _reason_to_leave_out(table: Table, index: int, strict: bool) -> str | None:
    """Why a column is no measurement. If `strict`, numbers under the other decimal mark are an error."""
    column, name = table.columns[index], table.names[index]
    if index in table.not_features:
        return table.not_features[index]
    if not table.is_numeric(index):
        if all(numbers.is_missing(cell) or cell in table.missing for cell in column):
            return "empty"
        return TEXT
    values = table.values(index)
    if np.isnan(values).all():
        if strict:
            table.numbers(index, allow_missing=True)  # Refuses numbers under the other decimal mark.
        return "empty"
    is_id = len(table.names) > 1 and roles.is_named_id(name) and roles.whole_numbers(values) is not None
    return AN_ID if is_id else None


def _counters(table: Table, candidates: list[int]) -> list[int]:
    """The columns that are ids by their values alone."""
    counting, shuffled = [], []
    for index in candidates if len(table.names) > 1 else ():
        if (whole := roles.whole_numbers(table.values(index))) is not None:
            if roles.counts_rows(whole):
                counting.append(index)
            elif roles.is_shuffled_counter(whole):
                shuffled.append(index)
    return counting + (shuffled if len(shuffled) == 1 else [])  # Several are rankings.
