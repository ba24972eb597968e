"""Decides what a column holds, whatever the format that it came from, and turns its text into numbers."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from data_prep.readers.table import numbers
from data_prep.readers.table.list_cells import Lists, parse_list
from data_prep.readers.table.pieces import ParsedCells, as_cells, as_floats, number_type, pieces_of

# A column that is left out is called by its kind.
NUMBERS, BOOLEANS, VECTORS, EMPTY, TEXT = "numbers", "booleans", "vectors", "empty", "text"
DATES, TIMES, DURATIONS = "dates", "times", "durations"
CATEGORIES, PERIODS, BYTES = "categories", "periods", "bytes"  # As a typed file declares, even if they look numeric.
MIXED, WITH_UNIT, DAMAGED_VECTORS = "damaged numbers", "numbers with a unit", "damaged vectors"

IN_SECONDS = (TIMES, DURATIONS)

_SAMPLED_CELLS = 400
_FAIR_SHARE = 0.1  # Names and addresses hold fewer bare numbers than this.
# True and false as R, PostgreSQL and the spreadsheets of other languages write them. Many are also ordinary words.
_PAIRS = [
    pair.split("/")
    for pair in re.findall(
        r"\S+",
        "t/f wahr/falsch vrai/faux verdadero/falso verdadeiro/falso vero/falso waar/onwaar prawda/fałsz sant/falskt "
        "sand/falsk sann/usann tosi/epätosi pravda/nepravda igaz/hamis doğru/yanliş истина/ложь",
    )
]
_BITS = {"1": 1.0, "1.0": 1.0, "0": 0.0, "0.0": 0.0}
_TRUTHS = _BITS | {word: 1.0 - place for pair in [["true", "false"], *_PAIRS] for place, word in enumerate(pair)}
_CLOCK = r"\d+:\d\d:\d\d(\.\d+)?"
_PATTERNS = {
    DATES: re.compile(r"(\d{4}([-/])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4}|\d\d?/\d\d?/\d\d)([ T]\d\d?:\d\d.*)?"),
    TIMES: re.compile(_CLOCK),
    DURATIONS: re.compile(
        rf"-?\d+ days?,? \+?{_CLOCK}|-?\d+(\.\d+)? (day|hour|minute|(milli|micro|nano)?second)s?"
        r"|P(?=.*\d)(\d+D)?(T(\d+H)?(\d+M)?([\d.]+S)?)?"
    ),
    WITH_UNIT: re.compile(r"[-+]?\d+([.,]\d+)? ?°?[^\W\d_]{1,4}(/[^\W\d_]{1,3})?"),  # Such as 5.1 cm or 90mg/dl.
    # Three decimals in a row, or the dots with which NumPy shortens a long array.
    DAMAGED_VECTORS: re.compile(r"(?s).{0,60}?((-?\d+\.\d*(e[-+]?\d+)?[,;|\s]+){2}-?\d+\.|\d,? +\.\.\.,?\s+-?\d).*"),
}


def kind_of(column: Any, missing: Collection[str] = ()) -> str:
    """Return the kind of a column: the one that the file stores, or else the one that half of its filled cells have.

    The cells are judged by an evenly spaced sample. A smaller share of numbers or vectors makes the column a damaged
    one.
    """
    step, sample, is_typed = max(len(column) // _SAMPLED_CELLS, 1), list[str](), number_type(column) is not None
    for start, piece in pieces_of(column):
        if isinstance(piece, Lists):
            return VECTORS
        if not (is_typed or isinstance(piece, ParsedCells)):
            sample += as_cells(piece[-start % step :: step])
        elif not np.isnan(as_floats(array := getattr(piece, "values", piece))).all():
            return BOOLEANS if array.dtype == bool else NUMBERS
    if is_typed:
        return EMPTY
    if not missing and (plain := numbers.parse_plain(sample)) is not None and not np.isnan(plain).all():
        return NUMBERS
    sample = list(_filled([(0, sample)], missing)) or list(islice(_filled(pieces_of(column), missing), _SAMPLED_CELLS))
    if not sample:
        return EMPTY
    if _are_booleans(sample, _filled(pieces_of(column), missing)):
        return BOOLEANS
    counts = Counter(map(kind_of_cell, sample))
    if counts[DURATIONS]:  # Those under a day are printed as times.
        counts[DURATIONS] += counts.pop(TIMES, 0)
    for kind, otherwise in ((NUMBERS, MIXED), (VECTORS, DAMAGED_VECTORS)):
        if 2 * counts[kind] >= len(sample):
            return kind
        if counts[kind] > 1 and counts[kind] >= _FAIR_SHARE * len(sample):
            return otherwise
    return next((kind for kind in _PATTERNS if 2 * counts[kind] > len(sample)), TEXT)


def kind_of_cell(cell: str) -> str:
    cell = cell.strip()
    if numbers.is_number(cell):
        return NUMBERS
    if cell.casefold() in _TRUTHS:
        return BOOLEANS
    if parse_list(cell):
        return VECTORS
    return next((kind for kind, pattern in _PATTERNS.items() if pattern.fullmatch(cell)), TEXT)


def parse(cells: Sequence[str], kind: str, decimal: str) -> np.ndarray:
    """Parse the cells of a column of this kind, with NaN for each cell that has no value."""
    if kind == BOOLEANS:
        return np.array([_TRUTHS.get(cell.strip().casefold(), np.nan) for cell in cells])
    if kind in IN_SECONDS:
        import pandas as pd

        # In "-1 day, 21:00:00" Python adds the hours, and pandas does so only if they have a sign.
        spans = [re.sub(r", \+?", " +", cell) if kind_of_cell(cell) in IN_SECONDS else None for cell in cells]
        return np.asarray(pd.to_timedelta(spans, errors="coerce") / pd.Timedelta(seconds=1))
    return numbers.parse(cells, decimal)


def _filled(pieces: Any, missing: Collection[str]) -> Iterator[str]:
    cells = (cell for _, piece in pieces if not isinstance(piece, ParsedCells) for cell in as_cells(piece))
    return (cell for cell in cells if not numbers.is_missing(cell) and cell not in missing)


def _are_booleans(sample: list[str], cells: Iterator[str]) -> bool:
    """Tell whether a column holds booleans.

    Half of the sample must be true or false, or else all the cells must be one other known pair of words, such as t and
    f.
    """
    words = Counter(cell.strip().casefold() for cell in sample)
    if (spelt := words["true"] + words["false"]) and 2 * (spelt + sum(words[bit] for bit in _BITS)) >= len(sample):
        return True
    pairs = [set(pair) for pair in _PAIRS if words.keys() <= set(pair)]
    return bool(pairs) and {cell.strip().casefold() for cell in cells} in pairs
