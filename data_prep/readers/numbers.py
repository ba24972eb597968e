"""Numbers as they are written in different countries."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal

import numpy as np

_MISSING = {
    "", "na", "n/a", "n.a.", "nan", "-nan", "+nan", "null", "none", "nil", "missing",
    "?", "-", "--", "–", "—", ".", "<na>",
}  # fmt: skip
_SAMPLED_CELLS = 400
_ENOUGH_VOTES = 200
_SPELLING = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"})
_UNIT = re.compile(r"^[-(]?\s*[$€£¥]\s*-?[\d.,' ]+\)?$|^-?[\d.,' ]*\d\s*[%$€£¥]$|^\([\d.,]+\)$|^[\d.,]+-$")


def _pattern(decimal: str, groups: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{groups} ']\d{{3}})+|\d+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING or (cell.startswith("#") and cell.endswith(("N/A", "!", "?")))


def marks(cell: str) -> list[str]:
    """The decimal marks under which the cell is a number."""
    plain = cell if cell.isascii() else cell.translate(_SPELLING)
    return [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(plain)]


def is_number(cell: str) -> bool:
    return bool(marks(cell)) or cell.casefold().lstrip("+-") in ("inf", "infinity")


def has_unit(cell: str) -> bool:
    """Whether the cell is a number dressed as a percentage or as money."""
    return bool(_UNIT.match(cell.translate(_SPELLING)))


def filled_sample(cells: Sequence[str]) -> list[str]:
    """Some of a column's filled cells, and none only if it has none."""
    return [cell for cell in _spread(cells) if not is_missing(cell)] or [cell for cell in cells if not is_missing(cell)]


def _spread(cells: Sequence[str]) -> Sequence[str]:
    return cells[:: max(len(cells) // _SAMPLED_CELLS, 1)]


def is_numeric(cells: Sequence[str]) -> bool:
    """Whether at least half of a column's filled cells are numbers."""
    if (plain := _parse_plain(_spread(cells))) is not None and not np.isnan(plain).all():
        return True
    filled = filled_sample(cells)
    return bool(filled) and 2 * sum(map(is_number, filled)) >= len(filled)


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that most of the telling cells use, or None if no cell tells. '1,234' does not; '1,25' does."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        if ("." in cell or "," in cell) and len(found := marks(cell)) == 1:
            votes[found[0]] += 1
            if votes[found[0]] > _ENOUGH_VOTES:
                break
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def first_ambiguous(cells: Sequence[str]) -> int | None:
    return next((row for row, cell in enumerate(cells) if ("." in cell or "," in cell) and len(marks(cell)) == 2), None)


def parse(cells: Sequence[str], decimal: str) -> np.ndarray:
    """The values, with NaN for each cell that is not a number under this decimal mark."""
    if decimal == "." and (values := _parse_plain(cells)) is not None:
        return values
    plain = (cell.translate(_SPELLING) for cell in cells)
    pattern, to_plain = _PATTERNS[decimal], _TO_PLAIN[decimal]
    return np.array([float(cell.translate(to_plain)) if pattern.fullmatch(cell) else np.nan for cell in plain])


def exact(cell: str, decimal: str) -> Decimal:
    """A number with all the digits that it is written with."""
    return Decimal(cell.translate(_SPELLING).translate(_TO_PLAIN[decimal]))


def is_rounded_whole(cell: str, decimal: str) -> bool:
    """Whether a number is whole, written out in full, and not one that a float can hold."""
    value = exact(cell, decimal)
    return "e" not in cell.casefold() and value == value.to_integral_value() and value != float(value)


def _parse_plain(cells: Sequence[str]) -> np.ndarray | None:
    """The values, if every cell is a number as programs write it."""
    if "_" not in "".join(cells):
        with suppress(ValueError):
            return np.array(list(cells), dtype=np.float64)
    return None
