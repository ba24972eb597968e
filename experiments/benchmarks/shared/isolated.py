"""These measurements need a new process. Each imports only what it uses, since the rest would count against it."""

import json
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import psutil

_CALL_THE_INPUT = "import json, pickle, sys; print(json.dumps(pickle.load(sys.stdin.buffer)()))"
_SAMPLING_SECONDS = 0.01  # A reading takes some tenths of a second, so this sees its peak.


def in_new_process(function: Callable[..., dict[str, Any]], *arguments: object) -> dict[str, Any]:
    """Call a function in a new interpreter. `multiprocessing` would load the whole harness there first."""
    call = pickle.dumps(partial(function, *arguments))
    child = subprocess.run([sys.executable, "-c", _CALL_THE_INPUT], input=call, capture_output=True)
    if child.returncode:
        reason = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise RuntimeError(f"{function.__name__} ended with exit code {child.returncode}. {reason}")
    return json.loads(child.stdout)


def limited_fit(file: Path, n_clusters: int, limit_bytes: int, seed: int) -> dict[str, Any]:
    """Fit a memory map under a limit on memory, which Python and its libraries count against too."""
    import resource  # Windows lacks it.

    from core import RiemannianKMeans

    rows = np.load(file, mmap_mode="r")
    resource.setrlimit(resource.RLIMIT_DATA, (limit_bytes, limit_bytes))
    started = perf_counter()
    model = RiemannianKMeans(n_clusters, random_state=seed).fit(rows)
    seconds = perf_counter() - started
    return {"cost": model.inertia_, "gap": model.gap_, "seconds": seconds, "centres": model.cluster_centers_.tolist()}


def one_reading(reader: str, file: Path, dialect: dict[str, str], watch_memory: bool) -> dict[str, Any]:
    """Measure the time of one reading of a CSV file, or else how far the process grows during it."""
    import pandas as pd

    from data_prep.readers import read_table, select_features

    read = {
        "pandas": lambda: pd.read_csv(file, **dialect),
        "table": lambda: read_table(file),
        "features": lambda: select_features(read_table(file), drop_missing=True),
    }[reader]
    if not watch_memory:
        started = perf_counter()
        read()
        return {"seconds": perf_counter() - started}
    process = psutil.Process()
    sizes = [process.memory_info().rss]
    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(read)
        while wait([reading], _SAMPLING_SECONDS).not_done:
            sizes.append(process.memory_info().rss)
        reading.result()
    return {"megabytes": (max(sizes) - sizes[0]) / 1e6}
