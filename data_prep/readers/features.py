"""Chooses the columns to cluster, and transforms them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from data_prep.readers import numbers
from data_prep.readers.table import Table

AN_ID, TEXT = "an id", "text"

_ID_NAME = re.compile(r"(?i:(.*[\s_.-])?id|id[\s_.-].*|idx|index|row|no\.?|nr\.?|#|unnamed: 0)|.*[a-z](Id|ID)")
_FEWEST_COUNTED_ROWS = 6


@dataclass(frozen=True)
class Features:
    table: Table
    values: np.ndarray
    used: list[int]
    left_out: dict[int, str]  # With the reason.

    def describe(self) -> list[str]:
        used = ", ".join(map(self.table.title, self.used))
        left_out = ", ".join(f"{self.table.title(index)} ({reason})" for index, reason in self.left_out.items())
        return [f"Columns used: {used}", f"Columns left out: {left_out or 'none'}"]


def select_features(
    table: Table,
    columns: Sequence[str | int] | None = None,
    exclude: Sequence[str | int] = (),
    *,
    asinh: float | None = None,
    standardize: bool = False,
) -> Features:
    """The named columns, or all that hold measurements. asinh(x/cofactor) comes before standardising."""
    if asinh is not None and not 0 < asinh < np.inf:
        raise ValueError(f"The asinh cofactor must be positive, not {asinh!r}.")
    chosen, excluded = None if columns is None else _indices(table, columns), _indices(table, exclude)
    left_out = {}
    for index in range(len(table.names)):
        if chosen is not None and index in chosen and index not in excluded:
            continue
        automatic = chosen is None and index not in excluded
        reason = _reason_to_leave_out(table, index, automatic) or (None if automatic else "not chosen")
        if reason:
            left_out[index] = reason
    used = [index for index in range(len(table.names)) if index not in left_out]
    if not used:
        reasons = ", ".join(f"{table.names[index]} ({reason})" for index, reason in left_out.items())
        raise ValueError(f"No column of {table.source} is left to cluster: {reasons}. Choose some with --columns.")
    values = np.column_stack([table.numbers(index) for index in used])
    if asinh is not None:
        values = np.arcsinh(values / asinh)
    if standardize:
        values = values - values[0]  # A constant column becomes exactly zero.
        spread = values.std(axis=0)
        values = (values - values.mean(axis=0)) / np.where(spread > 0, spread, 1)
    return Features(table, values, used, left_out)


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
    column, name = table.columns[index], table.names[index]
    if index in table.not_features:
        return table.not_features[index]
    if isinstance(column, np.ndarray):
        return None
    if all(map(numbers.is_missing, column)):
        return "empty"
    if not numbers.is_numeric(column):
        dressed = [cell for cell in column[:200] if numbers.has_unit(cell)]
        if strict and 2 * len(dressed) > len(column[:200]):
            raise ValueError(
                f"{table.source}, column {name!r} holds values like {dressed[0]!r}. Save plain numbers, or exclude it."
            )
        return TEXT
    values = numbers.parse(column, table.decimal or ".")
    if (values[np.isfinite(values)] % 1).any():
        return None
    counts_rows = len(values) >= _FEWEST_COUNTED_ROWS and (np.diff(values) == 1).all()
    return AN_ID if len(table.names) > 1 and (counts_rows or _ID_NAME.fullmatch(name)) else None
