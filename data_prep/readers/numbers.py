"""Numbers as they are written in different countries."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

_MISSING = {
    "", "na", "n/a", "n.a.", "nan", "-nan", "+nan", "null", "none", "nil", "missing",
    "?", "-", "--", "–", "—", ".", "<na>",
}  # fmt: skip
_ENOUGH_VOTES = 200
_SPELLING = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'"})
_DIGITS = r"(?P<digits>[-+]?[\d.,][\d.,' ]*?)"
_DRESSES = [  # Around the digits: a minus, a unit, and the accountants' ways to write a loss.
    re.compile(
        rf"(?P<minus>-?)(?P<open>\()?(?P<unit>[A-Z]{{0,2}}[$€£¥₹]) ?(?(open)|(?P<late>\()?){_DIGITS}(?P<loss>[-)]?)"
    ),
    re.compile(rf"(?P<minus>)(?P<open>\()?{_DIGITS} ?(?P<unit>[%$€£¥₹]?)(?P<late>)(?P<loss>[-)]?)"),
]
_WITH_POINT = ("$", "£", "¥")  # Amounts that begin with these are written with a decimal point.


def _pattern(decimal: str, groups: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{groups} ']\d{{3}})+|\d+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING or (cell.startswith("#") and cell.endswith(("N/A", "!", "?")))


def undressed(cell: str) -> tuple[str, str]:
    """A percentage or an amount of money as a plain number, and its dress: its unit, or "()" or "-" for a loss."""
    cell = cell if cell.isascii() else cell.translate(_SPELLING)
    if (cell[-1:].isdigit() and cell.lstrip("+-")[:1].isdigit()) or not (
        found := _DRESSES[0].fullmatch(cell) or _DRESSES[1].fullmatch(cell)
    ):
        return cell, ""
    if bool(found["open"] or found["late"]) != (found["loss"] == ")"):
        return cell, ""
    signs = "-" * bool(found["minus"]) + "-" * bool(found["loss"])
    return signs + found["digits"], found["unit"] or found["loss"].replace(")", "()")


def marks(cell: str) -> list[str]:
    """The decimal marks under which the cell is a number."""
    plain, dress = undressed(cell)
    found = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(plain)]
    return found[:1] if dress in _WITH_POINT and "," in plain and cell.lstrip("-(").startswith(dress) else found


def is_number(cell: str) -> bool:
    return bool(marks(cell)) or cell.casefold().lstrip("+-") in ("inf", "infinity")


def is_year(values: Any) -> Any:
    return (values >= 1900) & (values <= 2100) & (values == np.rint(values))


def dresses(cells: Iterable[str]) -> dict[str, str]:
    """Each dress that the numbers among these cells have, with the first that has it."""
    found: dict[str, str] = {}
    for cell in cells:
        if (dress := undressed(cell)[1]) not in found and marks(cell) and (dress or cell.strip("0.,")):
            found[dress] = cell
    return found


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that most of the telling cells use, or None if no cell tells. '1,234' does not; '1,25' does."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        if ("." in cell or "," in cell) and len(found := marks(cell)) == 1:
            votes[found[0]] += 1
            if votes[found[0]] > _ENOUGH_VOTES:
                break
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def first_ambiguous(cells: Iterable[str]) -> int | None:
    return next((row for row, cell in enumerate(cells) if ("." in cell or "," in cell) and len(marks(cell)) == 2), None)


def parse(cells: Sequence[str], decimal: str) -> np.ndarray:
    """The values, with NaN for each cell that is not a number under this decimal mark."""
    if decimal == "." and (values := parse_plain(cells)) is not None:
        return values
    plain = (undressed(cell)[0] for cell in cells)
    pattern, to_plain = _PATTERNS[decimal], _TO_PLAIN[decimal]
    return np.array([float(cell.translate(to_plain)) if pattern.fullmatch(cell) else np.nan for cell in plain])


def exact(cell: str, decimal: str) -> Decimal:
    """A number with all the digits that it is written with."""
    return Decimal(undressed(cell)[0].translate(_TO_PLAIN[decimal]))


def is_rounded_whole(cell: str, decimal: str) -> bool:
    """Whether a number is whole, written out in full, and not one that a float can hold."""
    value = exact(cell, decimal)
    return "e" not in cell.casefold() and value == value.to_integral_value() and value != float(value)


def parse_plain(cells: Sequence[str]) -> np.ndarray | None:
    """The values, if every cell is a number as programs write it."""
    if "_" not in "".join(cells):
        with suppress(ValueError):
            return np.array(list(cells), dtype=np.float64)
    return None
