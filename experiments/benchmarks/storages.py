"""Measures the memory that a fit adds, for the same rows in each kind of storage."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from core import RiemannianKMeans
from experiments.benchmarks.measuring import Measured, describe, traced, without_warm_up
from experiments.benchmarks.scratch import scratch_folder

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


@without_warm_up
def stored_as(X: np.ndarray, n_clusters: int, *, storage: str, random_state: int = 0) -> Measured:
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
    case = f"{describe(X.shape, n_clusters, X.dtype)}, as {_IN_WORDS[storage]}"
    extras = {"case": case, "storage": _IN_WORDS[storage], "added_memory": peak / X.nbytes}
    return Measured(labels=model.labels_, extras=extras)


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
