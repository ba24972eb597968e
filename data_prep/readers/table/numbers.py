"""Parses numbers as they are written in different countries."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

_MISSING = {
    "", "na", "n/a", "n.a.", "nan", "-nan", "+nan", "null", "none", "nil", "missing",
    "?", "-", "--", "–", "—", ".", "<na>", "nat",
}  # fmt: skip
_ENOUGH_VOTES = 200
_SPELLING = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'", "\uff0e": "."})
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
    """Split a percentage or an amount of money into a plain number and its notation, which is called its dress here.

    The dress is the unit, or else "()" or "-" for a negative amount as accountants write it.
    """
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
    """List the decimal marks under which the cell is a number."""
    plain, dress = undressed(cell)
    found = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(plain)]
    return found[:1] if dress in _WITH_POINT and "," in plain and cell.lstrip("-(").startswith(dress) else found


def is_number(cell: str) -> bool:
    return bool(marks(cell)) or cell.casefold().lstrip("+-") in ("inf", "infinity")


def is_year(values: Any) -> Any:
    return (values >= 1900) & (values <= 2100) & (values == np.rint(values))


def dresses(cells: Iterable[str]) -> dict[str, str]:
    """Map each notation (see `undressed`) of the numbers among these cells to the first cell that has it."""
    found: dict[str, str] = {}
    for cell in cells:
        if (dress := undressed(cell)[1]) not in found and marks(cell) and (dress or cell.strip("0.,")):
            found[dress] = cell
    return found


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that most of the unambiguous cells use, or None if there are no such cells.

    For example, '1,234' is ambiguous and '1,25' is not.
    """
    votes = {".": 0, ",": 0}
    for cell in cells:
        if ("." in cell or "," in cell) and len(found := marks(cell)) == 1:
            votes[found[0]] += 1
            if votes[found[0]] > _ENOUGH_VOTES:
                break
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def parse(cells: Sequence[str], decimal: str) -> np.ndarray:
    """Parse cells as floats, with NaN for each that is not a number under this decimal mark."""
    if decimal == "." and (values := parse_plain(cells)) is not None:
        return values
    plain = (undressed(cell)[0] for cell in cells)
    pattern, to_plain = _PATTERNS[decimal], _TO_PLAIN[decimal]
    return np.array([float(cell.translate(to_plain)) if pattern.fullmatch(cell) else np.nan for cell in plain])


def exact(cell: str, decimal: str) -> Decimal:
    """Parse a number exactly, with all the digits that it is written with."""
    return Decimal(undressed(cell)[0].translate(_TO_PLAIN[decimal]))


def is_rounded_whole(cell: str, decimal: str) -> bool:
    """Tell whether a number is whole, written without an exponent, and not one that a float can hold exactly."""
    value = exact(cell, decimal)
    return "e" not in cell.casefold() and value == value.to_integral_value() and value != float(value)


def parse_plain(cells: Sequence[str]) -> np.ndarray | None:
    """Parse cells as floats if every one is a number as programs write it, and otherwise return None."""
    if "_" not in "".join(cells):
        with suppress(ValueError):
            return np.array(list(cells), dtype=np.float64)
    return None
