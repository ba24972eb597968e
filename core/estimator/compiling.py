"""Other processes fill the cache of kernels, since one process compiles only one kernel at a time."""

import atexit
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path

from core.runtime.jit import can_cache, has_compiled
from core.runtime.kernel_cache import UNWRITABLE
from core.runtime.limits import available_cores
from core.runtime.threads import workers

_EXERCISES = ("prices", "solvers", "small_fits", "large_fits", "semidefinite", "sizes")  # In `exercises`.


def compile_all() -> None:
    """Compile every kernel for every kind of input."""
    if not can_cache():
        raise ValueError("No folder for the kernels can be written. Name one in NUMBA_CACHE_DIR.")
    with ThreadPoolExecutor(available_cores()) as pool:
        list(pool.map(_compile, _EXERCISES))


def _compile(name: str) -> None:
    root = str(Path(__file__).resolve().parents[2])
    code = f"import sys; sys.path.insert(0, sys.argv[1]); from core.estimator import exercises; exercises.{name}()"
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-P", "-c", code, root]
    process = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", env=environment
    )
    errors = process.stderr.strip().splitlines()
    if process.returncode:
        raise ValueError(f"Compiling failed in {name}: {errors[-1:]}")
    for line in errors:
        if line.startswith(UNWRITABLE):
            raise ValueError(line.removeprefix("riemeans: "))


def compile_prices_meanwhile() -> None:
    """On a first call, have another core compile the price bound while this one compiles the search."""
    if has_compiled() and can_cache() and sys.executable and not getattr(sys, "frozen", False):
        with workers() as threads:
            if threads.n_threads > 1:
                _start_prices_once()


@cache
def _start_prices_once() -> None:
    with suppress(OSError):  # Then they are compiled here, as they are needed.
        process = _start("prices", subprocess.DEVNULL)
        atexit.register(process.wait)
        atexit.register(process.kill)  # The cache takes a kernel whole or not at all.


def _start(name: str, errors: int) -> "subprocess.Popen[bytes]":
    root = str(Path(__file__).resolve().parents[2])
    code = f"import sys; sys.path.insert(0, sys.argv[1]); from core.estimator import exercises; exercises.{name}()"
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}  # So that it starts no other.
    command = [sys.executable, "-P", "-c", code, root]
    return subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors, env=environment
    )
