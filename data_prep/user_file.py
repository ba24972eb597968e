"""Loads a user's own table as a data set, through the same reader as the `riemeans` command."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from data_prep.dataset import Dataset, MissingDataError, draw_rows
from data_prep.readers import ReadOptions, read_table, select_features


def user_file(
    *,
    path: str | None = None,
    labels: str | int | None = None,
    columns: Sequence[str | int] | None = None,
    exclude: Sequence[str | int] = (),
    asinh: float | None = None,
    standardize: bool = False,
    drop_missing: bool = False,
    n: int | None = None,
    options: dict | None = None,
    seed: int = 0,
) -> Dataset:
    """Read the table at `path`, and draw n of its rows, or all of them.

    `labels` names a column of true classes. `options` are the fields of `ReadOptions`.
    """
    if path is None:
        raise MissingDataError("This experiment runs on your own table. Pass data.path=FILE.")
    table = read_table(Path(path), ReadOptions(**(options or {})))
    features = select_features(
        table, columns, exclude, asinh=asinh, standardize=standardize, drop_missing=drop_missing, labels=labels
    )
    classes = None if features.labels is None else np.unique(features.labels, return_inverse=True)[1]
    rows = draw_rows(len(features.values), n, seed, f"rows of {table.source}")
    doubts = [f"Warning: {doubt.fact}" for doubt in features.doubts]
    return Dataset(
        name=Path(path).stem,
        features=features.values[rows].astype(np.float64, copy=False),
        labels=None if classes is None else classes[rows],
        n_clusters=None if classes is None else int(classes.max()) + 1,
        notes=(*table.notes, *features.describe(), *features.notes, *doubts),
    )
