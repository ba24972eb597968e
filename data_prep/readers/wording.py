"""These helpers put lists, counts and advice into words for messages."""

import shlex
from collections.abc import Iterable
from typing import Any

MOST_LISTED = 20
MOST_MARKERS = 5  # More different words in a column of numbers are damage, and not marks of missing values.
_LONGEST_CELL, _MOST_ROWS_IN_OPTION = 60, 60


def listed(items: Iterable[str], most: int = MOST_LISTED) -> str:
    """Join items with commas. A long list keeps only its start and its last item, and says how many it has."""
    items = list(items)
    if len(items) <= most:
        return ", ".join(items)
    return f"{', '.join(items[: most // 2])}, ..., {items[-1]} ({len(items):,} in all)"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def option(name: str, value: str, *more: str) -> str:
    """Write an option and its values as they must be typed in a shell."""
    return f"--{name}{'=' if value.startswith('-') else ' '}{shlex.join([value, *more])}"


def as_missing(markers: Iterable[str], n_lost: int, n_rows: int, meaning: str = "missing data") -> str:
    """Advise treating these cells as missing, unless no row would be left. The advice begins with a space."""
    markers = list(markers)
    if n_lost >= n_rows or len(markers) > MOST_MARKERS:
        return ""
    condition = f"If {listed(map(repr, markers))} mark{'s' * (len(markers) == 1)} {meaning}"
    options = " ".join(option("missing", marker) for marker in markers)
    return f" {_caveat(n_lost, n_rows)}{condition}, pass {options} --drop-missing"


def leaving_out(row_numbers: Any, n_rows: int) -> str:
    """Advise excluding these rows, unless they are all. The advice begins with a space."""
    if (count := len(row_numbers)) >= n_rows:
        return ""
    shown = " ".join(map(str, row_numbers[:_MOST_ROWS_IN_OPTION])) + " ..." * (count > _MOST_ROWS_IN_OPTION)
    return f" {_caveat(count, n_rows)}To leave {'it' if count == 1 else 'them'} out, pass --exclude-rows {shown}"


def _caveat(n_lost: int, n_rows: int) -> str:
    """Return a sentence to put before advice that would drop most rows, and otherwise nothing."""
    return f"Dropping those rows would leave only {n_rows - n_lost:,} of {n_rows:,}. " if 2 * n_lost > n_rows else ""


def shortened(cell: str) -> str:
    return cell if len(cell) <= _LONGEST_CELL else f"{cell[:_LONGEST_CELL]}..."


def plain(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def rows_in_words(numbers: Iterable[object], most: int = 8) -> str:
    texts = [str(number) for number in numbers]
    return f"row{'s' * (len(texts) > 1)} {listed(texts, most)}"
