"""Parses and stores cells that each hold a list of numbers, in the ways that programs print such a list."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

NO_LIST = -1
"""This stands for the length of a cell that holds no list."""

_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")  # As NumPy 2 prints its numbers inside a list.
_LIST = re.compile(r"(?s)(?:array|tensor|DenseVector)\((\[.*\])[^\[\]]*\)|c?(\([^()]*\))|(\[.*\]|\{.*\})")
_SPARK = re.compile(r"\((\d{1,9}), ?\[([\d, ]*)\], ?\[([^\[\]]*)\]\)")
_PGVECTOR = re.compile(r"\{((?:\d+:[^,:]+,?)*)\}/(\d{1,9})")
_PUNCTUATION = str.maketrans("[]{}(),:", " " * 8)
_WORDS = {"null": "nan", "none": "nan", "na": "nan", "true": "1", "false": "0"}

Entries = tuple[int, np.ndarray, np.ndarray | None]  # A list's length, its values, and their places if it is sparse.


@dataclass(eq=False)
class Lists(Sequence[str]):
    """Stores a list for each row, with all values end to end. As a sequence, it gives each list as text."""

    lengths: np.ndarray
    counts: np.ndarray  # Of the values that are stored, which in a sparse list are fewer than its length.
    values: np.ndarray
    places: np.ndarray | None = None  # Of each value in its list, if any list is sparse.
    levels: tuple[frozenset[int], ...] = ()  # In a file's own list type, the lengths that occur at each depth.

    @classmethod
    def of(cls, rows: Iterable[Entries | None]) -> Self:
        entries = [row or (NO_LIST, np.empty(0), None) for row in rows]
        lengths, counts = np.array([(length, len(values)) for length, values, _ in entries]).T
        values = np.concatenate([values for _, values, _ in entries])
        if all(places is None for _, _, places in entries):
            return cls(lengths, counts, values)
        places = [np.arange(len(values)) if places is None else places for _, values, places in entries]
        return cls(lengths, counts, values, np.concatenate(places))

    @cached_property
    def _edges(self) -> np.ndarray:
        return np.r_[0, np.cumsum(self.counts)]

    def __len__(self) -> int:
        return len(self.lengths)

    def __getitem__(self, row: Any) -> Any:
        if isinstance(row, slice):
            return [self[each] for each in range(*row.indices(len(self)))]
        if self.lengths[row] == NO_LIST:
            return ""
        own = slice(*self._edges[row : row + 2])
        values = self.values[own].tolist()
        return str(values) if self.places is None else f"({self.lengths[row]},{self.places[own].tolist()},{values})"

    def dense(self, rows: slice, width: int) -> np.ndarray:
        """Return these rows as a matrix, with NaN throughout each that has another length."""
        own, counts = slice(self._edges[rows.start], self._edges[rows.stop]), self.counts[rows]
        values, fits = self.values[own], self.lengths[rows] == width
        if self.places is None and fits.all():
            return values.reshape(-1, width)
        matrix, is_taken = np.zeros((len(fits), width)), np.repeat(fits, counts)
        if self.places is None:
            matrix[fits] = values[is_taken].reshape(-1, width)
        else:
            matrix[np.repeat(np.arange(len(fits)), counts)[is_taken], self.places[own][is_taken]] = values[is_taken]
        matrix[~fits] = np.nan
        return matrix


def parse_list(cell: str) -> Entries | None:
    """Read a list as JSON, Python, NumPy, R, Spark or PostgreSQL prints it, or return None if the cell holds none."""
    cell = cell.strip()
    try:
        if found := _SPARK.fullmatch(cell):
            return sparse_entries(int(found[1]), _numbers(found[3]), _numbers(found[2]))
        if found := _PGVECTOR.fullmatch(cell):
            pairs = _numbers(found[1])
            return sparse_entries(int(found[2]), pairs[1::2], pairs[::2] - 1)
        if ":" not in cell and (found := _LIST.fullmatch(_SCALAR.sub(r"\1", cell) if "np." in cell else cell)):
            values = _numbers("".join(found.groups("")))
            return len(values), values, None
    except ValueError:
        pass
    return None


def sparse_entries(length: int, values: np.ndarray, places: np.ndarray) -> Entries | None:
    """Return the entries of a sparse list, or None unless each value has its own index within the length."""
    is_sound = len(values) == len(places) == len(np.unique(places)) and ((places >= 0) & (places < length)).all()
    return (length, values, places.astype(np.intp)) if is_sound else None


def _numbers(text: str) -> np.ndarray:
    if re.search(r",\s*,", text):
        raise ValueError("A value is left out.")
    return np.array([_WORDS.get(word, word) for word in text.lower().translate(_PUNCTUATION).split()], dtype=np.float64)
