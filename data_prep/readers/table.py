"""A file's columns, before any are chosen."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from data_prep.readers import numbers


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Settles what a file leaves ambiguous. None means that it is told from the file."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    sheet: str | None = None
    skip_footer: int = 0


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
        known = ", ".join(self.title(index) for index in range(len(self.names)))
        raise ValueError(f"{self.source} has no column {wanted!r}. It has: {known}.")

    def title(self, index: int) -> str:
        alias = self.aliases[index] if self.aliases else ""
        return f"{self.names[index]} ({alias})" if alias and alias != self.names[index] else self.names[index]

    def numbers(self, index: int, allow_missing: bool = False) -> np.ndarray:
        """A column's values. The first cell that is not a finite number is reported by row and column."""
        column = self.columns[index]
        if isinstance(column, np.ndarray):
            values = column.astype(np.float64)
        else:
            values = numbers.parse(column, self.decimal or ".")
            if self.decimal is None and (row := numbers.first_ambiguous(column)) is not None:
                raise ValueError(
                    f"{self._place(row, index)}: {column[row]!r} may hold a decimal mark or a thousands separator. "
                    "Say which is the decimal mark with --decimal."
                )
        bad = np.flatnonzero(~np.isfinite(values)).tolist()
        if allow_missing:
            bad = [row for row in bad if not numbers.is_missing(str(column[row]))]
        if bad:
            cell = str(column[bad[0]])
            problem = "the value is missing" if numbers.is_missing(cell) else f"{cell!r} is not a finite number"
            more = f" ({len(bad) - 1} more in this column)" if len(bad) > 1 else ""
            footer = ", or pass --skip-footer if the row is a note" if self.lines and bad[0] >= self.n_rows - 3 else ""
            raise ValueError(
                f"{self._place(bad[0], index)}: {problem}{more}. "
                f"Mend the cell, remove the row or exclude the column{footer}."
            )
        return values

    def categories(self, index: int) -> list[str]:
        """A column as class names, none of which may be missing."""
        cells = [str(cell) for cell in self.columns[index]]
        for row, cell in enumerate(cells):
            if cell in ("", "nan", "NaN", "NA"):
                raise ValueError(f"{self._place(row, index)}: the label is missing.")
        return cells

    def _place(self, row: int, index: int) -> str:
        line = f" (line {self.lines[row]} of the file)" if self.lines else ""
        return f"{self.source}, row {row + 1}{line}, column {self.names[index]!r}"
