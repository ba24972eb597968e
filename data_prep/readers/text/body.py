"""Parses the body of a text table with pandas' C parser, in blocks of lines.

A block that is not a plain grid, such as one with a line that is too long, is first rewritten as one.
"""

import csv
import io
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from data_prep.readers.table import numbers
from data_prep.readers.table.pieces import ParsedCells
from data_prep.readers.table.table import ReadOptions
from data_prep.readers.text.header import LAYOUT_ROWS
from data_prep.readers.text.layout import Body, Layout
from data_prep.readers.wording import counted

_BLOCK_BYTES = 1 << 22  # Smaller blocks spend their time in Python, and larger ones on fresh memory.
_BLOCK_COLUMNS = 1000  # Each column of a block takes time in Python, so a wider table gets larger blocks.
_KEPT_BYTES = 31 << 20  # The largest allocation that glibc adapts to.
_MOST_THREADS = 4
_COMMON_GAPS = ["", "NA", "N/A", "NaN", "nan", "NULL", "null", "?", "-"]  # Others make a column be read as text.
_NUMBER_KINDS = set("iuf")
_SWAP_MARKS = bytes.maketrans(b",.", b".,")


def split(content: bytes, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the number of each record's first line, and its trimmed cells. This is slow, and meant for a few lines."""
    stream = (line.decode() for line in io.BytesIO(content))
    lines = (line.replace("\t", " ").strip() + "\n" for line in stream) if delimiter == " " else stream
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    for record in reader:
        yield line, [cell.strip() for cell in record]
        line = reader.line_num + 1


@dataclass
class _Block:
    text: bytes | memoryview
    rows: slice
    delimiter: bytes


class _Grid:
    """Holds the records of the body, each on one line. A line break inside a cell is kept as a carriage return."""

    def __init__(self, source: str, content: bytes, layout: Layout, delimiter: str, skip_footer: int) -> None:
        self.source, self.layout, self.delimiter = source, layout, delimiter
        self.width, self.shifted = max(len(layout.header), *map(len, layout.rows)), list[int]()
        self.is_blank = re.compile(rf'[\s"{re.escape(delimiter)}]*').fullmatch
        start, first = 0, layout.lines[0]
        for _ in range(first - 1):
            start = content.index(b"\n", start) + 1
        if has_breaks := _has_open_quote(content, start):
            before = b"\t| " if delimiter == " " else re.escape(delimiter.encode())
            quoted = re.compile(rb'(?:^|(?<=%s)) *+"(?:[^"]++|"")*+"' % before, re.MULTILINE)
            content, start = quoted.sub(lambda cell: cell[0].replace(b"\n", b"\r"), content[start:]), 0
        stop, self.n_rows, self._blocks = self._end(content, skip_footer), 0, list[_Block]()
        self.lines: Sequence[int] = []
        if has_breaks:
            heights = [1 + line.count(b"\r") for line in io.BytesIO(content[:stop])]
            self.lines = np.cumsum([first, *heights[:-1]]).tolist()
        while start < stop:
            end = content.find(b"\n", start + _BLOCK_BYTES * (1 + self.width // _BLOCK_COLUMNS), stop) + 1 or stop
            text = memoryview(content)[start:end]
            count = int(np.count_nonzero(np.frombuffer(text, np.uint8)[:-1] == ord("\n"))) + 1
            self._blocks.append(_Block(text, slice(self.n_rows, self.n_rows + count), delimiter.encode()))
            start, self.n_rows = end, self.n_rows + count
        self.lines = self.lines or range(first, first + self.n_rows)

    def _end(self, content: bytes, skip_footer: int) -> int:
        """Find where the last filled line above the footer ends."""
        stop = len(content)
        while stop:
            start = content.rfind(b"\n", 0, stop - 1) + 1
            if not self.is_blank(content[start:stop].decode()) and (skip_footer := skip_footer - 1) < 0:
                break
            stop = start
        return stop

    def for_each_block(self, function: Callable[[_Block], None]) -> None:
        import pandas as pd

        # Once it has freed this much at a time, glibc keeps the parser's buffers for the next block.
        np.empty(_KEPT_BYTES, dtype=np.uint8)
        with (
            warnings.catch_warnings(action="error", category=pd.errors.ParserWarning),
            ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool,
        ):
            list(pool.map(function, self._blocks))

    def parse_or_mend(self, block: _Block, decimal: str, types: Any, **settings: Any) -> list[np.ndarray]:
        is_parsable = self.delimiter.isascii() and not self.delimiter.isalnum() and self.delimiter not in '"\n'
        columns = self._parse(block, decimal, dtype=types, **settings) if is_parsable else None
        if columns is None or any(any(_trimmed(column)) for column in columns[self.layout.width :]):
            lines = zip(io.BytesIO(block.text), self.lines[block.rows], strict=True)
            block.text, block.delimiter = "".join(self._mended(*line) for line in lines).encode(), b"\t"
            # A whole number too large for a float fails the parser, so as a last resort all is read as text.
            columns = self._parse(block, decimal, dtype=types, **settings) or self._parse(block, ".", dtype=object)
        assert columns is not None
        return columns

    def _mended(self, text: bytes, line: int) -> str:
        """Rewrite a line with all its cells in quotes. One with too many has shifted, so none can be trusted."""
        (_, cells), *more = split(text.rstrip(b"\n") + b"\n\n", self.delimiter)
        if not more:
            raise ValueError(f"{self.source}, line {line}: a quote is opened and never closed.")
        if any(cells[(width := self.layout.width) :]):
            if self.delimiter != "\t" or sum(map(bool, cells)) != width:
                raise ValueError(
                    f"{self.source}, line {line}: there are {len(cells)} cells where {width} were expected. "
                    "Look for a delimiter or a decimal comma without quotes, or name the --delimiter."
                )
            self.shifted.append(line)
            cells = [cell for cell in cells if cell]
        cells = [cell.replace('"', '""') for cell in [*cells, *[""] * self.width][: self.width]]
        return '"' + '"\t"'.join(cells) + '"\n'

    def _parse(self, block: _Block, decimal: str, **settings: Any) -> list[np.ndarray] | None:
        """Return a block's columns, or None if it is no grid. A leading row of zeros fixes their number."""
        import pandas as pd

        delimiter = block.delimiter
        text = delimiter.join([b"0"] * self.width) + b"\n" + block.text
        if decimal == "," and (b"." in text or delimiter == b","):  # Some versions take a point for the mark as well.
            text, delimiter, decimal = text.translate(_SWAP_MARKS), delimiter.translate(_SWAP_MARKS), "."
        if delimiter == b" ":
            text, delimiter = text.replace(b"\t", b" "), rb"\s+"
        if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):  # From then on its default is exact.
            settings["float_precision"] = "round_trip"
        try:
            frame = pd.read_csv(
                io.BytesIO(text),
                sep=delimiter.decode(),
                decimal=decimal,
                header=None,
                engine="c",
                low_memory=False,  # Its own chunks let a line that is too long pass at their start.
                skip_blank_lines=False,
                skipinitialspace=b" " in text,  # It slows the parser by half.
                keep_default_na=False,
                **settings,
            )
        except (ValueError, OverflowError, pd.errors.ParserWarning):
            return None
        is_whole = len(frame) == 1 + block.rows.stop - block.rows.start
        return [column.to_numpy()[1:] for _, column in frame.items()] if is_whole else None

    def filled_rows(self, block: _Block, columns: list[np.ndarray]) -> np.ndarray:
        is_filled = np.zeros(len(columns[0]), dtype=bool)
        for column in columns:
            if column.dtype.kind in _NUMBER_KINDS:
                is_filled |= ~np.isnan(column)
                if is_filled.all():
                    return is_filled
        lines = bytes(block.text).decode().split("\n")
        is_filled[~is_filled] = [not self.is_blank(lines[row]) for row in np.flatnonzero(~is_filled)]
        return is_filled

    def cells(self, columns: list[int], is_kept: np.ndarray) -> list[list[str]]:
        """Read the text of these columns, which are in rising order."""
        cells = np.empty((len(columns), self.n_rows), dtype=object)

        def read(block: _Block) -> None:
            cells[:, block.rows] = self._parse(block, ".", usecols=columns, dtype=object, na_filter=False)

        self.for_each_block(read)
        return [_trimmed(column[is_kept]) for column in cells]

    def column(self, index: int, is_kept: np.ndarray) -> list[str]:
        return self.cells([index], is_kept)[0]


def read_body(source: str, content: bytes, delimiter: str, layout: Layout, options: ReadOptions) -> Body:
    """Read the columns of a text table's body.

    Only a long table has its numbers parsed at once. A short one keeps the text of all its cells.
    """
    grid = _Grid(source, content, layout, delimiter, options.skip_footer)
    numeric = [j for j in layout.numeric if j < layout.width and grid.n_rows > LAYOUT_ROWS]
    told = options.decimal or numbers.decimal_mark(row[j] for j in numeric for row in layout.rows if j < len(row))
    decimal = told if told and numeric else "."
    kinds: dict[int, set[str]] = {j: set() for j in numeric}  # Of the arrays that the parser made.
    stored = [np.empty(grid.n_rows, float if j in kinds else object) for j in range(grid.width)]
    is_kept = np.empty(grid.n_rows, dtype=bool)
    as_text, gaps = {j: object for j in range(grid.width) if j not in kinds}, dict.fromkeys(kinds, _COMMON_GAPS)

    def read(block: _Block) -> None:
        parts = grid.parse_or_mend(block, decimal, as_text, na_values=gaps)
        is_kept[block.rows] = grid.filled_rows(block, parts)
        for j, part in enumerate(parts):
            if j in kinds:
                kinds[j].add(part.dtype.kind)
            if j not in kinds or part.dtype.kind in _NUMBER_KINDS:
                stored[j][block.rows] = part

    grid.for_each_block(read)
    kept = slice(None) if is_kept.all() else is_kept
    columns: dict[int, Any] = {}
    for j, column in enumerate(stored):
        if j in kinds and kinds[j] <= _NUMBER_KINDS:
            columns[j] = ParsedCells(column[kept], decimal, "f" not in kinds[j], partial(grid.column, j, is_kept))
        elif j not in kinds and decimal == ".":  # Otherwise its marks may have been swapped.
            columns[j] = _trimmed(column[kept])
    if others := [j for j in range(grid.width) if j not in columns]:
        columns.update(zip(others, grid.cells(others, is_kept), strict=True))
    empty = [grid.lines[row] for row in np.flatnonzero(~is_kept).tolist()]
    lines = np.array(grid.lines)[is_kept].tolist() if empty else grid.lines
    if rows := grid.shifted:
        layout.notes.append(f"Read doubled tabs as one in {counted(len(rows), 'row')}, the first at line {min(rows)}.")
    return Body([columns[j] for j in range(grid.width)], lines, empty, told)


def _has_open_quote(content: bytes, start: int) -> bool:
    """Tell whether any line from this offset on ends after an odd number of quotes."""
    while (start := content.find(b'"', start)) >= 0:
        end = content.find(b"\n", start + _BLOCK_BYTES) + 1 or len(content)
        text, start = np.frombuffer(content, np.uint8, end - start, start), end
        if (np.searchsorted(np.flatnonzero(text == ord('"')), np.flatnonzero(text == ord("\n"))) % 2).any():
            return True
    return False


def _trimmed(cells: Iterable[str]) -> list[str]:
    return [cell.strip().replace("\r", "\n") for cell in cells]
