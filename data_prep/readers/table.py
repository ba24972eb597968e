"""A file's columns, before any are chosen."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from decimal import Decimal
from functools import cached_property
from numbers import Integral
from typing import Any, TypeGuard

import numpy as np

from data_prep.readers import numbers
from data_prep.readers.wording import listed, option

AN_ID, TEXT, ROW_WEIGHTS = "an id", "text", "the file's own weights"

_DRESS_MARKS = re.compile(r"[%$€£¥₹(]|\d-\n")
_LONGEST_FOOTER = 3
_MOST_MARKERS = 5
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
    header_line: int | None = None
    exclude_rows: tuple[int, ...] = ()  # From 1, as messages count them.

    def __post_init__(self) -> None:
        kinds = dict.fromkeys(("encoding", "delimiter", "sheet", "array"), str | None)
        for name, kind in (
            kinds | {"header": bool | None, "skip_footer": Integral, "header_line": Integral | None}
        ).items():
            if not isinstance(getattr(self, name), kind):
                raise ValueError(f"The reading option {name!r} cannot be {getattr(self, name)!r}.")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"The decimal mark must be '.' or ',', not {self.decimal!r}.")
        if self.skip_footer < 0:
            raise ValueError(f"--skip-footer must not be negative, but is {self.skip_footer}.")
        if self.header_line is not None and (self.header_line < 1 or self.header is False):
            raise ValueError("--header-line counts from 1, and cannot go with --no-header.")
        object.__setattr__(self, "exclude_rows", tuple(sorted(set(map(int, self.exclude_rows)))))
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
    exclude_rows: tuple[int, ...] = ()  # Likewise.
    row_numbers: np.ndarray | None = None  # From 1, where these are only some of the file's rows.
    _dresses: dict[int, dict[str, str]] = field(default_factory=dict, init=False, repr=False, compare=False)
    _parsed: dict[int, np.ndarray] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def n_rows(self) -> int:
        return len(self.columns[0])

    def number(self, rows: Any) -> Any:
        """What messages call these rows."""
        return rows + 1 if self.row_numbers is None else self.row_numbers[rows]

    @property
    def is_excluded(self) -> np.ndarray:
        return np.isin(self.number(np.arange(self.n_rows)), self.exclude_rows)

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

    def quoted(self, index: int) -> str:
        """How to name a column in a message, after the word "column"."""
        return str(index + 1) if self.names[index] == f"column {index + 1}" else repr(self.names[index])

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
        values = np.where(self.is_excluded, np.nan, values) if self.exclude_rows else values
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
            unusual = np.flatnonzero(~np.isfinite(values) & ~self.is_excluded).tolist()
            verdicts = {cell: self._is_missing(cell) for cell in {column[row] for row in unusual}}
            bad = [row for row in unusual if not verdicts[column[row]]]
        if bad:
            cells = list(dict.fromkeys(str(column[row]) for row in bad))
            more = f" ({len(bad) - 1:,} more in this column)" if len(bad) > 1 else ""
            mend = f"Mend the cell, or pass {option('exclude', self.argument(index))}"
            if len(cells) <= _MOST_MARKERS:
                markers = " ".join(option("missing", cell) for cell in cells)
                mend += f", or {markers} --drop-missing if it marks a missing value"
            cause = f"{self.place(bad[0], index)}: {cells[0]!r} is not a finite number{more}"
            raise ValueError(f"{cause}. {mend}.{self.footer_advice(bad[0])}")
        units = [
            cell
            for dress, cell in self.dresses(index).items()
            if dress not in ("()", "-") and (dress or "%" in self.dresses(index))
        ]
        if len(units) > 1:
            raise ValueError(
                f"{self.source}, column {self.names[index]!r} mixes units, as in {units[0]!r} and {units[1]!r}. "
                f"Save it in one unit, or pass {option('exclude', self.argument(index))}."
            )
        if not allow_missing and (gaps := np.isnan(values)).any():
            raise ValueError(f"{self.place(int(gaps.argmax()), index)}: the value is missing.")
        self._check_not_rounded(index, values)
        return values

    def dresses(self, index: int) -> dict[str, str]:
        """As `numbers.dresses`, and empty if no cell is dressed."""
        column = self.columns[index]
        if index not in self._dresses:
            is_plain = isinstance(column, np.ndarray | ParsedCells) or not _DRESS_MARKS.search("\n".join(column) + "\n")
            self._dresses[index] = {} if is_plain else numbers.dresses(column)
        return self._dresses[index]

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
        return f"{self.source}, row {self.number(row)}{line}, column {self.names[index]!r}"

    def footer_advice(self, row: int) -> str:
        is_near_end = self.lines and row >= self.n_rows - _LONGEST_FOOTER
        return f" If the row is a note, pass --skip-footer {self.n_rows - row}" if is_near_end else ""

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


def unused_options(options: ReadOptions, kind: str, heeded: tuple[str, ...] = ()) -> list[str]:
    given = [field.name for field in fields(options) if getattr(options, field.name) != field.default]
    unused = [name.replace("_", "-") for name in given if name not in ("missing", "exclude_rows", *heeded)]
    return [f"--{name} does not apply to {kind} files, and had no effect." for name in unused]


def check_excluded(options: ReadOptions, source: str, n_rows: int) -> None:
    if absent := [str(number) for number in options.exclude_rows if not 1 <= number <= n_rows]:
        raise ValueError(f"--exclude-rows names {listed(absent)}, but {source} has rows 1 to {n_rows:,}.")
