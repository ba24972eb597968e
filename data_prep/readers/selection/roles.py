"""Tells ids, classes and codes from measurements, by a column's name and by its values."""

import re

import numpy as np

from data_prep.readers.table.numbers import is_year

ID_NAME = re.compile(
    r"(?i:(.*[\s_.-])?u?id|id[\s_.-].*|idx|index|no\.?|nr\.?|#|unnamed: 0|s[lr]?[\s_.]+no\.?|obs"
    r"|row[\s_.-]?(names?|num|number|no|nr|id|index)?|(case|event|record|serial)[\s_.-]?(#|no\.?|nr\.?|num|number))"
    r"|.*[a-z](Id|ID)|(?i:(.*[\s_.-])?(id[\s_.-]?(num|number|no|nr|code)|identifier))|.*[a-z](Id|ID)(Num|Number|No|Nr)"
)
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_ROLES_BY_WORD = {
    "a class": "class classes label labels target cluster group category type species outcome diagnosis sex gender "
    "status treatment condition variety cultivar race",
    "a code": "code zip zipcode postcode fips region district batch subject patient individual phone",
    "a date": "year yr month date timestamp",
}

_FEWEST_COUNTED_ROWS = 6
_SURE_STEPS = 20  # A measurement would not take this many neighbouring values without a tie.
_MOST_CLASSES = 12
_ROWS_PER_CLASS = 3
_ID_DIGITS, _CODE_DIGITS = 7, 3
_SERIAL_DAYS = (20_000, 60_000)  # A spreadsheet's numbers for the days from 1954 to 2064.
_EPOCH_SECONDS = (3e8, 4e9)  # From 1979 to 2096.


def whole_numbers(values: np.ndarray) -> np.ndarray | None:
    """Return the finite values, or None unless there are some and all are whole."""
    for part in (values[:100], values):  # Most columns fail on their first rows.
        present = part[np.isfinite(part)]
        if (present != np.rint(present)).any():
            return None
    return present if len(present) else None


def counts_rows(whole: np.ndarray) -> bool:
    """Tell whether whole numbers count up or down without a tie, perhaps with gaps where rows were removed."""
    if len(whole) < _FEWEST_COUNTED_ROWS:
        return False
    steps = np.diff(whole) * (1 if whole[1] > whole[0] else -1)
    ones = int(np.count_nonzero(steps == 1))
    is_mostly_ones = ones >= _FEWEST_COUNTED_ROWS and 4 * ones >= 3 * len(steps)
    return bool(steps.min() > 0) and (ones == len(steps) or is_mostly_ones or ones >= _SURE_STEPS)


def is_shuffled_counter(whole: np.ndarray) -> bool:
    """Tell whether whole numbers, in any order, fill most of their range without a tie."""
    if len(whole) < _SURE_STEPS or not len(whole) - 1 <= np.ptp(whole) <= 1.25 * len(whole):
        return False
    return len(np.unique(whole)) == len(whole)


def role_by_name(name: str, whole: np.ndarray) -> str | None:
    """Return the role that the last word of a column's name suggests, if the values bear it out.

    For example, `zip_code` suggests a code, but `class_size` does not suggest a class.
    """
    words = [word.lower() for word in _WORDS.findall(name)]
    if not words or "per" in words:
        return None
    role = next((role for role, known in _ROLES_BY_WORD.items() if words[-1] in known.split()), None)
    test = {"a date": _are_dates, "a code": _are_codes}.get(role or "")
    return role if test is None or test(whole) else None


def _are_dates(whole: np.ndarray) -> bool:
    """Tell whether whole numbers look like dates.

    They may be years, perhaps followed by a month and a day, or count days or seconds as programs do.
    """
    ends = np.array([whole.min(), whole.max()])
    counts = [(ends, _SERIAL_DAYS), *((ends / unit, _EPOCH_SECONDS) for unit in (1, 1e3, 1e6))]
    are_counts = any(low <= scaled[0] and scaled[1] <= high for scaled, (low, high) in counts)
    return are_counts or any(is_year(ends // unit).all() for unit in (1, 100, 10_000))


def _are_codes(whole: np.ndarray) -> bool:
    """Tell whether whole numbers look like codes.

    Codes all have the same number of digits, or else they count from 0 or 1 and are used about equally often.
    """
    low, high = whole.min(), whole.max()
    if low > 0 and _digits(low) == _digits(high) >= _CODE_DIGITS:
        return True
    thirds = np.histogram(whole, 3, (low - 0.5, high + 0.5))[0]
    return bool(low in (0, 1) and 2 * len(np.unique(whole)) > high and 2 * thirds.min() >= thirds.max())


def _digits(value: float) -> int:
    return len(f"{abs(value):.0f}")


def role_by_values(whole: np.ndarray) -> str | None:
    """Return "an id" or "a counter" if whole numbers look like one. Merely being sorted suggests neither."""
    if len(whole) < _SURE_STEPS:
        return None
    steps, is_long = np.diff(whole), whole.min() > 0 and _digits(whole.min()) == _digits(whole.max()) >= _ID_DIGITS
    if 0 < steps.min() == steps.max() or (is_long and _are_unrounded(whole)):
        return "an id"
    counts_in_groups = 2 * np.count_nonzero(steps == 1) > len(steps) and steps.min() < 0
    return "a counter" if counts_in_groups else None


def _are_unrounded(whole: np.ndarray) -> bool:
    """Tell whether the first values are all distinct, and mostly do not end in zero."""
    return np.mean(whole[:1000] % 10 == 0) < 0.5 and len(np.unique(whole[:1000])) == len(whole[:1000])


def has_few_values(whole: np.ndarray) -> int | None:
    """Return the number of distinct values if it is as small as a number of classes, and otherwise None."""
    for part in (whole[:1000], whole):
        if (count := len(np.unique(part))) > _MOST_CLASSES:
            return None
    return count if count > 1 and _ROWS_PER_CLASS * count <= len(whole) else None
