"""These helpers time or trace a piece of work, and give it a folder for large files."""

import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import cache
from pathlib import Path
from time import perf_counter
from timeit import repeat
from typing import Any

import numpy as np

from core.internal import load_kernels

_REMOVE_AT_END_OF_INPUT = "import shutil, sys; sys.stdin.read(); shutil.rmtree(sys.argv[1], ignore_errors=True)"

warm_up = cache(load_kernels)
"""This loads the compiled kernels for large tables once, which the harness's own warm-up is too small to reach."""


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """Call a function, and return its result and the seconds that it took."""
    started = perf_counter()
    return work(*arguments), perf_counter() - started


def traced(work: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    """Call a function, and return its result and its peak memory in bytes."""
    tracemalloc.start()
    try:
        return work(*arguments), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def median_seconds(work: Callable[[], Any]) -> float:
    """Return the median time of nine calls."""
    return float(np.median(repeat(work, number=1, repeat=9)))


def scratch_folder() -> Path:
    """Return a folder that lasts as long as this process."""
    return _watched_folder()[0]


@cache
def _watched_folder() -> tuple[Path, subprocess.Popen[bytes]]:
    """Make a folder, and start a process that removes it when this one ends.

    The harness ends its worker by killing it, so the worker cannot clean up by itself.
    """
    folder = tempfile.mkdtemp(prefix="riemeans-")
    command = [sys.executable, "-c", _REMOVE_AT_END_OF_INPUT, folder]
    return Path(folder), subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)
