"""A summary is a table of groups of trials. These helpers make one from a list of its columns."""

from typing import Any

import pandas as pd

from experiments.storing.tables import select


def summarise(trials: pd.DataFrame, by: list[str], digits: int = 3, /, **columns: tuple[str, Any]) -> pd.DataFrame:
    """Return a row for each group `by`, with a column for each `name=(column, aggregation)`, as pandas takes them.

    A column that no trial has stays empty. Numbers are rounded to `digits` significant digits.
    """
    trials = with_columns(trials, *by, *(column for column, _ in columns.values()))
    return significant(trials.groupby(by, sort=False, dropna=False).agg(**columns), digits).reset_index()


def with_columns(trials: pd.DataFrame, *names: str) -> pd.DataFrame:
    """Add an empty column for each name that the trials lack, as they do when only some solvers have run."""
    return trials.reindex(columns=list(dict.fromkeys([*trials.columns, *names])))


def baseline(trials: pd.DataFrame, column: str, where: dict[str, Any], on: list[str]) -> pd.Series:
    """Return for each trial the median of `column` over the trials that match `where` and agree with it in `on`."""
    chosen = trials[column].where(trials.index.isin(select(trials, where).index))
    return chosen.groupby([trials[key] for key in on], dropna=False).transform("median")


def above_lowest(trials: pd.DataFrame) -> pd.Series:
    """Return each trial's cost over the lowest of any trial on the same draw, less 1."""
    return trials["cost"] / trials.groupby(["data_digest", "n_clusters"])["cost"].transform("min") - 1


def significant(table: pd.DataFrame, digits: int) -> pd.DataFrame:
    """Round a table's numbers to so many significant digits. Whole numbers, such as counts, stay as they are."""
    return table.map(lambda value: float(f"{value:.{digits}g}") if isinstance(value, float) and value % 1 else value)
