"""Measures deadlines, memory, the bound on many rows, and Dask workers: `python -m experiments.large`."""

import argparse
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from core import RiemannianKMeans

Figure = tuple[str, str, float]  # The case, the measure and its value.

_DEADLINES = [  # Rows, columns, K, and the seconds to ask for.
    (20_000, 16, 26, (0.02, 0.2)), (2500, 2600, 10, (0.5, 2)), (30_000, 64, 3000, (0.5, 2)),
    (32_000, 256, 1000, (0.5, 3)), (200_000, 3, 50, (0.1, 2)), (3000, 40, 20, (0.1, 1)),
    (1_000_000, 128, 50, (0.5, 3)),
]  # fmt: skip
_WORKERS = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
_UNDER_A_LIMIT = """
import resource, sys, time, numpy as np, psutil, core
X = np.load(sys.argv[1], mmap_mode="r")
resource.setrlimit(resource.RLIMIT_DATA, (X.nbytes // 4, X.nbytes // 4))  # Python and its libraries count too.
started = time.perf_counter()
model = core.RiemannianKMeans(50, random_state=1).fit(X)
print(model.inertia_, model.gap_, time.perf_counter() - started)
"""


def blobs(n_rows: int, n_features: int, n_groups: int = 50, out: np.ndarray | None = None) -> np.ndarray:
    """In single precision. The groups touch: the nearest are about five deviations apart."""
    rng, rows = np.random.default_rng(0), np.empty((n_rows, n_features), np.float32) if out is None else out
    centres = (4.5 / np.sqrt(n_features) * rng.standard_normal((n_groups, n_features))).astype(np.float32)
    for block in np.array_split(rows, 1 + n_rows // 50_000):
        block[:] = rng.standard_normal(block.shape, np.float32) + centres[rng.integers(n_groups, size=len(block))]
    return rows


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    started = perf_counter()
    return work(), perf_counter() - started


def traced(work: Callable[[], Any]) -> tuple[Any, int]:
    """With the most bytes that it held."""
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def deadlines(folder: Path) -> Iterator[Figure]:
    for n_rows, n_features, n_clusters, limits in _DEADLINES:
        rows = blobs(n_rows, n_features)
        for limit in limits:
            fit = partial(RiemannianKMeans(n_clusters, max_time=limit, random_state=0).fit, rows)
            (_, first), (_, second), (model, third) = (timed(fit) for _ in range(3))
            case = f"{n_rows:,} × {n_features:,}, K = {n_clusters:,}, max_time={limit}"
            yield case, "median seconds", float(np.median([first, second, third]))
            yield case, "seconds of one predict", timed(partial(model.predict, rows))[1]


def memory(folder: Path) -> Iterator[Figure]:
    rows = blobs(1_000_000, 128)
    (model, seconds), peak = traced(lambda: timed(lambda: RiemannianKMeans(50, random_state=0).fit(rows)))
    for measure, value in (("added memory over X", peak / rows.nbytes), ("seconds", seconds), ("gap", model.gap_)):
        yield "1,000,000 × 128 in float32, K = 50", measure, value


def sources(folder: Path) -> Iterator[Figure]:
    """Measure the memory that a fit adds, for the same million rows in each kind of storage."""
    rows = eight_blobs(1_000_000).astype(np.float32)
    RiemannianKMeans(8, random_state=0).fit(rows)  # Loads the kernels.
    for kind, stored in _stored_in_every_way(rows, folder):
        peak = traced(partial(RiemannianKMeans(8, random_state=0).fit, stored))[1]
        yield f"1,000,000 × 16 in float32, K = 8, as {kind}", "added memory over X", peak / rows.nbytes


def _stored_in_every_way(rows: np.ndarray, folder: Path) -> Iterator[tuple[str, Any]]:
    frame = pd.DataFrame(rows).add_prefix("x")
    np.save(folder / "few.npy", rows)
    yield from [("an array", rows), ("a memory map", np.load(folder / "few.npy", mmap_mode="r"))]
    yield "a frame with a boolean column", frame.assign(x0=frame["x0"] > 0)
    if find_spec("h5py"):
        with import_module("h5py").File(folder / "few.h5", "w") as file:
            yield "HDF5", file.create_dataset("X", data=rows)
    if find_spec("distributed"):
        chunked = import_module("dask.array").from_array(rows, chunks=(25_000, -1))
        chunked.to_zarr(folder / "few.zarr")
        yield "Zarr", import_module("zarr").open_array(folder / "few.zarr", mode="r")
        yield "a Dask array", chunked
        yield "a Dask frame", import_module("dask.dataframe").from_pandas(frame, 40).persist()


def eight_blobs(n_rows: int) -> np.ndarray:
    """Make groups in 16 columns that nearly all lie well apart."""
    rng, rows = np.random.default_rng(0), np.empty((n_rows, 16))
    centres = 2 * rng.normal(size=(8, 16))
    for block in np.array_split(rows, 1 + n_rows // 2_000_001):
        block[:] = centres[rng.integers(0, 8, len(block))] + rng.normal(size=block.shape)
    return rows


def growth(folder: Path) -> Iterator[Figure]:
    """Measure whether more rows of the same kind keep their bound."""
    rows = eight_blobs(20_000_000)
    for n_rows in (1_100_000, 2_000_000, 20_000_000):
        model, seconds = timed(partial(RiemannianKMeans(8, random_state=0).fit, rows[:n_rows]))
        yield from ((f"{n_rows:,} × 16, K = 8", *pair) for pair in (("gap", model.gap_), ("seconds", seconds)))


def hashed_columns(folder: Path) -> Iterator[Figure]:
    narrow = sparse.random_array((400, 300), density=0.05, format="csr", rng=0)
    wide = sparse.csr_array((narrow.data, narrow.indices * 3000, narrow.indptr), (400, 2**20))
    model, case = RiemannianKMeans(8, tol=1, random_state=0), "400 sparse rows in 300 of 2²⁰ columns, K = 8"
    wider, narrower = (min(timed(partial(model.fit, rows))[1] for _ in range(3)) for rows in (wide, narrow))
    yield case, "time over that without the empty columns", wider / narrower
    yield case, "megabytes", traced(partial(model.fit, wide))[1] / 1e6


def beyond_memory(folder: Path) -> Iterator[Figure]:
    """The same rows in memory have another seed, so that the costs do not agree for that reason alone."""
    file, case = _large_file(folder), "6,000,000 × 128 in float32, K = 50, with ulimit -d at a quarter of the file"
    cost, gap, seconds = map(float, subprocess.check_output([sys.executable, "-c", _UNDER_A_LIMIT, file]).split())
    yield (
        case,
        "cost over that in memory",
        cost / RiemannianKMeans(50, tol=1, random_state=0).fit(np.load(file)).inertia_,
    )
    yield case, "gap", gap
    yield case, "seconds", seconds


def workers(folder: Path) -> Iterator[Figure]:
    if not find_spec("distributed"):
        return
    import dask.array
    from distributed import Client, LocalCluster

    results, file = [], _large_file(folder)
    rows = dask.array.map_blocks(
        partial(_read_block, file), chunks=((60_000,) * 100, (128,)), meta=np.empty((0, 0), np.float32)
    )
    for count in (1, 2):
        with LocalCluster(n_workers=count, local_directory=folder, **_WORKERS) as cluster, Client(cluster):
            RiemannianKMeans(50, effort=0).fit(rows[:1_020_000])  # Each worker loads the library.
            results.append(timed(lambda: RiemannianKMeans(50, random_state=0).fit(rows).labels_))
    case = "The same file as a Dask array, with one thread for each worker"
    yield case, "seconds with one worker", results[0][1]
    yield case, "seconds with two", results[1][1]
    yield case, "labels that differ", int(np.count_nonzero(results[0][0] != results[1][0]))


def dask_against_numpy(folder: Path) -> Iterator[Figure]:
    if not find_spec("distributed"):
        return
    import dask.array
    from distributed import Client, LocalCluster

    rows, fit = eight_blobs(2_000_000), RiemannianKMeans(8, random_state=0).fit
    case = "2,000,000 × 16, K = 8"
    fit(rows[:1_000_000])
    yield case, "seconds in NumPy", timed(partial(fit, rows))[1]
    with LocalCluster(n_workers=2, local_directory=folder, **_WORKERS) as cluster, Client(cluster):
        chunked = dask.array.from_array(rows, chunks=(100_000, -1))
        fit(chunked[:1_000_000].persist())  # Each worker loads the library.
        yield case, "seconds as a Dask array that is sent from the client", timed(partial(fit, chunked))[1]
        yield case, "seconds as a persisted Dask array", timed(lambda: fit(chunked.persist()))[1]


def _large_file(folder: Path) -> Path:
    if not (file := folder / "rows.npy").exists():
        blobs(6_000_000, 128, out=np.lib.format.open_memmap(file, "w+", np.float32, (6_000_000, 128)))
    return file


def _read_block(file: Path, block_info: Any = None) -> np.ndarray:
    return np.array(np.load(file, mmap_mode="r")[slice(*block_info[None]["array-location"][0])])


def main() -> None:
    every = deadlines, memory, sources, growth, hashed_columns, beyond_memory, workers, dask_against_numpy
    parts = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(prog="python -m experiments.large", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
    parser.add_argument("--out", type=Path, help="write the figures to this CSV file")
    options, figures = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder:  # It takes 3 GB.
        for name in options.only:
            for case, measure, value in parts[name](Path(folder)):
                figures.append((case, measure, float(f"{value:.7g}")))
                print(*figures[-1], sep="; ", flush=True)
    if options.out:
        pd.DataFrame(figures, columns=["case", "measure", "value"]).to_csv(options.out, index=False)


if __name__ == "__main__":
    main()
