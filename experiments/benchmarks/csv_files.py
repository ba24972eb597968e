"""Measures the time and memory that reading a long CSV file takes, for four ways of writing the same numbers."""

import json
from pathlib import Path
from zlib import crc32

import numpy as np
import pandas as pd

from data_prep.atomic import replacing
from experiments.benchmarks import one_reading
from experiments.benchmarks.measuring import Measured, in_new_process, one_cluster, without_warm_up
from experiments.benchmarks.scratch import scratch_folder

_IN_WORDS = {
    "full": "17 digits",
    "rounded": "3 decimals",
    "european": "semicolons, decimal commas",
    "untidy": "a counter, text and gaps",
}
_ROWS_PER_GAP = 1000  # Gaps are rare, so that dropping their rows leaves a table of nearly the same size.


@without_warm_up
def read_csv(
    X: np.ndarray, n_clusters: int, *, reader: str, style: str, watch_memory: bool = False, folder: str | None = None
) -> Measured:
    """Write X in one style, and read it in a new process, whose imports are not timed. Nothing is clustered.

    Watching the memory slows the reader, so such a trial's time is no result. A `folder` keeps the files for later.
    """
    for key, value, valid in (("reader", reader, one_reading.READERS), ("style", style, _IN_WORDS)):
        if value not in valid:
            raise ValueError(f"{key} must be one of {', '.join(valid)}, not {value!r}.")
    dialect = {"sep": ";", "decimal": ","} if style == "european" else {}
    name = f"{len(X)}_{style}_{crc32(np.ascontiguousarray(X).data):08x}.csv"
    if not (file := Path(folder or scratch_folder()) / name).exists():
        with replacing(file) as temporary:
            _styled(X, style).to_csv(temporary, index=False, **dialect)
    figure = in_new_process(one_reading, "megabytes" if watch_memory else "seconds", reader, file, json.dumps(dialect))
    extras = {"case": _IN_WORDS[style], "file_megabytes": file.stat().st_size / 1e6}
    if watch_memory:
        return Measured(labels=one_cluster(X), extras=extras | {"megabytes": figure})
    return Measured(labels=one_cluster(X), seconds=figure, extras=extras)


def _styled(rows: np.ndarray, style: str) -> pd.DataFrame:
    """Return the table to write. An untidy one has a counter, text and gaps in its first three columns."""
    table = pd.DataFrame(rows if style == "full" else rows.round(3)).add_prefix("x")
    if style == "untidy":
        regions = np.random.default_rng(0).choice(["north", "south, east"], len(rows))
        table = table.assign(x0=np.arange(len(rows)), x1=regions)
        table.loc[::_ROWS_PER_GAP, "x2"] = np.nan
    return table
