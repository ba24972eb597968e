"""Times the `riemeans` command: first with no compiled kernels, and then with them cached."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

import riemeans.cli.main  # The command runs in other processes. This import makes its code part of a trial's key.
from core.internal import check_count
from experiments.benchmarks.measuring import Measured, timed, without_warm_up
from experiments.benchmarks.scratch import scratch_folder


@without_warm_up
def first_and_later_runs(X: np.ndarray, n_clusters: int, *, later_runs: int, budget: str = "paper") -> Measured:
    """Run the command on X with an empty cache of kernels, and then `later_runs` times more.

    A smoke run must end in seconds, so it keeps the usual cache and makes one later run.
    """
    count = 1 if budget == "smoke" else check_count("later_runs", later_runs)
    with tempfile.TemporaryDirectory(dir=scratch_folder()) as folder:
        file, labels_file = Path(folder) / "table.csv", Path(folder) / "labels.csv"
        np.savetxt(file, X, delimiter=",")
        environment = os.environ | ({} if budget == "smoke" else {"NUMBA_CACHE_DIR": folder})

        def run(*options: str) -> None:
            command = [sys.executable, "-m", riemeans.__name__, str(file), "-k", str(n_clusters), *options]
            subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)

        first, *later = (timed(run)[1] for _ in range(1 + count))
        run("-o", str(labels_file))  # The scorer needs labels, and writing them is no part of starting up.
        labels = pd.read_csv(labels_file)["cluster"].to_numpy()
    return Measured(labels=labels, seconds=first, extras={"later_seconds": median(later), "later_runs": count})
