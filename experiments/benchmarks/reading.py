"""`+exp=reading` measures the time and memory that reading a long CSV file takes, for four ways of writing it."""

from pathlib import Path
from typing import Any
from zlib import crc32

import numpy as np
import pandas as pd

from data_prep.atomic import replacing
from experiments import measurement
from experiments.benchmarks.shared.isolated import in_new_process, one_reading
from experiments.benchmarks.shared.measuring import scratch_folder
from experiments.toolkit import Run, baseline, summarise

_IN_WORDS = {
    "full": "17 digits",
    "rounded": "3 decimals",
    "european": "semicolons, decimal commas",
    "untidy": "a counter, text and gaps",
}
_ROWS_PER_GAP = 1000  # Gaps are rare, so that dropping their rows leaves a table of nearly the same size.


@measurement
def read_csv(
    X: np.ndarray, *, reader: str, style: str, watch_memory: bool = False, folder: str | None = None
) -> dict[str, Any]:
    """Write X in one style, and read it in a new process, whose imports are not timed.

    "pandas" is told the dialect. "table" detects it, and gives parsed columns as pandas does. "features" adds all that
    the command does before it clusters: it checks and chooses the columns, looks for what to warn of, and gathers them.
    Watching the memory slows the reader, so such a trial's time is no result. A `folder` keeps the files for later.
    """
    for key, value, valid in (("reader", reader, ("pandas", "table", "features")), ("style", style, _IN_WORDS)):
        if value not in valid:
            raise ValueError(f"{key} must be one of {', '.join(valid)}, not {value!r}.")
    dialect = {"sep": ";", "decimal": ","} if style == "european" else {}
    name = f"{len(X)}_{style}_{crc32(np.ascontiguousarray(X).data):08x}.csv"
    if not (file := Path(folder or scratch_folder()) / name).exists():
        with replacing(file) as temporary:
            _styled(X, style).to_csv(temporary, index=False, **dialect)
    measured = in_new_process(one_reading, reader, file, dialect, watch_memory)
    return {"case": _IN_WORDS[style], "file_megabytes": file.stat().st_size / 1e6, **measured}


def _styled(rows: np.ndarray, style: str) -> pd.DataFrame:
    """Return the table to write. An untidy one has a counter, text and gaps in its first three columns."""
    table = pd.DataFrame(rows if style == "full" else rows.round(3)).add_prefix("x")
    if style == "untidy":
        regions = np.random.default_rng(0).choice(["north", "south, east"], len(rows))
        table = table.assign(x0=np.arange(len(rows)), x1=regions)
        table.loc[::_ROWS_PER_GAP, "x2"] = np.nan
    return table


def reading(run: Run) -> pd.DataFrame:
    """Return a row for each file and reader, with the time from the part `time` and the memory from `memory`."""
    table = summarise(
        run.trials.assign(seconds=run.trials["seconds"].where(run.trials["part"] == "time")),
        ["case", "solver"],
        4,
        file_megabytes=("file_megabytes", "first"),
        seconds=("seconds", "median"),
        lowest=("seconds", "min"),
        highest=("seconds", "max"),
        megabytes=("megabytes", "median"),
    )
    of_pandas = baseline(table, "seconds", {"solver": "read_pandas"}, ["case"])
    return table.assign(over_pandas=(table["seconds"] / of_pandas).round(4))
