"""Finds rows that are computed from others (totals, subtotals and means), whatever their place or their name.

A row is named if it matches, to the file's own rounding, in half of the columns, and so closely that chance would
hardly give one such row in the whole table.
"""

import math

import numpy as np

_MOST_COLUMNS, _MOST_KEYS, _MOST_CANDIDATES, _SAMPLED_ROWS = 12, 3, 2000, 1000
_CHANCE = 0.01  # Of a false finding in a table, as estimated.
_MOST_DECIMALS, _SINGLE_ROUNDOFF = 8, 2e-7
_MOST_VALUES = 2**22  # The search holds several copies of the columns that it compares.
_LEVELS = 3  # Subtotals, totals of those, and a grand total.


def most_columns(n_rows: int) -> int:
    """Return how many columns of this length are worth comparing. A table of millions of rows gets none."""
    return min(_MOST_COLUMNS, _MOST_VALUES // n_rows)


def find_totals(columns: list[np.ndarray]) -> dict[int, str]:
    """Find the rows that are sums or means of others, and map the index of each to a description of it."""
    varied, found = [column for column in columns if np.ptp(column[:_SAMPLED_ROWS]) > 0], dict[int, str]()
    if not varied or len(varied[0]) < 3:
        return {}
    rows, steps = np.arange(len(varied[0])), np.array([_resolution(column[:_SAMPLED_ROWS]) for column in varied])
    with np.errstate(all="ignore"):
        for _ in range(_LEVELS):
            more = _of_all_others(varied, steps) or _of_neighbours(varied, steps)
            found |= {int(rows[row]): what for row, what in more.items()}
            if not more or len(rows) - len(more) < 4:
                break
            rows, varied = np.delete(rows, list(more)), [np.delete(column, list(more)) for column in varied]
    return dict(sorted(found.items()))


def _of_all_others(columns: list[np.ndarray], steps: np.ndarray) -> dict[int, str]:
    """Find a row that is the sum of all the others, or else a first or last row that is their mean.

    Only the extreme rows are tried as sums. A sum counts twice in its column's total.
    """
    totals, count = np.array([column.sum() for column in columns]), len(columns[0])
    largest = np.unique([end for column in columns for end in (column.argmax(), column.argmin())])
    values = _rows(columns, largest)
    is_sum = _matches(values, totals - values, np.full(len(largest), count - 1), steps, np.abs(values), 1)
    if is_sum.any():
        return {int(largest[is_sum.argmax()]): "the sum of the others"}
    ends = np.array([0, count - 1])
    values, spreads = _rows(columns, ends), _scales(columns)
    is_mean = _matches(values, (totals - values) / (count - 1), np.ones(2), steps, spreads, 2 * count)
    return dict.fromkeys(ends[is_mean].tolist(), "the mean of the others")


def _of_neighbours(columns: list[np.ndarray], steps: np.ndarray) -> dict[int, str]:
    """Find the rows that are sums of the rows just above or below them.

    A column without negative values shows how many rows such a sum would cover.
    """
    keys = [column for column in columns if column[:_SAMPLED_ROWS].min() >= 0 and column.min() >= 0][:_MOST_KEYS]
    found: dict[int, str] = {}
    if not keys:
        return found
    scales, prefixes = _scales(columns), [np.r_[0, np.cumsum(column)] for column in columns]
    for key in keys:
        rows = np.flatnonzero(key > 1.5 * np.median(key[:_SAMPLED_ROWS]))
        if len(rows) > _MOST_CANDIDATES:
            rows = rows[np.argpartition(-key[rows], _MOST_CANDIDATES)[:_MOST_CANDIDATES]]
        prefix, values = np.r_[0, np.cumsum(key)], _rows(columns, rows)
        for side, near, sign in (("above", rows, -1), ("below", rows + 1, 1)):
            goal = prefix[near] + sign * key[rows]
            far = np.searchsorted(prefix, goal).clip(1, len(prefix) - 1)
            far -= goal - prefix[far - 1] < prefix[far] - goal
            sums, lengths = sign * (_rows(prefixes, far) - _rows(prefixes, near)), sign * (far - near)
            is_sum = (lengths > 1) & _matches(values, sums, np.abs(lengths), steps, scales, len(rows))
            found |= dict.fromkeys(rows[is_sum].tolist(), f"the sum of the rows {side}")
    return found


def _matches(
    values: np.ndarray, expected: np.ndarray, terms: np.ndarray, steps: np.ndarray, scales: np.ndarray, tries: int
) -> np.ndarray:
    """Tell for each row whether its `values` match the `expected` ones more closely than chance would explain.

    Each expected value comes from `terms` numbers that were rounded to `steps`. A chance value would be about `scales`
    away.
    """
    errors, least = np.abs(values - expected), np.maximum(steps / 2, _SINGLE_ROUNDOFF * np.abs(values))
    chances = 2 * np.maximum(errors, least) / scales
    is_match = (errors <= least * (1 + 2 * np.sqrt(terms))[:, None]) & (values != 0) & (chances < 1)
    counts, width = is_match.sum(axis=1), values.shape[1]
    ways = np.array([math.comb(width, count) for count in range(width + 1)])[counts]
    is_telling = np.where(is_match, chances, 1).prod(axis=1) * ways * tries < _CHANCE
    return is_telling & (2 * counts >= np.count_nonzero((values != 0) | (expected != 0), axis=1))


def _rows(columns: list[np.ndarray], rows: np.ndarray) -> np.ndarray:
    return np.column_stack([column[rows] for column in columns])


def _scales(columns: list[np.ndarray]) -> np.ndarray:
    """Return each column's interquartile range, as a measure of how much two rows typically differ."""
    return np.array([np.subtract(*np.quantile(column[:_SAMPLED_ROWS], [0.75, 0.25])) for column in columns])


def _resolution(values: np.ndarray) -> float:
    """Return the step of the last decimal place that the values use, such as 0.01."""
    with np.errstate(all="ignore"):
        fits = (
            np.allclose(values, values.round(places), rtol=_SINGLE_ROUNDOFF, atol=0) for places in range(_MOST_DECIMALS)
        )
        return next((10.0**-places for places, is_enough in enumerate(fits) if is_enough), 0.0)
