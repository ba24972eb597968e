"""A `Table` holds all of a file's columns, before any are chosen."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import accumulate, compress
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from data_prep.readers.table import kinds, numbers, pieces
from data_prep.readers.table.column_names import ColumnNames
from data_prep.readers.table.pieces import ALL_ROWS, Original, ParsedCells, Pieces, cell_of, number_type, pieces_of
from data_prep.readers.table.store import Store, StoredArray
from data_prep.readers.wording import MOST_MARKERS, as_missing, shortened

AN_ID, ROW_WEIGHTS, PARTITION_KEY = "an id", "the file's own weights", "a partition key"

_DRESS_MARKS = re.compile(r"[%$€£¥₹(]|\d-\n")
_LONGEST_FOOTER = 3


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """These options settle what a file leaves ambiguous. An option that is None is inferred from the file."""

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
        types: dict[str, Any] = dict.fromkeys(("encoding", "delimiter", "sheet", "array"), str | None)
        types |= {"header": bool | None, "skip_footer": Integral, "header_line": Integral | None}
        for name, kind in types.items():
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


class Part(NamedTuple):
    """Describes one of the files that a table was joined from."""

    name: str
    first: int  # The table's index of its first row.
    lines: Sequence[int] | None


@dataclass
class Table(ColumnNames):
    """Holds columns of equal length, each in one of the forms that the module `pieces` defines.

    A table in memory and a streamed one differ only in those forms.
    """

    columns: list[Any]
    lines: Sequence[int] | None = None  # Where each row stands in the file.
    decimal: str | None = "."  # None if the cells do not tell.
    has_one_notation: bool = True  # Whether a column of cells like 1,234 may take its notation from the others.
    not_features: dict[int, str] = field(default_factory=dict)  # Columns that the format marks, with the reason.
    faults: dict[int, str] = field(default_factory=dict)  # What was seen in those of them that hold unusable vectors.
    units: dict[int, str] = field(default_factory=dict)  # Of durations that the file stores as numbers.
    originals: dict[int, Original] = field(default_factory=dict)  # Of the columns that a typed file gave.
    notes: list[str] = field(default_factory=list)
    options: ReadOptions = field(default_factory=ReadOptions)
    store: Store = field(default_factory=Store)
    parts: list[Part] = field(default_factory=list)  # Empty unless it came from a folder or from several files.
    matrix: StoredArray | None = None  # All the columns, if the file itself is a matrix that is stored by rows.

    def __post_init__(self) -> None:
        self._kinds, self._dresses, self._parsed = dict[int, str](), dict[int, dict[str, str]](), dict[int, Pieces]()

    @property
    def n_rows(self) -> int:
        return len(self.columns[0])

    @cached_property
    def is_excluded(self) -> np.ndarray:
        is_excluded = np.zeros(self.n_rows, bool)
        is_excluded[np.array(self.options.exclude_rows, dtype=np.intp) - 1] = True
        return is_excluded

    def replace_columns(self, new: dict[int, list[tuple[str, Any]]]) -> dict[int, range]:
        """Put any number of named columns in the place of the column at each index, and return their new indices."""
        blocks = [new.get(index, [own]) for index, own in enumerate(zip(self.names, self.columns, strict=True))]
        starts = list(accumulate(map(len, blocks), initial=0))
        self.names = [name for block in blocks for name, _ in block]
        self.columns = [column for block in blocks for _, column in block]
        for facts in ("not_features", "faults", "units", "originals", "_kinds"):
            setattr(self, facts, {starts[j]: fact for j, fact in getattr(self, facts).items() if j not in new})
        return {index: range(starts[index], starts[index + 1]) for index in new}

    def add_column(self, name: str, column: Any, reason: str) -> None:
        """Add a column that is not clustered unless it is named."""
        self.not_features[len(self.names)] = reason
        self.names, self.columns = [*self.names, name], [*self.columns, column]

    def kind(self, index: int) -> str:
        if index not in self._kinds:
            self._kinds[index] = kinds.kind_of(self.columns[index], self.options.missing)
        return self._kinds[index]

    def unit(self, index: int) -> str | None:
        """Return the unit of a column of times or durations, and None for any other column."""
        return self.units.get(index) or ("seconds" if self.kind(index) in kinds.IN_SECONDS else None)

    def parsed(self, index: int, rows: slice = ALL_ROWS) -> np.ndarray:
        """Return these rows of a column as floats, with NaN for each cell that is not a number. Do not modify them."""
        if index not in self._parsed:
            column, dtype = self.columns[index], number_type(self.columns[index])
            converted = (self._parse(index, piece) for _, piece in pieces_of(column))
            self._parsed[index] = Pieces(converted if dtype is None or dtype.hasobject else [column])
        floats = [pieces.as_floats(piece) for _, piece in self._parsed[index].within(rows)]
        return floats[0] if len(floats) == 1 else np.concatenate(floats)

    def values(self, index: int, rows: slice = ALL_ROWS) -> np.ndarray:
        """Return what `parsed` does, with NaN also in excluded rows and for the values that are marked as missing."""
        values = self.parsed(index, rows)
        values = np.where(self.is_excluded[rows], np.nan, values) if self.options.exclude_rows else values
        return np.where(np.isin(values, self._fill_values), np.nan, values) if self.options.missing else values

    def numbers(self, index: int, allow_missing: bool = False, may_exclude: bool = True) -> np.ndarray:
        """Check a column and return its values.

        The first cell that is not a finite number raises a ValueError that names its row and column.
        """
        column, values = self.columns[index], self.values(index)
        otherwise = f", or pass {self.excluding([index])}" * may_exclude
        if (row := self._first_ambiguous(index)) is not None:
            raise ValueError(
                f"{self.place(row, index)}: {cell_of(column, row)!r} may hold a decimal mark or a thousands "
                "separator. Say which is the decimal mark with --decimal."
            )
        if len(bad := self.bad_rows(index)):
            more = f" ({len(bad) - 1:,} more in this column)" if len(bad) > 1 else ""
            cause = f"{self.place(bad[0], index)}: {shortened(cell_of(column, bad[0]))!r} is not a finite number{more}"
            if not np.isfinite(values).any() and (kind := self.kind(index)) != kinds.NUMBERS:
                held = f"The column holds {self.not_features.get(index, kind) if kind == kinds.VECTORS else kind}"
                raise ValueError(f"{cause}. {held}, which cannot be clustered.")
            advice = self.marker_advice(index)
            raise ValueError(f"{cause}. Mend the cell{otherwise}.{advice}{self.footer_advice(bad[0], bool(advice))}")
        dresses = self.dresses(index)
        units = [cell for dress, cell in dresses.items() if dress not in ("()", "-") and (dress or "%" in dresses)]
        if len(units) > 1:
            raise ValueError(
                f"{self.source}, column {self.names[index]!r} mixes units, as in {units[0]!r} and {units[1]!r}. "
                f"Save it in one unit{otherwise}."
            )
        if not allow_missing and (gaps := np.isnan(values)).any():
            raise ValueError(f"{self.place(int(gaps.argmax()), index)}: the value is missing.")
        if (row := self._first_rounded(index, values)) is not None:
            raise ValueError(
                f"{self.place(row, index)}: {cell_of(column, row)} is a whole number beyond 2^53, and would be "
                f"rounded. Subtract a common offset from the column{otherwise}."
            )
        return values

    def bad_rows(self, index: int) -> np.ndarray:
        """Return the rows whose cells are neither finite numbers nor missing."""
        values = self.values(index)
        is_bad = np.isinf(values)
        for start, piece in self._text_pieces(index):
            own = slice(start, start + len(piece))
            unusual = np.flatnonzero(np.isnan(values[own]) & ~self.is_excluded[own]).tolist()
            verdicts = {cell: not self._is_missing(cell) for cell in {piece[row] for row in unusual}}
            is_bad[own][unusual] = [verdicts[piece[row]] for row in unusual]
        return np.flatnonzero(is_bad)

    def marker_advice(self, index: int) -> str:
        """Advise treating the cells of the `bad_rows` as missing, if they hold only a few different words."""
        markers, column = dict[str, None](), Pieces([self.columns[index]])
        for row in self.bad_rows(index):
            markers[cell_of(column, row)] = None
            if len(markers) > MOST_MARKERS:
                break
        return as_missing(markers, int(np.count_nonzero(~np.isfinite(self.values(index)))), self.n_rows)

    def dresses(self, index: int) -> dict[str, str]:
        """Return `numbers.dresses` of a column, or {} if no cell is a percentage, money or an accountant's negative."""
        if index not in self._dresses:
            is_dressed = any(_DRESS_MARKS.search("\n".join(piece) + "\n") for _, piece in self._text_pieces(index))
            self._dresses[index] = numbers.dresses(pieces.cells_of(self.columns[index])) if is_dressed else {}
        return self._dresses[index]

    def may_be_rounded(self, index: int) -> bool:
        """Tell whether `numbers` may round what the file holds. Whole numbers are refused rather than rounded."""
        column = self.columns[index]
        if (dtype := number_type(column)) is not None:
            return dtype.itemsize > 8 or dtype.hasobject
        is_whole = all(isinstance(piece, ParsedCells) and piece.are_integers for _, piece in pieces_of(column))
        return not is_whole and self.kind(index) not in (kinds.BOOLEANS, *kinds.IN_SECONDS)

    def exact(self, index: int, rows: slice, is_kept: np.ndarray) -> list[Decimal]:
        """Return the exact values, with all their digits, of the kept rows in this slice of a column. This is slow."""
        if not self.may_be_rounded(index):
            return [Decimal(value) for value in self.values(index, rows)[is_kept].tolist()]
        cells = compress((cell for _, piece in pieces_of(self.columns[index], rows) for cell in piece), is_kept)
        return [numbers.exact(cell, self.decimal or ".") if isinstance(cell, str) else _ratio(cell) for cell in cells]

    def categories(self, index: int, allow_missing: bool = False) -> list[str]:
        """Return a column as class names, with "" for each that is missing."""
        column, names = self.columns[index], dict.fromkeys(["", "nan", "NaN", "NA", "?", *self.options.missing], "")
        cells = [names.setdefault(cell, cell) for cell in pieces.cells_of(column)]  # Equal names share their memory.
        if number_type(column) is not None:
            for row in np.flatnonzero(np.isnan(self.values(index))):
                cells[row] = ""
        if not allow_missing and "" in cells:
            raise ValueError(f"{self.place(cells.index(''), index)}: the label is missing.")
        return cells

    def row_name(self, row: int) -> str:
        if not self.parts:
            return f"row {row + 1}" + (f" (line {self.lines[row]} of the file)" if self.lines else "")
        part = self.parts[bisect_right(self.parts, row, key=lambda part: part.first) - 1]
        within = f"line {part.lines[row - part.first]}" if part.lines else f"row {row - part.first + 1}"
        return f"row {row + 1} ({within} of {part.name})"

    def place(self, row: int, index: int) -> str:
        return f"{self.source}, {self.row_name(row)}, column {self.names[index]!r}"

    def footer_advice(self, row: int, follows_option: bool = False) -> str:
        if not (self.lines and max(self.n_rows - _LONGEST_FOOTER, 1) <= row):
            return ""
        count = self.options.skip_footer + self.n_rows - row
        return f"{'.' * follows_option} If the row is a note, pass --skip-footer {count}"

    def _is_parsed(self, piece: object) -> bool:
        return isinstance(piece, ParsedCells) and (piece.are_integers or piece.decimal == (self.decimal or "."))

    def _parse(self, index: int, piece: Any) -> Any:
        if isinstance(piece, np.ndarray):
            return self.store.put(pieces.as_floats(piece))
        if self._is_parsed(piece):
            return piece.values
        return self.store.put(kinds.parse(piece, self.kind(index), self.decimal or "."))

    def _text_pieces(self, index: int) -> Iterator[tuple[int, Sequence[str]]]:
        """Yield the pieces whose cells have to be parsed one by one, each with the index of its first row."""
        for start, piece in pieces_of(self.columns[index]) if number_type(self.columns[index]) is None else ():
            if not (isinstance(piece, np.ndarray) or self._is_parsed(piece)):
                yield start, piece

    def _is_missing(self, cell: str) -> bool:
        if numbers.is_missing(cell) or cell in self.options.missing:
            return True
        return bool(self.options.missing) and numbers.parse([cell], self.decimal or ".")[0] in self._fill_values

    @cached_property
    def _fill_values(self) -> np.ndarray:
        return np.array([numbers.parse([marker], ".")[0] for marker in self.options.missing])

    def _first_ambiguous(self, index: int) -> int | None:
        """Find a cell such as '1,234' whose value would rest on a guess."""
        if (self.decimal and self.has_one_notation) or not self.may_be_rounded(index):
            return None
        if self.decimal and numbers.decimal_mark(pieces.texts_of(self.columns[index])):
            return None
        doubted, cells = {".", ","} - {self.decimal}, enumerate(pieces.texts_of(self.columns[index]))
        return next((row for row, cell in cells if doubted & set(cell) and len(numbers.marks(cell)) == 2), None)

    def _first_rounded(self, index: int, values: np.ndarray) -> int | None:
        is_vast = np.abs(values) >= 2**53
        for start, piece in pieces_of(self.columns[index]) if is_vast.any() else ():
            if not (is_typed := isinstance(piece, np.ndarray)) or piece.dtype.kind in "iuO":
                for row in np.flatnonzero(is_vast[start : start + len(piece)]).tolist():
                    if numbers.is_rounded_whole(str(piece[row]), "." if is_typed else self.decimal or "."):
                        return start + row
        return None


def _ratio(value: np.number | Decimal) -> Decimal:
    top, bottom = value.as_integer_ratio() if isinstance(value, np.floating | Decimal) else (int(value), 1)
    return Decimal(top) / bottom
