"""Finds the rows that lack a value, and says what dropping them or their columns would cost."""

from collections.abc import Iterable

import numpy as np

from data_prep.readers.table.column_names import Field
from data_prep.readers.table.list_cells import NO_LIST
from data_prep.readers.table.table import Table
from data_prep.readers.wording import counted, listed, rows_in_words


def complete_rows(
    table: Table, gapped: list[int], known_gaps: dict[int, np.ndarray], drop: bool, optional: set[int]
) -> tuple[np.ndarray, list[str]]:
    """Return whether each row is kept, and notes of those that are not. Unless it may `drop` them, gaps are an error.

    `gapped` are the columns that hold NaN, and `known_gaps` marks the gaps of others. The `optional` columns are those
    that `--exclude` could take.
    """
    is_wanted, notes = ~table.is_excluded, []
    if not is_wanted.any():
        raise ValueError(f"--exclude-rows leaves no row of {table.source}.")
    if table.options.exclude_rows:
        notes.append(f"Left out {rows_in_words(table.options.exclude_rows)}, as asked.")

    def gaps_in(fields: Iterable[Field]) -> np.ndarray:
        is_gap = np.zeros(table.n_rows, bool)
        for index in (index for found in fields for index in found.indices):
            is_gap |= known_gaps[index] if index in known_gaps else np.isnan(table.values(index))
        return is_gap & is_wanted

    tallies = [(int(np.count_nonzero(gaps_in([found]))), found) for found in table.fields([*gapped, *known_gaps])]
    if not (tallies := [tally for tally in tallies if tally[0]]):
        return is_wanted, notes
    is_incomplete, by_size = gaps_in(found for _, found in tallies), sorted(tallies, key=lambda tally: -tally[0])
    count, row = int(np.count_nonzero(is_incomplete)), int(is_incomplete.argmax())
    where = listed(f"{size:,} in {_name(table, found)}" for size, found in by_size)
    share, n_wanted = f"{count:,} of {counted(table.n_rows, 'row')}", int(np.count_nonzero(is_wanted))
    if drop and count < n_wanted:
        return is_wanted & ~is_incomplete, [*notes, f"Left out {share} for missing values: {where}."]

    # The columns to offer are those with at least half as many gaps as the worst.
    worst = [found for size, found in by_size if 2 * size >= by_size[0][0] and set(found.indices) < optional]
    indices = [index for found in worst for index in found.indices]
    exclusion = table.excluding(indices) if indices and set(indices) < optional else ""
    if 2 * count <= n_wanted:
        mend = f"Pass --drop-missing to leave such rows out{', or exclude those columns' * bool(exclusion)}."
    else:
        mend = f"Dropping those rows would leave only {n_wanted - count:,}; to do so, pass --drop-missing."
        mend = mend if count < n_wanted else "No row is complete."
        if exclusion:
            others = (found for _, found in tallies if found.indices[0] not in indices)
            if (still := int(np.count_nonzero(gaps_in(others)))) < n_wanted:
                exclusion += f" --drop-missing, which keeps {counted(n_wanted - still, 'row')}" * bool(still)
                mend = f"To leave out the emptiest column{'s' * (len(worst) > 1)}, pass {exclusion}. {mend}"
    first = next(found for _, found in tallies if gaps_in([found])[row])
    raise ValueError(
        f"{table.source}, {table.row_name(row)}, column {_name(table, first)}: {_fault(first, row)}. "
        f"{share} {'is' if count == 1 else 'are'} incomplete ({where}). {mend}{table.footer_advice(row)}"
    )


def _name(table: Table, found: Field) -> str:
    return repr(found.vector.name if found.vector else table.names[found.indices[0]])


def _fault(found: Field, row: int) -> str:
    if found.vector is None or found.vector.lengths is None:
        return "the value is missing"
    if (length := found.vector.lengths[row]) == NO_LIST:
        return "the vector is missing, or cannot be read"
    if length == len(found.indices):
        return "a value of the vector is missing"
    return f"the vector has {counted(length, 'value')}, where the others have {len(found.indices):,}"
