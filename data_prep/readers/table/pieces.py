"""A column is kept as one piece or several, and each piece is an array or a sequence of strings.

An array holds typed values, which are never parsed, and may be masked where it has gaps. An array of objects
holds a `Decimal` or None in each cell.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from data_prep.readers.table.store import StoredArray, StoredPiece

ALL_ROWS = slice(None)


@dataclass(eq=False)
class ParsedCells(Sequence[str]):
    """Holds a column of a long text file that had only numbers and gaps. Its text is read again on demand."""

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


class Pieces(Sequence[Any]):
    """Joins a column that came in batches or from several files. Any piece may be in a temporary file."""

    def __init__(self, columns: Iterable[Any]) -> None:
        self.pieces: list[Any] = [piece for column in columns for piece in _own_pieces(column) if len(piece)]
        self._starts = list(accumulate(map(len, self.pieces), initial=0))
        self._loaded: tuple[Any, Any] = (None, None)

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, row: Any) -> Any:
        if not 0 <= row < len(self):
            raise IndexError(row)
        return next(self.within(slice(row, row + 1)))[1][0]

    def within(self, rows: slice) -> Iterator[tuple[int, Any]]:
        first, end, _ = rows.indices(len(self))
        for place in range(bisect_right(self._starts, first) - 1, bisect_right(self._starts, end - 1)):
            start, piece = self._starts[place], self.pieces[place]
            if isinstance(piece, StoredPiece):
                self._loaded = self._loaded if self._loaded[0] is piece else (piece, piece.load())
                piece = self._loaded[1]
            if first > start or end < start + len(piece) or isinstance(piece, StoredArray):
                piece = piece[max(first - start, 0) : end - start]
            yield max(first, start), piece


class Original(NamedTuple):
    """Holds a column just as a typed file stores it, so that it can be copied to the output."""

    pieces: Pieces  # Arrow's arrays, or lists of a workbook's values.
    fields: tuple[Any, ...] = ()  # Arrow's description of the column in each Parquet file.
    pandas_entry: dict[str, Any] | None = None  # What pandas needs to restore its own type.


def _own_pieces(column: Any) -> list[Any]:
    return column.pieces if isinstance(column, Pieces) else [column]


def pieces_of(column: Any, rows: slice = ALL_ROWS) -> Iterator[tuple[int, Any]]:
    """Load the pieces that hold these rows, one at a time, and give each with the index of its first row."""
    return (column if isinstance(column, Pieces) else Pieces([column])).within(rows)


def number_type(column: Any) -> np.dtype | None:
    """Return the dtype that can hold all of a column, or None if some of it is text."""
    types = [getattr(piece, "dtype", None) for piece in _own_pieces(column)]
    return None if not types or any(dtype is None for dtype in types) else np.result_type(*set(types))


def as_floats(array: np.ndarray) -> np.ndarray:
    floats = array.astype(np.float64, copy=False)
    return floats.filled(np.nan) if isinstance(floats, np.ma.MaskedArray) else floats


def as_cells(piece: Any) -> Sequence[str]:
    if isinstance(piece, np.ndarray) and piece.dtype == object:
        return ["" if value is None else f"{value:f}" for value in piece.tolist()]
    return np.ma.filled(piece.astype(str), "").tolist() if isinstance(piece, np.ndarray) else piece


def cells_of(column: Any, rows: slice = ALL_ROWS) -> Iterator[str]:
    return (cell for _, piece in pieces_of(column, rows) for cell in as_cells(piece))


def texts_of(column: Any) -> Iterator[str]:
    """Yield the cells that are stored as text, and "" for each that is typed."""
    for _, piece in pieces_of(column):
        yield from [""] * len(piece) if isinstance(piece, np.ndarray) else piece


def cell_of(column: Any, row: int) -> str:
    return next(cells_of(column, slice(row, row + 1)))
