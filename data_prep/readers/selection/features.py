"""`Selection` and `Features` hold the rows and columns that are clustered.

They are read from the table a column or a run of rows at a time, so the same code serves a table that is streamed.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from data_prep.readers.selection.transform import Transform, row_lengths
from data_prep.readers.table import store
from data_prep.readers.table.column_names import Field
from data_prep.readers.table.kinds import DATES, MIXED, TEXT
from data_prep.readers.table.pieces import cell_of, number_type
from data_prep.readers.table.table import AN_ID, Table
from data_prep.readers.wording import MOST_LISTED, listed, rows_in_words, shortened

LABELS, WEIGHTS, CLASSES = "the labels", "the weights", "the known classes"

_MOST_NAMED_ROWS = 8


class Topic(StrEnum):
    ROLE = "role"  # A column looks like a class, a code, a date or an id.
    FEW_VALUES = "few values"
    VECTOR = "vector"  # It is not clustered alone.
    BAD_CELLS = "bad cells"  # This and the next two are why a column was left out.
    BAD_VECTORS = "bad vectors"
    UNITS = "units"
    TOTAL = "total"
    FILL_VALUE = "fill value"
    OTHER = "other"


class Doubt(NamedTuple):
    """States a fact about the chosen data that may spoil the clusters. Advice on it is left to the caller."""

    topic: Topic
    fact: str  # A sentence, to follow "Warning: ".
    columns: Sequence[int] = ()
    rows: Sequence[int] = ()  # Among the kept rows.
    value: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Selection:
    """Holds the chosen rows and columns as they stand in the file. Row indices count only the rows that are kept."""

    table: Table
    used: list[int]
    left_out: dict[int, str]  # With the reason.
    is_kept: np.ndarray  # For each row of the table.
    weights: np.ndarray | None = None
    labels: np.ndarray | None = None  # Class names.
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    named: frozenset[int] = frozenset()  # The rows that a doubt names.

    @property
    def names(self) -> list[str]:
        return [self.table.names[index] for index in self.used]

    @cached_property
    def n_rows(self) -> int:
        return int(np.count_nonzero(self.is_kept))

    @property
    def row_weights(self) -> np.ndarray:
        """Return the weights, or a 1 for each row if there are none."""
        return np.ones(self.n_rows) if self.weights is None else self.weights

    def heading(self, place: int) -> Field:
        """Return the names of the column at this place among those that are used."""
        return self.table.column(self.used[place])

    def table_rows(self, rows: Any) -> np.ndarray:
        """Convert indices among the kept rows to row indices of the whole table."""
        return np.asarray(rows) if self.n_rows == self.table.n_rows else np.flatnonzero(self.is_kept)[rows]

    def column(self, index: int) -> np.ndarray:
        """Return the values of any column of the table in the kept rows. Do not modify them."""
        values = self.table.values(index)
        return values if self.n_rows == len(values) else values[self.is_kept]

    def runs(self, width: int) -> Iterator[tuple[slice, slice]]:
        """Cut the table's rows into slices, and yield each with the matching slice of the kept rows."""
        end = 0
        for rows in store.runs(self.table.n_rows, width):
            first, end = end, end + int(np.count_nonzero(self.is_kept[rows]))
            yield rows, slice(first, end)

    def holding(self, values: Iterable[float]) -> np.ndarray:
        """Mark each row that has one of these values in any used column, so that `--missing` would drop it."""
        values, is_holding = list(values), np.zeros(self.n_rows, bool)
        for index in self.used if values else ():
            is_holding |= np.isin(self.column(index), values)
        return is_holding

    def name_rows(self, rows: Sequence[int] | np.ndarray) -> str:
        """Name rows by their numbers, each with its cell in the first column of text, ids or dates."""
        naming = [
            index for kind in (TEXT, AN_ID, DATES, MIXED) for index, reason in self.left_out.items() if reason == kind
        ]
        places = self.table_rows(rows)
        texts = [""] * len(places)
        for place in {*range(min(len(places), _MOST_NAMED_ROWS)), len(places) - 1} - {-1}:  # The rest are not shown.
            name = shortened(cell_of(self.table.columns[naming[0]], places[place])) if naming else ""
            texts[place] = f"{places[place] + 1}{f' ({name})' * bool(name)}"
        return rows_in_words(texts, _MOST_NAMED_ROWS)

    def describe(self, most: int = MOST_LISTED) -> list[str]:
        used = listed((found.title for found in self.table.fields(self.used)), most)
        others = (f"{found.title} ({self.left_out[found.indices[0]]})" for found in self.table.fields(self.left_out))
        return [f"Columns used: {used}", f"Columns left out: {listed(others, most) or 'none'}"]

    def standardizing(self, transform: Transform) -> Transform:
        return transform.standardizing(map(self.column, self.used), self.weights)

    def transformed(self, transform: Transform) -> "Features":
        """Transform the chosen values and gather them in one matrix, which is a memory map if the table is streamed."""
        table, shape, doubts = self.table, (self.n_rows, len(self.used)), list(self.doubts)
        lengths, dtype = np.empty(self.n_rows) if transform.normalize else None, self._matrix_type(transform)
        values: Any = table.matrix
        if values is None or not transform.is_identity or (values.shape, values.dtype) != (shape, dtype):
            values = table.store.empty(shape, dtype)
            for rows, kept in self.runs(len(self.used)):
                piece = np.array([table.values(index, rows) for index in self.used]).T
                piece = transform.apply(np.ascontiguousarray(piece[self.is_kept[rows]]))
                if lengths is not None:
                    lengths[kept] = row_lengths(piece)
                    piece = piece / np.where(lengths[kept] > 0, lengths[kept], 1)[:, None]
                values[kept] = piece
        if lengths is not None and not lengths.all():
            zeros = rows_in_words(self.table_rows(np.flatnonzero(lengths == 0)) + 1)
            doubts.append(Doubt(Topic.OTHER, f"--normalize leaves {zeros} at zero, for lack of a direction."))
        given = {own.name: getattr(self, own.name) for own in fields(Selection)} | {"doubts": doubts}
        values = values.mapped() if isinstance(values, store.StoredArray) else values
        return Features(**given, values=values, transform=transform, lengths=lengths)

    def _matrix_type(self, transform: Transform) -> np.dtype:
        """Choose float64, unless the matrix is large and untransformed, and its columns have a smaller type."""
        doubles = np.dtype(np.float64)
        if not transform.is_identity or 8 * self.n_rows * len(self.used) <= store.LARGE:
            return doubles
        types = (number_type(self.table.columns[index]) for index in self.used)
        common = np.result_type(*{doubles if dtype is None else dtype for dtype in types})
        return common if common.itemsize < 8 else doubles


@dataclass(frozen=True, kw_only=True)
class Features(Selection):
    values: np.ndarray  # Transformed, with a row for each that is kept. It may be too large to copy.
    transform: Transform
    lengths: np.ndarray | None  # Of the rows before they were normalised, if they were.

    def columns(self, normalized: bool = True) -> Iterator[np.ndarray]:
        """Yield each column of `values` in float64. With `normalized=False`, leave out the normalisation of rows."""
        lengths = np.where(self.lengths > 0, self.lengths, 1) if normalized and self.lengths is not None else None
        for place, index in enumerate(self.used):
            column = self.transform.apply(self.column(index), place)
            yield column if lengths is None else column / lengths

    @cached_property
    def extremes(self) -> np.ndarray:
        """Return two rows: the minimum of each column, and the maximum."""
        return np.array([(column.min(), column.max()) for column in self.columns()]).T

    def pieces(self) -> Iterator[tuple[slice, np.ndarray]]:
        """Yield `values` in float64 a block of rows at a time, each block with its slice."""
        return ((rows, np.asarray(self.values[rows], np.float64)) for rows in store.runs(*self.values.shape))

    def take(self, rows: np.ndarray) -> np.ndarray:
        """Copy these rows of `values` into a float64 array."""
        taken = np.empty((len(rows), self.values.shape[1]))
        for run in store.runs(*self.values.shape):
            if (is_inside := (run.start <= rows) & (rows < run.stop)).any():
                taken[is_inside] = self.values[run][rows[is_inside] - run.start]
        return taken
