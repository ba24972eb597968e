"""A file's columns, before any are chosen."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from numbers import Integral
from typing import Any, TypeGuard

import numpy as np

from data_prep.readers import numbers
from data_prep.readers.wording import listed, option

AN_ID, TEXT = "an id", "text"

_LONGEST_FOOTER = 3
_MOST_OFFERED_NAMES = 80  # Enough for every channel of a cytometer.


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Settles what a file leaves ambiguous. None means that it is told from the file."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    sheet: str | None = None
    skip_footer: int = 0
    array: str | None = None  # In an NPZ, MAT or h5ad file.
    missing: tuple[str, ...] = ()  # Further spellings of a missing value, such as "-999".

    def __post_init__(self) -> None:
        kinds = dict.fromkeys(("encoding", "delimiter", "sheet", "array"), str | None)
        for name, kind in (kinds | {"header": bool | None, "skip_footer": Integral}).items():
            if not isinstance(getattr(self, name), kind):
                raise ValueError(f"The reading option {name!r} cannot be {getattr(self, name)!r}.")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"The decimal mark must be '.' or ',', not {self.decimal!r}.")
        if self.skip_footer < 0:
            raise ValueError(f"--skip-footer must not be negative, but is {self.skip_footer}.")
        missing = [self.missing] if isinstance(self.missing, str | int | float) else self.missing
        object.__setattr__(self, "missing", tuple(str(value).strip() for value in missing))


@dataclass(eq=False)
class ParsedCells(Sequence[str]):
    """A column of a long text file that held only numbers and gaps. Its text is read again if it is asked for."""

    values: np.ndarray
    decimal: str  # The mark under which they were parsed.
    are_integers: bool  # Written without a mark or an exponent.
    read_cells: Callable[[], list[str]]

    @cached_property
    def _cells(self) -> list[str]:
        return self.read_cells()

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[str]:
        return iter(self._cells)

    def __getitem__(self, row: Any) -> Any:
        return self._cells[row]


@dataclass
class Table:
    """Columns of equal length, each an array of numbers or a sequence of cells as text."""

    source: str
    names: list[str]
    columns: list[np.ndarray | Sequence[str]]
    aliases: list[str] = field(default_factory=list)  # An FCS channel's marker.
    lines: Sequence[int] | None = None  # Where each row stands in the file.
    decimal: str | None = "."  # None if the cells do not tell.
    not_features: dict[int, str] = field(default_factory=dict)  # Columns that the format marks, with the reason.
    notes: list[str] = field(default_factory=list)
    missing: tuple[str, ...] = ()  # As in `ReadOptions`.
    _parsed: dict[int, np.ndarray] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def n_rows(self) -> int:
        return len(self.columns[0])

    def find(self, name: str | int) -> int:
        """The index of a column given by its name, its marker, or its position from 1."""
        wanted = str(name).strip()
        for candidates in (self.names, self.aliases):
            for normalise in (str, str.casefold):
                matches = [index for index, known in enumerate(candidates) if normalise(known) == normalise(wanted)]
                if len(matches) > 1:
                    positions = " and ".join(str(index + 1) for index in matches)
                    raise ValueError(f"{self.source} has {wanted!r} in columns {positions}. Give one of those numbers.")
                if matches:
                    return matches[0]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        known = listed(map(self.title, range(len(self.names))), most=_MOST_OFFERED_NAMES)
        raise ValueError(f"{self.source} has no column {wanted!r}. It has: {known}.")

    def title(self, index: int) -> str:
        alias = self.aliases[index] if self.aliases else ""
        return f"{self.names[index]} ({alias})" if alias and alias != self.names[index] else self.names[index]

    def argument(self, index: int) -> str:
        """How to name a column in an option."""
        name = self.names[index]
        return name if self.names.count(name) == 1 and name != f"column {index + 1}" else str(index + 1)

    def is_numeric(self, index: int) -> bool:
        column = self.columns[index]
        if isinstance(column, np.ndarray | ParsedCells):
            return True
        return numbers.is_numeric([cell for cell in column if cell not in self.missing] if self.missing else column)

    def values(self, index: int) -> np.ndarray:
        """A column as floats, unchecked: NaN stands for each cell that is missing or no number. Do not modify it."""
        column = self.columns[index]
        if isinstance(column, np.ndarray):
            values = column.astype(np.float64, copy=False)
        elif self._is_parsed(column):
            values = column.values
        else:
            if index not in self._parsed:
                self._parsed[index] = numbers.parse(column, self.decimal or ".")
            values = self._parsed[index]
        return np.where(np.isin(values, self._fill_values()), np.nan, values) if self.missing else values

    def numbers(self, index: int, allow_missing: bool = False) -> np.ndarray:
        """A column's values. The first cell that is not a finite number is reported by row and column."""
        column, values = self.columns[index], self.values(index)
        has_marks = not isinstance(column, np.ndarray) and not (isinstance(column, ParsedCells) and column.are_integers)
        if self.decimal is None and has_marks and (row := numbers.first_ambiguous(list(column))) is not None:
            raise ValueError(
                f"{self.place(row, index)}: {column[row]!r} may hold a decimal mark or a thousands separator. "
                "Say which is the decimal mark with --decimal."
            )
        if isinstance(column, np.ndarray) or self._is_parsed(column):
            bad = np.flatnonzero(np.isinf(values)).tolist()
        else:
            unusual = np.flatnonzero(~np.isfinite(values)).tolist()
            verdicts = {cell: self._is_missing(cell) for cell in {column[row] for row in unusual}}
            bad = [row for row in unusual if not verdicts[column[row]]]
        if bad:
            cell = str(column[bad[0]])
            more = f" ({len(bad) - 1:,} more in this column)" if len(bad) > 1 else ""
            raise ValueError(
                f"{self.place(bad[0], index)}: {cell!r} is not a finite number{more}. Mend the cell, or pass "
                f"{option('exclude', self.argument(index))}, or {option('missing', cell)} if it marks a missing value."
                + self.footer_advice(bad[0])
            )
        if not allow_missing and (gaps := np.isnan(values)).any():
            raise ValueError(f"{self.place(int(gaps.argmax()), index)}: the value is missing.")
        self._check_not_rounded(index, values)
        return values

    def may_be_rounded(self, index: int) -> bool:
        """Whether `numbers` can differ from what the file holds. Whole numbers that would are refused."""
        column = self.columns[index]
        if isinstance(column, np.ndarray):
            return column.dtype.itemsize > 8
        return not (isinstance(column, ParsedCells) and column.are_integers)

    def exact(self, index: int, rows: np.ndarray) -> list[Decimal]:
        """These rows of `numbers`, with all their digits. It is slow."""
        column = self.columns[index]
        if not self.may_be_rounded(index):
            return [Decimal(value) for value in self.values(index)[rows].tolist()]
        if isinstance(column, np.ndarray):
            return [Decimal(top) / bottom for top, bottom in (value.as_integer_ratio() for value in column[rows])]
        return [numbers.exact(column[row], self.decimal or ".") for row in rows.tolist()]

    def categories(self, index: int, allow_missing: bool = False) -> list[str]:
        """A column as class names, with "" for each that is missing."""
        column = self.columns[index]
        absent = {"", "nan", "NaN", "NA", "?", *self.missing}
        if isinstance(column, np.ndarray):
            absent.update(map(str, np.unique(column[np.isnan(self.values(index))])))
        cells = ["" if cell in absent else cell for cell in map(str, column)]
        if not allow_missing and "" in cells:
            raise ValueError(f"{self.place(cells.index(''), index)}: the label is missing.")
        return cells

    def place(self, row: int, index: int) -> str:
        line = f" (line {self.lines[row]} of the file)" if self.lines else ""
        return f"{self.source}, row {row + 1}{line}, column {self.names[index]!r}"

    def footer_advice(self, row: int) -> str:
        is_near_end = self.lines and row >= self.n_rows - _LONGEST_FOOTER
        return " If the row is a note, pass --skip-footer." if is_near_end else ""

    def _is_parsed(self, column: object) -> TypeGuard[ParsedCells]:
        return isinstance(column, ParsedCells) and (column.are_integers or column.decimal == (self.decimal or "."))

    def _is_missing(self, cell: str) -> bool:
        if numbers.is_missing(cell) or cell in self.missing:
            return True
        return bool(self.missing) and numbers.parse([cell], self.decimal or ".")[0] in self._fill_values()

    def _fill_values(self) -> np.ndarray:
        return numbers.parse(self.missing, ".")

    def _check_not_rounded(self, index: int, values: np.ndarray) -> None:
        column = self.columns[index]
        if isinstance(column, np.ndarray) and column.dtype.kind not in "iu":
            return
        if len(values) and values.min() > -(2**53) and values.max() < 2**53:
            return
        for row in np.flatnonzero(np.abs(values) >= 2**53).tolist():
            if numbers.is_rounded_whole(str(column[row]), self.decimal or "."):
                raise ValueError(
                    f"{self.place(row, index)}: {column[row]} is a whole number beyond 2^53, and would be rounded. "
                    f"Subtract a common offset from the column, or pass {option('exclude', self.argument(index))}."
                )
