"""Summarises how long the `riemeans` command takes to start up, and to read a CSV file."""

import pandas as pd

from experiments.storing.tables import Run, select

_RUNS = {"seconds": "seconds of the first run", "later_seconds": "seconds of a later run"}


def startup(run: Run) -> pd.DataFrame:
    """Return the median and the range of the first run's time, and of a later run's."""
    times = select(run.trials, {"solver": "first_run"}).reindex(columns=list(_RUNS)).rename(columns=_RUNS)
    groups = times.melt(var_name="measure", value_name="time").groupby("measure", sort=False)["time"]
    return groups.agg(value="median", lowest="min", highest="max", trials="count").round(3).reset_index()


def reading(run: Run) -> pd.DataFrame:
    """Return a row for each file and reader, with the time from the part `time` and the memory from `memory`."""
    keys = ["case", "solver"]
    trials = run.trials.reindex(columns=[*keys, "part", "file_megabytes", "seconds", "megabytes"])
    trials["seconds"] = trials["seconds"].where(trials["part"] == "time")
    table = trials.groupby(keys, sort=False, as_index=False).agg(
        file_megabytes=("file_megabytes", "first"),
        seconds=("seconds", "median"),
        lowest=("seconds", "min"),
        highest=("seconds", "max"),
        megabytes=("megabytes", "median"),
    )
    pandas_seconds = table["seconds"].where(table["solver"] == "read_pandas").groupby(table["case"]).transform("max")
    return table.assign(over_pandas=table["seconds"] / pandas_seconds).round(4)
