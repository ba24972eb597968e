"""Works out which trials of a run pose the same problem, since nothing may average over different problems."""

from collections.abc import Collection
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from experiments.storing.tables import Run, select

OF_THE_DATA = ("dataset", "n_clusters", "n_samples", "n_features")


def problem_columns(run: Run, part: str) -> list[str]:
    """List the keys that vary in a part, and any other columns that tell its data sets apart."""
    rows = select(run.tables["trials"], {"part": part})
    columns = [key for key in run.varied_keys(part) if key in rows and rows[key].notna().any()]
    for column in OF_THE_DATA:
        by_seed = rows.groupby([*columns, "solver", "seed"], dropna=False)  # A shape may differ between draws.
        if column not in columns and by_seed[column].nunique().max() > 1:
            columns.append(column)
    return columns


def problems(run: Run, along: Collection[str | None] = ()) -> list[dict[str, Any]]:
    """Return a `where` filter for each problem, or for each family of problems that differ only in the keys `along`."""
    found = []
    for part, rows in run.tables["trials"].groupby("part", sort=False):
        columns = [column for column in problem_columns(run, str(part)) if column not in along]
        for values in product(*(rows[column].dropna().unique().tolist() for column in columns)):
            where = {"part": part, **dict(zip(columns, values, strict=True))}
            if len(select(rows, with_unreached(run, where))):
                found.append(where)
    return found


def with_unreached(run: Run, where: dict[str, Any]) -> dict[str, Any]:
    """Widen a `where` filter to include the methods that a varied key does not affect.

    Such a method ran once, and belongs beside the others at each value of the key.
    """
    parts = (
        select(run.tables["trials"], {key: where[key] for key in where if key != "solver"})["part"].unique().tolist()
    )
    if "part" in where and not isinstance(where["part"], list):
        parts = [where["part"]]
    keys = [key for key in where if parts and all(key in run.varied_keys(part) for part in parts)]
    rows = select(run.tables["trials"], {"part": parts})
    keys = [key for key in keys if key in rows and rows[key].isna().any()]
    if not keys:
        return where
    return where | {key: [*pd.Series(where[key]).tolist(), np.nan, None] for key in keys} | {"part": parts}
