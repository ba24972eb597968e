"""Lists and counts in messages."""

import shlex
from collections.abc import Iterable

MOST_LISTED = 20


def listed(items: Iterable[str], most: int = MOST_LISTED) -> str:
    """A long list keeps its start and its last item, and says how many it has."""
    items = list(items)
    if len(items) <= most:
        return ", ".join(items)
    return f"{', '.join(items[: most // 2])}, ..., {items[-1]} ({len(items):,} in all)"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def option(name: str, value: str) -> str:
    """An option as it must be typed in a shell."""
    return f"--{name}{'=' if value.startswith('-') else ' '}{shlex.quote(value)}"


def plain(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def rows_in_words(numbers: Iterable[object], most: int = 8) -> str:
    texts = [str(number) for number in numbers]
    return f"row{'s' * (len(texts) > 1)} {listed(texts, most)}"
