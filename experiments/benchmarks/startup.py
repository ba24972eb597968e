"""`+exp=startup` times the `riemeans` command: first with no compiled kernels, and then with them cached."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import pandas as pd

import riemeans.cli.main  # The command runs in other processes. This import makes its code part of a trial's key.
from core.internal import check_count
from experiments import measurement
from experiments.benchmarks.shared.measuring import scratch_folder, timed
from experiments.toolkit import Run, select, summarise

_RUNS = {"seconds": "seconds of the first run", "later_seconds": "seconds of a later run"}


@measurement
def first_and_later_runs(X: np.ndarray, n_clusters: int, *, later_runs: int, budget: str = "paper") -> dict[str, Any]:
    """Run the command on X with an empty cache of kernels, and then `later_runs` times more.

    A smoke run must end in seconds, so it keeps the usual cache and makes one later run.
    """
    count = 1 if budget == "smoke" else check_count("later_runs", later_runs)
    with tempfile.TemporaryDirectory(dir=scratch_folder()) as folder:
        np.savetxt(file := Path(folder) / "table.csv", X, delimiter=",")
        environment = os.environ | ({} if budget == "smoke" else {"NUMBA_CACHE_DIR": folder})
        command = [sys.executable, "-m", riemeans.__name__, str(file), "-k", str(n_clusters)]
        run = partial(subprocess.run, command, env=environment, stdout=subprocess.DEVNULL, check=True)
        first, *later = (timed(run)[1] for _ in range(1 + count))
    return {"seconds": first, "later_seconds": median(later), "later_runs": count}


def startup(run: Run) -> pd.DataFrame:
    """Return the median and the range of the first run's time, and of a later run's."""
    times = select(run.trials, {"solver": "first_run"}).reindex(columns=list(_RUNS)).rename(columns=_RUNS)
    columns = {"value": "median", "lowest": "min", "highest": "max", "trials": "count"}
    times = times.melt(var_name="measure", value_name="time")
    return summarise(times, ["measure"], 4, **{name: ("time", how) for name, how in columns.items()})
