"""Times fits of Dask arrays, on local workers of one thread each."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from core import RiemannianKMeans
from experiments.benchmarks.huge_tables import WARM_UP_ROWS, touching_file
from experiments.benchmarks.measuring import Measured, describe, timed, without_warm_up
from experiments.benchmarks.scratch import scratch_folder

_LOCAL = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
# Dask gives its workers these itself, unless the environment sets them, as the harness does.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_FILE_CHUNK_ROWS, _SENT_CHUNK_ROWS = 60_000, 100_000  # Chunks of tens of megabytes outweigh a task's own cost.


@without_warm_up
def one_and_two_workers(
    X: np.ndarray, n_clusters: int, *, n_rows: int, most_rows: int | None = None, random_state: int = 0
) -> Measured:
    """Fit the file of `beyond_memory` as a Dask array, with one worker and with two. The draw is a sample of it."""
    import dask.array

    shape = min(n_rows, most_rows or n_rows), X.shape[1]
    chunks = dask.array.core.normalize_chunks((_FILE_CHUNK_ROWS, -1), shape)
    read = partial(_read_block, touching_file(*shape))
    rows, fits = dask.array.map_blocks(read, chunks=chunks, meta=np.empty((0, 0), np.float32)), []
    for count in (1, 2):
        with _local_workers(count):
            RiemannianKMeans(n_clusters, effort=0).fit(rows[:WARM_UP_ROWS])  # Each worker loads the library.
            fits.append(timed(RiemannianKMeans(n_clusters, random_state=random_state).fit, rows))
    (alone, seconds_alone), (shared, seconds) = fits
    extras = {
        "case": "The same file as a Dask array, with one thread for each worker",
        "table_rows": shape[0],
        "one_worker_seconds": seconds_alone,
        "differing_labels": int(np.count_nonzero(alone.labels_ != shared.labels_)),
    }
    return Measured(labels=shared.predict(X), seconds=seconds, extras=extras)


@without_warm_up
def against_numpy(X: np.ndarray, n_clusters: int, *, random_state: int = 0) -> Measured:
    """Time a fit in NumPy, and on two workers that either get the rows in each pass or keep them."""
    import dask.array

    model = RiemannianKMeans(n_clusters, random_state=random_state)
    model.fit(X[:WARM_UP_ROWS])
    extras = {"case": describe(X.shape, n_clusters), "numpy_seconds": timed(model.fit, X)[1]}
    with _local_workers(2):
        chunked = dask.array.from_array(X, chunks=(_SENT_CHUNK_ROWS, -1))
        model.fit(chunked[:WARM_UP_ROWS].persist())  # Each worker loads the library.
        extras["sent_seconds"] = timed(model.fit, chunked)[1]
        seconds = timed(lambda: model.fit(chunked.persist()))[1]
    return Measured(labels=model.labels_, seconds=seconds, extras=extras)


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
