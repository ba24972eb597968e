"""This script measures one reading of a CSV file. It takes the measure, the reader, the file and its dialect."""

import json
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from time import perf_counter

import pandas as pd
import psutil

from data_prep.readers import read_table, select_features

_SAMPLING_SECONDS = 0.01  # A reading takes some tenths of a second, so this sees its peak.

READERS: dict[str, Callable[[Path, dict[str, str]], object]] = {
    "pandas": lambda file, dialect: pd.read_csv(file, **dialect),
    "table": lambda file, dialect: read_table(file),
    "features": lambda file, dialect: select_features(read_table(file), drop_missing=True),
}
"""These are the readers to compare. pandas is told the dialect, and ours detects it.

"table" gives parsed columns, as pandas does. "features" adds all that the command does before it clusters: it checks
and chooses the columns, looks for what to warn of, and gathers the rows in one matrix.
"""


def seconds(reader: str, file: Path, dialect: dict[str, str]) -> float:
    """Time one reading."""
    started = perf_counter()
    READERS[reader](file, dialect)
    return perf_counter() - started


def megabytes(reader: str, file: Path, dialect: dict[str, str]) -> float:
    """Measure how far the process grows during one reading."""
    process = psutil.Process()
    sizes = [process.memory_info().rss]
    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(READERS[reader], file, dialect)
        while wait([reading], _SAMPLING_SECONDS).not_done:
            sizes.append(process.memory_info().rss)
        reading.result()
    return (max(sizes) - sizes[0]) / 1e6


if __name__ == "__main__":
    measure = {"seconds": seconds, "megabytes": megabytes}[sys.argv[1]]
    print(measure(sys.argv[2], Path(sys.argv[3]), json.loads(sys.argv[4])))
