"""Measures fits of gigabyte-sized tables, which the harness would copy several times if it drew them itself.

Each benchmark makes its table of `n_rows` itself, or of `most_rows` if a budget sets that. The trial's draw is a sample
from the same groups, which the fitted centres label for the scorer.
"""

from functools import cache
from pathlib import Path

import numpy as np
from sklearn.metrics import pairwise_distances_argmin

from core import RiemannianKMeans
from data_prep.atomic import replacing
from data_prep.large_blobs import fill_with_touching_groups, separate_groups
from experiments.benchmarks import limited_fit
from experiments.benchmarks.measuring import Measured, describe, in_new_process, timed, without_warm_up
from experiments.benchmarks.scratch import scratch_folder

WARM_UP_ROWS = 1_020_000
"""A fit of just over a million rows takes the path of large tables, and so loads its kernels."""


@without_warm_up
def many_rows(
    X: np.ndarray, n_clusters: int, *, n_rows: int, most_rows: int | None = None, random_state: int = 0
) -> Measured:
    """Measure whether more rows of the same separate groups keep their bound."""
    rows = separate_groups(min(n_rows, most_rows or n_rows), X.shape[1])
    _load_kernels(min(len(rows), WARM_UP_ROWS), X.shape[1], n_clusters)
    model, seconds = timed(RiemannianKMeans(n_clusters, random_state=random_state).fit, rows)
    extras = {"case": describe(rows.shape, n_clusters), "table_rows": len(rows), "gap": model.gap_}
    return Measured(labels=model.predict(X), seconds=seconds, extras=extras)


@cache
def _load_kernels(n_rows: int, n_features: int, n_clusters: int) -> None:
    RiemannianKMeans(n_clusters, random_state=0).fit(separate_groups(n_rows, n_features))


@without_warm_up
def beyond_memory(
    X: np.ndarray,
    n_clusters: int,
    *,
    n_rows: int,
    limit_bytes: int,
    most_rows: int | None = None,
    random_state: int = 0,
) -> Measured:
    """Fit a memory map in a process that may allocate only `limit_bytes`, and compare its cost with that in memory.

    The fit in memory has another seed, so that the costs do not agree for that reason alone.
    """
    file = touching_file(min(n_rows, most_rows or n_rows), X.shape[1])
    limited, rows = in_new_process(limited_fit, file, n_clusters, limit_bytes, random_state + 1), np.load(file)
    cost_in_memory = RiemannianKMeans(n_clusters, tol=1, random_state=random_state).fit(rows).inertia_
    limit = "a quarter of the file" if 4 * limit_bytes == rows.nbytes else f"{limit_bytes / 1e6:,.0f} MB"
    extras = {
        "case": f"{describe(rows.shape, n_clusters, rows.dtype)}, with ulimit -d at {limit}",
        "table_rows": len(rows),
        "over_in_memory": limited["cost"] / cost_in_memory,
        "gap": limited["gap"],
    }
    labels = pairwise_distances_argmin(X, np.array(limited["centres"]))
    return Measured(labels=labels, seconds=limited["seconds"], extras=extras)


def touching_file(n_rows: int, n_features: int) -> Path:
    """Return a .npy file of groups that touch, which is written once for all trials of this process."""
    if not (file := scratch_folder() / f"touching_{n_rows}_{n_features}.npy").exists():
        with replacing(file) as temporary:
            fill_with_touching_groups(np.lib.format.open_memmap(temporary, "w+", np.float32, (n_rows, n_features)))
    return file
