"""`+exp=large` measures deadlines, added memory, the bound on many rows, a file beyond memory, and Dask workers.

The harness would copy a table of gigabytes several times, so a measurement with `n_rows` makes that table itself, or
one of `most_rows` if a budget sets that. Its draw is a sample from the same groups, on which its centres are scored.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import pairwise_distances_argmin

from core import RiemannianKMeans
from data_prep.atomic import replacing
from data_prep.large_blobs import fill_with_touching_groups, separate_groups
from experiments import measurement
from experiments.benchmarks.shared.isolated import in_new_process, limited_fit
from experiments.benchmarks.shared.measuring import scratch_folder, timed, traced, warm_up
from experiments.toolkit import Run, look, significant, with_columns

_WARM_UP_ROWS = 1_020_000  # A fit of so many rows takes the path of large tables, and so loads its kernels.
_FEW_ROWS_PER_CLUSTER = 3  # A fit of so few rows is enough to load the kernels.
_TIMED_FITS = 3  # A fit of a few hundred rows is so short that only the fastest of several is a steady figure.
_CHUNKS = 40  # A chunk is then a small share of the table, as it is in a table beyond memory.
_IN_WORDS = {
    "array": "an array",
    "memory_map": "a memory map",
    "frame": "a frame with a boolean column",
    "hdf5": "HDF5",
    "zarr": "Zarr",
    "dask_array": "a Dask array",
    "dask_frame": "a Dask frame",
}
_LOCAL = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
# Dask gives its workers these itself, unless the environment sets them, as the harness does.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_FILE_CHUNK_ROWS, _SENT_CHUNK_ROWS = 60_000, 100_000  # Chunks of tens of megabytes outweigh a task's own cost.
_ADDED_MEMORY = {"added_memory": "added memory over X"}
_MEASURES = {  # For each solver, the columns of its trials that are results, and their names in words.
    "deadline": {
        "seconds": "median seconds",
        "over_deadline": "time over the deadline",
        "predict_seconds": "seconds of one predict",
    },
    "added_memory": _ADDED_MEMORY | {"seconds": "seconds", "gap": "gap"},
    "many_rows": {"gap": "gap", "seconds": "seconds"},
    "empty_columns": {
        "over_narrow": "time over that without the empty columns",
        "megabytes": "megabytes",
        "centre_megabytes": "megabytes of the centres",
    },
    "beyond_memory": {"over_in_memory": "cost over that in memory", "gap": "gap", "seconds": "seconds"},
    "dask_workers": {
        "one_worker_seconds": "seconds with one worker",
        "seconds": "seconds with two",
        "differing_labels": "labels that differ",
    },
    "dask_against_numpy": {
        "numpy_seconds": "seconds in NumPy",
        "sent_seconds": "seconds as a Dask array that is sent from the client",
        "seconds": "seconds as a persisted Dask array",
    },
}


@measurement
def deadline(
    X: Any, n_clusters: int, *, max_time: float, budget: str = "paper", random_state: int = 0
) -> dict[str, Any]:
    """Time a fit with a deadline, and one `predict` of the same rows, which no fit can be faster than."""
    warm_up()
    model = RiemannianKMeans(n_clusters, effort=_effort(budget), max_time=max_time, random_state=random_state)
    seconds = timed(model.fit, X)[1]
    columns = {"over_deadline": seconds / max_time, "predict_seconds": timed(model.predict, X)[1]}
    return _row(f"{_describe(X, n_clusters)}, max_time={max_time}", model.labels_, seconds, **columns)


@measurement
def added_memory(X: Any, n_clusters: int, *, budget: str = "paper", random_state: int = 0) -> dict[str, Any]:
    """Measure the memory that a default fit adds, with its time and its gap."""
    fit = RiemannianKMeans(n_clusters, effort=_effort(budget), random_state=random_state).fit
    fit(X[: _FEW_ROWS_PER_CLUSTER * n_clusters])  # Loading the kernels takes memory that does not grow with X.
    (model, seconds), peak = traced(timed, fit, X)
    return _row(_describe(X, n_clusters, X.dtype), model.labels_, seconds, added_memory=peak / X.nbytes, gap=model.gap_)


@measurement
def empty_columns(X: Any, n_clusters: int, *, random_state: int = 0) -> dict[str, Any]:
    """Compare a fit of sparse rows with one of the same rows without their empty columns."""
    wide = sparse.csr_array(X)
    narrow = wide[:, np.unique(wide.indices)]
    fit = RiemannianKMeans(n_clusters, tol=1, random_state=random_state).fit
    seconds, narrow_seconds = (min(timed(fit, rows)[1] for _ in range(_TIMED_FITS)) for rows in (wide, narrow))
    model, peak = traced(fit, wide)
    width = "2²⁰" if wide.shape[1] == 2**20 else f"{wide.shape[1]:,}"
    case = f"{wide.shape[0]:,} sparse rows in {narrow.shape[1]:,} of {width} columns, K = {n_clusters}"
    memory = {"megabytes": peak / 1e6, "centre_megabytes": model.cluster_centers_.nbytes / 1e6}
    return _row(case, model.labels_, seconds, over_narrow=seconds / narrow_seconds, **memory)


@measurement
def stored_as(X: np.ndarray, n_clusters: int, *, storage: str, random_state: int = 0) -> dict[str, Any]:
    """Put the rows into one kind of storage, and measure the peak memory of a fit from there."""
    if storage not in _IN_WORDS:
        raise ValueError(f"storage must be one of {', '.join(_IN_WORDS)}, not {storage!r}.")
    with (
        tempfile.TemporaryDirectory(dir=scratch_folder(), ignore_cleanup_errors=True) as folder,
        _stored(X, storage, Path(folder)) as table,
    ):
        # A first fit loads the kernels, and for Dask its scheduler's modules. Neither grows with X, so neither counts.
        RiemannianKMeans(n_clusters, random_state=random_state).fit(table)
        model, peak = traced(RiemannianKMeans(n_clusters, random_state=random_state).fit, table)
    case = f"{_describe(X, n_clusters, X.dtype)}, as {_IN_WORDS[storage]}"
    return _row(case, model.labels_, None, storage=_IN_WORDS[storage], added_memory=peak / X.nbytes)


@measurement
def many_rows(
    X: np.ndarray, n_clusters: int, *, n_rows: int, most_rows: int | None = None, random_state: int = 0
) -> dict[str, Any]:
    """Measure whether more rows of the same separate groups keep their bound."""
    rows = separate_groups(min(n_rows, most_rows or n_rows), X.shape[1])
    warm_up()
    model, seconds = timed(RiemannianKMeans(n_clusters, random_state=random_state).fit, rows)
    return _row(_describe(rows, n_clusters), model.predict(X), seconds, table_rows=len(rows), gap=model.gap_)


@measurement
def beyond_memory(
    X: np.ndarray,
    n_clusters: int,
    *,
    n_rows: int,
    limit_bytes: int,
    most_rows: int | None = None,
    random_state: int = 0,
) -> dict[str, Any]:
    """Fit a memory map in a process that may allocate only `limit_bytes`, and compare its cost with that in memory.

    The fit in memory has another seed, so that the costs do not agree for that reason alone.
    """
    file = _touching_file(min(n_rows, most_rows or n_rows), X.shape[1])
    limited, rows = in_new_process(limited_fit, file, n_clusters, limit_bytes, random_state + 1), np.load(file)
    cost_in_memory = RiemannianKMeans(n_clusters, tol=1, random_state=random_state).fit(rows).inertia_
    limit = "a quarter of the file" if 4 * limit_bytes == rows.nbytes else f"{limit_bytes / 1e6:,.0f} MB"
    case = f"{_describe(rows, n_clusters, rows.dtype)}, with ulimit -d at {limit}"
    columns = {"table_rows": len(rows), "over_in_memory": limited["cost"] / cost_in_memory, "gap": limited["gap"]}
    return _row(case, pairwise_distances_argmin(X, np.array(limited["centres"])), limited["seconds"], **columns)


@measurement
def one_and_two_workers(
    X: np.ndarray, n_clusters: int, *, n_rows: int, most_rows: int | None = None, random_state: int = 0
) -> dict[str, Any]:
    """Fit the file of `beyond_memory` as a Dask array, with one worker and with two. The draw is a sample of it."""
    import dask.array

    shape = min(n_rows, most_rows or n_rows), X.shape[1]
    chunks = dask.array.core.normalize_chunks((_FILE_CHUNK_ROWS, -1), shape)
    read = partial(_read_block, _touching_file(*shape))
    rows, fits = dask.array.map_blocks(read, chunks=chunks, meta=np.empty((0, 0), np.float32)), []
    for count in (1, 2):
        with _local_workers(count):
            RiemannianKMeans(n_clusters, effort=0).fit(rows[:_WARM_UP_ROWS])  # Each worker loads the library.
            fits.append(timed(RiemannianKMeans(n_clusters, random_state=random_state).fit, rows))
    (alone, seconds_alone), (shared, seconds) = fits
    case = "The same file as a Dask array, with one thread for each worker"
    columns = {"one_worker_seconds": seconds_alone, "differing_labels": np.sum(alone.labels_ != shared.labels_)}
    return _row(case, shared.predict(X), seconds, table_rows=shape[0], **columns)


@measurement
def against_numpy(X: np.ndarray, n_clusters: int, *, random_state: int = 0) -> dict[str, Any]:
    """Time a fit in NumPy, and on two workers that either get the rows in each pass or keep them."""
    import dask.array

    model = RiemannianKMeans(n_clusters, random_state=random_state)
    model.fit(X[:_WARM_UP_ROWS])
    columns = {"numpy_seconds": timed(model.fit, X)[1]}
    with _local_workers(2):
        chunked = dask.array.from_array(X, chunks=(_SENT_CHUNK_ROWS, -1))
        model.fit(chunked[:_WARM_UP_ROWS].persist())  # Each worker loads the library.
        columns["sent_seconds"] = timed(model.fit, chunked)[1]
        seconds = timed(lambda: model.fit(chunked.persist()))[1]
    return _row(_describe(X, n_clusters), model.labels_, seconds, **columns)


def figures(run: Run) -> pd.DataFrame:
    """Return a row for each case and measure. A solver of the user's own is its own case, and has only its time."""
    trials, rows = with_columns(run.trials, "case"), []
    trials["case"] = trials["case"].astype(object).where(trials["case"].notna(), trials["solver"])
    for (part, solver, case), seeds in trials.groupby(["part", "solver", "case"], sort=False):
        usual = _ADDED_MEMORY if look(solver, run).family == "storage" else {"seconds": "seconds"}
        for column, measure in _MEASURES.get(solver, usual).items():
            rows.append((part, case, measure, *seeds[column].agg(["median", "min", "max"]), len(seeds)))
    table = pd.DataFrame(rows, columns=["part", "case", "measure", "value", "lowest", "highest", "trials"])
    return significant(table, 7)


def _row(case: str, labels: np.ndarray, seconds: float | None, **columns: object) -> dict[str, Any]:
    return {"case": case, "labels": labels, "seconds": seconds, **columns}


def _describe(rows: np.ndarray, n_clusters: int, dtype: object = None) -> str:
    """Name a problem, as in "1,000 × 16 in float32, K = 8"."""
    return f"{rows.shape[0]:,} × {rows.shape[1]:,}{'' if dtype is None else f' in {dtype}'}, K = {n_clusters:,}"


def _effort(budget: str) -> float:
    """Return the default effort, or none in a smoke run, where a fit would spend seconds on a hundred rows."""
    return 0.0 if budget == "smoke" else 1.0


@contextmanager
def _stored(rows: np.ndarray, storage: str, folder: Path) -> Iterator[Any]:
    """Yield the rows in that storage, with any file in the folder."""
    frame, chunks = pd.DataFrame(rows).add_prefix("x"), (-(-len(rows) // _CHUNKS), rows.shape[1])
    match storage:
        case "array":
            yield rows
        case "memory_map":
            np.save(folder / "rows.npy", rows)
            yield np.load(folder / "rows.npy", mmap_mode="r")
        case "frame":
            yield frame.assign(x0=frame["x0"] > 0)
        case "hdf5":
            with import_module("h5py").File(folder / "rows.h5", "w") as file:
                yield file.create_dataset("X", data=rows)
        case "zarr":
            open_array, store = import_module("zarr").open_array, str(folder / "rows.zarr")
            open_array(store, mode="w", shape=rows.shape, chunks=chunks, dtype=rows.dtype)[:] = rows
            yield open_array(store, mode="r")
        case "dask_array":
            yield import_module("dask.array").from_array(rows, chunks=chunks)
        case "dask_frame":
            yield import_module("dask.dataframe").from_pandas(frame, _CHUNKS).persist()


def _touching_file(n_rows: int, n_features: int) -> Path:
    """Return a .npy file of groups that touch, which is written once for all trials of this process."""
    if not (file := scratch_folder() / f"touching_{n_rows}_{n_features}.npy").exists():
        with replacing(file) as temporary:
            fill_with_touching_groups(np.lib.format.open_memmap(temporary, "w+", np.float32, (n_rows, n_features)))
    return file


@contextmanager
def _local_workers(count: int) -> Iterator[None]:
    """Send Dask's work to this many new processes, which listen on the loopback address alone."""
    from distributed import Client, LocalCluster

    with (
        patch.dict(os.environ, _ONE_THREAD),
        LocalCluster(n_workers=count, local_directory=scratch_folder(), **_LOCAL) as cluster,
        Client(cluster),
    ):
        yield


def _read_block(file: Path, block_info: Any = None) -> np.ndarray:
    return np.array(np.load(file, mmap_mode="r")[slice(*block_info[None]["array-location"][0])])
