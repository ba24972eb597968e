"""Summarises each measurement on large data by its median and its range over the seeds."""

import pandas as pd

from experiments.storing.tables import Run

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


def figures(run: Run) -> pd.DataFrame:
    """Return a row for each case and measure. A solver of the user's own is its own case, and has only its time."""
    trials, rows = run.trials.assign(case=run.trials.get("case", run.trials["solver"])), []
    trials["case"] = trials["case"].fillna(trials["solver"])
    for (part, solver, case), seeds in trials.groupby(["part", "solver", "case"], sort=False):
        usual = _ADDED_MEMORY if solver.startswith("stored_") else {"seconds": "seconds"}
        for column, measure in _MEASURES.get(solver, usual).items():
            values = (float(f"{value:.7g}") for value in seeds[column].agg(["median", "min", "max"]))
            rows.append((part, case, measure, *values, len(seeds)))
    return pd.DataFrame(rows, columns=["part", "case", "measure", "value", "lowest", "highest", "trials"])
